//! Section 5: what an attacker knows of the initial state.

use super::{Execution, FlowLocks};
use crate::{Cause, Sides, Truth, World};
use whr_semantics::{Observation, State};

impl FlowLocks<'_> {
    /// Whether the state that `execution` starts from is in `k𝒜(e, Ω, L, Σ)`.
    /// ```text
    /// k𝒜(e, Ω, L, Σ) ≜ {S | S ≈𝒜 L ∧ e, S, Σ ⟹Ω' e', S', Σ'
    ///                     ∧ ∃W ⊒ (θ_L, θ_S, id_dom(L)). ∀m. Ω ≊(W, m) Ω'}
    /// ```
    /// Unlike a run's, this `S` need not be well-typed.
    pub fn is_possible(&self, execution: &Execution, trace: &[Observation], low: &State) -> Truth {
        let own = &execution.observations;
        let length = trace.len().min(own.len());
        let goes_far_enough = || match length == trace.len() {
            true => Truth::Holds,
            false if execution.is_complete => Truth::because(Cause::Finished),
            false => Truth::Unknown,
        };
        self.low_equivalent(&execution.start, low).and(goes_far_enough).and(|| {
            let traces = Sides::new(&trace[..length], &own[..length]);
            self.indistinguishable_in_some_future(traces, &Self::first_world(low, &execution.start))
        })
    }

    /// `(θ_L, θ_S, id_dom(L))`
    pub fn first_world(low: &State, state: &State) -> World {
        let identity = World::identity(&low.typing());
        World { stores: Sides::new(identity.stores.left, state.typing()), ..identity }
    }
}
