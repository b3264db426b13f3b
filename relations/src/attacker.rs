//! Section 4: attackers, and what they see.

use serde::{Deserialize, Serialize};
use whr_semantics::Observation;
use whr_spec::{Actor, LockSet, Policy, Signature};

/// `𝒜 = (a, Σ𝒜)`: an actor, and the locks that it can force open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Attacker {
    pub actor: Actor,
    pub capability: LockSet,
}

impl Attacker {
    /// Every attacker, the weakest capability first. There are `actors × 2^locks`.
    pub fn all(signature: &Signature) -> impl Iterator<Item = Self> + '_ {
        let with =
            move |capability| signature.actors().map(move |actor| Self { actor, capability });
        signature.locks().subsets().flat_map(with)
    }

    /// `p ⊑ 𝒜`, that is `p ⊑ {Σ𝒜 ⇒ a}`.
    pub fn sees(self, policy: &Policy) -> bool {
        policy.allows(self.actor, self.capability)
    }

    /// `pol(ω) ⊑ 𝒜`, which is false of `ε`.
    pub fn observes(self, signature: &Signature, observation: &Observation) -> bool {
        observation.policy(signature).is_some_and(|policy| self.sees(policy))
    }

    /// `Σ ⊑ 𝒜`: these locks open nothing that the attacker could not open itself.
    pub fn holds(self, locks: LockSet) -> bool {
        locks.is_subset(self.capability)
    }

    /// `Σ_𝒜 ≜ {σ ∈ Σ | pol(σ) ⊑ 𝒜}`
    pub fn visible_locks(self, signature: &Signature, locks: LockSet) -> LockSet {
        locks.iter().filter(|lock| self.sees(signature.lock_policy(*lock))).collect()
    }

    /// `Σ ≈𝒜 Σ'`
    pub fn low_equivalent(self, signature: &Signature, a: LockSet, b: LockSet) -> bool {
        self.visible_locks(signature, a) == self.visible_locks(signature, b)
    }
}
