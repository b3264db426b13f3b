//! Positions of the game, with symbols for what the attacker has chosen.
//!
//! A [`Goal`] claims that a relation holds of its terms in every world and at every index, for all
//! values of its [`Symbols`] that meet what is known of them, and for each of some [`Attackers`].
//! Each file here imports only those before it in this list: `questions`, `attackers`, `symbols`,
//! `numbers`, `game`, `goal`, `alignment`, `learning`, `canonical`.

mod alignment;
mod attackers;
mod canonical;
mod game;
mod goal;
mod learning;
mod numbers;
mod questions;
mod symbols;

pub use crate::execution::values::types::is_data;
pub use alignment::{Column, Leaf, Skeletons, align, is_truth_value, merged};
pub use attackers::{Attackers, Capabilities};
pub use canonical::Renamer;
pub use game::Game;
pub use goal::{Goal, Task};
pub use questions::{Query, Split};
pub use symbols::{
    Definition, Link, Meaning, Operation, SymbolicCell, Symbols, function, location,
};
