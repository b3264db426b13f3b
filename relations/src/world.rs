//! Section 4: worlds. Definition 4.2: future worlds.

use crate::{Offer, PartialBijection};
use serde::{Deserialize, Serialize};
use whr_semantics::State;
use whr_spec::{Location, StoreTyping, Type};

/// One of the two runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn other(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

/// Something that each run has its own of: what the paper subscripts with 1 and 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sides<T> {
    pub left: T,
    pub right: T,
}

impl<T> Sides<T> {
    pub fn new(left: T, right: T) -> Self {
        Self { left, right }
    }

    pub fn both(same: T) -> Self
    where
        T: Clone,
    {
        Self::new(same.clone(), same)
    }

    pub fn from_fn(mut each: impl FnMut(Side) -> T) -> Self {
        Self::new(each(Side::Left), each(Side::Right))
    }

    pub fn map<'a, U>(&'a self, mut each: impl FnMut(&'a T) -> U) -> Sides<U> {
        Sides::from_fn(|side| each(&self[side]))
    }

    pub fn with(mut self, side: Side, value: T) -> Self {
        self[side] = value;
        self
    }
}

impl<T> std::ops::Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        if side == Side::Left { &self.left } else { &self.right }
    }
}

impl<T> std::ops::IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Left { &mut self.left } else { &mut self.right }
    }
}

/// `W = (θ₁, θ₂, β)`
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct World {
    pub stores: Sides<StoreTyping>,
    pub bijection: PartialBijection,
}

/// `θ' ⊒ θ` (Section 4.4)
pub fn store_extends(future: &StoreTyping, present: &StoreTyping) -> bool {
    future.ptr_eq(present) || present.iter().all(|(l, ty)| future.get(l) == Some(ty))
}

/// Past this many ways to extend a world, the rest are a gap in the sample.
const MOST_FUTURES: usize = 512;

impl World {
    /// `(θ, θ, id_dom(θ))`
    pub fn identity(store: &StoreTyping) -> Self {
        Self {
            stores: Sides::both(store.clone()),
            bijection: PartialBijection::identity(store.keys().copied()),
        }
    }

    /// Definition 4.2: `W' ⊒ W` when `W.θᵢ ⊆ W'.θᵢ` and `W.β ⊆ W'.β`.
    pub fn extends(&self, present: &Self) -> bool {
        Side::BOTH.iter().all(|side| store_extends(&self.stores[*side], &present.stores[*side]))
            && present.bijection.is_subset(&self.bijection)
    }

    /// The locations of one run that `β` leaves out.
    pub fn unmatched(&self, side: Side) -> impl Iterator<Item = (Location, &Type)> {
        let cells = self.stores[side].iter().map(|(l, ty)| (*l, ty));
        cells.filter(move |(l, _)| self.bijection.partner(side, *l).is_none())
    }

    /// Every `W'' ⊒ W` in which these states could be related, the largest first: it may take in
    /// any of their other cells, and match any unmatched cells that have one type.
    pub(crate) fn futures_for(&self, states: Sides<&State>) -> Vec<Offer<Self>> {
        let mut futures = Vec::new();
        for left in store_futures_for(&self.stores.left, states.left) {
            for right in store_futures_for(&self.stores.right, states.right) {
                match (left.clone(), right) {
                    (Offer::Item(left), Offer::Item(right)) => {
                        let world = Self { stores: Sides::new(left, right), ..self.clone() };
                        world.matchings(&Vec::from_iter(world.unmatched(Side::Left)), &mut futures);
                    }
                    _ => futures.push(Offer::Gap),
                }
            }
        }
        futures
    }

    fn matchings(&self, unmatched_left: &[(Location, &Type)], found: &mut Vec<Offer<Self>>) {
        match unmatched_left {
            _ if found.len() >= MOST_FUTURES || unmatched_left.len() >= MOST_FUTURES => {
                found.push(Offer::Gap)
            }
            [] => found.push(Offer::Item(self.clone())),
            [(left, ty), rest @ ..] => {
                let partners = self.unmatched(Side::Right).filter(|(_, other)| other == ty);
                for bijection in partners.filter_map(|(right, _)| self.bijection.with(*left, right))
                {
                    Self { bijection, ..self.clone() }.matchings(rest, found);
                }
                self.matchings(rest, found);
            }
        }
    }
}

/// Every `θ'' ⊒ θ` in which `state` could be well-formed, the largest first.
pub(crate) fn store_futures_for(store: &StoreTyping, state: &State) -> Vec<Offer<StoreTyping>> {
    let mut futures = vec![store.clone()];
    for (l, cell) in state.cells().filter(|(l, _)| !store.contains_key(l)) {
        if futures.len() >= MOST_FUTURES {
            return vec![Offer::Gap];
        }
        futures = futures
            .into_iter()
            .flat_map(|store| [store.update(l, cell.ty.clone()), store])
            .collect();
    }
    futures.into_iter().map(Offer::Item).collect()
}
