//! Figure 2: a whole step, from the congruence rules down to one axiom.

use crate::{Action, Locks, Observation, Premise, Reduction, State, rule_for};
use serde::{Deserialize, Serialize};
use whr_spec::{Location, LockSet, Reading, Term};

/// The right-hand side of `e, Σ, S → e', S', ω, Σ'`, and how it was derived.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// `e'`
    pub term: Term,
    /// `S'`
    pub state: State,
    /// `ω`
    pub observation: Observation,
    /// `Σ'`: the lock set at the redex.
    pub active: LockSet,
    /// The congruence rules from the outside in, then the axiom.
    pub rules: Vec<Reduction>,
}

/// A step of `term`, or `None` if it is a value or stuck.
///
/// Steps differ only in which fresh location ENewBeta picks. This picks [`State::fresh`];
/// [`Redex::step`] lets the caller pick any.
pub fn step(reading: Reading, term: &Term, locks: LockSet, state: &State) -> Option<Step> {
    Redex::find(reading, term, locks).step(state, state.fresh())
}

/// Where the congruence rules lead: the part of a step that does not depend on the state.
#[derive(Clone, Debug)]
pub struct Redex<'t> {
    /// The subterm to which no congruence rule applies.
    pub term: &'t Term,
    /// The axiom that applies to it. `None` if the whole term is a value or is stuck here.
    pub axiom: Option<(Reduction, Action)>,
    /// `locks.open` is the active lock set.
    pub locks: Locks,
    congruences: Vec<(Reduction, &'t Term, usize)>,
}

impl<'t> Redex<'t> {
    pub fn find(reading: Reading, whole: &'t Term, locks: LockSet) -> Self {
        let mut redex =
            Self { term: whole, axiom: None, locks: Locks::new(locks), congruences: Vec::new() };
        // A run ends at a value, even at one that Figure 1 as printed would let step.
        if reading.is_value(whole) {
            return redex;
        }
        while let Some((rule, premise)) = rule_for(reading, redex.term, &mut redex.locks) {
            match premise {
                Premise::Axiom(action) => return Self { axiom: Some((rule, action)), ..redex },
                Premise::Subterm(position) => {
                    let Some((_, inner)) = redex.term.expr().subterms().nth(position) else {
                        break;
                    };
                    redex.congruences.push((rule, redex.term, position));
                    redex.term = inner;
                }
            }
        }
        redex
    }

    pub fn action(&self) -> Option<&Action> {
        self.axiom.as_ref().map(|(_, action)| action)
    }

    /// The congruence rules from the outside in, each with the term that it concludes about.
    pub fn congruences(&self) -> impl Iterator<Item = (Reduction, &'t Term)> {
        self.congruences.iter().map(|(rule, outer, _)| (*rule, *outer))
    }

    /// Whether the axiom itself asks about a lock of `Σ`, as when a `when` commits to a branch.
    pub fn axiom_tests_a_lock(&self, reading: Reading) -> bool {
        let mut locks = Locks { tested: LockSet::EMPTY, ..self.locks };
        rule_for(reading, self.term, &mut locks).is_some() && !locks.tested.is_empty()
    }

    /// The whole term, with `result` in place of the redex.
    pub fn plug(&self, result: Term) -> Term {
        let outwards = self.congruences.iter().rev();
        outwards.fold(result, |inner, (_, outer, position)| outer.with_subterm(*position, inner))
    }

    /// The step in `state`. If it allocates it takes `fresh`, which must be outside `dom(S)`.
    pub fn step(&self, state: &State, fresh: Location) -> Option<Step> {
        let (axiom, action) = self.axiom.as_ref()?;
        let write = |result, location, value: &Term, ty: &whr_spec::Type| {
            let observation = Observation::Write { location, ty: ty.clone(), value: value.clone() };
            (result, state.with(location, value.clone(), ty.clone()), observation)
        };
        let (result, state, observation) = match action {
            Action::Become(result, observation) => {
                (result.clone(), state.clone(), observation.clone())
            }
            Action::Read(l) => (state.get(*l)?.value.clone(), state.clone(), Observation::Silent),
            Action::Allocate(..) if state.get(fresh).is_some() => return None,
            Action::Allocate(value, ty) => write(Term::loc(fresh), fresh, value, ty),
            Action::Write(l, value) => write(Term::unit(), *l, value, &state.get(*l)?.ty),
        };
        let rules = self.congruences().map(|(rule, _)| rule).chain([*axiom]).collect();
        Some(Step { term: self.plug(result), state, observation, active: self.locks.open, rules })
    }
}
