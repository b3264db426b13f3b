//! Stepping over well-typed parts, so that cost follows the ill-typed part.
//!
//! If `Γ; Σ; θ ⊢pc e : τ` then by Theorems 4.1 and 4.2 `e` behaves as the body of a function that is
//! related to itself at `Γ →[Σ, pc] τ`. So the game may treat it as a call of an unknown one. That
//! forgets what `e` computes, so a game that is then lost says nothing, and is played again with less
//! stepped over.

use crate::limits::Deadline;
use rustc_hash::FxHashMap;
use whr_kernel::{Game, TypedPart, check_last_step, inputs_of, is_data};
use whr_relations::Judgment;
use whr_spec::{Arrow, Checker, Context, Derivation, Location, Policy, Rule, Shape, Term, deep};

/// Which well-typed subterms are stepped over: those of at least this size, by what they return.
#[derive(Clone, Copy)]
pub struct Abridgement {
    /// One that returns `()` computes nothing to forget.
    unit: usize,
    /// Of a public result, the game still knows that it is the same in both runs.
    public: usize,
    /// `None` goes inside such a term, for the parts of the other kinds.
    secret: Option<usize>,
    /// Typed code may release the cells that it is given, so a game that watches them looks inside.
    pub only_data: bool,
}

impl Abridgement {
    /// From the coarsest.
    pub const ALL: [Self; 4] = [
        Self { unit: 4, public: 4, secret: Some(4), only_data: false },
        Self { unit: 4, public: 24, secret: Some(24), only_data: false },
        Self { unit: 4, public: 24, secret: None, only_data: false },
        Self { unit: 24, public: 24, secret: Some(24), only_data: false },
    ];
}

/// A program with calls in place of some well-typed subterms, and those subterms.
pub struct Abridged {
    pub parts: Vec<TypedPart>,
    pub term: Term,
}

/// `derivation` may have wrong steps. If it has none, the whole term is one part.
/// Once the time is up, what is left stays as it is.
pub fn abridge(
    game: &Game<'_>,
    at: &Context,
    derivation: &Derivation,
    sizes: Abridgement,
    deadline: Deadline,
) -> Abridged {
    let checker = Checker::new(game.signature);
    let (parts, numbers) = Default::default();
    let mut abridger = Abridger { checker, sizes, deadline, game, parts, numbers };
    let term =
        abridger.abridge(at, derivation).or_else(|| abridger.part(at, derivation, at.pc.clone()));
    let (term, parts) = (term.unwrap_or_else(|| derivation.term.clone()), abridger.parts);
    Abridged { parts, term }
}

struct Abridger<'a> {
    checker: Checker<'a>,
    sizes: Abridgement,
    deadline: Deadline,
    game: &'a Game<'a>,
    parts: Vec<TypedPart>,
    /// Equal parts are one function, so that the runs may call it together from different branches.
    numbers: FxHashMap<(Term, Arrow), usize>,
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
        let is_of_data = || {
            let mut inputs = term.free_variables().into_iter().filter_map(|x| at.variables.get(&x));
            is_data(ty.shape()) && inputs.all(|ty| is_data(ty.shape()))
        };
        let Some(least_size) = least_size.filter(|_| !self.sizes.only_data || is_of_data()) else {
            let premises = check_last_step(self.checker, at, derivation).premises;
            return match are_in_order(&premises, derivation) {
                true => around(
                    derivation,
                    premises.iter().map(|(at, premise)| deep(|| self.stand_in(at, premise))),
                ),
                false => term.clone(),
            };
        };
        // A value makes no observation.
        let pc = if term.is_value() { Policy::top() } else { at.pc.clone() };
        (term.size() >= least_size)
            .then(|| self.part(at, derivation, pc))
            .flatten()
            .unwrap_or_else(|| term.clone())
    }

    /// The call that stands for a well-typed term.
    fn part(&mut self, at: &Context, derivation: &Derivation, pc: Policy) -> Option<Term> {
        let (term, ty) = (derivation.term.clone(), derivation.ty.clone());
        let inputs = inputs_of(&Judgment { context: at.clone(), term: term.clone(), ty }, &term)?;
        let part = TypedPart { inputs, locks: at.locks, pc, derivation: copy(derivation) };
        if part.pc != at.pc {
            part.check(self.game).ok()?;
        }
        let (variables, new) = (part.variables(), self.parts.len());
        let number = *self.numbers.entry((term, part.arrow(self.game.signature))).or_insert(new);
        self.parts.extend((number == new).then_some(part));
        Some(Term::app(
            Term::loc(Location::new(self.game.first_part.index() + number as u32)),
            variables,
        ))
    }
}

/// `clone`, on enough stack.
fn copy(step: &Derivation) -> Derivation {
    let premises = step.premises.iter().map(|premise| deep(|| copy(premise))).collect();
    let mut own = Derivation::new(step.rule, step.term.clone(), step.ty.clone(), premises);
    own.premise_pc = step.premise_pc.clone();
    own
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
