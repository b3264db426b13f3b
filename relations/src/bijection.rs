//! Section 4: partial bijections between the locations of two runs.

use crate::{Side, Sides};
use serde::{Deserialize, Serialize};
use whr_spec::Location;

/// `β`: an injective partial function. No operation can make it anything else.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<(Location, Location)>", into = "Vec<(Location, Location)>")]
pub struct PartialBijection(Sides<im::OrdMap<Location, Location>>);

impl PartialBijection {
    /// `id` on these locations.
    pub fn identity(locations: impl IntoIterator<Item = Location>) -> Self {
        Self(Sides::both(locations.into_iter().map(|l| (l, l)).collect()))
    }

    /// `β ∪ {(left, right)}`, if that is a partial bijection.
    pub fn with(&self, left: Location, right: Location) -> Option<Self> {
        match (self.partner(Side::Left, left), self.partner(Side::Right, right)) {
            (None, None) => Some(Self(Sides::new(
                self.0.left.update(left, right),
                self.0.right.update(right, left),
            ))),
            _ => self.contains(left, right).then(|| self.clone()),
        }
    }

    /// `(left, right) ∈ β`
    pub fn contains(&self, left: Location, right: Location) -> bool {
        self.partner(Side::Left, left) == Some(right)
    }

    /// What `l`, a location of the run on `side`, is matched with.
    pub fn partner(&self, side: Side, l: Location) -> Option<Location> {
        self.0[side].get(&l).copied()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Location, Location)> + '_ {
        self.0.left.iter().map(|(left, right)| (*left, *right))
    }

    /// `β ⊆ β'`
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.left.ptr_eq(&other.0.left)
            || self.pairs().all(|(left, right)| other.contains(left, right))
    }
}

impl TryFrom<Vec<(Location, Location)>> for PartialBijection {
    type Error = &'static str;

    fn try_from(pairs: Vec<(Location, Location)>) -> Result<Self, Self::Error> {
        let built = pairs
            .into_iter()
            .try_fold(Self::default(), |beta, (left, right)| beta.with(left, right));
        built.ok_or("a location is matched twice")
    }
}

impl From<PartialBijection> for Vec<(Location, Location)> {
    fn from(beta: PartialBijection) -> Self {
        beta.pairs().collect()
    }
}
