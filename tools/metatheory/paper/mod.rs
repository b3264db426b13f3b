//! The cross-check of the whole paper: a row for each thing it says that can be run.
//!
//! A row's test is a function that puts questions to the other tools. It runs twice, for the text
//! as printed and as corrected. `claims` lists the rows in the paper's order, and `findings` has
//! those that do not hold.

mod claims;
mod findings;
mod lab;
mod literal;
pub mod page;
pub mod report;
mod row;
mod sampling;

pub use claims::rows;
pub use lab::{Exhibit, Lab, Trial};
pub use row::{Finding, Outcome, Row, Severity, Stands};

use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};
use std::time::Duration;

/// Runs the rows on all cores, each trial within `budget`, and tells `done` of each.
pub fn cross_check(rows: Vec<Row>, budget: Duration, done: impl Fn(&Row) + Sync) -> Vec<Outcome> {
    let outcomes = rows.into_par_iter().with_max_len(1).map(|row| row.run(budget));
    outcomes.inspect(|outcome| done(&outcome.row)).collect()
}
