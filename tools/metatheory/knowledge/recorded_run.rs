//! One run from each state, made once and then shown to each attacker.

use crate::execution::machine::{Engine, Figure, Fuel, Halt};
use crate::execution::plain::Event;
use crate::limits::Deadline;
use whr_relations::Attacker;
use whr_relations::flow_locks::Execution;
use whr_semantics::{Observation, Run, State};
use whr_spec::Signature;

/// A run that loops in view shows observations for ever. This many of them are kept.
const UNROLLED: usize = 256;

pub struct RecordedRun {
    start: State,
    events: Vec<Event>,
    ending: RecordedEnding,
}

enum RecordedEnding {
    Stopped,
    /// The events from this position on repeat for ever.
    Loops(usize),
    CutShort,
}

impl RecordedRun {
    /// Finds a loop by Brent's method: the run is compared with itself at the last power of two.
    /// Each event takes its size from `room`, which all runs share.
    pub fn of(run: Run, fuel: usize, room: &mut usize, deadline: Deadline) -> Self {
        let (start, mut events) = (run.state.clone(), Vec::new());
        let mut earlier = (run.term.clone(), run.state.clone(), 0);
        let mut figure = Figure::new(run, Fuel::Steps(fuel as u64));
        figure.meter().deadline = deadline;
        let ending = loop {
            let step = match figure.step() {
                Ok(step) => step,
                Err(Halt::Value | Halt::Stuck) => break RecordedEnding::Stopped,
                Err(_) => break RecordedEnding::CutShort,
            };
            *room = room.saturating_sub(match &step.observation {
                Observation::Silent => 0,
                Observation::Write { value, .. } => value.size(),
                _ => 1,
            });
            if *room == 0 {
                break RecordedEnding::CutShort;
            }
            if step.observation != Observation::Silent {
                events.push(Event { observation: step.observation, active: step.active });
            }
            if step.term == earlier.0 && step.state == earlier.1 {
                break RecordedEnding::Loops(earlier.2);
            }
            if figure.meter().steps().is_power_of_two() {
                earlier = (step.term, step.state, events.len());
            }
        };
        Self { start, events, ending }
    }

    pub fn seen_by(&self, signature: &Signature, attacker: Attacker) -> Execution {
        let is_visible = |event: &&Event| attacker.observes(signature, &event.observation);
        let repeated: Vec<&Event> = match self.ending {
            RecordedEnding::Loops(from) => self.events[from..].iter().filter(is_visible).collect(),
            _ => Vec::new(),
        };
        let is_complete = repeated.is_empty() && !matches!(self.ending, RecordedEnding::CutShort);
        let again = repeated.into_iter().cycle().take(UNROLLED);
        let events = self.events.iter().filter(is_visible).chain(again);
        let (observations, active) =
            events.map(|event| (event.observation.clone(), event.active)).unzip();
        Execution { start: self.start.clone(), observations, active, is_complete }
    }
}
