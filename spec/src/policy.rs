//! Figure 1 and Section 3: Flow-Locks policies, their order, join and specialisation.

use crate::{Actor, LockSet};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// `Σ ⇒ a`: the actor may see the data while all these locks are open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Clause {
    pub actor: Actor,
    pub locks: LockSet,
}

impl Clause {
    /// `Σ₁ ⇒ a` is less restrictive than `Σ₂ ⇒ a` if `Σ₁ ⊆ Σ₂`.
    pub fn subsumes(self, other: Self) -> bool {
        self.actor == other.actor && self.locks.is_subset(other.locks)
    }
}

/// A policy `p`: a set of clauses, any one of which lets its actor in.
///
/// On raw sets ⊑ is only a preorder. A `Policy` is in normal form, sorted and with no clause that
/// another subsumes, so equivalent policies are equal, as `sub-ref` and worlds need.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<Clause>")]
pub struct Policy(Arc<[Clause]>);

impl Policy {
    pub fn new(clauses: impl IntoIterator<Item = Clause>) -> Self {
        let mut clauses: Vec<Clause> = clauses.into_iter().collect();
        // In this order a clause comes after all that subsume it.
        clauses.sort_unstable();
        let mut kept: Vec<Clause> = Vec::with_capacity(clauses.len());
        for clause in clauses {
            let mut same_actor = kept.iter().rev().take_while(|kept| kept.actor == clause.actor);
            if !same_actor.any(|kept| kept.subsumes(clause)) {
                kept.push(clause);
            }
        }
        Self(kept.into())
    }

    /// `⊤ ≜ {}`. For `⊥`, which depends on the actors, see [`Signature::bot`](crate::Signature::bot).
    pub fn top() -> Self {
        Self(Arc::default())
    }

    pub fn clauses(&self) -> &[Clause] {
        &self.0
    }

    /// The clauses that name `actor`.
    pub fn clauses_of(&self, actor: Actor) -> &[Clause] {
        let start = self.0.partition_point(|clause| clause.actor < actor);
        let end = self.0.partition_point(|clause| clause.actor <= actor);
        &self.0[start..end]
    }

    /// What a policy means: may `actor` see the data while `locks` are open?
    pub fn allows(&self, actor: Actor, locks: LockSet) -> bool {
        self.clauses_of(actor).iter().any(|clause| clause.locks.is_subset(locks))
    }

    /// `p ⊑ q`: for every clause in `q` there is a less restrictive one in `p`.
    pub fn flows_to(&self, q: &Self) -> bool {
        self == q || q.0.iter().all(|clause| self.allows(clause.actor, clause.locks))
    }

    /// `p ⊔ q ≜ {Σ₁ ∪ Σ₂ ⇒ a | Σ₁ ⇒ a ∈ p ∧ Σ₂ ⇒ a ∈ q}`
    pub fn join(&self, q: &Self) -> Self {
        if self.flows_to(q) {
            return q.clone();
        }
        if q.flows_to(self) {
            return self.clone();
        }
        Self::new(self.0.iter().flat_map(|first| {
            let both =
                |second: &Clause| Clause { locks: first.locks.union(second.locks), ..*first };
            q.clauses_of(first.actor).iter().map(both)
        }))
    }

    /// `p(Σ) ≜ {Σ₁ ∖ Σ ⇒ a | Σ₁ ⇒ a ∈ p}`
    pub fn specialise(&self, open: LockSet) -> Self {
        if self.locks().intersection(open).is_empty() {
            return self.clone();
        }
        Self::new(
            self.0.iter().map(|&clause| Clause { locks: clause.locks.difference(open), ..clause }),
        )
    }

    /// Every lock that some clause names.
    pub fn locks(&self) -> LockSet {
        self.0.iter().fold(LockSet::EMPTY, |all, clause| all.union(clause.locks))
    }
}

impl From<Vec<Clause>> for Policy {
    fn from(clauses: Vec<Clause>) -> Self {
        Self::new(clauses)
    }
}
