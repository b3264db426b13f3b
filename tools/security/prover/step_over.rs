//! Stepping over well-typed parts, so that cost follows the ill-typed part.
//!
//! If `Γ; Σ; θ ⊢pc e : τ` then by Theorems 4.1 and 4.2 `e` behaves as the body of a function that is
//! related to itself at `Γ →[Σ, pc] τ`. So the game may treat it as a call of an unknown one. That
//! forgets what `e` computes, so a game that is then lost says nothing, and is played again with less
//! stepped over.

use super::search::Defender;
use crate::security::solver::Solver;
use crate::typing::attempt;
use rustc_hash::FxHashMap;
use whr_relations::Judgment;
use whr_spec::{
    Arrow, Checker, Context, Derivation, Expr, Location, Policy, Rule, Shape, Term, Type, deep,
};

/// Which well-typed subterms are stepped over. One that returns `()` computes nothing to forget.
#[derive(Clone, Copy)]
struct Coarseness {
    least_size: usize,
    least_size_with_a_result: usize,
}

const LADDER: [Coarseness; 3] = [
    Coarseness { least_size: 4, least_size_with_a_result: 4 },
    Coarseness { least_size: 4, least_size_with_a_result: 24 },
    Coarseness { least_size: 24, least_size_with_a_result: 24 },
];

impl<'a> Solver<'a> {
    pub fn proves_by_stepping_over(&self, judgment: &'a Judgment) -> bool {
        let (checker, Judgment { context, term, ty }) = (Checker::new(self.signature), judgment);
        let Some(Ok(attempt)) =
            self.step_over_typed.then(|| attempt(checker, context, term, Some(ty)))
        else {
            return false;
        };
        let mut already_tried = vec![term.clone()];
        attempt.error.is_none()
            || LADDER.into_iter().any(|coarseness| {
                let mut prover = self
                    .prover(judgment, Defender::Thorough, 0.15)
                    .limited_to(20_000 + 20 * term.size());
                let mut abridger = Abridger {
                    checker,
                    coarseness,
                    next: prover.first_symbol,
                    parts: FxHashMap::default(),
                };
                let abridged =
                    abridger.abridge(context, &attempt.derivation).unwrap_or_else(|| term.clone());
                if already_tried.contains(&abridged) {
                    return false;
                }
                already_tried.push(abridged.clone());
                (prover.first_symbol, prover.typed_parts) = (abridger.next, abridger.parts);
                prover.doubt(&Judgment { term: abridged, ..judgment.clone() }).is_none()
            })
    }
}

struct Abridger<'a> {
    checker: Checker<'a>,
    coarseness: Coarseness,
    next: Location,
    parts: FxHashMap<Location, Arrow>,
}

impl Abridger<'_> {
    /// The term with its largest well-typed subterms replaced; `None` if all of it is well-typed.
    /// Only the checker in `whr-spec` is trusted to say so.
    fn abridge(&mut self, at: &Context, derivation: &Derivation) -> Option<Term> {
        let step = self.checker.check_last_step(at, derivation);
        let in_order = step
            .premises
            .iter()
            .map(|(_, premise)| std::ptr::from_ref(*premise))
            .eq(derivation.premises.iter().map(std::ptr::from_ref));
        if !in_order {
            return Some(derivation.term.clone());
        }
        let inner: Vec<Option<Term>> =
            step.premises.iter().map(|(at, premise)| deep(|| self.abridge(at, premise))).collect();
        if step.verdict.is_ok() && inner.iter().all(Option::is_none) {
            return None;
        }
        let mut subterms =
            inner.into_iter().zip(&step.premises).map(|(abridged, (at, premise))| {
                abridged.unwrap_or_else(|| self.stand_in(at, premise))
            });
        match derivation.rule {
            Rule::Sub => subterms.next(),
            _ => Some(
                derivation
                    .term
                    .map_subterms(|original| subterms.next().unwrap_or_else(|| original.clone())),
            ),
        }
    }

    /// What stands for a well-typed term: a call on its free variables, if it is big enough.
    fn stand_in(&mut self, at: &Context, derivation: &Derivation) -> Term {
        let (term, signature) = (&derivation.term, self.checker.signature);
        if let (Rule::Sub | Rule::Lambda, [(inside, premise)]) =
            (derivation.rule, self.checker.check_last_step(at, derivation).premises.as_slice())
        {
            // A function stays one, with its body stepped over; and a subtype says more than its supertype.
            let inner = deep(|| self.stand_in(inside, premise));
            return if derivation.rule == Rule::Sub { inner } else { term.with_subterm(0, inner) };
        }
        let Coarseness { least_size, least_size_with_a_result } = self.coarseness;
        if term.size()
            < if *derivation.ty.shape() == Shape::Unit {
                least_size
            } else {
                least_size_with_a_result
            }
            || matches!(term.expr(), Expr::Nat(_))
        {
            return term.clone();
        }
        let mut arguments: (Term, Type) = (Term::unit(), signature.public(Shape::Unit));
        for x in term.free_variables() {
            let Some(ty) = at.variables.get(&x) else { return term.clone() };
            arguments = (
                Term::pair(Term::var(x), arguments.0),
                signature.public(Shape::Product(ty.clone(), arguments.1)),
            );
        }
        // A value makes no observation.
        let pc = if term.is_value() { Policy::top() } else { at.pc.clone() };
        let part = self.next;
        self.next = Location::new(part.index() + 1);
        self.parts.insert(
            part,
            Arrow { argument: arguments.1, locks: at.locks, pc, result: derivation.ty.clone() },
        );
        Term::app(Term::loc(part), arguments.0)
    }
}
