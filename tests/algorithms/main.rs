//! The fast algorithms: the parser, inference and the solver, each held to the definition it is drawn from.
//!
//! `WHR_SCALE=100 cargo test --test algorithms` tries a hundred times as many programs.

#[path = "../support/leaking/mod.rs"]
mod leaking;
#[path = "../support/numeric.rs"]
mod numeric;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/suspicious.rs"]
mod suspicious;

mod equations;
mod inference;
mod leaks;
mod plain_runs;
mod prover_numbers;
mod prover_programs;
mod prover_tables;
mod proving;
mod renaming;
mod solver;
mod solver_corners;
mod solver_scale;
mod strict;
mod sugar;
mod surface;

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
