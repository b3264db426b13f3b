//! The verdict: a prover, a refuter, and the check that joins them.

pub mod check;
mod locks;
mod prover;
pub mod refuter;
pub mod solver;
pub mod witness;
