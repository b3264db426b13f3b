//! A refutation, cut down to what a reader needs: one line of play, side by side.
//!
//! The literal relation's failure covers every clause at every step. A witness follows the
//! clauses that keep the runs related longest, and ends where those fail too.

pub mod account;
mod line;
mod reproduce;

pub use line::{Clause, Move, Row};
pub use reproduce::Reproduction;

use crate::execution::plain::Plain;
use crate::limits::Deadline;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use whr_relations::{Cause, Failure, Instance, Side, Sides, StepIndex};
use whr_semantics::Observation;
use whr_spec::{Expr, Layout, Location, Term, Type};

/// What kind of thing goes wrong. Its name is the JSON key `kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Fault {
    /// The attacker tells the two runs apart.
    Leak,
    Stuck,
    /// A value is not of the type that it is written or returned at.
    #[strum(serialize = "wrong-type")]
    Misfit,
    /// An observation's policy is not above the pc.
    BelowPc,
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// The attacker, the first world, and the inputs.
    pub instance: Instance,
    /// The relation fails at this index and above.
    pub index: StepIndex,
    /// The run whose unary relation fails, if it is not the binary one that does.
    pub unary: Option<Side>,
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
    /// Whether the replay used the stuttering rule, because the clauses alone took too long.
    pub is_abridged: bool,
}

impl Witness {
    /// `None` unless `failure` is one of Definition 4.3. `plains` has the program of each run.
    pub fn new(
        plains: Sides<Plain<'_>>,
        failure: &Arc<Failure>,
        deadline: Deadline,
    ) -> Option<Self> {
        let plain = plains.left;
        let Cause::Instance { instance, side, then } = &failure.cause else { return None };
        let (rows, ending, is_in_itself) = line::follow(then, side.unwrap_or(Side::Left));
        let misfit = match &ending.cause {
            Cause::Value { value, .. } => Some(value),
            Cause::Values { values, ty } => {
                [&values.left, &values.right].into_iter().find(|value| !may_be_of(plain, value, ty))
            }
            _ => None,
        };
        let fault = match ending.cause {
            _ if misfit.is_some() => Fault::Misfit,
            Cause::Stuck(_) => Fault::Stuck,
            Cause::BelowPc { .. } => Fault::BelowPc,
            _ => Fault::Leak,
        };
        // In the strict reading, Figure 9 goes on to call a function in two runs.
        let has_one_run = |side: &Side| rows.iter().all(|row| !row.involves(side.other()));
        let is_busy = |side| rows.iter().any(|row| row.involves(side));
        let unary = side.filter(has_one_run);
        let witness = Self {
            instance: instance.clone(),
            index: failure.index,
            unary,
            only: unary.or(Side::BOTH
                .into_iter()
                .find(|side| is_busy(*side) && has_one_run(side) && fault != Fault::Leak)),
            rows,
            is_in_itself,
            fault,
            misfit: misfit.cloned(),
            ending,
            reproduction: Reproduction::None,
            is_abridged: failure.is_abridged,
        };
        Some(Self { reproduction: reproduce::attempt(plains, &witness, deadline), ..witness })
    }

    /// The runs that have a part in it. Figure 5 too can fail for one run alone, by way of Figure 9.
    pub fn sides(&self) -> Vec<Side> {
        self.only.map_or(Side::BOTH.to_vec(), |side| vec![side])
    }

    pub fn moves(&self, side: Side) -> impl DoubleEndedIterator<Item = &Move> {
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

/// By its outermost form; for a declared cell, by the type that it holds.
fn may_be_of(plain: Plain<'_>, value: &Term, ty: &Type) -> bool {
    match (plain.signature.layout(ty.shape()), value.expr()) {
        (Layout::Ref(held), Expr::Loc(l)) => {
            plain.judgment.context.store.get(l).is_none_or(|declared| *declared == held)
        }
        (Layout::Unit, Expr::Unit)
        | (Layout::Nat, Expr::Nat(_))
        | (Layout::Product(..), Expr::Pair(..))
        | (Layout::Sum(..), Expr::Inl(_) | Expr::Inr(_))
        | (Layout::Arrow(_), Expr::Lambda(..)) => true,
        _ => false,
    }
}
