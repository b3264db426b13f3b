//! The cross-check of the whole paper: a row for each thing it says that can be run.
//!
//! A row's test is a function that puts questions to the other tools, through an [`Experiment`].
//! Each row is tried twice, for the text as printed and as corrected. `claims` lists the rows in the
//! paper's order, and `findings` has those that do not hold. A [`Slip`] is a wrong word or letter
//! that only reading can show, so it has no test. [`OtherTexts`] has what the authors' appendix and
//! their earlier version say at each such place.

mod claims;
mod exhibit;
mod experiment;
mod findings;
mod literal;
mod row;
mod sampling;

pub use claims::rows;
pub use exhibit::{Exhibit, FinishedRun, KnowledgeSearch, SecurityCheck};
pub use experiment::{Experiment, Trial};
pub use findings::other_texts::{OTHER_TEXTS, OtherTexts, Passage, TextStanding, VERSIONS};
pub use findings::slips::{SLIPS, Slip};
pub use row::{Basis, CheckedRow, Finding, PaperRow, Severity, Status};
pub use sampling::Draw;

use crate::limits::{Allowance, Deadline, Fork};
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

/// What `whr paper` reports.
pub struct CrossCheck {
    pub rows: Vec<CheckedRow>,
    pub slips: Vec<Slip>,
}

impl CrossCheck {
    /// Runs the rows on all cores, all within `budget`, and tells `done` of each. If the budget is
    /// in work, each row has all of it, so that none depends on the order in which they are run.
    pub fn run(
        rows: Vec<PaperRow>,
        slips: Vec<Slip>,
        budget: Allowance,
        done: impl Fn(&PaperRow) + Sync,
    ) -> Self {
        let (deadline, fork) = (Deadline::after(budget), Fork::here());
        let checked =
            rows.into_par_iter().with_max_len(1).map(|row| fork.branch(|| row.run(deadline)).0);
        Self { rows: checked.inspect(|checked| done(&checked.row)).collect(), slips }
    }

    pub fn claims(&self) -> impl Iterator<Item = &CheckedRow> {
        self.rows.iter().filter(|checked| checked.row.finding.is_none())
    }

    pub fn findings(&self) -> impl Iterator<Item = &CheckedRow> {
        self.rows.iter().filter(|checked| checked.row.finding.is_some())
    }

    pub fn is_reproduced(&self) -> bool {
        self.rows.iter().all(CheckedRow::is_reproduced)
    }
}
