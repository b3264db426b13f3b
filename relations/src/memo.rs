//! The table around the recursive calls of Figures 5 and 9. It is no part of either definition.
//!
//! A failure persists at greater indices and in smaller worlds, and does not depend on the names
//! of cells that the terms do not mention. That is `binary_failure_persists` and
//! `unary_failure_persists`, in `proofs-notes/coq/Theorems.v`.

use crate::{Side, Sides, StepIndex, Truth, World};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;
use whr_spec::{Location, Term, Type, deep};

type Answers = Vec<(World, StepIndex, Truth)>;

type Table<Key> = FxHashMap<(Sides<Term>, Key), Answers>;

/// A clone shares the table.
#[derive(Clone)]
pub(crate) struct Memo<Key>(Option<Rc<RefCell<Table<Key>>>>);

impl<Key: Hash + Eq> Memo<Key> {
    pub(crate) fn new() -> Self {
        Self(Some(Rc::default()))
    }

    /// One that remembers nothing.
    pub(crate) fn off() -> Self {
        Self(None)
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn remember(
        &self,
        terms: Sides<Term>,
        rest: Key,
        world: &World,
        index: StepIndex,
        clause: impl FnOnce() -> Truth,
    ) -> Truth {
        let Some(table) = &self.0 else { return deep(clause) };
        let key = (terms, rest);
        let settles = |(known, at, truth): &&(World, StepIndex, Truth)| match truth {
            Truth::Fails(failure) => failure.index <= index && covers(known, world, &key.0),
            Truth::Holds => index <= *at && known == world,
            // `Unknown` claims nothing, so it may stand for worlds that are only much the same.
            Truth::Unknown => {
                let is_near = |a, b| lacking(a, b, &key.0).all(|fact| fact.names_nothing());
                index <= *at && is_near(known, world) && is_near(world, known)
            }
        };
        if let Some((.., truth)) =
            table.borrow().get(&key).and_then(|answers| answers.iter().find(settles))
        {
            return truth.clone();
        }
        let truth = deep(clause);
        let mut table = table.borrow_mut();
        table.entry(key).or_insert_with(|| Vec::with_capacity(1)).push((
            world.clone(),
            index,
            truth.clone(),
        ));
        truth
    }
}

/// Whether `larger ⊒ smaller`, after some renaming of the cells that the terms do not mention.
///
/// It is enough to count. Send each pair of `smaller` to a like pair of `larger`. Then, of each type,
/// `larger` has at least as many nameless cells left over.
fn covers(larger: &World, smaller: &World, terms: &Sides<Term>) -> bool {
    lacking(larger, smaller, terms).next().is_none()
}

/// A cell, without its location if that may be renamed.
#[derive(PartialEq, Eq, Hash)]
struct Outline<'w> {
    name: Option<Location>,
    ty: Option<&'w Type>,
}

/// An entry of `θ₁`, `θ₂` or `β`.
#[derive(PartialEq, Eq, Hash)]
enum Fact<'w> {
    Typed(Side, Outline<'w>),
    Matched(Sides<Outline<'w>>),
}

impl Fact<'_> {
    fn names_nothing(&self) -> bool {
        match self {
            Self::Typed(_, cell) => cell.name.is_none(),
            Self::Matched(cells) => cells.left.name.is_none() && cells.right.name.is_none(),
        }
    }
}

/// The facts that `smaller` has more often than `larger`.
fn lacking<'w>(
    larger: &'w World,
    smaller: &'w World,
    terms: &Sides<Term>,
) -> impl Iterator<Item = Fact<'w>> + use<'w> {
    let mut missing = FxHashMap::<Fact<'w>, usize>::default();
    if let Some(lowest) = lowest_loss(larger, smaller) {
        let mentioned = terms.map(|term| term.locations_from(lowest).collect());
        for fact in facts(smaller, lowest, &mentioned) {
            *missing.entry(fact).or_default() += 1;
        }
        for fact in facts(larger, lowest, &mentioned) {
            if let Some(count) = missing.get_mut(&fact) {
                *count = count.saturating_sub(1);
            }
        }
    }
    missing.into_iter().filter(|(_, count)| *count > 0).map(|(fact, _)| fact)
}

/// What a world says of the locations from `lowest` up. Those below it keep their names.
fn facts<'w>(
    world: &'w World,
    lowest: Location,
    mentioned: &Sides<FxHashSet<Location>>,
) -> impl Iterator<Item = Fact<'w>> {
    let outline = move |side: Side, l: Location| Outline {
        name: (l < lowest || mentioned[side].contains(&l)).then_some(l),
        ty: world.stores[side].get(&l),
    };
    let types = Side::BOTH.into_iter().flat_map(move |side| {
        let cells = world.stores[side].range(lowest..);
        cells.map(move |(l, _)| Fact::Typed(side, outline(side, *l)))
    });
    let pairs = world.bijection.pairs().filter(move |(left, right)| *left.max(right) >= lowest);
    types.chain(pairs.map(move |(left, right)| {
        Fact::Matched(Sides::new(outline(Side::Left, left), outline(Side::Right, right)))
    }))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PartialBijection;
    use whr_spec::{Policy, Shape, StoreTyping};

    const ORDERS: [[usize; 3]; 6] =
        [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    fn cell(number: usize) -> Location {
        [0, 1, 2].map(Location::new)[number]
    }

    /// A letter for each location: `n` and `u` are two types, and anything else is no cell.
    fn world(stores: [&str; 2], pairs: &[(usize, usize)], orders: [[usize; 3]; 2]) -> World {
        let store = |side: usize| -> StoreTyping {
            let cells = stores[side].chars().zip(orders[side]).filter_map(|(letter, l)| {
                let shape = match letter {
                    'n' => Shape::Nat,
                    'u' => Shape::Unit,
                    _ => return None,
                };
                Some((cell(l), Type::new(shape, Policy::top())))
            });
            cells.collect()
        };
        let pairs = pairs.iter().map(|(l, r)| (cell(orders[0][*l]), cell(orders[1][*r])));
        let bijection = PartialBijection::try_from(Vec::from_iter(pairs)).unwrap();
        World { stores: Sides::new(store(0), store(1)), bijection }
    }

    /// The premise of `binary_failure_persists`, by trying every two permutations.
    #[test]
    fn a_world_is_covered_only_if_a_renaming_fits_it_in() {
        let stores =
            [["nnn", "nnn"], ["nn-", "n-n"], ["nun", "nnu"], ["-nn", "un-"], ["n--", "n--"]];
        let pairs: [&[_]; 7] =
            [&[], &[(0, 0)], &[(0, 2)], &[(1, 0)], &[(2, 1)], &[(0, 0), (1, 2)], &[(1, 1), (2, 0)]];
        let all = Vec::from_iter(stores.iter().flat_map(|stores| pairs.map(|it| (*stores, it))));
        let mut by_renaming = 0;
        for mentioned in [[None, None], [Some(0), None], [Some(1), Some(2)], [None, Some(0)]] {
            let [left, right] =
                mentioned.map(|l| l.map_or_else(Term::unit, |l| Term::loc(cell(l))));
            let terms = Sides::new(left, right);
            let sparing = |side: usize| {
                ORDERS.into_iter().filter(move |it| mentioned[side].is_none_or(|l| it[l] == l))
            };
            for (stores, pairs) in &all {
                let orders = sparing(0).flat_map(|left| sparing(1).map(move |right| [left, right]));
                let renamed = Vec::from_iter(orders.map(|orders| world(*stores, pairs, orders)));
                let smaller = &renamed[0];
                for larger in
                    all.iter().map(|(stores, pairs)| world(*stores, pairs, [ORDERS[0]; 2]))
                {
                    if covers(&larger, smaller, &terms) {
                        let fits = renamed.iter().any(|it| larger.extends(it));
                        assert!(fits, "{larger:?} {smaller:?} {terms:?}");
                        by_renaming += usize::from(!larger.extends(smaller));
                    } else {
                        assert!(!larger.extends(smaller));
                    }
                }
            }
        }
        assert!(by_renaming >= 100, "only {by_renaming}");
    }
}
