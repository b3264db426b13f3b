//! Figure 2 itself, held to the same fuel and limits as the machine.

use super::{Effect, Engine, Fuel, Halt, Meter, StepLabel, WORK_PER_RULE};
use crate::limits::Limit;
use whr_semantics::{Action, Cell, Observation, Redex, Run, Step};
use whr_spec::{Expr, Location, Term, Type};

const BYTES_PER_CELL: usize = 256;

pub struct Figure {
    run: Run,
    meter: Meter,
    allocated_bytes: usize,
}

impl Figure {
    pub fn new(run: Run, fuel: Fuel) -> Self {
        Self { run, meter: Meter::new(fuel), allocated_bytes: 0 }
    }

    /// Where the run has got to.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// For changing the state or the locks between two steps.
    pub fn run_mut(&mut self) -> &mut Run {
        &mut self.run
    }

    pub fn step(&mut self) -> Result<Step, Halt> {
        let step = self.pay_for_a_step()?;
        (self.run.term, self.run.state) = (step.term.clone(), step.state.clone());
        Ok(step)
    }

    /// The next step, which the meter counts. The caller moves the run on.
    fn pay_for_a_step(&mut self) -> Result<Step, Halt> {
        let Run { reading, term, locks, state } = &self.run;
        let redex = Redex::find(*reading, term, *locks);
        let Some(step) = redex.step(state, state.fresh()) else {
            return Err(if reading.is_value(term) { Halt::Value } else { Halt::Stuck });
        };
        self.meter.look(self.allocated_bytes)?;
        Limit::Nodes.check(step.term.size())?;
        match (redex.term.expr(), redex.action()) {
            (Expr::Arithmetic(operator, ..), Some(Action::Become(result, _))) => {
                self.meter.charge_for(*operator, result)?;
            }
            (_, Some(Action::Allocate(value, _))) => {
                self.allocated_bytes += BYTES_PER_CELL + value.size();
            }
            _ => {}
        }
        self.meter.count_step();
        self.meter.charge(WORK_PER_RULE * (1 + step.rules.len()));
        Ok(step)
    }
}

impl StepLabel {
    /// `None` for `ε`.
    pub fn of(step: &Step) -> Option<Self> {
        let effect = match &step.observation {
            Observation::Silent => return None,
            Observation::Write { location, .. } => Effect::Write(*location),
            other => Effect::Other(other.clone()),
        };
        Some(Self { effect, active: step.active })
    }
}

impl Engine for Figure {
    fn advance(&mut self) -> Result<StepLabel, Halt> {
        loop {
            let step = self.pay_for_a_step()?;
            let label = StepLabel::of(&step);
            (self.run.term, self.run.state) = (step.term, step.state);
            if let Some(label) = label {
                return Ok(label);
            }
        }
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn term(&self) -> Result<Term, Limit> {
        Ok(self.run.term.clone())
    }

    fn redex(&self) -> Result<Term, Limit> {
        Ok(Redex::find(self.run.reading, &self.run.term, self.run.locks).term.clone())
    }

    fn locations(&self) -> Box<dyn Iterator<Item = Location> + '_> {
        Box::new(self.run.state.cells().map(|(l, _)| l))
    }

    fn cell_type(&self, l: Location) -> Option<&Type> {
        self.run.state.get(l).map(|cell| &cell.ty)
    }

    fn contents(&self, l: Location) -> Result<Option<Term>, Limit> {
        Ok(self.run.state.get(l).map(|cell| cell.value.clone()))
    }

    fn cell(&self, l: Location) -> Result<Option<Cell>, Limit> {
        Ok(self.run.state.get(l).cloned())
    }
}
