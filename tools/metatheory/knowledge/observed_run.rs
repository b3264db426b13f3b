//! How the attacker's knowledge shrinks along one run.

use super::search::LowClass;
use crate::execution::plain::Event;
use crate::limits::Deadline;
use whr_relations::Sides;
use whr_relations::flow_locks::{Execution, FlowLocks};
use whr_semantics::State;

/// One run, and how long each state of its class stays possible.
#[derive(Clone, Debug)]
pub struct ObservedRun {
    pub start: State,
    pub events: Vec<Event>,
    /// Whether the attacker is known to see nothing after these events.
    pub is_complete: bool,
    /// Each state that is low-equivalent to `L`, and how many events it takes to rule it out.
    ruled_out_after: Vec<(State, Option<usize>)>,
}

impl ObservedRun {
    /// The first `length` observations of `run`. A state that was not followed far enough stays possible.
    pub(super) fn new(
        definition: &FlowLocks<'_>,
        class: &LowClass<'_>,
        run: &Execution,
        length: usize,
        deadline: Deadline,
    ) -> Self {
        let trace = &run.observations[..length.min(run.observations.len())];
        let world = FlowLocks::first_world(&class.low, &run.start);
        let ruled_out_after = |other: &Execution| {
            let traces = Sides::new(trace, &other.observations[..]);
            let mut along = definition.along(traces, &world).take_while(|_| !deadline.has_passed());
            let ends = other.is_complete && traces.right.len() < trace.len();
            along.position(|truth| truth.fails()).or(ends.then_some(traces.right.len()))
        };
        let event = |(observation, active): (&_, &_)| Event {
            observation: Clone::clone(observation),
            active: *active,
        };
        Self {
            start: run.start.clone(),
            events: trace.iter().zip(&run.active).map(event).collect(),
            is_complete: run.is_complete && trace.len() == run.observations.len(),
            ruled_out_after: Vec::from_iter(class.members.iter().map(|other| {
                (other.start.clone(), ruled_out_after(other).map(|position| position + 1))
            })),
        }
    }

    /// The knowledge set after so many events.
    pub fn possible(&self, events: usize) -> Vec<&State> {
        let states = self.ruled_out_after.iter();
        let left = states.filter(|(_, after)| after.is_none_or(|after| after > events));
        left.map(|(state, _)| state).collect()
    }

    /// Whether the knowledge set shrinks with the `n`-th event.
    pub fn shrinks_at(&self, n: usize) -> bool {
        self.ruled_out_after.iter().any(|(_, after)| *after == Some(n))
    }
}
