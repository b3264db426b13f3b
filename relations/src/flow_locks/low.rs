//! Section 5: the low part of a state, and low equivalence.

use super::FlowLocks;
use crate::{Cause, PartialBijection, Side, Sides, Truth, World};
use whr_semantics::State;

impl FlowLocks<'_> {
    /// ```text
    /// S_𝒜 ≜ {l ↦ (v, τ) ∈ S | τ ⊑ 𝒜}
    /// ```
    pub fn low(&self, state: &State) -> State {
        let visible = state.cells().filter(|(_, cell)| self.attacker().sees(cell.ty.policy()));
        visible.map(|(l, cell)| (l, cell.clone())).collect()
    }

    /// ```text
    /// S₁ ≈𝒜 S₂ ≜ dom(S₁_𝒜) = dom(S₂_𝒜) ∧ ∀m. (S₁_𝒜, S₂_𝒜, m) ▷𝒜 (θ_S₁_𝒜, θ_S₂_𝒜, id_dom(S₁_𝒜))
    /// ```
    /// That world has no secret cell, so a state that keeps a reference to one in a visible cell
    /// is not equivalent even to itself.
    pub fn low_equivalent(&self, first: &State, second: &State) -> Truth {
        let low = Sides::new(self.low(first), self.low(second));
        let within_the_other = |side: Side| {
            Truth::all(low[side].cells(), |(l, _)| {
                Truth::require(low[side.other()].get(l).is_some(), || Cause::Cell(l))
            })
        };
        Truth::all(Side::BOTH, within_the_other).and(|| {
            let bijection = PartialBijection::identity(low.left.cells().map(|(l, _)| l));
            let world = World { stores: low.map(State::typing), bijection };
            self.relation.states(low.map(|state| state), &world, self.index)
        })
    }
}
