//! The kernel: the only code that can make a proof of a program without a type.
//!
//! A search, however clever or faulty, hands [`prove`] a [`Conjecture`] and a [`Strategy`]. The kernel
//! makes each [`Move`] of the strategy, and gives a [`Proved`] only if no goal is left. Each move is
//! a `Theorem` of `proofs-notes/coq/Moves/` under the same name, so a proof can be printed for Coq.
//!
//! Read the files in this order.
//!
//! | file | holds |
//! | --- | --- |
//! | `authority` | which definitions all this is about |
//! | `attackers`, `symbols`, `numbers/` | what a goal is about: sets of attackers, unknown values, and arithmetic |
//! | `data` | which shapes hold no function and no reference |
//! | `library` | the terms behind `let rec`, `/` and `%`, and their types |
//! | `game`, `goal`, `position` | what a goal says |
//! | `moves/` | the rules, each drawn above its code |
//! | `conjecture`, `proof` | the first goals, and the induction that closes the last |
//!
//! Only [`Proved`] is guarded. Anyone may make a goal, and a search is meant to try moves on its own.
//! The kernel takes as much time as a strategy asks for.
//!
//! This crate serves `whr`, and follows the lemmas of `Moves/`. Like them, it may change from one
//! release to the next.

#![doc(hidden)]

mod attackers;
mod authority;
mod conjecture;
mod data;
mod game;
mod goal;
mod library;
mod moves;
mod numbers;
mod position;
mod proof;
mod symbols;

pub use attackers::{Attackers, Capabilities};
pub use authority::{
    edited_files, fingerprint, is_relation_edited, is_typing_edited, knows, typed_is_secure,
};
pub use conjecture::{Conjecture, inputs_of};
pub use data::{is_data, is_in_figure_1};
pub use game::{Game, TypedPart};
pub use goal::{Assertion, Goal};
pub use library::{Library, check_last_step, library_of};
pub use moves::{CallSummary, Continuation, Outcome, Resumption};
pub use moves::{
    Instantiation, Move, Subgoal, Writing, calculation, ground_for, with_only_data_visible,
};
pub use numbers::{
    Bound, Fact, Monomial, NamedResult, Numbers, Operation, Polynomial, Refutation, Sign,
};
pub use position::{Frames, Known, Relation, Stand, UnknownCall};
pub use proof::{Lemma, Proved, RuleBook, Strategy, check, prove};
pub use symbols::{Kind, location, surround};

/// Why the kernel refuses: the demand that was not met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unmet(pub &'static str);

pub type Met<T = ()> = Result<T, Unmet>;

fn require(holds: bool, demand: &'static str) -> Met {
    if holds { Ok(()) } else { Err(Unmet(demand)) }
}
