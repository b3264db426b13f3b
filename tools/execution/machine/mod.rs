//! An environment machine drawn out of Figure 2, and the figure itself behind the same interface.
//!
//! | Figure 2 | the machine |
//! | --- | --- |
//! | `[v/x]e` | compiled `code` that finds `x` in a slot or a closure |
//! | the congruence rules above the redex | a stack of frames, kept from step to step |
//! | an axiom | a transition that counts as a step |
//! | the term and the state | read back on demand, as the very terms that the figure has |

mod code;
mod compile;
mod figure;
mod fuel;
mod log;
mod number;
mod read_back;
mod registers;
mod reusable;
mod stepper;
mod transitions;
mod value;

pub use figure::Figure;
pub use fuel::{Fuel, Meter};
pub use log::{Log, LogSubject, Logged};
pub use registers::Machine;
pub use reusable::Reusable;
pub use stepper::{ShownStep, Stepper};

use crate::limits::Limit;
use whr_semantics::{Cell, Observation, Run, State};
use whr_spec::{Location, LockSet, Term, Type};

/// Figure 2 rebuilds a node of the term for each rule of a step. In the units of [`Meter`].
const WORK_PER_RULE: usize = 16;

/// What Figure 2 writes on a step's arrow: its observation and its active lock set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepLabel {
    pub effect: Effect,
    pub active: LockSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The value stays in its cell, so a write that nobody looks at is never read back.
    Write(Location),
    /// Any observation but a write.
    Other(Observation),
}

/// Why there is no next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Value,
    Stuck,
    /// There is a next step, and no fuel for it.
    OutOfFuel,
    /// There is a next step, and [`Meter::deadline`] has passed.
    OutOfTime,
    Past(Limit),
    /// The run holds more than [`Meter::MOST_BYTES`].
    OutOfMemory,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Past(limit)
    }
}

/// A run in progress.
pub trait Engine {
    /// Takes steps up to and including the next whose observation is not `ε`.
    fn advance(&mut self) -> Result<StepLabel, Halt>;

    fn meter(&mut self) -> &mut Meter;

    /// The whole term.
    fn term(&self) -> Result<Term, Limit>;

    /// Once the run is stuck, the subterm to which no rule applies.
    fn redex(&self) -> Result<Term, Limit>;

    /// `dom(S)`, in order.
    fn locations(&self) -> Box<dyn Iterator<Item = Location> + '_>;

    fn cell_type(&self, l: Location) -> Option<&Type>;

    fn contents(&self, l: Location) -> Result<Option<Term>, Limit>;

    /// The cell's contents if they are a small number, without building a term. `None` says nothing.
    fn small_number(&self, _: Location) -> Option<u64> {
        None
    }

    fn cell(&self, l: Location) -> Result<Option<Cell>, Limit> {
        let both = self.contents(l)?.zip(self.cell_type(l).cloned());
        Ok(both.map(|(value, ty)| Cell { value, ty }))
    }

    fn state(&self) -> Result<State, Limit> {
        let with_cell = |l| self.cell(l).map(|cell| Some((l, cell?))).transpose();
        self.locations().filter_map(with_cell).collect()
    }
}

/// The machine if it knows all that `run` uses, and otherwise Figure 2.
pub fn start(run: Run, fuel: Fuel) -> Box<dyn Engine> {
    match Machine::new(&run, fuel) {
        Some(machine) => Box::new(machine),
        None => Box::new(Figure::new(run, fuel)),
    }
}
