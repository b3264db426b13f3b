//! Both runs about to step.

use super::focus::Focus;
use crate::security::prover::position::{Attackers, Game, Goal, Split, Symbols, Task};
use whr_relations::Sides;
use whr_spec::{LockSet, Term};

pub struct ParPosition<'a, 't> {
    pub game: &'a Game<'a>,
    pub attackers: &'a Attackers,
    pub goal: &'a Goal,
    pub foci: &'a Sides<Focus<'t>>,
    /// The attacker's lock sets.
    pub chosen: Sides<LockSet>,
    /// `Σ`, without the attacker's extra locks.
    pub base: LockSet,
    /// What must be shown of the terms that they step to.
    pub next: &'a Task,
}

impl ParPosition<'_, '_> {
    /// The goal with these results in place of the redexes.
    pub(super) fn after(&self, symbols: Symbols, results: Sides<Term>) -> Goal {
        let terms = Sides::from_fn(|side| self.foci[side].redex.plug(results[side].clone()));
        Goal::new(self.next.clone(), terms, symbols)
    }

    /// `Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜`: a visible difference here is a relevant declassification.
    pub(super) fn may_release(&self) -> Result<bool, Split> {
        Ok(!self.attackers.hold(self.foci.left.redex.locks.open)?
            && !self.attackers.hold(self.foci.right.redex.locks.open)?)
    }
}
