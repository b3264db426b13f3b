//! How long a search may go on: by the wall clock, or by the work that it does.
//!
//! Each thread counts its work, in units of about ten nanoseconds. A search adds to the count whenever
//! it looks at its [`Deadline`]. So one that is bounded by work stops at the same place on every
//! computer, however busy that is.

use coarsetime::Instant;
use std::cell::Cell;
use std::time::Duration;

/// What `--seconds` is unless it is given.
pub const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// What a deadline may be overrun by, to finish work that it would be a pity to lose.
pub const GRACE: Duration = Duration::from_millis(400);

const UNIT_OF_WORK: Duration = Duration::from_nanos(10);

/// The work between two looks at the deadline, unless a search says otherwise.
const WORK_OF_A_NODE: u64 = 200;

const WORK_OF_A_RULE: u64 = 50;

thread_local! {
    static WORK_DONE: Cell<u64> = const { Cell::new(0) };
}

/// What measures a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Wall,
    /// A second is a hundred million units of work.
    Work,
}

/// An amount of time or of work, of which none is spent yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    pub clock: Clock,
    pub amount: Duration,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { clock: Clock::Work, amount: Duration::MAX };

    /// About as much work as takes so many seconds.
    pub const fn work(seconds: f64) -> Self {
        Self { clock: Clock::Work, amount: Duration::from_nanos((seconds * 1e9) as u64) }
    }

    pub fn at_most(self, most: Duration) -> Self {
        Self { amount: self.amount.min(most), ..self }
    }

    /// `fraction` is at most 1.
    pub fn share(self, fraction: f64) -> Self {
        let amount = Duration::try_from_secs_f64(self.amount.as_secs_f64() * fraction);
        Self { amount: amount.unwrap_or(self.amount), ..self }
    }

    /// For what can only watch the wall clock. An allowance of work sets that no limit.
    pub fn wall_time(self) -> Duration {
        if self.clock == Clock::Wall { self.amount } else { Duration::MAX }
    }
}

/// In work, so that nothing depends on the wall clock unless it asks to.
impl Default for Allowance {
    fn default() -> Self {
        Self { clock: Clock::Work, amount: DEFAULT_TIME }
    }
}

impl From<Duration> for Allowance {
    fn from(amount: Duration) -> Self {
        Self { clock: Clock::Wall, amount }
    }
}

/// When a search must stop. One in work belongs to the thread that set it; see [`Fork`].
#[derive(Clone, Copy, Debug)]
pub struct Deadline(Due);

#[derive(Clone, Copy, Debug)]
enum Due {
    Never,
    At(Instant),
    AfterWork(u64),
}

impl Deadline {
    pub const NEVER: Self = Self(Due::Never);

    pub fn after(allowance: impl Into<Allowance>) -> Self {
        let Allowance { clock, amount } = allowance.into();
        let start = match clock {
            Clock::Wall => Due::At(now()),
            Clock::Work => Due::AfterWork(work_done()),
        };
        Self(start).later_by(amount)
    }

    /// Counts the work of one node of a search, which is about two microseconds.
    pub fn has_passed(self) -> bool {
        self.has_passed_after(WORK_OF_A_NODE)
    }

    /// For a search that does much more or much less than that between two looks.
    pub fn has_passed_after(self, work: u64) -> bool {
        charge(work);
        match self.0 {
            Due::Never => false,
            Due::At(end) => now() >= end,
            Due::AfterWork(end) => work_done() >= end,
        }
    }

    pub fn time_left(self) -> Allowance {
        match self.0 {
            Due::Never => Allowance::UNLIMITED,
            Due::At(end) => Duration::from(end.duration_since(now())).into(),
            Due::AfterWork(end) => {
                let left = end.saturating_sub(work_done());
                let nanoseconds = u128::from(left) * UNIT_OF_WORK.as_nanos();
                Allowance { clock: Clock::Work, amount: Duration::from_nanos_u128(nanoseconds) }
            }
        }
    }

    /// Later by [`GRACE`].
    pub fn with_grace(self) -> Self {
        self.later_by(GRACE)
    }

    /// An earlier deadline, that leaves the rest of the time for what comes next.
    pub fn share(self, fraction: f64) -> Self {
        match self.0 {
            Due::Never => self,
            _ => Self::after(self.time_left().share(fraction)),
        }
    }

    fn later_by(self, amount: Duration) -> Self {
        // The coarse clock has 32 bits for the seconds.
        let end = u32::try_from(amount.as_secs()).ok().and_then(|_| match self.0 {
            Due::Never => None,
            Due::At(end) => end.checked_add(amount.into()).map(Due::At),
            Due::AfterWork(end) => {
                let work = amount.as_nanos() / UNIT_OF_WORK.as_nanos();
                end.checked_add(work as u64).map(Due::AfterWork)
            }
        });
        Self(end.unwrap_or(Due::Never))
    }
}

/// Searches ask at every node, so this is the system's coarse clock, which is much cheaper than the
/// exact one and a few milliseconds behind it. The crate's cache is left out: all threads would contend for it.
fn now() -> Instant {
    Instant::now_without_cache_update()
}

/// By this thread, so far.
pub fn work_done() -> u64 {
    WORK_DONE.get()
}

/// Counts work that is done between two looks at a deadline.
pub fn charge(work: u64) {
    WORK_DONE.set(work_done().saturating_add(work));
}

/// Counts a step of Figure 2, which costs by how many rules lead to its redex.
pub fn charge_step(rules: usize) {
    charge(WORK_OF_A_RULE * (1 + rules as u64));
}

/// The result of `job`, and the work that it took, by whichever clock it was bounded.
pub fn with_work<T>(job: impl FnOnce() -> T) -> (T, u64) {
    let before = work_done();
    (job(), work_done() - before)
}

/// A point from which jobs go on side by side. Each has the deadlines as they stood here, whichever
/// thread it gets and whatever that has done before.
#[derive(Clone, Copy)]
pub struct Fork(u64);

impl Fork {
    pub fn here() -> Self {
        Self(work_done())
    }

    /// As [`with_work`], on any thread.
    pub fn branch<T>(self, job: impl FnOnce() -> T) -> (T, u64) {
        let own = WORK_DONE.replace(self.0);
        let done = with_work(job);
        WORK_DONE.set(own);
        done
    }

    /// Back on the first thread, which is charged this much for the branches.
    pub fn join(self, work: u64) {
        WORK_DONE.set(self.0.saturating_add(work));
    }
}
