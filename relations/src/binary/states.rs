//! Definition 4.1: states that the attacker cannot tell apart.

use crate::{Binary, Cause, Side, Sides, StepIndex, Truth, World};
use whr_semantics::State;
use whr_spec::{Location, Printed};

impl Binary<'_> {
    /// ```text
    /// (S₁, S₂, m) ▷𝒜 W ≜ dom(W.θᵢ) ⊆ dom(Sᵢ)
    ///                  ∧ ∀l ∈ dom(W.θᵢ). W.θᵢ(l) = type(Sᵢ, l)
    ///                  ∧ W.β ⊆ dom(W.θ₁) × dom(W.θ₂)
    ///                  ∧ ∀(l₁, l₂) ∈ W.β. W.θ₁(l₁) = W.θ₂(l₂) ∧ (S₁(l₁), S₂(l₂), W, m) ∈ ⟦W.θ₁(l₁)⟧V
    ///                  ∧ (Sᵢ, m) ▷ W.θᵢ
    /// ```
    /// The last line is not printed. Without it a cell outside `β` may hold anything.
    pub fn states(&self, states: Sides<&State>, world: &World, m: StepIndex) -> Truth {
        self.states_but_for(None, states, world, m)
    }

    /// The same, except that the contents of one pair of cells need not be related.
    pub(crate) fn states_but_for(
        &self,
        released: Option<(Location, Location)>,
        states: Sides<&State>,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        let typed = |side: Side| {
            Truth::all(&world.stores[side], |(l, ty)| {
                Truth::require(states[side].get(*l).is_some_and(|cell| cell.ty == *ty), || {
                    Cause::Cell(*l)
                })
            })
        };
        let matched = |(l1, l2)| match (
            world.stores.left.get(&l1),
            world.stores.right.get(&l2),
            states.left.get(l1),
            states.right.get(l2),
        ) {
            (Some(t1), Some(t2), Some(c1), Some(c2)) if t1 == t2 => {
                Truth::given(released != Some((l1, l2)), || {
                    self.values(&c1.value, &c2.value, t1, world, m)
                })
            }
            _ => Truth::because(Cause::Cell(l1)),
        };
        let well_formed = |side: Side| self.unary.state(states[side], &world.stores[side], m);
        Truth::all(Side::BOTH, typed).and(|| Truth::all(world.bijection.pairs(), matched)).and(
            || {
                Truth::given(!self.model.reading.is_printed(Printed::StateTyping), || {
                    Truth::all(Side::BOTH, well_formed)
                })
            },
        )
    }
}
