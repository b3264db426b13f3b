//! The commands that show a witness in plain runs, or why there are none.

use super::WitnessReport;
use crate::execution::plain::{Pick, Use};
use crate::execution::values::Start;
use crate::output::text::commands::Runs;
use crate::output::text::diagnostic::line_in_words;
use crate::security::witness::{Reproduction, Row, RunMove};
use crate::surface::Declared;
use whr_relations::{Side, Sides};

const CELLS_CHANGE: &str = "The definition lets any cell change between two steps";
const CALLED_AT_ANY_TIME: &str = "The definition lets the attacker call a function as soon as it has seen it, and from any state.";

impl WitnessReport<'_> {
    /// What introduces the [commands](Self::commands), or why there are none.
    pub fn reproduction(&self) -> Vec<String> {
        let runs = match &self.witness.reproduction {
            Reproduction::TwoRuns(_) | Reproduction::OneRun(..) if !self.starts_with_main() => {
                return Vec::new();
            }
            Reproduction::TwoRuns(_) if self.witness.hidden_cells().is_some() => {
                "Two plain runs show it, in addresses that `--attacker` would leave out"
            }
            Reproduction::TwoRuns(_) => "Two plain runs show it",
            Reproduction::OneRun(..) => "A plain run shows it",
            Reproduction::OtherRuns(_) => "Two plain runs of `main` leak",
            Reproduction::None if self.witness.is_in_itself => {
                return self.changes_between_steps().collect();
            }
            Reproduction::None => {
                let none = "No plain runs were found that show it.";
                let mut reasons = Vec::from_iter(self.changes_between_steps());
                if reasons.is_empty()
                    && self.witness.has_call()
                    && self.witness.hidden_cells().is_none()
                {
                    reasons.push(CALLED_AT_ANY_TIME.into());
                }
                return [none.into()].into_iter().chain(reasons).collect();
            }
        };
        let sources = self.witness.sides().into_iter().map(|side| self.files[side].source);
        vec![match (self.commands().is_empty(), sources.filter_map(Runs::proviso).next()) {
            (true, _) => format!("{runs}, from a state with cells that the file does not declare."),
            (false, Some(proviso)) => format!("{runs}, {proviso}:"),
            (false, None) => format!("{runs}:"),
        }]
    }

    /// Where the witness needs a cell or a lock to change behind the program's back.
    pub fn changes_between_steps(&self) -> impl Iterator<Item = String> {
        let is_needed = matches!(self.witness.reproduction, Reproduction::None);
        let first = |changed: fn(&RunMove) -> bool| {
            self.witness.rows.iter().zip(&self.account.rows).find_map(|(row, deeds)| {
                let Row::Steps { moves, .. } = row else { return None };
                let side = Side::BOTH
                    .into_iter()
                    .find(|side| moves[*side].as_ref().is_some_and(changed))?;
                let line = deeds[side]
                    .as_ref()?
                    .place
                    .map(|span| line_in_words(self.files[side].source, span));
                Some((
                    (moves[side].as_ref()?, side),
                    line.map(|line| format!("on {line} ")).unwrap_or_default(),
                ))
            })
        };
        let cell = first(|one| one.state_changed).and_then(|((one, side), line)| {
            let cell = self.names[side].location(one.read.as_ref()?.0);
            Some(format!(
                "{CELLS_CHANGE}: {line}`{cell}` no longer holds what the run last found or put there."
            ))
        });
        let lock = first(|one| one.locks_changed).map(|(_, line)| {
            format!("The definition lets a lock open or shut between two steps: {line}a `when` has switched branches.")
        });
        cell.or_else(|| self.cell_read_at_two_times())
            .into_iter()
            .chain(lock)
            .filter(move |_| is_needed)
    }

    /// A cell that the attacker sees starts the same in both runs, so it must have changed in between.
    fn cell_read_at_two_times(&self) -> Option<String> {
        let first = Sides::from_fn(|side| self.witness.first_reads(side));
        let (l, _) = first.left.iter().find(|(l, value)| {
            let ty = self.program().context.store.get(*l);
            ty.is_some_and(|ty| {
                !ty.contains(&|part| !self.witness.instance.attacker.sees(part.policy()))
            }) && first.right.get(l).is_some_and(|other| other != *value)
        })?;
        let cell = self.program().names.location(*l);
        Some(format!(
            "{CELLS_CHANGE}: the runs read `{cell}` at different times, and it has changed in between."
        ))
    }

    /// Whether the plain runs do, as `whr run` must, or with another name's value.
    fn starts_with_main(&self) -> bool {
        let first = self.witness.client.uses.first();
        self.declaration.is_none() || matches!(first, Some(Use::Take(Pick::Variable { .. })))
    }

    /// Lines for a shell, each of which takes one of the runs.
    pub fn commands(&self) -> Vec<String> {
        let attacker = Some(self.witness.instance.attacker);
        let (start, attacker, sides) = match &self.witness.reproduction {
            Reproduction::OtherRuns(start) => (start.clone(), attacker, Side::BOTH.to_vec()),
            _ if !self.starts_with_main() => return Vec::new(),
            Reproduction::TwoRuns(start) => {
                let attacker = attacker.filter(|_| self.witness.hidden_cells().is_none());
                (self.with_the_files_values(start), attacker, Side::BOTH.to_vec())
            }
            Reproduction::OneRun(start, side) => {
                (self.with_the_files_values(start), None, vec![*side])
            }
            Reproduction::None => return Vec::new(),
        };
        let runs =
            Runs { reading: self.reading, attacker, start: &start, client: &self.witness.client };
        let command =
            |side: Side| runs.command(self.files[side].source, self.files[side].program, side);
        sides.into_iter().map(command).collect::<Option<_>>().unwrap_or_default()
    }

    /// `start` with the file's own value for whatever the runs do not look at, so that the commands
    /// set only what matters.
    fn with_the_files_values(&self, start: &Start) -> Start {
        let (program, mut start) = (self.program(), start.clone());
        let first = Sides::from_fn(|side| self.witness.first_reads(side));
        let is_read = |l| first.left.contains_key(l) || first.right.contains_key(l);
        let used = self.inputs();
        // A client may wait for more of `main` than the witness has followed.
        let waits = |next: &Use| {
            matches!(
                next,
                Use::Take(Pick::Cell(_) | Pick::Contents | Pick::Main | Pick::Variable { .. })
            )
        };
        let is_all_known =
            !self.witness.changes_between_steps() && !self.witness.client.uses.iter().any(waits);
        for side in Side::BOTH.into_iter().filter(|_| is_all_known) {
            for Declared { id, ty, value, .. } in
                program.cells.iter().filter(|cell| !is_read(&cell.id))
            {
                if let Some(value) = value {
                    start.states[side] = start.states[side].with(*id, value.clone(), ty.clone());
                }
            }
            let unused = program
                .inputs
                .iter()
                .filter(|input| used.iter().all(|(x, _)| *x != input.id.name()));
            start.gamma[side]
                .extend(unused.filter_map(|input| Some((input.id, input.value.clone()?))));
        }
        start
    }
}
