//! The table around the recursive calls of Figures 5 and 9. It is no part of either definition.
//!
//! It rests on three facts, each immediate from the `∀m' < m, W' ⊒ W` that opens the clauses:
//! a failure persists at greater indices; it persists in smaller worlds; and it does not depend
//! on cells that neither term mentions, since the attacker may add such cells or pair them off.

use crate::{Side, Sides, StepIndex, Truth, World};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;
use whr_spec::{Location, Term, deep};

type Answers = Vec<(World, StepIndex, Truth)>;

type Table<Key> = FxHashMap<(Sides<Term>, Key), Answers>;

/// A clone shares the table.
#[derive(Clone)]
pub(crate) struct Memo<Key>(Rc<RefCell<Table<Key>>>);

impl<Key: Hash + Eq> Memo<Key> {
    pub(crate) fn new() -> Self {
        Self(Rc::default())
    }

    pub(crate) fn remember(
        &self,
        terms: Sides<Term>,
        rest: Key,
        world: &World,
        index: StepIndex,
        clause: impl FnOnce() -> Truth,
    ) -> Truth {
        let key = (terms, rest);
        let settles = |(known, at, truth): &&(World, StepIndex, Truth)| match truth {
            Truth::Fails(failure) => failure.index <= index && covers(known, world, &key.0),
            Truth::Holds => index <= *at && known == world,
            Truth::Unknown => {
                index <= *at && covers(known, world, &key.0) && covers(world, known, &key.0)
            }
        };
        if let Some((.., truth)) =
            self.0.borrow().get(&key).and_then(|answers| answers.iter().find(settles))
        {
            return truth.clone();
        }
        let truth = deep(clause);
        let mut table = self.0.borrow_mut();
        table.entry(key).or_insert_with(|| Vec::with_capacity(1)).push((
            world.clone(),
            index,
            truth.clone(),
        ));
        truth
    }
}

/// Whether `larger ⊒ smaller`, as far as the terms can tell.
fn covers(larger: &World, smaller: &World, terms: &Sides<Term>) -> bool {
    let Some(lowest) = lowest_loss(larger, smaller) else { return true };
    let mentioned = terms.map(|term| term.locations_from(lowest).collect::<FxHashSet<_>>());
    Side::BOTH.into_iter().all(|side| {
        mentioned[side].iter().all(|l| {
            let is_dead =
                |partner| partner >= lowest && !mentioned[side.other()].contains(&partner);
            let keeps_type =
                smaller.stores[side].get(l).is_none_or(|ty| larger.stores[side].get(l) == Some(ty));
            let keeps_partner = smaller.bijection.partner(side, *l).is_none_or(|partner| {
                larger
                    .bijection
                    .partner(side, *l)
                    .is_some_and(|own| own == partner || is_dead(own) && is_dead(partner))
            });
            keeps_type && keeps_partner
        })
    })
}

/// The lowest location about which `smaller` says something that `larger` does not.
fn lowest_loss(larger: &World, smaller: &World) -> Option<Location> {
    let types = Side::BOTH.into_iter().filter_map(|side| {
        smaller.stores[side]
            .iter()
            .find(|(l, ty)| larger.stores[side].get(*l) != Some(*ty))
            .map(|(l, _)| *l)
    });
    let lost =
        smaller.bijection.pairs().filter(|(left, right)| !larger.bijection.contains(*left, *right));
    types.chain(lost.map(|(left, right)| left.min(right))).min()
}
