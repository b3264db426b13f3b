//! A line of play: for which attackers a goal is asked.

use super::capability::Capabilities;
use super::goal::{Doubt, Outcome, Split};
use std::rc::Rc;
use whr_spec::{Actor, LockSet, Policy};

/// The attackers in question, and how far the game has come.
#[derive(Clone, Debug)]
pub struct Line {
    /// `None` in Figure 9, which has no attacker.
    pub actor: Option<Actor>,
    pub capabilities: Capabilities,
    /// The steps of Figure 2 taken so far. Each costs the attacker an index.
    pub steps: usize,
}

impl Line {
    pub fn start(actor: Option<Actor>) -> Self {
        Self { actor, capabilities: Capabilities::default(), steps: 0 }
    }

    pub fn stepped(&self) -> Self {
        Self { steps: self.steps + 1, ..self.clone() }
    }

    /// `Σ ⊑ 𝒜`
    pub fn holds(&self, locks: LockSet) -> Result<bool, Split> {
        self.capabilities.hold(locks).ok_or(Split::Capability(locks))
    }

    /// `p ⊑ 𝒜`
    pub fn sees(&self, policy: &Policy) -> Result<bool, Split> {
        let clauses = self.actor.map_or(&[][..], |actor| policy.clauses_of(actor));
        if clauses.iter().any(|clause| clause.locks.is_subset(self.capabilities.held)) {
            return Ok(true);
        }
        clauses.iter().try_fold(false, |_, clause| self.holds(clause.locks))
    }

    /// No proof here.
    pub fn doubt(&self) -> Outcome {
        Some(Rc::new(Doubt { capabilities: self.capabilities.clone(), ..Doubt::default() }))
    }

    pub fn unless(&self, holds: bool) -> Outcome {
        if holds { None } else { self.doubt() }
    }
}
