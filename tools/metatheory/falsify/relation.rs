//! The second test: Definition 4.3, with no help from the type system that is on trial.
//!
//! It is bounded by a number of choices and not by time, so a slower machine gets the same answers.

use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite};
use crate::security::solver::Solver;
use whr_relations::{Attacker, Judgment, StepIndex, Truth, secure};
use whr_spec::{Reading, Signature};

/// How many values each quantifier gets, and how many each attacker gets in all.
const WIDTH: usize = 24;
const CHOICES: u64 = 400;
/// Enough for both runs of a small program, with the attacker's functions in it.
const INDEX: StepIndex = StepIndex::new(40);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RelationResult {
    Proved,
    Refuted,
    Undecided,
}

/// The solver looks for a proof. Where it has none, the literal relation is played.
pub(super) fn decide(
    signature: &Signature,
    reading: Reading,
    judgment: &Judgment,
    deadline: Deadline,
) -> RelationResult {
    if (Solver { signature, reading, step_over_typed: false, deadline }).proves(judgment) {
        return RelationResult::Proved;
    }
    let wins = |attacker| {
        let (bounds, store) =
            (Bounds::sampled(WIDTH, deadline).without_theorems(), &judgment.context.store);
        let universe =
            Finite::new(signature, reading, bounds, store, &[&judgment.term]).limited_to(CHOICES);
        let instances = universe.instances(judgment, attacker, INDEX);
        matches!(secure(universe.model(), judgment, instances), Truth::Fails(_))
    };
    if Attacker::all(signature).any(wins) {
        RelationResult::Refuted
    } else {
        RelationResult::Undecided
    }
}
