//! The order in which positions reach the relation's table. It decides nothing.
//!
//! A failure stands for every world with fewer cells that the terms do not mention. Two unseen
//! allocations leave one pair of cells if the defender matches them, and two if each gets a decoy.
//! C_Par is tried first, and matches first. So the table would meet the worlds of each position
//! smallest first, and have to refute them all.

use super::Finite;
use whr_relations::{Binary, Challenge, Position, Side, Sides};
use whr_semantics::{Action, Redex};

impl Finite<'_> {
    /// If both runs are about to allocate unseen, plays on from where the left one has done so alone.
    pub(super) fn try_allocating_alone(
        &self,
        relation: &Binary<'_>,
        at: &Position,
        challenge: &Challenge,
    ) {
        let redexes = Sides::from_fn(|side| {
            Redex::find(self.reading, &at.terms[side], challenge.locks[side])
        });
        if let (Some(Action::Allocate(_, ty)), Some(Action::Allocate(_, other))) =
            (redexes.left.action(), redexes.right.action())
            && ty == other
            && !relation.attacker().sees(ty.policy())
            && let Some(step) = redexes.left.step(&challenge.states.left, challenge.fresh.left)
        {
            let mut world = challenge.world.clone();
            world.stores.left.insert(challenge.fresh.left, ty.clone());
            let terms = at.terms.clone().with(Side::Left, step.term);
            let _ = relation.expressions(&Position {
                terms,
                world,
                index: challenge.index,
                ..at.clone()
            });
        }
    }
}
