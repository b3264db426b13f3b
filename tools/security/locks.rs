//! The lock sets worth choosing. Only a `when` on the way to the redex looks at the extra locks;
//! any other extra lock can only excuse a difference, so the attacker leaves it shut.

use crate::limits::charge_step;
use whr_relations::Sides;
use whr_semantics::Redex;
use whr_spec::{Expr, LockSet, Reading, Term};

/// A lock set, and the locks outside it that the step tests and so needs to stay shut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LockChoice {
    pub open: LockSet,
    pub shut: LockSet,
}

impl LockChoice {
    pub fn at_least(open: LockSet) -> Self {
        Self { open, shut: LockSet::EMPTY }
    }

    /// The part of this choice that binds the other run, if only `visible` locks do.
    fn shared(self, base: LockSet, visible: LockSet) -> Self {
        Self {
            open: base.union(self.open.intersection(visible)),
            shut: self.shut.intersection(visible),
        }
    }
}

/// One choice that refines `start` for each redex that `term` can reach, the smallest first.
pub fn lock_choices(reading: Reading, term: &Term, start: LockChoice) -> Vec<LockChoice> {
    let (mut pending, mut choices) = (vec![start], Vec::new());
    while let Some(LockChoice { open, mut shut }) = pending.pop() {
        let redex = Redex::find(reading, term, open);
        charge_step(redex.congruences().count());
        let tested = redex.locks.tested.difference(open);
        // In the order of the tests. Opening a later lock changes nothing once an earlier one is open.
        let on_the_way = redex.congruences().map(|(_, outer)| outer).chain([redex.term]);
        let in_order = on_the_way.filter_map(|outer| match outer.expr() {
            Expr::When(lock, ..) => Some(*lock),
            _ => None,
        });
        for lock in in_order.chain(tested.iter()) {
            if tested.contains(lock) && !shut.contains(lock) {
                pending.push(LockChoice { open: open.with(lock), shut });
                shut = shut.with(lock);
            }
        }
        choices.push(LockChoice { open, shut });
    }
    choices
}

/// Supersets of `base` that agree on the `visible` locks, one pair for each pair of redexes.
pub fn lock_pairs(
    reading: Reading,
    terms: &Sides<Term>,
    base: Sides<LockSet>,
    visible: LockSet,
) -> Vec<Sides<LockSet>> {
    let lefts = lock_choices(reading, &terms.left, LockChoice::at_least(base.left));
    let pairs = lefts.into_iter().flat_map(|left| {
        let rights = lock_choices(reading, &terms.right, left.shared(base.right, visible));
        rights
            .into_iter()
            .map(move |right| Sides::new(right.shared(left.open, visible).open, right.open))
    });
    pairs.collect()
}
