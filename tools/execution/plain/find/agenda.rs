//! What the search does next, and when it has done enough.
//!
//! No kind of task may starve the others, and most kinds never run out. So there are three lanes, and
//! the one that has worked least goes next. The work is counted, not timed, so the same leak is found
//! on every computer.

use super::plan::Plan;
use super::runner::Ran;
use super::sweep::ComparisonSite;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The work of a glance, and of each lane in all. A big program gets that of so many runs on top.
const GLANCE: (u64, u64) = (60_000, 4);
const MOST_WORK: [(u64, u64); 3] = [(25_000_000, 100), (15_000_000, 16), (20_000_000, 8)];

pub enum Errand {
    Run(Plan),
    /// Make the entry at this position of the run's log come out otherwise.
    Steer(Rc<Ran>, usize),
    /// The same for many at once, each by itself.
    SteerAll(Rc<Ran>, Vec<usize>),
    /// The same for the next entry that no run has reached by this path, with the hash of the path so far.
    Explore(Rc<Ran>, usize, u64),
    Halve(ComparisonSite),
    Sweep,
}

/// The order within a lane.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Simplest,
    ShownSecret,
    AllTests,
    OtherBase,
    SecretTest,
    PublicTest,
    /// One whose branches only write where the attacker does not look.
    UnseenTest,
    EarlyRound(u8),
    /// One of those above, whose equations were not solved at the first attempt.
    Hard,
    LaterRound(u8),
    OtherPath,
    Halving,
    /// With so many steps.
    Sweep(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Steering,
    Sweeping,
    LongRuns,
}

#[derive(Default)]
pub struct Agenda {
    /// By rank and by age.
    lanes: [BTreeMap<(Rank, usize), Errand>; 3],
    work: [u64; 3],
    tasks_made: usize,
    /// The work of the first task, which runs the program once.
    work_of_a_run: u64,
}

impl Agenda {
    pub fn add(&mut self, rank: Rank, is_long: bool, task: Errand) {
        let lane = match rank {
            _ if is_long => Lane::LongRuns,
            Rank::Halving | Rank::Sweep(_) => Lane::Sweeping,
            _ => Lane::Steering,
        };
        self.tasks_made += 1;
        self.lanes[lane as usize].insert((rank, self.tasks_made), task);
    }

    /// Whether it is still at the tasks that find most leaks, and cost next to nothing.
    pub fn is_glancing(&self) -> bool {
        let next = self.lanes[Lane::Steering as usize].keys().next();
        next.is_some_and(|(rank, _)| {
            *rank == Rank::Simplest
                || *rank <= Rank::UnseenTest && self.is_within(self.work(), GLANCE)
        })
    }

    /// Whether there are paths yet to steer into, or runs yet to finish. If not, a sweep seldom finds more.
    pub fn is_promising(&self) -> bool {
        self.is_open(Lane::Steering) || self.is_open(Lane::LongRuns)
    }

    fn is_open(&self, lane: Lane) -> bool {
        let lane = lane as usize;
        !self.lanes[lane].is_empty() && self.is_within(self.work[lane], MOST_WORK[lane])
    }

    pub fn work(&self) -> u64 {
        self.work.iter().sum()
    }

    pub fn is_within(&self, work: u64, (most, runs): (u64, u64)) -> bool {
        work < most + runs * self.work_of_a_run
    }

    pub fn next_lane(&self) -> Option<Lane> {
        let open = [Lane::Steering, Lane::Sweeping, Lane::LongRuns].into_iter();
        let least_worked =
            open.filter(|it| self.is_open(*it)).min_by_key(|it| self.work[*it as usize]);
        if self.is_glancing() { Some(Lane::Steering) } else { least_worked }
    }

    pub fn take(&mut self, lane: Lane) -> Option<(Rank, Errand)> {
        self.lanes[lane as usize].pop_first().map(|((rank, _), task)| (rank, task))
    }

    pub fn count(&mut self, lane: Lane, work: u64) {
        if self.work() == 0 {
            self.work_of_a_run = work;
        }
        self.work[lane as usize] += work;
    }
}
