//! Section 4.1: step indices.

use serde::{Deserialize, Serialize};

/// A step index `m`: for how many more steps a relation is claimed to hold.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct StepIndex(u32);

impl StepIndex {
    pub const ZERO: Self = Self(0);

    pub const fn new(m: u32) -> Self {
        Self(m)
    }

    pub const fn get(self) -> u32 {
        self.0
    }

    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    /// Every `m' < m`, the greatest first.
    pub fn below(self) -> impl Iterator<Item = Self> + Clone {
        (0..self.0).rev().map(Self)
    }
}
