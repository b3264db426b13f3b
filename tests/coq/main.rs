//! The Coq: the three paper crates against the code extracted from the proofs, and `whr certify`.
//!
//! `cargo test` leaves out the tests that need Coq. `proofs-notes/coq/check` runs them.

#[path = "../support/leaking/mod.rs"]
mod leaking;
#[path = "../support/numeric.rs"]
mod numeric;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/suspicious.rs"]
mod suspicious;
#[path = "../machine/untyped.rs"]
mod untyped;

mod attacks;
mod by_hand;
mod certificates;
mod command;
mod derivations;
mod extracted;
mod folder;
mod games;
mod libraries;
mod names;
mod policies;
mod random_certificates;
mod random_loops;
mod relate;
mod relations;
mod steps;
mod wire;
