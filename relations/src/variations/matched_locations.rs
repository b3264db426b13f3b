//! What Section 4.1 proposes and does not pursue: where a write goes can be released too, as long as
//! the world already knows one of the two locations.

use crate::points::{PAPER, Points};
use crate::{Binary, Cause, Side, Sides, StepIndex, Truth, World};
use whr_semantics::Observation::Write;
use whr_semantics::Step;

pub const POINTS: Points = Points { must_agree, ..PAPER };

/// Two released writes to `l` and `l'` are also relevant if
/// ```text
/// (l ∈ dom(W'.β) ∨ l' ∈ ran(W'.β)) ∧ (l, l') ∉ W'.β
/// ```
fn must_agree(relation: &Binary<'_>, steps: Sides<&Step>, world: &World, m: StepIndex) -> Truth {
    match (&steps.left.observation, &steps.right.observation) {
        (Write { location: l1, .. }, Write { location: l2, .. })
            if relation.is_release(steps)
                && (world.bijection.partner(Side::Left, *l1).is_some()
                    || world.bijection.partner(Side::Right, *l2).is_some())
                && !world.bijection.contains(*l1, *l2) =>
        {
            Truth::because(Cause::Observations(steps.map(|step| step.observation.clone())))
        }
        _ => (PAPER.must_agree)(relation, steps, world, m),
    }
}
