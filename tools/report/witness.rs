//! A witness in words: the attacker, the inputs, the two runs side by side, and what fails.

use super::commands::{describe_attacker, run_command, shell_line};
use super::style::{BAD, HEADING, columns, count, paint};
use crate::surface::{Printer, Program};
use crate::witness::{Move, Reproduction, Row, Witness};
use serde_json::{Value, json};
use whr_relations::{Cause, Side, Sides};
use whr_semantics::{Observation, Reduction};
use whr_spec::{Reading, Term};

const CELL_WIDTH: usize = 44;
/// A longer table shows this many rows at each end.
const ROWS_AT_EACH_END: usize = 15;

#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub program: &'a Program,
    pub file: &'a str,
    pub reading: Reading,
    pub witness: &'a Witness,
    /// Whether the witness is about `main`, which is all that `whr run` runs.
    pub is_main: bool,
}

impl Shown<'_> {
    fn printer(&self) -> Printer<'_> {
        self.program.printer()
    }

    pub fn sides(&self) -> Vec<Side> {
        self.witness.unary.map_or(Side::BOTH.to_vec(), |side| vec![side])
    }

    pub fn text(&self) -> String {
        let mut lines = vec![match self.witness.unary {
            None => format!(
                "The attacker is {}.",
                describe_attacker(&self.program.names, self.witness.instance.attacker)
            ),
            Some(_) => "One run is enough, whoever the attacker is.".into(),
        }];
        lines.push(String::new());
        lines.extend(columns(&self.table()).into_iter().map(|line| format!("  {line}")));
        lines.push(String::new());
        lines.push(format!(
            "{} fails from step index {}: {}.",
            self.figure(),
            self.witness.index.get(),
            self.ending()
        ));
        if self.witness.is_abridged {
            lines.push("The game is long, so the replay took unseen steps in one order only, by the stuttering rule.".into());
        }
        lines.extend(self.interference());
        lines.push(self.reproduction());
        lines.extend(self.commands().iter().map(|words| format!("  {}", shell_line(words))));
        lines.join("\n")
    }

    fn table(&self) -> Vec<Vec<String>> {
        let row = |number: String, clause: &str, cell: &dyn Fn(Side) -> String| {
            [number, clause.into()]
                .into_iter()
                .chain(self.sides().into_iter().map(cell))
                .collect::<Vec<_>>()
        };
        let heading = |side| {
            paint(
                HEADING,
                if self.witness.unary.is_some() {
                    "run"
                } else if side == Side::Left {
                    "left run"
                } else {
                    "right run"
                },
            )
        };
        let mut table = vec![row(String::new(), "", &heading)];
        for (name, values) in self.inputs() {
            table.push(row(String::new(), "input", &|side| {
                format!("{name} = {}", self.printer().brief(&values[side]))
            }));
        }
        let rows = self.numbered_rows();
        let worth_showing = |(index, (_, shown)): &(usize, &(usize, &Row))| {
            rows.len() <= ROWS_AT_EACH_END || *index + 1 == rows.len() || !is_bookkeeping(shown)
        };
        let shown: Vec<_> = rows.iter().enumerate().filter(worth_showing).collect();
        for (position, (index, (number, step))) in shown.iter().enumerate() {
            match (
                position.checked_sub(ROWS_AT_EACH_END),
                (shown.len() - position).checked_sub(ROWS_AT_EACH_END + 1),
            ) {
                (Some(0), Some(more)) => {
                    table.push(vec![String::new(), "…".into(), count(more + 1, "more row")])
                }
                (Some(_), Some(_)) => {}
                _ => {
                    let mut cells =
                        row(number.to_string(), row_name(step), &|side| self.cell(step, side));
                    cells.extend(
                        (*index + 1 == rows.len()
                            && !matches!(self.witness.rows.last(), Some(Row::Results)))
                        .then(|| paint(BAD, "<- fails")),
                    );
                    table.push(cells);
                }
            }
        }
        if let (Some(Row::Results), Cause::Values { values, .. }) =
            (self.witness.rows.last(), &self.witness.ending.cause)
        {
            let mut cells = row(String::new(), "result", &|side| {
                self.printer().within(&values[side], CELL_WIDTH)
            });
            cells.push(paint(BAD, "<- fails"));
            table.push(cells);
        }
        table
    }

    /// The rows that have something to show, numbered from 1.
    pub fn numbered_rows(&self) -> Vec<(usize, &Row)> {
        (1..).zip(self.witness.rows.iter().filter(|row| !matches!(row, Row::Results))).collect()
    }

    /// The inputs that the program mentions.
    pub fn inputs(&self) -> Vec<(&'static str, Sides<Term>)> {
        let (gamma, used) = (
            &self.witness.instance.gamma,
            self.program.inline_semantic(&self.program.main).free_variables(),
        );
        let values = |x| Some(Sides::new(gamma.left.get(x)?.clone(), gamma.right.get(x)?.clone()));
        let mentioned =
            self.program.inputs.iter().filter(|input| !self.is_main || used.contains(&input.id));
        mentioned.filter_map(|input| Some((input.id.name(), values(&input.id)?))).collect()
    }

    /// What one run does in a row; empty if it waits.
    pub fn cell(&self, row: &Row, side: Side) -> String {
        let within = |term: &Term| self.printer().within(term, CELL_WIDTH);
        match row {
            Row::Steps { moves, .. } => {
                moves[side].as_ref().map(|one| self.describe(one)).unwrap_or_default()
            }
            Row::Call { functions, arguments } => match (&functions[side], &arguments[side]) {
                (Some(function), Some(argument)) => {
                    format!("({}) on {}", within(function), within(argument))
                }
                _ => String::new(),
            },
            Row::Results => String::new(),
        }
    }

    fn describe(&self, one: &Move) -> String {
        let (printer, names) = (self.printer(), &self.program.names);
        let within = |term: &Term| printer.within(term, CELL_WIDTH);
        let Some(step) = &one.step else {
            return if self.reading.is_value(&one.term) {
                format!("ends with {}", within(&one.term))
            } else {
                format!("stuck at {}", within(&one.redex))
            };
        };
        let mut text = match (&one.read, &step.observation) {
            (Some((l, value)), _) => format!("reads {} from {}", within(value), names.location(*l)),
            (_, Observation::Silent) => {
                format!("reduces {}", printer.within(&one.redex, CELL_WIDTH - 8))
            }
            (_, Observation::Write { location, value, .. })
                if step.rules.last() == Some(&Reduction::ENewBeta) =>
            {
                format!("allocates {} := {}", names.location(*location), within(value))
            }
            (_, Observation::Write { location, value, .. }) => {
                format!("writes {} := {}", names.location(*location), within(value))
            }
            (_, other) => printer.observation(other),
        };
        let tests_a_lock = step.rules.iter().any(|rule| {
            matches!(
                rule,
                Reduction::EWhenOpen
                    | Reduction::EWhenClosed
                    | Reduction::EWhenOpenBeta
                    | Reduction::EWhenClosedBeta
            )
        });
        if tests_a_lock || step.observation.is_write() && !step.active.is_empty() {
            text += &format!(" under {}", printer.locks(step.active));
        }
        if step.observation != Observation::Silent && self.witness.unary.is_none() {
            text += if self
                .witness
                .instance
                .attacker
                .observes(&self.program.signature, &step.observation)
            {
                " (seen)"
            } else {
                " (unseen)"
            };
        }
        text
    }

    pub fn figure(&self) -> &'static str {
        if self.witness.unary.is_some() { "Figure 9" } else { "Figure 5" }
    }

    /// What is wrong at the end, as a clause of a sentence.
    pub fn ending(&self) -> String {
        let printer = self.printer();
        let (term, ty) = (
            |term: &Term| format!("`{}`", printer.brief(term)),
            |ty| format!("`{}`", printer.brief_type(ty)),
        );
        let observation =
            |observation: &Observation| format!("`{}`", printer.observation(observation));
        let returned = matches!(self.witness.rows.last(), Some(Row::Results));
        match &self.witness.ending.cause {
            Cause::Values { values, ty: at } if returned => {
                format!(
                    "the results have {} and {} in one place, which Figure 8 does not relate at {}",
                    term(&values.left),
                    term(&values.right),
                    ty(at)
                )
            }
            Cause::Values { values, ty: at } => format!(
                "the attacker sees {} and {} written, which Figure 8 does not relate at {}, and this is no relevant declassification",
                term(&values.left),
                term(&values.right),
                ty(at)
            ),
            Cause::Observations(seen) => format!(
                "the attacker can tell {} from {} (Figure 6), and this is no relevant declassification",
                observation(&seen.left),
                observation(&seen.right)
            ),
            Cause::Visible(seen) => format!(
                "the attacker sees {} in one run, and the other has no step to match it",
                observation(seen)
            ),
            Cause::Stuck(stuck) => format!("{} is stuck", term(stuck)),
            Cause::Value { value, ty: at } => {
                format!("{} is not a value of type {} (Figure 9)", term(value), ty(at))
            }
            Cause::BelowPc { observation: seen, pc } => {
                format!(
                    "{} can be seen below the pc `{}` (Figure 9)",
                    observation(seen),
                    printer.policy(pc)
                )
            }
            Cause::LockSets(locks) => format!(
                "the lock sets {} and {} are not low-equivalent",
                printer.locks(locks.left),
                printer.locks(locks.right)
            ),
            Cause::Cell(l) => format!(
                "no world fits the cell `{}` (Definitions 4.1 and 4.4)",
                self.program.names.location(*l)
            ),
            _ => "no clause applies".into(),
        }
    }

    /// Where the witness needs the state or the locks to change between steps, if plain runs do not leak.
    pub fn interference(&self) -> Vec<String> {
        let first_row = |changed: fn(&Move) -> bool| {
            let has_change = |row: &Row| matches!(row, Row::Steps { moves, .. } if Side::BOTH.iter().any(|side| moves[*side].as_ref().is_some_and(changed)));
            let found = self.numbered_rows().into_iter().find(|(_, row)| has_change(row));
            found
                .map(|(number, _)| number)
                .filter(|_| matches!(self.witness.reproduction, Reproduction::None))
        };
        let state = first_row(|one| one.state_changed).map(|row| {
            format!("The definition is not flow-sensitive: the state is chosen anew at each step, and in row {row} a cell has changed since the run last used it.")
        });
        let locks = first_row(|one| one.locks_changed).map(|row| {
            format!("The definition is not flow-sensitive: the lock set is chosen anew at each step, and in row {row} a `when` has switched branches.")
        });
        state.into_iter().chain(locks).collect()
    }

    pub fn reproduction(&self) -> String {
        let is_called = self.witness.rows.iter().any(|row| matches!(row, Row::Call { .. }));
        let runs = match self.witness.reproduction {
            Reproduction::TwoRuns(_) => "Two plain runs reproduce the leak",
            Reproduction::OneRun(..) => "A plain run reproduces it",
            Reproduction::None if is_called => {
                return "Plain runs do not reproduce it: it shows only when the function is called."
                    .into();
            }
            Reproduction::None => return "No plain runs were found that reproduce it.".into(),
        };
        format!(
            "{runs}{}",
            if self.commands().is_empty() {
                ", from a state with cells that the file does not declare."
            } else {
                ":"
            }
        )
    }

    pub fn commands(&self) -> Vec<Vec<String>> {
        let (start, attacker, sides) = match &self.witness.reproduction {
            Reproduction::TwoRuns(start) if self.is_main => {
                (start, Some(self.witness.instance.attacker), Side::BOTH.to_vec())
            }
            Reproduction::OneRun(start, side) if self.is_main => (start, None, vec![*side]),
            _ => return Vec::new(),
        };
        let commands = sides
            .into_iter()
            .map(|side| run_command(self.program, self.file, self.reading, attacker, start, side));
        commands.collect::<Option<_>>().unwrap_or_default()
    }

    pub fn json(&self) -> Value {
        let (printer, names, attacker) =
            (self.printer(), &self.program.names, self.witness.instance.attacker);
        let inputs = self.inputs().into_iter().map(|(name, values)| {
            (name.to_string(), json!(values.map(|value| printer.term(value))))
        });
        let row = |(_, row): (usize, &Row)| {
            let cell = |side| Some(self.cell(row, side)).filter(|cell| !cell.is_empty());
            json!({ "clause": row_name(row), "left": cell(Side::Left), "right": cell(Side::Right) })
        };
        json!({
            "attacker": { "actor": names.actor(attacker.actor), "capability": names.lock_names(attacker.capability) },
            "relation": if self.witness.unary.is_some() { "unary" } else { "binary" },
            "index": self.witness.index.get(),
            "abridged": self.witness.is_abridged,
            "inputs": Value::Object(inputs.collect()),
            "steps": self.numbered_rows().into_iter().map(row).collect::<Vec<_>>(),
            "failure": self.ending(),
            "plain_runs": !matches!(self.witness.reproduction, Reproduction::None),
            "commands": self.commands().iter().map(|words| shell_line(words)).collect::<Vec<_>>(),
        })
    }
}

pub fn row_name(row: &Row) -> &'static str {
    match row {
        Row::Steps { clause, .. } => clause.name(),
        Row::Call { .. } => "call",
        Row::Results => "result",
    }
}

/// Whether nothing is read or observed in a row.
fn is_bookkeeping(row: &Row) -> bool {
    let is_quiet = |one: &Move| {
        one.read.is_none()
            && !one.locks_changed
            && one.step.as_ref().is_some_and(|step| step.observation == Observation::Silent)
    };
    matches!(row, Row::Steps { moves, .. } if Side::BOTH.iter().all(|side| moves[*side].as_ref().is_none_or(is_quiet)))
}
