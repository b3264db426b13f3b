//! The verdict: a prover, a refuter, and the check that joins them.

mod addresses;
pub mod certificate;
pub mod check;
pub mod expectation;
pub mod libraries;
pub mod literal;
mod locks;
pub mod prover;
pub mod proving;
pub mod refuter;
pub mod solver;
pub mod witness;
