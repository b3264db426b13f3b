//! The time and memory that a search may use.

use crate::limits::Deadline;
use whr_kernel::Unmet;

/// In goals, weighted by their symbols. Together these keep a search to about a gigabyte.
const MOST_REMEMBERED: usize = 2_000_000;
const MOST_DEPTH: usize = 1_000_000;

/// What stood in the way of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Time,
    /// The game outgrew the memory that it may use.
    Memory,
    /// A term outgrew the limit on nodes.
    Growth,
    /// A function or a reference is written under a lock that the attacker lacks.
    HigherOrderRelease,
    /// No invariant was found for a loop.
    Loop,
    /// A branch could not be ruled out, and it compares products of unknown numbers.
    Arithmetic,
    /// The game is lost against some unknown function or state, but against none that was tried.
    NoConcreteAttack,
    /// The search won the game, and the kernel refused its strategy. That is a fault in the search.
    Refused(Unmet),
}

/// Other work that takes turns with the search. It gives `true` once the search is of no more use.
pub type Rival<'a> = &'a dyn Fn() -> bool;

pub struct Budget<'a> {
    pub deadline: Deadline,
    pub rival: Rival<'a>,
    most_remembered: usize,
    pub remembered: usize,
    pub depth: usize,
    /// Once set, every goal is lost.
    pub exhausted: Option<Obstacle>,
}

impl Budget<'_> {
    pub fn until(deadline: Deadline) -> Self {
        Self {
            deadline,
            rival: &|| false,
            most_remembered: MOST_REMEMBERED,
            remembered: 0,
            depth: 0,
            exhausted: None,
        }
    }

    pub fn limit_work(&mut self, work: usize) {
        self.most_remembered = work.min(MOST_REMEMBERED);
    }

    pub fn extend(&mut self, deadline: Deadline) {
        *self = Self { remembered: self.remembered, rival: self.rival, ..Self::until(deadline) };
    }

    pub fn must_stop(&mut self) -> bool {
        if self.remembered > self.most_remembered || self.depth > MOST_DEPTH {
            self.exhausted.get_or_insert(Obstacle::Memory);
        } else if self.deadline.has_passed() || (self.rival)() {
            self.exhausted.get_or_insert(Obstacle::Time);
        }
        self.exhausted.is_some()
    }
}
