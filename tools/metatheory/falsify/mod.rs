//! The search for a typed program that is not secure: a counterexample to Theorems 4.1-4.3.
//!
//! ```
//! use whr::metatheory::falsify::Search;
//! use whr::spec::{Condition, Waivers};
//!
//! let waivers = Waivers::NONE.with(Condition::AssignFlow);
//! let found = Search { waivers, ..Search::of(10_000) }.run().counterexample.unwrap();
//! assert!(found.source.contains(":="));
//! assert!(Search::of(1000).run().counterexample.is_none());
//! ```
//!
//! 1. `batch` draws programs, whose order the seed alone decides.
//! 2. `runs` puts each through two plain runs, and `relation` puts some through Definition 4.3.
//!    A literal search puts all through the relation, and through nothing else.
//! 3. `shrink` cuts down the first that fails.
//! 4. `counterexample` prints it, reads it back, and has it typed and refuted afresh.

mod batch;
mod candidate;
mod counterexample;
mod file;
mod relation;
mod runs;
mod shrink;
mod smallest;

pub use batch::Tally;
pub use counterexample::Counterexample;
pub use relation::{CHOICES, INDEX};
pub use runs::BrokenProperty;
pub use smallest::{RuleUse, SmallestUse};

use crate::limits::{Deadline, Fork};
use batch::{BATCH, Batch, FailedTest};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};
use whr_spec::{Reading, Waivers};

/// The threads meet after this many batches, to add up and to report progress.
const ROUND: usize = 256;
/// To draw a program and put it through plain runs.
const WORK_OF_A_PROGRAM: u64 = 1000;
/// After this many counterexamples that `whr check` does not refute, the first is the answer.
const MOST_UNREFUTED: usize = 64;

#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub waivers: Waivers,
    pub reading: Reading,
    pub seed: u64,
    /// The most programs to try.
    pub programs: u64,
    pub deadline: Deadline,
    /// Test by plain runs alone. The solver then only confirms what they find.
    pub plain_only: bool,
    /// Test by the literal relation alone, even where the kernel knows the reading.
    pub literal: bool,
}

/// What a search found.
#[derive(Clone, Debug)]
pub struct Report {
    pub search: Search,
    /// Counts the programs up to the counterexample, if there is one.
    pub tally: Tally,
    pub counterexample: Option<Counterexample>,
    /// With shrinking and confirmation.
    pub elapsed: Duration,
}

impl Search {
    /// Through this many programs of the whole calculus as corrected, from seed 0.
    pub fn of(programs: u64) -> Self {
        Self {
            waivers: Waivers::NONE,
            reading: Reading::CORRECTED,
            seed: 0,
            programs,
            deadline: Deadline::NEVER,
            plain_only: false,
            literal: false,
        }
    }

    pub fn is_literal(&self) -> bool {
        self.literal || !whr_kernel::knows(self.reading)
    }

    /// On all cores. Unless a deadline on the wall clock passes, the result does not depend on how many there are.
    pub fn run(&self) -> Report {
        self.run_reporting(|_| {})
    }

    pub fn run_reporting(&self, mut progress: impl FnMut(Tally)) -> Report {
        let (began, mut tally) = (Instant::now(), Tally::default());
        let report = |tally, counterexample| Report {
            search: *self,
            tally,
            counterexample,
            elapsed: began.elapsed(),
        };
        let mut unrefuted = Vec::new();
        while tally.tried < self.programs
            && unrefuted.len() < MOST_UNREFUTED
            && !self.deadline.has_passed()
        {
            let failed = self.round(&mut tally);
            progress(tally);
            match failed.map(|failed| Counterexample::of(self, failed)) {
                Some(Some(found)) if found.is_refuted => {
                    return report(tally, Some(found));
                }
                Some(Some(found)) => unrefuted.push(found),
                Some(None) => tally.untyped += 1,
                None => {}
            }
        }
        report(tally, unrefuted.into_iter().next())
    }

    /// Tests the next [`ROUND`] batches after the programs that `tally` counts, until a test fails.
    fn round(&self, tally: &mut Tally) -> Option<FailedTest> {
        let (from, has_failed) = (tally.tried, AtomicBool::new(false));
        // Batches are handed out in order, and one that has begun is finished. So no failure is missed
        // that comes before the one reported, however the threads are scheduled.
        let numbers = (from / BATCH..self.programs.div_ceil(BATCH)).take(ROUND);
        let fork = Fork::here();
        let is_in_time = || !fork.branch(|| self.deadline.has_passed_after(0)).0;
        let mut batches: Vec<(Batch, u64)> = numbers
            .take_while(|_| !has_failed.load(Relaxed) && is_in_time())
            .par_bridge()
            .map(|number| fork.branch(|| self.batch(number, from)))
            .inspect(|(batch, _)| _ = has_failed.fetch_or(batch.failed.is_some(), Relaxed))
            .collect();
        batches.sort_unstable_by_key(|(batch, _)| batch.number);
        let mut all_work = 0;
        let failed = batches.into_iter().find_map(|(batch, work)| {
            tally.add(batch.tally);
            all_work += work + WORK_OF_A_PROGRAM * batch.tally.tried;
            batch.failed
        });
        fork.join(all_work);
        failed
    }
}
