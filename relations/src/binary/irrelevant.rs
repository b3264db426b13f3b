//! Figure 7: observations that are no relevant declassification.

use crate::{Binary, Cause, Sides, StepIndex, Truth, World};
use whr_semantics::Observation::{self, Write};

impl Binary<'_> {
    /// ```text
    /// ω is no write           pol(ω) ⋢ 𝒜 ∨ pol(ω') ⋢ 𝒜           (v, v', W, m) ∈ ⟦τ⟧V
    /// ───────────── refl      ──────────────────────── high      ──────────────────── extend-τ
    ///     ω ≈ ω                        ω ≈ ω'                     l_τ(v) ≈ l'_τ(v')
    /// ```
    /// Weaker than Figure 6 twice over: one invisible side is enough, and locations do not count.
    pub fn irrelevant(
        &self,
        a: &Observation,
        b: &Observation,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        match (a, b) {
            _ if !a.is_write() && a == b => Truth::Holds,
            _ if !self.visible(a) || !self.visible(b) => Truth::Holds,
            (Write { ty, value: v1, .. }, Write { ty: other, value: v2, .. }) if ty == other => {
                self.values(v1, v2, ty, world, m)
            }
            _ => Truth::because(Cause::Observations(Sides::new(a.clone(), b.clone()))),
        }
    }
}
