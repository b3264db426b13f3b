//! One run, as far as it is followed: what it shows, and how it ends.

use crate::execution::machine::{Effect, Engine, Figure, Fuel, Halt};
use rustc_hash::FxHashMap;
use whr_semantics::{Cell, Observation, Run};
use whr_spec::{Location, LockSet, Term, Type};

/// The nodes in the values that one trace may hold.
const MOST_NODES_WRITTEN: usize = 1 << 22;

/// An observation other than `ε`, and its active lock set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub observation: Observation,
    pub active: LockSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Value(Term),
    /// At this subterm.
    Stuck(Term),
    Unfinished,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub events: Vec<Event>,
    pub ending: Ending,
    /// The type of each cell that a written value mentions.
    pub cells_mentioned: FxHashMap<Location, Type>,
}

impl Trace {
    /// At most `steps` steps of `run`, by Figure 2 itself.
    pub fn of(run: Run, steps: usize) -> Self {
        Self::on(&mut Figure::new(run, Fuel::Trial(steps as u64)), |_| true, |_| {})
    }

    /// Runs `engine` until it halts. Writes are left out unless `keeps` the type of their cell.
    /// After each event that is kept, `between` may change the run.
    pub fn on<E: Engine + ?Sized>(
        engine: &mut E,
        keeps: impl Fn(&Type) -> bool,
        mut between: impl FnMut(&mut E),
    ) -> Self {
        let (mut events, mut nodes, mut cells_mentioned) = (Vec::new(), 0, FxHashMap::default());
        let halt = loop {
            let (effect, active) = match engine.advance() {
                Ok(label) if nodes <= MOST_NODES_WRITTEN => (label.effect, label.active),
                Ok(_) => break Halt::OutOfMemory,
                Err(halt) => break halt,
            };
            let observation = match effect {
                Effect::Other(observation) => observation,
                Effect::Write(l) if !engine.cell_type(l).is_some_and(&keeps) => continue,
                Effect::Write(location) => {
                    let Ok(Some(Cell { value, ty })) = engine.cell(location) else {
                        break Halt::OutOfMemory;
                    };
                    let typed = |l| Some((l, engine.cell_type(l)?.clone()));
                    cells_mentioned
                        .extend(value.locations_from(Location::new(0)).filter_map(typed));
                    nodes += value.size();
                    engine.meter().charge(value.size());
                    Observation::Write { location, ty, value }
                }
            };
            events.push(Event { observation, active });
            between(engine);
        };
        let ending = match halt {
            Halt::Value => engine.term().map(Ending::Value).ok(),
            Halt::Stuck => engine.redex().map(Ending::Stuck).ok(),
            _ => None,
        };
        Self { events, ending: ending.unwrap_or(Ending::Unfinished), cells_mentioned }
    }
}
