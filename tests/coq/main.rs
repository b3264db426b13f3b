//! The tests that need Coq: `spec` and `semantics` against the code extracted from the proofs.
//!
//! `cargo test` leaves them out. `proofs-notes/coq/check` builds what they need, and runs them.

#[path = "../support/mod.rs"]
mod support;
#[path = "../machine/untyped.rs"]
mod untyped;

mod certificates;
mod derivations;
mod extracted;
mod policies;
mod random_certificates;
mod steps;
mod wire;
