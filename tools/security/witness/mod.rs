//! A refutation, cut down to what a reader needs: one line of play, side by side.
//!
//! The literal relation's failure covers every clause at every step. A witness follows the
//! clauses that keep the runs related longest, and ends where those fail too.

mod line;
mod reproduce;

pub use line::{Clause, Move, Row};
pub use reproduce::Reproduction;

use crate::execution::plain::Plain;
use crate::limits::Deadline;
use std::sync::Arc;
use whr_relations::{Cause, Failure, Instance, Side, StepIndex};

#[derive(Clone, Debug)]
pub struct Witness {
    /// The attacker, the first world, and the inputs.
    pub instance: Instance,
    /// The relation fails at this index and above.
    pub index: StepIndex,
    /// The run whose unary relation fails, if it is not the binary one that does.
    pub unary: Option<Side>,
    pub rows: Vec<Row>,
    /// What goes wrong in or after the last row. It has no further cause.
    pub ending: Arc<Failure>,
    pub reproduction: Reproduction,
    /// Whether the replay used the stuttering rule, because the clauses alone took too long.
    pub is_abridged: bool,
}

impl Witness {
    /// `None` unless `failure` is one of Definition 4.3.
    pub fn new(plain: Plain<'_>, failure: &Arc<Failure>, deadline: Deadline) -> Option<Self> {
        let Cause::Instance { instance, side, then } = &failure.cause else { return None };
        let (rows, ending) = line::follow(then, side.unwrap_or(Side::Left));
        let reproduction = reproduce::attempt(plain, instance, *side, &rows, deadline);
        Some(Self {
            instance: instance.clone(),
            index: failure.index,
            unary: *side,
            rows,
            ending,
            reproduction,
            is_abridged: failure.is_abridged,
        })
    }

    /// Whether the failure lies in what the program returns, and so depends on its type.
    pub fn concerns_the_result(&self) -> bool {
        self.rows.iter().any(|row| matches!(row, Row::Results))
    }
}
