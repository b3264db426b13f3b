//! Figure 1: actors, locks and lock sets.

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};

/// An actor `a`, by its position in the [`Signature`](crate::Signature).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Actor(#[serde(deserialize_with = "index_below::<_, { Actor::LIMIT }>")] u8);

impl Actor {
    /// How many actors a signature can have.
    pub const LIMIT: usize = 64;

    pub fn new(index: usize) -> Option<Self> {
        (index < Self::LIMIT).then_some(Self(index as u8))
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A lock `σ`, by its position in the [`Signature`](crate::Signature).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Lock(#[serde(deserialize_with = "index_below::<_, { Lock::LIMIT }>")] u8);

impl Lock {
    /// How many locks a signature can have.
    pub const LIMIT: usize = 64;

    pub fn new(index: usize) -> Option<Self> {
        (index < Self::LIMIT).then_some(Self(index as u8))
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl TryFrom<usize> for Lock {
    type Error = &'static str;

    fn try_from(index: usize) -> Result<Self, Self::Error> {
        Self::new(index).ok_or("there are at most 64 locks")
    }
}

/// So that reading stored data is no way around `new`.
fn index_below<'de, D: Deserializer<'de>, const LIMIT: usize>(from: D) -> Result<u8, D::Error> {
    match u8::deserialize(from)? {
        index if usize::from(index) < LIMIT => Ok(index),
        index => {
            let expected = format!("an index below {LIMIT}");
            Err(Error::invalid_value(Unexpected::Unsigned(index.into()), &expected.as_str()))
        }
    }
}

/// A lock set `Σ`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(from = "Vec<Lock>", into = "Vec<Lock>")]
pub struct LockSet(u64);

impl LockSet {
    pub const EMPTY: Self = Self(0);

    /// `σ ∈ Σ`
    pub fn contains(self, lock: Lock) -> bool {
        self.0 >> lock.0 & 1 == 1
    }

    /// `Σ ∪ {σ}`
    pub fn with(self, lock: Lock) -> Self {
        Self(self.0 | 1 << lock.0)
    }

    /// `Σ ∖ {σ}`
    pub fn without(self, lock: Lock) -> Self {
        Self(self.0 & !(1 << lock.0))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn difference(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// `Σ ⊆ Σ'`
    pub fn is_subset(self, other: Self) -> bool {
        self.difference(other).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn iter(self) -> impl Iterator<Item = Lock> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| Lock(rest.trailing_zeros() as u8))?;
            rest &= rest - 1;
            Some(lowest)
        })
    }

    /// Every subset, the empty one first.
    pub fn subsets(self) -> impl Iterator<Item = Self> + Clone {
        let after = move |set: &Self| Self(set.0.wrapping_sub(self.0) & self.0);
        std::iter::successors(Some(Self::EMPTY), move |set| (*set != self).then(|| after(set)))
    }
}

impl FromIterator<Lock> for LockSet {
    fn from_iter<I: IntoIterator<Item = Lock>>(locks: I) -> Self {
        locks.into_iter().fold(Self::EMPTY, Self::with)
    }
}

impl From<Vec<Lock>> for LockSet {
    fn from(locks: Vec<Lock>) -> Self {
        locks.into_iter().collect()
    }
}

impl From<LockSet> for Vec<Lock> {
    fn from(locks: LockSet) -> Self {
        locks.iter().collect()
    }
}
