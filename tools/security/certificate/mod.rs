//! A verdict as a proof that Coq can check. Here it is data; `output::coq` writes it out.
//!
//! | verdict | proof | checked by |
//! | --- | --- | --- |
//! | secure by typing | a derivation | `Certificates/Typed.v` |
//! | secure by the relation | the kernel's proof | `Moves/` |
//! | a library's value | an [`Import`] of the certificate of one of the [`ClientParts`] | `Certificates/Libraries.v` |
//! | related | the same, for a [`RelatedPair`] | `Moves/` |
//! | insecure | an [`attack`] | `Certificates/Insecure.v` |
//!
//! Nothing here is trusted. Even so, each proof is first held to all that Coq will ask of it, so
//! that a user is told what is missing, and is never handed a file that fails.

pub mod attack;
mod game;
mod obligation;
mod pair;
mod parts;

pub use game::GameProof;
pub use obligation::{Obligation, hiding_no_input};
pub use pair::RelatedPair;
pub use parts::{ClientParts, Import};

use super::check::{By, Report, Verdict};
use crate::limits::Deadline;
use crate::surface::Program;
use crate::typing::{infer, unfold_division};
use attack::Attack;
use whr_spec::{Checker, Context, Derivation, Expr, Reading, Shape, Signature, Term, Type};

/// Coq reads a larger or deeper term too slowly, or runs out of stack.
const MOST_NODES: usize = 20_000;
const MOST_DEPTH: usize = 2_000;
/// Coq takes longer to read a numeral than a run takes to square it.
const MOST_BITS: u64 = 4_096;

#[derive(Clone, Debug)]
pub enum Proof {
    Typing(Derivation),
    Game(GameProof),
    Attack(Box<Attack>),
    Imported(Import),
}

impl Proof {
    /// For an obligation of `program` that has been found secure `by` these means, if it has.
    fn by(by: Option<&By>, program: &Program, obligation: &Obligation) -> Result<Self, Missing> {
        let (signature, Obligation { context, term, ty, .. }) = (&program.signature, obligation);
        match by {
            Some(By::Typing) => derivation(signature, context, term, ty.as_ref()).map(Self::Typing),
            Some(By::Semantics(proved)) => GameProof::of(signature, proved).map(Self::Game),
            Some(By::Assumption { .. }) | None => Err(Missing::Verdict),
        }
    }
}

/// Why there is no proof of an obligation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Missing {
    /// `whr check` has no verdict.
    Verdict,
    /// An extension's construct or type, by name.
    Construct(&'static str),
    TooLarge,
    /// The deadline has passed.
    Time,
    /// Two programs are unrelated, or it is not known.
    NotRelated,
    /// The printer has failed on a proof that the kernel accepted.
    Unwritten,
    /// What the proof would need, and the library has no lemma for.
    Move(&'static str),
}

/// The obligations that a verdict rests on, in order, and last the verdict's own.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub reading: Reading,
    /// The `semantic` values that a refuted term uses. They are defined, and nothing is said of them.
    pub mentioned: Vec<Obligation>,
    pub obligations: Vec<(Obligation, Result<Proof, Missing>)>,
    /// If so, there is no `main`, and the verdict is that all the obligations hold, in any client.
    pub is_of_a_library: bool,
}

impl Certificate {
    /// An error means that not even the obligation can be stated in Coq.
    pub fn of(
        parts: &ClientParts<'_>,
        report: &Report,
        reading: Reading,
        deadline: Deadline,
    ) -> Result<Self, Missing> {
        let program = parts.excerpts.client;
        let (signature, witness) = (&program.signature, report.verdict.witness());
        let (mentioned, obligations) = match witness {
            Some(_) => obligation::refuted(program, report),
            None => (Vec::new(), obligation::all(program, report)),
        };
        for it in mentioned.iter().chain(&obligations) {
            it.can_be_stated()?;
        }
        let prove = |obligation: Obligation| {
            let by = match (obligation.name, &report.verdict) {
                (Some(name), _) => report.proof_of(name),
                (None, _) if report.is_typed() => Some(&By::Typing),
                (None, Verdict::Secure(by)) => Some(by),
                (None, _) => None,
            };
            let proof = match (witness, obligation.name.and_then(|name| parts.import(name, None))) {
                (Some(witness), _) => {
                    attack::from_witness(signature, reading, &obligation, witness, deadline)
                        .map(|attack| Proof::Attack(attack.into()))
                }
                (None, Some(import)) => Ok(Proof::Imported(import)),
                (None, None) => Proof::by(by, program, &obligation),
            };
            (obligation, proof)
        };
        let obligations = obligations.into_iter().map(prove).collect();
        Ok(Self { reading, mentioned, obligations, is_of_a_library: false })
    }

    /// The first obligation that has no proof, and why.
    pub fn gap(&self) -> Option<(&Obligation, &Missing)> {
        self.obligations
            .iter()
            .find_map(|(obligation, proof)| Some((obligation, proof.as_ref().err()?)))
    }
}

fn derivation(
    signature: &Signature,
    at: &Context,
    term: &Term,
    ty: Option<&Type>,
) -> Result<Derivation, Missing> {
    let inferred = infer(Checker::new(signature), at, term, ty).map_err(|_| Missing::TooLarge)?;
    stated_derivation(signature, &inferred)
}

/// The derivation as Coq's checker takes it.
fn stated_derivation(signature: &Signature, inferred: &Derivation) -> Result<Derivation, Missing> {
    let derivation = unfold_division(signature, inferred).map_err(|_| Missing::TooLarge)?;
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
