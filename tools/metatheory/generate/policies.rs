//! Signatures, lock sets and policies, and the side conditions on them.

use super::{Generator, find_any};
use fastrand::Rng;
use whr_spec::{Actor, Clause, Condition, Lock, LockSet, Policy, Signature};

/// One or two actors and up to two locks, half of them public. A lock's policy names no later
/// lock, so that a `.whr` file can declare it.
pub fn signature(rng: &mut Rng) -> Signature {
    loop {
        let actors = if rng.u8(..3) == 0 { 2 } else { 1 };
        let everyone = || (0..actors).filter_map(Actor::new);
        let mut locks = LockSet::EMPTY;
        let policies = (0..[0, 1, 1, 1, 2, 2][rng.usize(..6)]).filter_map(Lock::new).map(|lock| {
            locks = locks.with(lock);
            match rng.u8(..4) {
                0 => Policy::new([]),
                1 => any_policy(everyone(), locks, rng),
                _ => guarded(everyone(), LockSet::EMPTY),
            }
        });
        if let Some(signature) = Signature::new(actors, policies.collect()) {
            return signature;
        }
    }
}

/// The policies to draw from: `⊥` and `⊤` several times each, for each lock a policy that needs it
/// and its own policy, and a few random ones.
pub(super) fn palette(signature: &Signature, rng: &mut Rng) -> Vec<Policy> {
    let mut palette = vec![signature.bot().clone(); 4];
    // `Policy::top()` is one allocation for the whole process, whose count the threads would fight over.
    let top = Policy::new([]);
    palette.extend([top.clone(), top]);
    for lock in signature.locks().iter() {
        palette.push(guarded(signature.actors(), LockSet::EMPTY.with(lock)));
        palette.push(signature.lock_policy(lock).clone());
    }
    palette.extend((0..3).map(|_| any_policy(signature.actors(), signature.locks(), rng)));
    rng.shuffle(&mut palette);
    palette
}

fn guarded(actors: impl Iterator<Item = Actor>, locks: LockSet) -> Policy {
    Policy::new(actors.map(|actor| Clause { actor, locks }))
}

fn any_policy(actors: impl Iterator<Item = Actor>, locks: LockSet, rng: &mut Rng) -> Policy {
    let mut clauses = Vec::new();
    for actor in actors {
        for _ in 0..[0, 1, 1, 2][rng.usize(..4)] {
            clauses.push(Clause { actor, locks: subset(locks, rng) });
        }
    }
    Policy::new(clauses)
}

fn subset(locks: LockSet, rng: &mut Rng) -> LockSet {
    locks.iter().filter(|_| rng.bool()).collect()
}

impl Generator {
    pub fn policy(&mut self) -> Policy {
        self.palette[self.rng.usize(..self.palette.len())].clone()
    }

    pub fn locks(&mut self) -> LockSet {
        subset(self.signature.locks(), &mut self.rng)
    }

    /// `None` if the signature has no lock.
    pub fn lock(&mut self) -> Option<Lock> {
        self.lock_where(|_, _| true)
    }

    /// A lock whose policy passes `test`.
    pub(super) fn lock_where(&mut self, test: impl Fn(&Self, &Policy) -> bool) -> Option<Lock> {
        let passes = |lock: &Lock| test(self, self.signature.lock_policy(*lock));
        let locks: LockSet = self.signature.locks().iter().filter(passes).collect();
        locks.iter().nth(self.rng.usize(..locks.len().max(1)))
    }

    pub(super) fn policy_where(&mut self, test: impl Fn(&Policy) -> bool) -> Option<Policy> {
        find_any(&mut self.rng, &self.palette, |policy| test(policy).then(|| policy.clone()))
    }

    /// A `p` for the premise `p ⊑ bound`.
    pub(super) fn below(&mut self, condition: Condition, bound: &Policy) -> Policy {
        self.beside(condition, bound, |p| p.flows_to(bound))
    }

    /// A `p` for the premise `bound ⊑ p`.
    pub(super) fn above(&mut self, condition: Condition, bound: &Policy) -> Policy {
        self.beside(condition, bound, |p| bound.flows_to(p))
    }

    /// Often the bound itself, since a premise that is only just true is the one that tests a rule.
    fn beside(
        &mut self,
        condition: Condition,
        bound: &Policy,
        holds: impl Fn(&Policy) -> bool,
    ) -> Policy {
        let wanted = !self.breaks(condition);
        if wanted && self.rng.bool() {
            return bound.clone();
        }
        self.policy_where(|p| holds(p) == wanted).unwrap_or_else(|| bound.clone())
    }

    /// A `Σ` for the premise `Σ ⊆ bound`.
    pub(super) fn fewer_locks(&mut self, condition: Condition, bound: LockSet) -> LockSet {
        match self.breaks(condition) {
            true => bound.union(self.locks()),
            false if self.rng.bool() => bound,
            false => subset(bound, &mut self.rng),
        }
    }

    /// A `Σ` for the premise `bound ⊆ Σ`.
    pub(super) fn more_locks(&mut self, condition: Condition, bound: LockSet) -> LockSet {
        let all = self.signature.locks();
        all.difference(self.fewer_locks(condition, all.difference(bound)))
    }

    /// Whether the premise `from ⊑ to` may stand.
    pub(super) fn flows(&self, condition: Condition, from: &Policy, to: &Policy) -> bool {
        self.waivers.waives(condition) || from.flows_to(to)
    }
}
