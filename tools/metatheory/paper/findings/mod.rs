//! Where the paper is wrong, or surprising. `proofs-notes/findings.md` has the argument for each.

mod display;
pub mod flow_locks;
pub mod masked;
pub mod misprints;
pub mod other_texts;
pub mod slips;
pub mod statements;
pub mod surprises;
