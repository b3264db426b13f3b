//! A verdict as a proof that Coq can check. Here it is data; `output::coq` writes it out.
//!
//! | verdict | proof | checked by |
//! | --- | --- | --- |
//! | secure by typing | a derivation | `Certificates/Typed.v` |
//! | secure by the relation | the prover's [`game`] | `Moves/` |
//! | insecure | an [`attack`] | `Certificates/Insecure.v` |
//!
//! Nothing here is trusted. Even so, each proof is first held to all that Coq will ask of it, so
//! that a user is told what is missing, and is never handed a file that fails.

pub mod attack;
pub mod game;

use super::check::{By, Report, Verdict};
use crate::surface::Program;
use crate::typing::{infer, unfold_division};
use attack::Attack;
use whr_relations::Judgment;
use whr_spec::{
    Checker, Context, Derivation, Expr, LockSet, Reading, Rule, Shape, Signature, Term, Type, Var,
};

/// Coq reads a larger or deeper term too slowly, or runs out of stack.
const MOST_NODES: usize = 20_000;
const MOST_DEPTH: usize = 2_000;
/// Coq takes longer to read a numeral than a run takes to square it.
const MOST_BITS: u64 = 4_096;

/// What `whr check` decided about `main`, or about one `semantic` value.
/// In Coq each `semantic` name in it stands for its value.
#[derive(Clone, Debug)]
pub struct Obligation {
    /// `None` for `main`.
    pub name: Option<Var>,
    /// `Γ` has the `var`s and the `semantic` names declared so far.
    pub context: Context,
    pub term: Term,
    /// `None` if `main` has no type, and the verdict is the same at all.
    pub ty: Option<Type>,
}

#[derive(Clone, Debug)]
pub enum Proof {
    Typing(Derivation),
    Game(Box<game::GameProof>),
    Attack(Box<Attack>),
}

/// Why there is no proof of an obligation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Missing {
    /// `whr check` has no verdict.
    Verdict,
    /// An extension's construct or type, by name.
    Construct(&'static str),
    TooLarge,
    /// What the proof would need, and the library has no lemma for.
    Move(&'static str),
}

/// The obligations that a verdict rests on, in order, and last the verdict's own.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub reading: Reading,
    pub obligations: Vec<(Obligation, Result<Proof, Missing>)>,
}

impl Certificate {
    /// An error means that not even the obligation can be stated in Coq.
    pub fn of(program: &Program, report: &Report, reading: Reading) -> Result<Self, Missing> {
        let mut obligations = obligations(program, report.ty.clone());
        obligations.iter().try_for_each(|obligation| obligation.can_be_stated(program))?;
        let prove = |obligation: Obligation| {
            let by = match obligation.name {
                Some(name) => report.proved.iter().find(|(own, _)| *own == name).map(|it| it.1),
                None if report.is_typed() => Some(By::Typing),
                None => report.verdict.is_secure().then_some(By::Semantics),
            };
            let proof = match (report.verdict.witness(), by) {
                (Some(witness), _) => {
                    attack::from_witness(program, reading, &obligation, witness).map(Proof::Attack)
                }
                (_, Some(By::Typing)) => {
                    let Obligation { context, term, ty, .. } = &obligation;
                    derivation(&program.signature, context, term, ty.as_ref()).map(Proof::Typing)
                }
                (_, Some(By::Semantics)) => obligation.game(program, reading).map(Proof::Game),
                (_, None) => Err(Missing::Verdict),
            };
            (obligation, proof)
        };
        if let Verdict::Insecure(_) = report.verdict {
            obligations.retain(|obligation| obligation.name == report.culprit);
        }
        Ok(Self { reading, obligations: obligations.into_iter().map(prove).collect() })
    }

    /// The first obligation that has no proof, and why.
    pub fn gap(&self) -> Option<(&Obligation, &Missing)> {
        self.obligations
            .iter()
            .find_map(|(obligation, proof)| Some((obligation, proof.as_ref().err()?)))
    }
}

/// One for each `semantic` declaration, then one for `main`.
fn obligations(program: &Program, ty: Option<Type>) -> Vec<Obligation> {
    let (locks, pc) = (LockSet::EMPTY, program.signature.bot().clone());
    let mut at = Context { locks, pc, ..program.inlined_context() };
    let mut obligations = Vec::new();
    for declared in &program.semantic {
        let (name, term, ty) = (Some(declared.name), declared.value.clone(), declared.ty.clone());
        let next = at.bind(declared.name, &ty);
        obligations.push(Obligation {
            name,
            context: std::mem::replace(&mut at, next),
            term,
            ty: Some(ty),
        });
    }
    let (context, term) = (program.context.clone(), program.main.clone());
    obligations.push(Obligation { name: None, context, term, ty });
    obligations
}

impl Obligation {
    fn can_be_stated(&self, program: &Program) -> Result<(), Missing> {
        let term = program.inline_semantic(&self.term);
        if term.size() > MOST_NODES || term.depth() > MOST_DEPTH || has_a_huge_number(&term) {
            return Err(Missing::TooLarge);
        }
        let mut rules = term.descendants().map(|part| Rule::of(part.expr()));
        if let Some(rule) = rules.find(|rule| *rule > Rule::Arithmetic) {
            return Err(Missing::Construct(rule.name()));
        }
        let allocated = term.descendants().filter_map(|part| match part.expr() {
            Expr::New(_, cell) => Some(cell),
            _ => None,
        });
        let Context { variables, store, .. } = &self.context;
        let mut types = variables.values().chain(store.values()).chain(&self.ty).chain(allocated);
        types.try_for_each(type_can_be_stated)
    }

    fn game(&self, program: &Program, reading: Reading) -> Result<Box<game::GameProof>, Missing> {
        let context =
            Context { variables: program.inlined_context().variables, ..self.context.clone() };
        let (term, ty) =
            (program.inline_semantic(&self.term), self.ty.clone().ok_or(Missing::Verdict)?);
        game::proof(&program.signature, reading, &Judgment { context, term, ty }).map(Box::new)
    }
}

fn derivation(
    signature: &Signature,
    at: &Context,
    term: &Term,
    ty: Option<&Type>,
) -> Result<Derivation, Missing> {
    let derivation = infer(Checker::new(signature), at, term, ty)
        .and_then(|derivation| unfold_division(signature, &derivation))
        .map_err(|_| Missing::TooLarge)?;
    let mut steps = vec![&derivation];
    while let Some(step) = steps.pop() {
        type_can_be_stated(&step.ty)?;
        steps.extend(&step.premises);
    }
    Ok(derivation)
}

fn type_can_be_stated(ty: &Type) -> Result<(), Missing> {
    use Shape::{Arrow, Nat, Product, Ref, Sum, Unit};
    let is_new = |part: &Type| {
        !matches!(part.shape(), Unit | Nat | Sum(..) | Product(..) | Ref(_) | Arrow(_))
    };
    match ty {
        _ if ty.size() > MOST_DEPTH => Err(Missing::TooLarge),
        _ if ty.contains(&is_new) => Err(Missing::Construct("type")),
        _ => Ok(()),
    }
}

/// What a call of a function value steps to.
fn body_of(function: &Term, argument: &Term) -> Option<Term> {
    let Expr::Lambda(x, body) = function.expr() else { return None };
    Some(body.substitute(*x, argument))
}

fn has_a_huge_number(term: &Term) -> bool {
    let is_huge = |part: &Term| matches!(part.expr(), Expr::Nat(n) if n.bits() > MOST_BITS);
    term.descendants().any(is_huge)
}
