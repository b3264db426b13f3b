//! How long a run may go on, and how much it may hold.

use super::{Halt, number};
use crate::limits::{Deadline, charge};
use whr_spec::{Operator, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fuel {
    /// Exactly this many steps, whatever they cost.
    Steps(u64),
    /// [`Fuel::DEFAULT_STEPS`], or fewer if they are costly, so that any loop ends soon.
    Default,
    /// For one of a search's many runs: this many steps, unless a number or the memory gets big.
    Trial(u64),
}

impl Fuel {
    pub const DEFAULT_STEPS: u64 = 20_000_000;
}

/// Counts steps and work. A unit of work is about one transition of the machine. It is counted and
/// not timed, so a run with no deadline stops at the same step on every computer.
#[derive(Clone, Debug)]
pub struct Meter {
    steps: u64,
    work: u64,
    most_steps: u64,
    most_work: u64,
    /// Holding more than this uses up the fuel.
    costly_bytes: usize,
    /// So does a product with more bytes than this.
    costly_product: usize,
    pub deadline: Deadline,
    /// The step after which the run halts for now, as if out of fuel.
    pause_at: u64,
    /// The amount of work at which to look at the limits again.
    next_look: u64,
    last_look: u64,
}

impl Meter {
    pub const MOST_BYTES: usize = 1 << 30;
    const DEFAULT_WORK: u64 = 10 * Fuel::DEFAULT_STEPS;
    const WORK_BETWEEN_LOOKS: u64 = 1 << 14;

    pub(super) fn new(fuel: Fuel) -> Self {
        const NO_LIMIT: usize = usize::MAX;
        let (most_steps, most_work, costly_bytes, costly_product) = match fuel {
            Fuel::Steps(steps) => (steps, u64::MAX, NO_LIMIT, NO_LIMIT),
            Fuel::Default => {
                (Fuel::DEFAULT_STEPS, Self::DEFAULT_WORK, Self::MOST_BYTES / 4, NO_LIMIT)
            }
            Fuel::Trial(steps) => (steps, u64::MAX, Self::MOST_BYTES / 4, 1 << 10),
        };
        let (steps, work, next_look, deadline) = (0, 0, 0, Deadline::NEVER);
        Self {
            steps,
            work,
            most_steps,
            most_work,
            costly_bytes,
            costly_product,
            deadline,
            pause_at: u64::MAX,
            next_look,
            last_look: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Counts towards the deadlines the work since the last look at one, as when the run has ended.
    pub fn charge_the_rest(&mut self) {
        charge(self.work - std::mem::replace(&mut self.last_look, self.work));
    }

    pub(super) fn pause_after(&mut self, steps: u64) {
        (self.pause_at, self.next_look) = (steps, 0);
    }

    /// Whether [`Meter::look`] must come before the next step.
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.work >= self.next_look
    }

    /// Whether a run that holds so many bytes may take another step.
    pub(super) fn look(&mut self, bytes: usize) -> Result<(), Halt> {
        if self.steps >= self.most_steps
            || self.work >= self.most_work
            || bytes > self.costly_bytes
            || self.steps >= self.pause_at
        {
            return Err(Halt::OutOfFuel);
        }
        self.charge_the_rest();
        if self.deadline.has_passed_after(0) {
            return Err(Halt::OutOfTime);
        }
        if bytes > Self::MOST_BYTES {
            return Err(Halt::OutOfMemory);
        }
        // Each step adds at least 1 to the work, so the next look comes before the steps run out.
        let steps_left = self.most_steps.min(self.pause_at) - self.steps;
        self.next_look = self.work + Self::WORK_BETWEEN_LOOKS.min(steps_left);
        Ok(())
    }

    /// Charges for a step of arithmetic, unless its result is too big for the run to go on.
    pub(super) fn charge_for(&mut self, operator: Operator, result: &Term) -> Result<(), Halt> {
        number::check_digits(result)?;
        if operator == Operator::Multiply && result.size() > self.costly_product {
            return Err(Halt::OutOfFuel);
        }
        self.charge(number::work(operator, result));
        Ok(())
    }

    #[inline]
    pub(super) fn count_step(&mut self) {
        self.steps += 1;
        self.work += 1;
    }
}
