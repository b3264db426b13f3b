//! The second test: Definition 4.3, with no help from the type system that is on trial.
//!
//! It is bounded by a number of choices and not by time, so a slower machine gets the same answers.

use super::Search;
use crate::security::refuter::universe::{Bounds, Finite};
use crate::security::solver::Solver;
use whr_relations::{Attacker, Judgment, StepIndex, secure};
use whr_spec::Signature;

/// How many values each quantifier gets, and how many each attacker gets in all.
const WIDTH: usize = 24;
pub const CHOICES: u64 = 400;
/// Enough for both runs of a small program, with the attacker's functions in it.
pub const INDEX: StepIndex = StepIndex::new(40);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RelationResult {
    Proved,
    Refuted,
    Undecided,
}

impl Search {
    /// The solver looks for a proof. Where it has none, the literal relation is played.
    pub(super) fn decide(&self, signature: &Signature, judgment: &Judgment) -> RelationResult {
        let Self { reading, deadline, .. } = *self;
        let solver = Solver { signature, reading, step_over_typed: false, deadline };
        match () {
            () if !self.literal && solver.proves(judgment) => RelationResult::Proved,
            () if self.refutes(signature, judgment) => RelationResult::Refuted,
            () => RelationResult::Undecided,
        }
    }

    /// By the literal relation.
    pub(super) fn refutes(&self, signature: &Signature, judgment: &Judgment) -> bool {
        let (bounds, store) =
            (Bounds::sampled(WIDTH, self.deadline).without_theorems(), &judgment.context.store);
        Attacker::all(signature).any(|attacker| {
            let universe = Finite::new(signature, self.reading, bounds, store, &[&judgment.term])
                .limited_to(CHOICES);
            secure(universe.model(), judgment, universe.instances(judgment, attacker, INDEX))
                .fails()
        })
    }
}
