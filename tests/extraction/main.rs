//! Extraction checks: the parser, inference and the solver, each held to the definition it is drawn from.
//!
//! `WHR_SCALE=100 cargo test --test extraction` tries a hundred times as many programs.

#[path = "../support/mod.rs"]
mod support;

mod inference;
mod numeric;
mod plain_runs;
mod prover_numbers;
mod prover_programs;
mod prover_tables;
mod solver;
mod solver_corners;
mod solver_scale;
mod strict;
mod sugar;
mod surface;
mod suspicious;

use whr::surface::Program;
use whr_relations::Judgment;
use whr_spec::Signature;

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("WHR_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn as_program(signature: &Signature, judgment: &Judgment) -> Program {
    let Judgment { context, term, ty } = judgment.clone();
    Program::from_judgment(signature.clone(), context, term, Some(ty))
}
