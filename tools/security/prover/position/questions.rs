//! What a game may need to know before it can go on.

use crate::security::prover::arithmetic::Test;
use whr_spec::{Location, LockSet};

/// A question about the symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    /// Is this sum an `inl`?
    IsLeft(Location),
    Number(Test),
}

/// A question, to be played once for each answer that it may have.
#[derive(Clone, Debug)]
pub enum Split {
    /// Does the attacker hold all of these locks?
    Capability(LockSet),
    /// The links at these indices have one guard, and it is known whether the attacker sees it.
    Guard {
        links: Vec<usize>,
        is_seen: bool,
    },
    Symbols(Query),
}

impl Query {
    pub fn symbols(&self) -> Vec<Location> {
        match self {
            Self::IsLeft(symbol) => vec![*symbol],
            Self::Number(test) => test.polynomial.variables().collect(),
        }
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        match self {
            Self::IsLeft(symbol) => Self::IsLeft(rename(*symbol)),
            Self::Number(test) => Self::Number(test.rename(rename)),
        }
    }
}
