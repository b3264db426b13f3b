//! The metatheory of λ-WHR, run on random instances. A pass is evidence, not a proof.
//!
//! `proofs-notes/README.md` maps the paper to these tests. With `--nocapture` each prints what it
//! reached. `WHR_LEMMAS_EFFORT=10` multiplies every floor, and `WHR_LEMMAS_SEED=1` draws anew.

mod compatibility;
mod determinism;
mod fundamental;
mod harness;
mod high_expressions;
mod monotonicity;
mod notes;
mod observations;
mod policies;
mod projection;
#[path = "../support/mod.rs"]
mod support;
mod type_safety;
