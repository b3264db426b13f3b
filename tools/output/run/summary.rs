//! How a run has ended, as it is shown.

use super::RunView;
use crate::execution::machine::{Engine, Halt, Meter};
use crate::limits::Limit;
use crate::output::text::style::count;
use crate::surface::Diagnostic;
use whr_spec::{Location, Term, Type};

/// How many of the cells that the run has allocated are kept to be shown.
const MOST_NEW_CELLS: usize = 20;

/// The outcome, and the final state.
pub struct Summary {
    pub halt: Halt,
    pub steps: u64,
    /// The value, or the subterm that is stuck.
    pub term: Option<Term>,
    /// The declared cells, and the first new ones.
    pub cells: Vec<(Location, Term)>,
    pub cells_left_out: usize,
}

impl Summary {
    /// `ty` is the type at which an attacker sees the result.
    pub fn new(
        view: &mut RunView<'_>,
        engine: &mut dyn Engine,
        halt: Halt,
        ty: Option<&Type>,
    ) -> Self {
        let steps = engine.meter().steps();
        let bare = |halt| Self { halt, steps, term: None, cells: Vec::new(), cells_left_out: 0 };
        match halt {
            Halt::Past(_) | Halt::OutOfMemory => bare(halt),
            _ => bare(halt).read(view, engine, ty).unwrap_or_else(|limit| bare(limit.into())),
        }
    }

    fn read(
        mut self,
        view: &mut RunView<'_>,
        engine: &dyn Engine,
        ty: Option<&Type>,
    ) -> Result<Self, Limit> {
        self.term = match self.halt {
            Halt::Value => Some(view.value(&engine.term()?, ty)),
            Halt::Stuck if view.attacker.is_none() => Some(engine.redex()?),
            _ => None,
        };
        let (declared, seen) = (view.program.cells.len(), view.count_cells(engine));
        for cell in view.state(engine) {
            let (l, contents) = cell?;
            if l.index() as usize >= declared + MOST_NEW_CELLS {
                self.cells_left_out = seen - self.cells.len();
                break;
            }
            self.cells.push((l, contents.term()));
        }
        Ok(self)
    }

    /// For the JSON key `outcome`.
    pub fn name(&self) -> &'static str {
        match self.halt {
            Halt::Value => "value",
            Halt::Stuck => "stuck",
            Halt::OutOfFuel => "out-of-fuel",
            Halt::OutOfTime => "out-of-time",
            Halt::Past(_) | Halt::OutOfMemory => "refused",
        }
    }

    /// What comes before the term, and what comes after it. An attacker does not see the steps.
    pub fn words(&self, is_watched: bool) -> (&'static str, String) {
        let (before, comma) = match (self.halt, &self.term) {
            (Halt::Value, _) => ("value ", ","),
            (Halt::Stuck, Some(_)) => ("stuck at ", ","),
            (Halt::Stuck, None) => ("stuck", ""),
            (Halt::OutOfTime, _) => ("out of time", ""),
            _ => ("out of fuel", ""),
        };
        let after = format!("{comma} after {}", count(self.steps as usize, "step"));
        (before, if is_watched { String::new() } else { after })
    }

    /// The limit that the run has met, if it has.
    pub fn refusal(&self) -> Option<Diagnostic> {
        let past = match self.halt {
            Halt::Past(limit) => limit.to_string(),
            Halt::OutOfMemory => {
                format!("past the limit of {} GiB of memory in a run", Meter::MOST_BYTES >> 30)
            }
            _ => return None,
        };
        let steps = count(self.steps as usize, "step");
        Some(Diagnostic::new(format!("after {steps} the run is {past}")))
    }
}
