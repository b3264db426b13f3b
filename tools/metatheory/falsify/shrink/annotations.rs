//! The same term with a smaller signature, simpler types or simpler policies.

use crate::metatheory::falsify::candidate::{Candidate, are_alike, arrow, map_arrow};
use whr_spec::{Actor, Clause, Lock, LockSet, Policy, Shape, Type};

/// With one actor or one lock less.
pub(super) fn fewer_names(candidate: &Candidate) -> Vec<Candidate> {
    let (actors, locks) = (candidate.signature.actors().count(), candidate.signature.locks());
    let close_up =
        |index: usize, gone: usize| (index != gone).then(|| index - usize::from(index > gone));
    let without_actor = |gone: Actor| {
        let rename = |clause: &Clause| {
            Some(Clause {
                actor: Actor::new(close_up(clause.actor.index(), gone.index())?)?,
                ..*clause
            })
        };
        candidate.map_policies(actors - 1, locks, &mut |p| {
            Policy::new(p.clauses().iter().filter_map(rename))
        })
    };
    // Policies take the lock to be open for ever, or shut for ever.
    let without_lock = |gone: Lock, is_open: bool| {
        let rename = |lock: Lock| Lock::new(close_up(lock.index(), gone.index())?);
        let clause = |clause: &Clause| {
            let locks = clause.locks.iter().filter_map(rename).collect();
            (is_open || !clause.locks.contains(gone)).then_some(Clause { locks, ..*clause })
        };
        candidate.map_locks(rename)?.map_policies(actors, locks.without(gone), &mut |p| {
            Policy::new(p.clauses().iter().filter_map(clause))
        })
    };
    let fewer_locks =
        locks.iter().flat_map(|lock| [true, false].map(|open| without_lock(lock, open)));
    candidate.signature.actors().map(without_actor).chain(fewer_locks).flatten().collect()
}

/// With `unit`, `nat` or one of its own parts in place of a type, wherever its like occurs.
pub(super) fn simpler_shapes(candidate: &Candidate) -> Vec<Candidate> {
    let mut kinds: Vec<Type> = Vec::new();
    for ty in candidate.distinct_types() {
        if *ty.shape() != Shape::Unit && !kinds.iter().any(|kind| are_alike(kind, &ty)) {
            kinds.push(ty);
        }
    }
    let mut cases = Vec::new();
    for kind in &kinds {
        let mut replace = |simpler: &dyn Fn(&Type) -> Option<Type>| {
            cases.push(candidate.map_types(&mut |ty| {
                are_alike(ty, kind).then(|| simpler(ty)).flatten().unwrap_or_else(|| ty.clone())
            }));
        };
        for shape in [Shape::Unit, Shape::Nat] {
            replace(&|ty| Some(Type::new(shape.clone(), ty.policy().clone())));
        }
        for position in 0..kind.shape().components().count() {
            replace(&|ty| ty.shape().components().nth(position).cloned());
        }
    }
    cases
}

/// With `⊥` or `⊤` for a policy, everywhere or in one place; or with fewer locks in a set.
pub(super) fn simpler_labels(candidate: &Candidate) -> Vec<Candidate> {
    let (signature, policies) = (&candidate.signature, candidate.policies());
    let (actors, locks, bot) = (signature.actors().count(), signature.locks(), signature.bot());
    let mut cases = Vec::new();
    for simple in [bot.clone(), Policy::top()] {
        let is_less_simple = |p: &Policy| p != bot && *p != simple;
        let mut distinct = Vec::from_iter(policies.iter().filter(|p| is_less_simple(p)));
        let places = distinct.len();
        distinct.sort_unstable();
        distinct.dedup();
        let mut replace = |chosen: &mut dyn FnMut(&Policy) -> bool| {
            let mut change = |p: &Policy| if chosen(p) { &simple } else { p }.clone();
            cases.extend(candidate.map_policies(actors, locks, &mut change));
        };
        for policy in distinct {
            replace(&mut |p| p == policy);
        }
        for place in 0..places {
            let mut seen = 0..;
            replace(&mut |p| is_less_simple(p) && seen.next() == Some(place));
        }
    }
    // A cell's type is written twice, and `ref` needs the two to stay equal.
    for ty in candidate.distinct_types().iter().filter(|ty| ty.policy() != bot) {
        cases.push(candidate.map_types(&mut |other| {
            if other == ty { ty.with_policy(bot.clone()) } else { other.clone() }
        }));
    }
    for lock in locks.iter() {
        let needs = |ty: &Type| arrow(ty).is_some_and(|arrow| arrow.locks.contains(lock));
        let release = |locks: &mut LockSet| *locks = locks.without(lock);
        for ty in candidate.distinct_types().iter().filter(|ty| needs(ty)) {
            cases.push(candidate.map_types(&mut |other| {
                if other == ty {
                    map_arrow(ty, |arrow| release(&mut arrow.locks))
                } else {
                    other.clone()
                }
            }));
        }
        let mut shut = candidate.clone();
        release(&mut shut.judgment.context.locks);
        cases.push(shut);
    }
    cases
}
