//! What the program calls the cells that it allocates.

use crate::execution::cursor::Cursor;
use crate::execution::machine::{Engine, Figure, Fuel};
use crate::limits::Deadline;
use crate::surface::prelude::is_generated;
use whr_semantics::{Action, Observation, Run};
use whr_spec::{Expr, Location, LockSet, Reading, Term, Var};

/// Figure 2 is slow, and names are only a help.
const MOST_STEPS: u64 = 5000;

/// Each [`named_cell`] of the beginning of a plain run.
pub fn cell_names(run: Run, deadline: Deadline) -> Vec<(Location, Var)> {
    let (mut figure, mut names) = (Figure::new(run, Fuel::Trial(MOST_STEPS)), Vec::new());
    figure.meter().deadline = deadline;
    loop {
        let Run { reading, term, locks, .. } = figure.run().clone();
        let Ok(step) = figure.step() else { return names };
        names.extend(named_cell(reading, &term.into(), locks, &step.observation));
    }
}

/// The cell that the step of `term` allocates, and the variable that it is about to be bound to, as in
/// `let name = open s in new(…)`.
pub fn named_cell(
    reading: Reading,
    term: &Cursor,
    locks: LockSet,
    observation: &Observation,
) -> Option<(Location, Var)> {
    let Observation::Write { location, .. } = *observation else { return None };
    let redex = term.redex(reading, locks);
    matches!(redex.action(), Some(Action::Allocate(..))).then_some(())?;
    let hands_it_on = |outer: &&Term| {
        matches!(outer.expr(), Expr::Opened(..) | Expr::Closed(..) | Expr::When(..))
    };
    let user = redex.congruences().map(|(_, outer)| outer).filter(|it| !hands_it_on(it)).last();
    let user = user.or_else(|| term.constructs_around().find(|it| !hands_it_on(it)))?;
    match user.expr() {
        Expr::App(function, _) if let Expr::Lambda(x, _) = function.expr() => {
            (*x != Var::wildcard() && !is_generated(*x)).then_some((location, *x))
        }
        _ => None,
    }
}
