//! The two runs of a witness, side by side.

use super::Shown;
use crate::output::text::style::{BAD, HEADING, count, paint};
use crate::security::witness::{Move, Row};
use whr_relations::{Cause, Side};
use whr_semantics::{Observation, Reduction};
use whr_spec::Term;

const CELL_WIDTH: usize = 44;
/// A longer table shows this many rows at each end.
const ROWS_AT_EACH_END: usize = 15;

impl Shown<'_> {
    pub(super) fn table(&self) -> Vec<Vec<String>> {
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
