//! Stepping over well-typed parts, so that cost follows the ill-typed part.
//!
//! If `Γ; Σ; θ ⊢pc e : τ` then by Theorems 4.1 and 4.2 `e` behaves as the body of a function that is
//! related to itself at `Γ →[Σ, pc] τ`. So the game may treat it as a call of an unknown one. That
//! forgets what `e` computes, so a game that is then lost says nothing, and is played again with less
//! stepped over.

use super::position::Game;
use crate::limits::Deadline;
use crate::typing::check_last_step;
use rustc_hash::FxHashMap;
use whr_spec::{
    Arrow, Checker, Context, Derivation, Expr, Location, Policy, Rule, Shape, Term, Type, deep,
};

/// Which well-typed subterms are stepped over: those of at least this size, by what they return.
#[derive(Clone, Copy)]
pub struct Abridgement {
    /// One that returns `()` computes nothing to forget.
    unit: usize,
    /// Of a public result, the game still knows that it is the same in both runs.
    public: usize,
    /// `None` goes inside such a term, for the parts of the other kinds.
    secret: Option<usize>,
}

impl Abridgement {
    /// From the coarsest.
    pub const ALL: [Self; 4] = [
        Self { unit: 4, public: 4, secret: Some(4) },
        Self { unit: 4, public: 24, secret: Some(24) },
        Self { unit: 4, public: 24, secret: None },
        Self { unit: 24, public: 24, secret: Some(24) },
    ];
}

/// A program with calls in place of some well-typed subterms, and the game that knows their types.
pub struct Abridged<'a> {
    pub game: Game<'a>,
    pub term: Term,
    pub parts: Vec<TypedPart>,
}

/// A subterm that stands as `callee (xₙ, (… (x₁, ())))`, where the `xᵢ` are its free variables in order.
#[derive(Clone, Debug)]
pub struct TypedPart {
    pub callee: Location,
    pub term: Term,
}

/// `derivation` may have wrong steps. Only the checker in `whr-spec` is trusted to say which.
/// Once the time is up, what is left stays as it is.
pub fn abridge<'a>(
    game: Game<'a>,
    at: &Context,
    derivation: &Derivation,
    sizes: Abridgement,
    deadline: Deadline,
) -> Abridged<'a> {
    let checker = Checker::new(game.signature);
    let mut abridger = Abridger { checker, sizes, deadline, game, callees: FxHashMap::default() };
    let term = abridger.abridge(at, derivation).unwrap_or_else(|| derivation.term.clone());
    let parts = abridger.callees.into_iter().map(|((term, _), callee)| TypedPart { callee, term });
    Abridged { game: abridger.game, term, parts: parts.collect() }
}

struct Abridger<'a> {
    checker: Checker<'a>,
    sizes: Abridgement,
    deadline: Deadline,
    game: Game<'a>,
    /// Equal parts are one function, so that the runs may call it together from different branches.
    callees: FxHashMap<(Term, Arrow), Location>,
}

impl Abridger<'_> {
    /// The term with its largest well-typed subterms replaced; `None` if all of it is well-typed.
    fn abridge(&mut self, at: &Context, derivation: &Derivation) -> Option<Term> {
        if derivation.term.size() > 64 && self.deadline.has_passed() {
            return Some(derivation.term.clone());
        }
        let step = check_last_step(self.checker, at, derivation);
        if !are_in_order(&step.premises, derivation) {
            return Some(derivation.term.clone());
        }
        let inner: Vec<Option<Term>> =
            step.premises.iter().map(|(at, premise)| deep(|| self.abridge(at, premise))).collect();
        if step.verdict.is_ok() && inner.iter().all(Option::is_none) {
            return None;
        }
        let subterms = inner.into_iter().zip(&step.premises);
        let subterms = subterms.map(|(abridged, (at, premise))| {
            abridged.unwrap_or_else(|| self.stand_in(at, premise))
        });
        Some(around(derivation, subterms))
    }

    /// What stands for a well-typed term: a call on its free variables, if it is big enough.
    fn stand_in(&mut self, at: &Context, derivation: &Derivation) -> Term {
        let (term, ty, signature) = (&derivation.term, &derivation.ty, self.checker.signature);
        let least_size = match derivation.rule {
            // Go inside a λ, so that it stays a value, and inside `sub`, whose premise says more.
            Rule::Sub | Rule::Lambda => None,
            _ if derivation.premises.is_empty() => return term.clone(),
            _ if *ty.shape() == Shape::Unit => Some(self.sizes.unit),
            _ if self.sizes.secret.is_none() && matches!(ty.shape(), Shape::Arrow(_)) => None,
            _ if ty.policy() == signature.bot() => Some(self.sizes.public),
            _ => self.sizes.secret,
        };
        let Some(least_size) = least_size else {
            let premises = check_last_step(self.checker, at, derivation).premises;
            return match are_in_order(&premises, derivation) {
                true => around(
                    derivation,
                    premises.iter().map(|(at, premise)| deep(|| self.stand_in(at, premise))),
                ),
                false => term.clone(),
            };
        };
        if term.size() < least_size {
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
        let arrow = Arrow { argument: arguments.1, locks: at.locks, pc, result: ty.clone() };
        let callee = *self
            .callees
            .entry((term.clone(), arrow.clone()))
            .or_insert_with(|| self.game.add_typed_part(arrow));
        Expr::App(Term::loc(callee), arguments.0).into()
    }
}

/// Whether the checker has looked at each premise of the step, once and in order.
fn are_in_order(checked: &[(Context, &Derivation)], step: &Derivation) -> bool {
    checked
        .iter()
        .map(|(_, premise)| std::ptr::from_ref(*premise))
        .eq(step.premises.iter().map(std::ptr::from_ref))
}

/// The step's term, with these for the terms of its premises.
fn around(step: &Derivation, mut subterms: impl Iterator<Item = Term>) -> Term {
    match step.rule {
        Rule::Sub => subterms.next().unwrap_or_else(|| step.term.clone()),
        _ => step.term.map_subterms(|original| subterms.next().unwrap_or_else(|| original.clone())),
    }
}
