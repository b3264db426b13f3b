//! Section 5: the runs that look possible from a low state.

use super::{Execution, FlowLocks};
use crate::{Cause, Offer, Truth};
use whr_semantics::{Observation, State};
use whr_spec::{LockSet, StoreTyping, Term, Type};

/// The `e, L, Σ, θ` of `Run𝒜(e, L, Σ, θ)`, and the states that `∃S` ranges over.
#[derive(Clone, Copy)]
pub struct Setting<'s> {
    /// `e` under `Σ`, from each state of the universe.
    pub executions: &'s [&'s Execution],
    /// `L`
    pub low: &'s State,
    /// `θ`
    pub store: &'s StoreTyping,
    /// Whether `·; ∅; θ ⊢ v : τ`. The paper's crates check derivations, and do not search for them.
    pub is_typed: &'s dyn Fn(&Term, &Type, &StoreTyping) -> bool,
}

/// `(Ω; Σ')`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VisibleRun<'s> {
    pub trace: &'s [Observation],
    /// The active lock set of the last observation.
    pub active: LockSet,
}

impl Execution {
    /// The run that ends in the observation at `position`.
    pub fn run_to(&self, position: usize) -> Option<VisibleRun<'_>> {
        let (trace, active) = (self.observations.get(..=position)?, *self.active.get(position)?);
        Some(VisibleRun { trace, active })
    }
}

impl Setting<'_> {
    /// ```text
    /// θ^L(l) ≜ θ(l) if l ∈ dom(θ), and type(L, l) otherwise
    /// ```
    pub fn extended_store(&self) -> StoreTyping {
        let mut extended = self.low.typing();
        extended.extend(self.store.clone());
        extended
    }

    /// `S ▷· θ^L`: Definition 4.4, with the type system in place of the unary relation.
    pub fn is_well_typed(&self, state: &State) -> Truth {
        let store = self.extended_store();
        Truth::all(&store, |(l, ty)| {
            let cell = state.get(*l).filter(|cell| cell.ty == *ty);
            let fits = cell.is_some_and(|cell| (self.is_typed)(&cell.value, ty, &store));
            Truth::require(fits, || Cause::Cell(*l))
        })
    }
}

impl FlowLocks<'_> {
    /// The runs with at least one observation, which are all that Definition 5.2 speaks of.
    /// ```text
    /// Run𝒜(e, L, Σ, θ) ≜ {(Ω; Σ') | ∃S, S', e'. S ▷· θ^L ∧ S ≈𝒜 L ∧ e, S, Σ ⟹Ω e', S', Σ'}
    /// ```
    pub fn runs<'s>(&self, setting: Setting<'s>) -> Vec<Offer<VisibleRun<'s>>> {
        let mut runs = Vec::new();
        for execution in setting.executions {
            let start = &execution.start;
            match self.low_equivalent(start, setting.low).and(|| setting.is_well_typed(start)) {
                Truth::Holds => {
                    runs.extend((0..).map_while(|end| execution.run_to(end)).map(Offer::Item));
                    runs.extend((!execution.is_complete).then_some(Offer::Gap));
                }
                Truth::Fails(_) => {}
                Truth::Unknown => runs.push(Offer::Gap),
            }
        }
        runs
    }
}
