//! Definition 5.1, applied to one initial state.

use super::FlowLocks;
use whr_semantics::{Observation, Run, State, VisibleTrace};
use whr_spec::LockSet;

/// Every `Ω` and `Σ'` with `e, S, Σ ⟹𝒜 e', S', Σ'`, for one `S`. Up to the names of fresh
/// locations a program has one run, so these are the prefixes of one trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Execution {
    /// `S`
    pub start: State,
    /// The longest `Ω` found.
    pub observations: Vec<Observation>,
    /// For each observation, the `Σ'` of the prefix that ends in it.
    pub active: Vec<LockSet>,
    /// Whether it is known that there is no longer `Ω`.
    pub is_complete: bool,
}

impl FlowLocks<'_> {
    /// What the attacker sees of the first `steps` steps of `run`.
    pub fn execute(&self, run: Run, steps: usize) -> Execution {
        let (start, mut observations, mut active) = (run.state.clone(), Vec::new(), Vec::new());
        let visible = |seen: &Observation| self.attacker().observes(self.model.signature, seen);
        let mut traces = VisibleTrace::all(run, visible).skip(1);
        for trace in traces.by_ref().take(steps) {
            if let Some(newest) = trace.observations.get(observations.len()) {
                observations.push(newest.clone());
                active.push(trace.active);
            }
        }
        Execution { start, observations, active, is_complete: traces.next().is_none() }
    }
}
