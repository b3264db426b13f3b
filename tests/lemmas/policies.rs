//! The policy lattice against what policies mean: who sees the data, under which locks.
//!
//! These tests are exhaustive over two actors and three locks. The meaning is worked out here from
//! raw sets of clauses, with none of the code under test.

use std::collections::BTreeMap;
use std::sync::LazyLock;
use whr::relations::Attacker;
use whr::spec::{Actor, Clause, Lock, LockSet, Policy, Shape, Signature, Type};

const ACTORS: usize = 2;
const LOCKS: usize = 3;
const SETS: usize = 1 << LOCKS;

/// A set of pairs of an actor and a lock set: pair `SETS * actor + locks` is that bit.
type Pairs = u16;

fn pairs() -> std::ops::Range<usize> {
    0..ACTORS * SETS
}

fn those(test: impl Fn(usize) -> bool) -> Pairs {
    pairs().filter(|pair| test(*pair)).map(|pair| 1 << pair).sum()
}

fn has(set: Pairs, pair: usize) -> bool {
    set >> pair & 1 == 1
}

fn locks(bits: usize) -> LockSet {
    (0..LOCKS).filter(|lock| bits >> lock & 1 == 1).filter_map(Lock::new).collect()
}

fn clause(pair: usize) -> Clause {
    Clause { actor: Actor::new(pair / SETS).unwrap(), locks: locks(pair % SETS) }
}

/// An actor sees the data under some locks if a clause names that actor, and no other lock.
fn meaning(clauses: Pairs) -> Pairs {
    let lets_in = |clause: usize, pair: usize| clause / SETS == pair / SETS && clause & !pair == 0;
    those(|pair| pairs().any(|clause| has(clauses, clause) && lets_in(clause, pair)))
}

fn policy(clauses: Pairs) -> Policy {
    Policy::new(pairs().filter(|pair| has(clauses, *pair)).map(clause))
}

/// Every policy, by its meaning.
static POLICIES: LazyLock<BTreeMap<Pairs, Policy>> =
    LazyLock::new(|| (0..=Pairs::MAX).map(|raw| (meaning(raw), policy(raw))).collect());

fn every_two() -> impl Iterator<Item = [(Pairs, &'static Policy); 2]> {
    let all = || POLICIES.iter().map(|(means, policy)| (*means, policy));
    all().flat_map(move |p| all().map(move |q| [p, q]))
}

fn signature() -> Signature {
    Signature::new(ACTORS, vec![Policy::top(); LOCKS]).unwrap()
}

#[test]
fn policies_are_equal_exactly_when_they_mean_the_same() {
    // There are 20 upward-closed families of subsets of three locks, for each actor.
    assert_eq!(POLICIES.len(), 20 * 20);
    for raw in 0..=Pairs::MAX {
        let (p, means) = (policy(raw), meaning(raw));
        assert_eq!(p, POLICIES[&means]);
        assert_eq!(those(|pair| p.allows(clause(pair).actor, clause(pair).locks)), means);
    }
}

#[test]
fn a_policy_flows_to_those_that_fewer_see() {
    for [(sees_p, p), (sees_q, q)] in every_two() {
        assert_eq!(p.flows_to(q), sees_q & !sees_p == 0, "{p:?} {q:?}");
    }
}

#[test]
fn a_join_is_seen_by_those_who_see_both() {
    for [(sees_p, p), (sees_q, q)] in every_two() {
        assert_eq!(p.join(q), POLICIES[&(sees_p & sees_q)], "{p:?} {q:?}");
    }
}

#[test]
fn all_see_bot_and_none_see_top() {
    assert_eq!(*signature().bot(), POLICIES[&Pairs::MAX]);
    assert_eq!(Policy::top(), POLICIES[&0]);
}

#[test]
fn specialising_counts_the_locks_as_open() {
    for ((sees, p), open) in POLICIES.iter().flat_map(|p| (0..SETS).map(move |open| (p, open))) {
        let expected = &POLICIES[&those(|pair| has(*sees, pair | open))];
        assert_eq!(p.specialise(locks(open)), *expected, "{p:?} {open:b}");
    }
}

/// The last part is the step on which the lemmas for `new` and `assign` turn.
#[test]
fn an_attacker_gains_nothing_from_locks_that_it_holds() {
    let mut gained = 0;
    for ((sees, p), pair) in POLICIES.iter().flat_map(|p| pairs().map(move |pair| (p, pair))) {
        let attacker = Attacker { actor: clause(pair).actor, capability: clause(pair).locks };
        assert_eq!(attacker.sees(p), has(*sees, pair));
        assert_eq!(attacker.sees(p), p.flows_to(&Policy::new([clause(pair)])));
        for open in (0..SETS).map(locks) {
            let gains = attacker.sees(&p.specialise(open)) != attacker.sees(p);
            assert!(!(gains && attacker.holds(open)), "{p:?} {attacker:?} {open:?}");
            gained += usize::from(gains);
        }
    }
    assert!(gained > 1000, "other locks should matter");
}

/// They follow from the meanings above. Here they are as the paper uses them.
#[test]
fn the_laws_of_a_join_semilattice_hold() {
    let (bot, top) = (signature().bot().clone(), Policy::top());
    let thirds = POLICIES.values().cycle().step_by(7);
    for (([(_, p), (_, q)], r), open) in every_two().zip(thirds).zip((0..SETS).map(locks).cycle()) {
        let join = p.join(q);
        assert!(bot.flows_to(p) && p.flows_to(&top) && p.flows_to(&join) && q.flows_to(&join));
        assert_eq!(p.flows_to(q) && q.flows_to(p), p == q);
        assert_eq!(p.flows_to(q), join == *q);
        assert_eq!(join.flows_to(r), p.flows_to(r) && q.flows_to(r));
        assert_eq!((&join, join.join(r)), (&q.join(p), p.join(&q.join(r))));
        assert_eq!(join.specialise(open), p.specialise(open).join(&q.specialise(open)));
        assert!(p.specialise(open).flows_to(p));
    }
}

/// Definition 3.1.
#[test]
fn a_type_is_specialised_only_on_the_outside() {
    let (all, mut changed) = (signature().locks(), 0);
    for p in POLICIES.values() {
        let shape = Shape::Ref(Type::new(Shape::Nat, p.clone()));
        let specialised = Type::new(shape.clone(), p.clone()).specialise(all);
        assert_eq!(specialised, Type::new(shape, p.specialise(all)));
        changed += usize::from(specialised.policy() != p);
    }
    // All but those in which each actor sees always or never.
    assert_eq!(changed, POLICIES.len() - 4);
}
