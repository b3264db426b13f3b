//! Section 2.1: states.

use serde::{Deserialize, Serialize};
use whr_spec::{Location, StoreTyping, Term, Type};

/// `(v, τ)`: what a location holds, and the type it was allocated at.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cell {
    pub value: Term,
    pub ty: Type,
}

/// A state `S`: finitely many locations, each with a value and a type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State(im::OrdMap<Location, Cell>);

impl State {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn get(&self, l: Location) -> Option<&Cell> {
        self.0.get(&l)
    }

    /// `S[l ↦ (v, τ)]`
    pub fn with(&self, l: Location, value: Term, ty: Type) -> Self {
        Self(self.0.update(l, Cell { value, ty }))
    }

    pub fn cells(&self) -> impl Iterator<Item = (Location, &Cell)> {
        self.0.iter().map(|(l, cell)| (*l, cell))
    }

    /// `θ_S` (Section 5): each location at the type it has here.
    pub fn typing(&self) -> StoreTyping {
        self.cells().map(|(l, cell)| (l, cell.ty.clone())).collect()
    }

    /// One of the locations outside `dom(S)`: the one after the last.
    pub fn fresh(&self) -> Location {
        Location::new(self.0.get_max().map_or(0, |(last, _)| last.index().wrapping_add(1)))
    }
}

impl FromIterator<(Location, Cell)> for State {
    fn from_iter<I: IntoIterator<Item = (Location, Cell)>>(cells: I) -> Self {
        Self(cells.into_iter().collect())
    }
}
