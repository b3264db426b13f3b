//! The attackers that a goal is about. There are exponentially many, so they are never listed: a game
//! splits on "does it hold all of these locks?" when a policy or an active lock set asks.

use super::questions::Split;
use whr_spec::{Actor, LockSet, Policy};

/// An actor with any of some capabilities.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attackers {
    /// `None` in Figure 9 as the paper has it, which mentions no attacker.
    pub actor: Option<Actor>,
    pub capabilities: Capabilities,
}

impl Attackers {
    /// `Σ ⊑ 𝒜`
    pub fn hold(&self, locks: LockSet) -> Result<bool, Split> {
        self.capabilities.hold(locks).ok_or(Split::Capability(locks))
    }

    /// `p ⊑ 𝒜`
    pub fn see(&self, policy: &Policy) -> Result<bool, Split> {
        let clauses = self.actor.map_or(&[][..], |actor| policy.clauses_of(actor));
        if clauses.iter().any(|clause| clause.locks.is_subset(self.capabilities.held)) {
            return Ok(true);
        }
        clauses.iter().try_fold(false, |_, clause| self.hold(clause.locks))
    }

    pub fn see_all(&self, policies: &[Policy]) -> Result<bool, Split> {
        policies.iter().try_fold(true, |so_far, policy| Ok(so_far && self.see(policy)?))
    }
}

/// The capabilities that include `held`, and include none of the `lacked` sets whole.
/// If there is any, `held` is the least.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Capabilities {
    pub held: LockSet,
    pub lacked: Vec<LockSet>,
}

impl Capabilities {
    /// `Σ ⊑ 𝒜`, if all of these capabilities agree.
    pub fn hold(&self, locks: LockSet) -> Option<bool> {
        if locks.is_subset(self.held) {
            return Some(true);
        }
        self.lacked.iter().any(|lacked| lacked.is_subset(self.held.union(locks))).then_some(false)
    }

    pub fn assuming(&self, locks: LockSet, are_held: bool) -> Self {
        let mut narrower = self.clone();
        if are_held {
            narrower.held = self.held.union(locks);
        } else if !self.lacked.contains(&locks) {
            narrower.lacked.push(locks);
        }
        narrower
    }

    pub fn is_within(&self, wider: &Self) -> bool {
        wider.held.is_subset(self.held)
            && wider.lacked.iter().all(|lacked| self.hold(*lacked) == Some(false))
    }

    /// The capabilities in both, or a lock set on which the two disagree.
    pub fn meet(&self, other: &Self) -> Result<Self, LockSet> {
        let both = other
            .lacked
            .iter()
            .fold(self.assuming(other.held, true), |both, lacked| both.assuming(*lacked, false));
        both.lacked.iter().copied().find(|lacked| lacked.is_subset(both.held)).map_or(Ok(both), Err)
    }

    /// A goal was lost for attackers who differ from these on whether they hold `clash`. This adds to
    /// `wider` just what these know of `clash`, so that playing the goal again avoids that loss.
    pub fn rule_out(&self, clash: LockSet, wider: &Self) -> Self {
        let narrower = wider.assuming(self.held.intersection(clash), true);
        if self.lacked.contains(&clash) { narrower.assuming(clash, false) } else { narrower }
    }
}
