//! The attackers that a goal is about. There are exponentially many, so they are never listed.

use whr_relations::Attacker;
use whr_spec::{Actor, LockSet, Policy, Signature};

/// An actor, or any actor, with any of some capabilities.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attackers {
    pub actor: Option<Actor>,
    pub capabilities: Capabilities,
}

/// The capabilities that include `held`, and include none of the `lacked` sets whole.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Capabilities {
    pub held: LockSet,
    pub lacked: Vec<LockSet>,
}

impl Attackers {
    /// This attacker alone.
    pub fn only(signature: &Signature, Attacker { actor, capability }: Attacker) -> Self {
        let others = signature.locks().difference(capability).iter();
        let lacked = others.map(|lock| LockSet::EMPTY.with(lock)).collect();
        Self { actor: Some(actor), capabilities: Capabilities { held: capability, lacked } }
    }

    /// `p ⊑ 𝒜` for each of them.
    pub fn all_see(&self, policy: &Policy) -> bool {
        self.actor.is_some_and(|actor| policy.allows(actor, self.capabilities.held))
    }

    /// `p ⋢ 𝒜` for each of them.
    pub fn none_sees(&self, policy: &Policy) -> bool {
        let Some(actor) = self.actor else { return policy.clauses().is_empty() };
        policy.clauses_of(actor).iter().all(|clause| self.none_holds(clause.locks))
    }

    /// `Σ ⋢ 𝒜` for each of them.
    pub fn none_holds(&self, locks: LockSet) -> bool {
        self.capabilities.exclude(locks)
    }

    pub fn is_within(&self, wider: &Self) -> bool {
        wider.actor.is_none_or(|actor| Some(actor) == self.actor)
            && self.capabilities.is_within(&wider.capabilities)
    }
}

impl Capabilities {
    /// Whether none of them includes all these locks.
    pub fn exclude(&self, locks: LockSet) -> bool {
        self.lacked.iter().any(|lacked| lacked.is_subset(self.held.union(locks)))
    }

    /// Those that include all these locks, or those that do not.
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
        wider.held.is_subset(self.held) && wider.lacked.iter().all(|lacked| self.exclude(*lacked))
    }
}
