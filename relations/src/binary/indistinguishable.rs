//! Figure 6: observations that the attacker cannot tell apart.

use crate::{Binary, Cause, Sides, StepIndex, Truth, World};
use whr_semantics::Observation::{self, Write};

impl Binary<'_> {
    /// ```text
    /// pol(ω) ⋢ 𝒜    pol(ω') ⋢ 𝒜           ω is no write           (v, v', W, m) ∈ ⟦τ⟧V    (l, l') ∈ W.β
    /// ───────────────────────── high      ───────────── refl      ───────────────────────────────────── extend-τ
    ///          ω ≊ ω'                         ω ≊ ω                         l_τ(v) ≊ l'_τ(v')
    /// ```
    pub fn indistinguishable(
        &self,
        a: &Observation,
        b: &Observation,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        match (a, b) {
            _ if !self.visible(a) && !self.visible(b) => Truth::Holds,
            _ if !a.is_write() && a == b => Truth::Holds,
            (
                Write { location: l1, ty, value: v1 },
                Write { location: l2, ty: other, value: v2 },
            ) if ty == other && world.bijection.contains(*l1, *l2) => {
                self.values(v1, v2, ty, world, m)
            }
            _ => Truth::because(Cause::Observations(Sides::new(a.clone(), b.clone()))),
        }
    }
}
