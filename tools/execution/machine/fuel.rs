//! How long a run may go on, and how much it may hold.

use super::Halt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fuel {
    /// Exactly this many steps, whatever they cost.
    Steps(u64),
    /// [`Fuel::DEFAULT_STEPS`], or fewer if they are costly, so that any loop ends soon.
    Default,
}

impl Fuel {
    pub const DEFAULT_STEPS: u64 = 20_000_000;
}

/// Counts steps and work. A unit of work is about one transition of the machine. It is counted and
/// not timed, so a run stops at the same step on every computer.
#[derive(Clone, Debug)]
pub struct Meter {
    steps: u64,
    work: u64,
    most_steps: u64,
    most_work: u64,
    /// Holding more than this uses up the fuel.
    costly_bytes: usize,
    /// The amount of work at which to look at the limits again.
    next_look: u64,
}

impl Meter {
    pub const MOST_BYTES: usize = 1 << 30;
    const DEFAULT_WORK: u64 = 10 * Fuel::DEFAULT_STEPS;
    const WORK_BETWEEN_LOOKS: u64 = 1 << 14;

    pub(super) fn new(fuel: Fuel) -> Self {
        let (most_steps, most_work, costly_bytes) = match fuel {
            Fuel::Steps(steps) => (steps, u64::MAX, usize::MAX),
            Fuel::Default => (Fuel::DEFAULT_STEPS, Self::DEFAULT_WORK, Self::MOST_BYTES / 4),
        };
        Self { steps: 0, work: 0, most_steps, most_work, costly_bytes, next_look: 0 }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub fn charge(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Whether [`Meter::look`] must come before the next step.
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.work >= self.next_look
    }

    /// Whether a run that holds so many bytes may take another step.
    pub(super) fn look(&mut self, bytes: usize) -> Result<(), Halt> {
        if self.steps >= self.most_steps || self.work >= self.most_work || bytes > self.costly_bytes
        {
            return Err(Halt::OutOfFuel);
        }
        if bytes > Self::MOST_BYTES {
            return Err(Halt::OutOfMemory);
        }
        // Each step is some work, so this comes no later than the last step that is allowed.
        self.next_look = self.work + Self::WORK_BETWEEN_LOOKS.min(self.most_steps - self.steps);
        Ok(())
    }

    #[inline]
    pub(super) fn count_step(&mut self) {
        self.steps += 1;
        self.work += 1;
    }
}
