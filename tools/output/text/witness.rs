//! A witness in text and in JSON: the user's own lines, who sees what, and then the runs.

use super::commands::attacker_json;
use super::diagnostic::excerpt;
use super::json::placed;
use super::style::{BAD, HEADING, columns, count, paint};
use crate::output::witness::{Detail, TableLine, TableRow, WitnessReport};
use crate::security::witness::Reproduction;
use serde_json::{Value, json};
use whr_relations::{Side, Sides};

const TERM_WIDTH: usize = 44;
const JSON_TERM_WIDTH: usize = 100;

impl WitnessReport<'_> {
    pub fn text(&self, detail: Detail) -> String {
        let mut lines = vec![self.text_without_commands(detail)];
        lines.extend(self.reproduction());
        lines.extend(self.commands().iter().map(|command| format!("  {command}")));
        lines.join("\n").trim_end().into()
    }

    pub fn text_without_commands(&self, detail: Detail) -> String {
        let mismatch = self.mismatch();
        let mut lines = match &mismatch {
            Some((file, error)) => vec![error.render(self.files[*file].source)],
            None => self.excerpts(),
        };
        lines.push(self.summary());
        match detail {
            // An edit to Figure 5 may refuse two terms before any step.
            _ if self.witness.rows.is_empty() => {}
            Detail::Rounds => {
                lines.extend(self.table(&self.table_of_rounds(usize::MAX, TERM_WIDTH), detail));
                lines.push(self.conclusion());
            }
            Detail::Folded if mismatch.is_some() => {}
            Detail::Folded => {
                let (entries, folded) = self.folded_table(TERM_WIDTH);
                lines.extend(self.table(&entries, detail));
                if folded > 0 || entries.iter().any(|entry| matches!(entry, TableLine::Gap(_))) {
                    let command =
                        if self.file_of(Side::Right) == Side::Left { "check" } else { "relate" };
                    lines.push(format!("Silent steps are folded. `whr {command} --rounds` shows every round of the relation."));
                }
            }
        }
        lines.join("\n")
    }

    /// One for each file that has a mark.
    fn excerpts(&self) -> Vec<String> {
        let marks = self.marks();
        let of_file = |file: Side| {
            let own = marks.iter().filter(|mark| mark.file == file);
            let labels = Vec::from_iter(own.map(|mark| (mark.span, mark.label.clone())));
            (!labels.is_empty()).then(|| excerpt(self.files[file].source, &labels))
        };
        Side::BOTH.into_iter().filter_map(of_file).collect()
    }

    /// With an empty line before it and after it.
    fn table(&self, entries: &[TableLine<'_>], detail: Detail) -> Vec<String> {
        let row = |lead: [String; 2], run: &dyn Fn(Side) -> [String; 2]| {
            let lead = lead.into_iter().filter(|_| detail == Detail::Rounds);
            Vec::from_iter(lead.chain(self.witness.sides().into_iter().flat_map(run)))
        };
        let shown = entries.iter().filter_map(|entry| match entry {
            TableLine::Row(one) => Some(one),
            TableLine::Gap(_) => None,
        });
        let label = |one: &TableRow<'_>, side: Side| {
            self.line_label(side, one.actions[side].as_ref().and_then(|action| action.place))
        };
        let labels = shown.flat_map(|one| Side::BOTH.map(|side| label(one, side)));
        let width = labels.map(|it| it.chars().count()).fold(4, usize::max);
        let headings = |side| {
            [format!("{:>width$}", "line"), self.run_heading(side)].map(|it| paint(HEADING, it))
        };
        let mut rows = vec![row(["round", "clause"].map(|it| paint(HEADING, it)), &headings)];
        let given = Sides::from_fn(|side| self.given(side, TERM_WIDTH));
        for index in 0..given.left.len() {
            rows.push(row(Default::default(), &|side| {
                [String::new(), format!("is given {}", given[side][index])]
            }));
        }
        rows.extend(entries.iter().map(|entry| match entry {
            TableLine::Gap(left_out) => {
                row(Default::default(), &|_| ["…".into(), count(*left_out, "more row")])
            }
            TableLine::Row(one) => {
                let figure = |n: Option<usize>| n.map(|n| n.to_string()).unwrap_or_default();
                let run = |side: Side| match &one.actions[side] {
                    Some(action) => [format!("{:>width$}", label(one, side)), action.words.clone()],
                    None => Default::default(),
                };
                let mut cells =
                    row([format!("{:>5}", figure(one.number)), one.clause.into()], &run);
                cells.extend(one.fails.then(|| paint(BAD, "<- fails")));
                cells
            }
        }));
        let lines = columns(&rows).into_iter().map(|line| format!("  {line}"));
        [String::new()].into_iter().chain(lines).chain([String::new()]).collect()
    }

    pub fn json(&self) -> Value {
        let (printer, attacker) = (self.printer().for_json(), self.witness.instance.attacker);
        let inputs = self.inputs().into_iter().map(|(name, values)| {
            (name.to_string(), json!(values.map(|value| printer.term(value))))
        });
        let secrets = self.secrets().iter().map(|secret| {
            placed(
                json!({ "name": self.holder_name(secret) }),
                self.files[secret.side].source,
                secret.place,
            )
        });
        let round = |index: usize| {
            let actions = Sides::from_fn(|side| self.action(index, side, JSON_TERM_WIDTH));
            let words = actions.map(|action| action.as_ref().map(|action| &action.words));
            let lines = actions.map(|action| action.as_ref().and_then(|action| action.line));
            let files = Sides::from_fn(|side| {
                Some(&self.files[side].source.file_at(actions[side].as_ref()?.place?).0.name)
            });
            let clause = self.witness.rows[index].name();
            json!({ "clause": clause, "left": words.left, "right": words.right, "lines": lines, "files": files })
        };
        let (side, place) = self.marks().first().map(|mark| (mark.file, mark.span)).unzip();
        let json = json!({
            "kind": <&str>::from(self.witness.fault),
            "summary": self.summary(),
            "secrets": Vec::from_iter(secrets),
            "attacker": attacker_json(printer.names, attacker),
            "relation": if self.witness.unary.is_some() { "unary" } else { "binary" },
            "index": self.witness.index.get(),
            "abridged": self.witness.is_abridged,
            "inputs": Value::Object(inputs.collect()),
            "steps": Vec::from_iter(self.rounds().map(round)),
            "failure": self.failure(),
            "plain_runs": !matches!(self.witness.reproduction, Reproduction::None),
            "commands": self.commands(),
        });
        placed(json, self.files[side.unwrap_or(Side::Left)].source, place)
    }
}
