//! A refutation, cut down to what a reader needs: two runs, side by side.
//!
//! The literal relation's failure covers every clause at every step. A witness follows the
//! clauses that keep the runs related longest, and ends where those fail too.

pub mod account;
mod calls;
mod cells;
mod fault;
mod reproduce;
mod rounds;

pub use cells::{cell_names, named_cell};
pub use fault::Fault;
pub use reproduce::Reproduction;
pub use rounds::{RoundClause, Row, RunMove};

use crate::execution::plain::{Client, Plain};
use crate::limits::Deadline;
use crate::security::refuter::Disproof;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use whr_relations::{Cause, Failure, Instance, Side, Sides, StepIndex};
use whr_semantics::Observation;
use whr_spec::{Expr, Location, Shape, Term};

#[derive(Clone, Debug)]
pub struct Witness {
    /// The attacker, the first world, and the inputs.
    pub instance: Instance,
    /// The relation fails at this index and above.
    pub index: StepIndex,
    /// The run whose unary relation fails, if it is not the binary one that does.
    pub unary: Option<Side>,
    /// The run that goes wrong, if that takes only one.
    only: Option<Side>,
    pub rows: Vec<Row>,
    /// What goes wrong in or after the last row. It has no further cause.
    pub ending: Arc<Failure>,
    /// Whether it ends in a call of one function in both runs, as only the strict reading asks.
    pub is_in_itself: bool,
    pub fault: Fault,
    /// The value that a [`Fault::Misfit`] is about.
    pub misfit: Option<Term>,
    pub reproduction: Reproduction,
    /// What those plain runs do once `main` has ended.
    pub client: Client,
    /// Whether the replay used a derived rule, because the clauses alone would take too long.
    pub is_abridged: bool,
}

impl Witness {
    /// `plains` has the program of each run.
    pub fn new(plains: Sides<Plain<'_>>, disproof: Disproof, deadline: Deadline) -> Self {
        let plain = plains.left;
        let (index, is_abridged) = (disproof.index(), disproof.is_abridged());
        let Disproof { instance, unary: side, opening, failure } = disproof;
        let (rows, ending, is_in_itself) =
            rounds::follow(plain.reading, opening, &failure, side.unwrap_or(Side::Left));
        let (fault, misfit) = Fault::of(plain, &rows, &ending.cause);
        // In the strict reading, Figure 9 goes on to call a function in two runs.
        let has_one_run = |side: &Side| rows.iter().all(|row| !row.involves(side.other()));
        let unary = side.filter(has_one_run);
        let mut witness = Self {
            instance,
            index,
            unary,
            only: unary.or(fault.run(&rows, misfit.as_ref())),
            rows,
            is_in_itself,
            fault,
            misfit,
            ending,
            reproduction: Reproduction::None,
            client: Client::default(),
            is_abridged,
        };
        witness.reproduce(plains, Client::default(), deadline);
        witness
    }

    /// Looks for plain runs that show the same. `first` gets from their results to the witness's terms.
    pub fn reproduce(&mut self, plains: Sides<Plain<'_>>, first: Client, deadline: Deadline) {
        (self.reproduction, self.client) =
            reproduce::PlainRuns { plains, steps: self.rows.len(), deadline }
                .like(self, first)
                .unwrap_or((Reproduction::None, Client::default()));
    }

    /// The runs to show.
    pub fn sides(&self) -> Vec<Side> {
        self.only.map_or(Side::BOTH.to_vec(), |side| vec![side])
    }

    pub fn moves(&self, side: Side) -> impl DoubleEndedIterator<Item = &RunMove> {
        self.rows.iter().filter_map(move |row| row.move_of(side))
    }

    /// What a run finds in each cell that it reads before it writes there.
    pub fn first_reads(&self, side: Side) -> BTreeMap<Location, &Term> {
        let (mut reads, mut written) = (BTreeMap::new(), BTreeSet::new());
        for one in self.moves(side) {
            if let Some((l, value)) = one.read.as_ref().filter(|(l, _)| !written.contains(l)) {
                reads.entry(*l).or_insert(value);
            }
            if let Some(Observation::Write { location, .. }) = one.observation() {
                written.insert(*location);
            }
        }
        reads
    }

    /// Whether a run finds a cell or a lock other than it left it.
    pub fn changes_between_steps(&self) -> bool {
        Side::BOTH
            .into_iter()
            .flat_map(|side| self.moves(side))
            .any(|one| one.state_changed || one.locks_changed)
    }

    /// What a run shows in the row that fails.
    pub fn last_observation(&self, side: Side) -> Option<&Observation> {
        self.rows.last()?.move_of(side)?.observation()
    }

    /// The two cells, if what fails is that pointers to them are not related, and the attacker may
    /// not read them.
    pub fn hidden_cells(&self) -> Option<Sides<Location>> {
        let Cause::Values { values, ty } = &self.ending.cause else { return None };
        match (values.left.expr(), values.right.expr(), ty.shape()) {
            (Expr::Loc(left), Expr::Loc(right), Shape::Ref(contents))
                if self.fault == Fault::Leak && !self.instance.attacker.sees(contents.policy()) =>
            {
                Some(Sides::new(*left, *right))
            }
            _ => None,
        }
    }

    /// Whether the attacker calls a function that the program has returned or written.
    pub fn has_call(&self) -> bool {
        self.rows.iter().any(|row| matches!(row, Row::Call { .. }))
    }

    /// Whether it is the runs' values that fail, and no step.
    pub fn ends_in_results(&self) -> bool {
        matches!(self.rows.last(), Some(Row::Results))
    }

    /// Whether the failure lies in what the program returns, and so depends on its type.
    pub fn concerns_the_result(&self) -> bool {
        self.rows.iter().any(|row| matches!(row, Row::Results))
    }
}
