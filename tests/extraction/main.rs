//! Extraction checks: the parser, inference and the solver, each held to the definition it is drawn from.

#[path = "../support/mod.rs"]
mod support;

mod solver_corners;
