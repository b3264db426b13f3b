//! What one attacker makes of a program.

use super::observed_run::ObservedRun;
use super::search::ViolationSearch;
use crate::limits::Deadline;
use whr_relations::flow_locks::{Execution, Prefixes};
use whr_relations::{Attacker, Side};
use whr_semantics::{Observation, State};

#[derive(Clone, Debug)]
pub struct AttackerView {
    pub attacker: Attacker,
    /// The `L` of the runs.
    pub low: State,
    /// Two runs that break the definition; or else the run from the file's state, or from the
    /// first that is low-equivalent to itself; or none if there is no such state.
    pub runs: Vec<ObservedRun>,
    /// The pairs of runs, from two different states, that met the definition's premises.
    pub pairs: usize,
    /// How many states are not low-equivalent to themselves, and so start no run.
    pub states_without_runs: usize,
    /// Whether the definition would be broken if prefixes could match fresh locations.
    pub leaks_after_fresh_prefix: bool,
    pub has_gaps: bool,
    pub have_runs_parted: bool,
}

impl AttackerView {
    pub(super) fn new(
        search: &ViolationSearch<'_>,
        executions: &[Execution],
        prefixes: Prefixes,
    ) -> Self {
        let classes = search.classes(executions);
        let found = search.violation(&classes, prefixes);
        let observe = |class, run, length, deadline| {
            ObservedRun::new(search.definition, class, run, length, deadline)
        };
        let (low, runs) = match (&found.violation, classes.first()) {
            (Some(violation), _) => {
                let (class, length) = (&violation.class, violation.position + 1);
                let each = |side| observe(class, violation.runs[side], length, Deadline::NEVER);
                (class.low.clone(), Side::BOTH.map(each).to_vec())
            }
            (None, Some(class)) => {
                let whole = |run| observe(class, run, usize::MAX, search.deadline);
                (class.low.clone(), Vec::from_iter(class.members.first().copied().map(whole)))
            }
            (None, None) => (State::new(), Vec::new()),
        };
        let with_runs: usize = classes.iter().map(|class| class.members.len()).sum();
        let is_counted = search.is_first_order && !search.deadline.has_passed();
        let last_declared = search.store.get_max().map(|(l, _)| *l);
        let mut written = executions.iter().flat_map(|execution| &execution.observations);
        let shows_fresh_location = written.any(|observation| {
            matches!(observation, Observation::Write { location, value, .. }
            if value.highest_location().max(Some(*location)) > last_declared)
        });
        Self {
            attacker: search.definition.attacker(),
            low,
            runs,
            pairs: found.pairs,
            states_without_runs: if is_counted { executions.len() - with_runs } else { 0 },
            leaks_after_fresh_prefix: found.violation.is_none()
                && shows_fresh_location
                && search.violation(&classes, Prefixes::InSomeFuture).violation.is_some(),
            has_gaps: found.has_gaps,
            have_runs_parted: found.have_runs_parted,
        }
    }

    pub fn is_violated(&self) -> bool {
        self.runs.len() == 2
    }
}
