//! A witness in words: the attacker, the inputs, the two runs side by side, and what fails.

mod table;

pub use table::row_name;

use super::commands::{describe_attacker, run_command, shell_line};
use super::style::columns;
use crate::security::witness::{Move, Reproduction, Row, Witness};
use crate::surface::{Printer, Program};
use serde_json::{Value, json};
use whr_relations::{Cause, Side, Sides};
use whr_semantics::Observation;
use whr_spec::{Expr, Reading, Shape, Term};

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
        let by_figure_9 = if self.witness.unary.is_some() { "" } else { " (Figure 9)" };
        match &self.witness.ending.cause {
            Cause::Values { values, ty: at }
                if let (Expr::Loc(l), Shape::Ref(wanted)) = (values.left.expr(), at.shape())
                    && let Some(cell) = self.program.context.store.get(l)
                    && cell != wanted =>
            {
                format!(
                    "{} holds a {}, so it is no {} (Figure 8)",
                    term(&values.left),
                    ty(cell),
                    ty(at)
                )
            }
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
                format!("{} is not a value of type {}{by_figure_9}", term(value), ty(at))
            }
            Cause::BelowPc { observation: seen, pc } => {
                format!(
                    "{} can be seen below the pc `{}`{by_figure_9}",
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
