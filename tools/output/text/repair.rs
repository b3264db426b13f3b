//! What `whr repair` says.

use super::style::{BAD, columns, count, paint, printable_name};
use super::type_error;
use super::verdict::CheckedFile;
use crate::limits::with_commas;
use crate::repair::{Rejection, RepairOutcome, Repaired, Stop};
use crate::surface::Source;
use crate::typing::TypeError;
use serde_json::{Value, json};
use std::path::Path;

pub struct RepairReport<'a> {
    /// The original.
    pub checked: CheckedFile<'a>,
    pub outcome: &'a RepairOutcome,
    /// The limit on the e-graph.
    pub nodes: usize,
    /// The file that the program has been written to.
    pub written: Option<String>,
}

impl RepairReport<'_> {
    /// The whole file, if it has a type now.
    pub fn program(&self) -> Option<String> {
        match self.outcome {
            RepairOutcome::Typed => Some(self.checked.source.text.clone()),
            RepairOutcome::Repaired(repaired) => Some(with_rewrites(repaired)),
            _ => None,
        }
    }

    /// The line that goes with a program.
    pub fn remark(&self) -> String {
        let place =
            self.written.as_ref().map(|name| format!("; written to `{}`", printable_name(name)));
        let name = printable_name(&self.checked.source.name);
        format!("{name}: {}{}", self.describe().1, place.unwrap_or_default())
    }

    /// Why there is no program.
    pub fn failure(&self) -> String {
        let CheckedFile { source, program, report, .. } = self.checked;
        let why = match (self.outcome, &report.type_error) {
            (_, Some(TypeError::OutOfTime)) => String::new(),
            (RepairOutcome::NotFound(_) | RepairOutcome::Rejected(_), Some(error)) => {
                format!("\n{}", type_error::explain(program, error).render(source))
            }
            _ => format!("\n{}", self.checked.text()),
        };
        let (name, not_repaired) = (printable_name(&source.name), paint(BAD, "not repaired"));
        format!("{name}: {not_repaired}: {}{why}", self.describe().1)
    }

    pub fn json(&self) -> Value {
        let repaired = match self.outcome {
            RepairOutcome::Repaired(repaired) => Some(&**repaired),
            _ => None,
        };
        let rewrites = repaired.map(steps).unwrap_or_default().into_iter();
        let (original, (name, message)) = (self.checked.json(), self.describe());
        json!({
            "file": original["file"],
            "repaired": repaired.is_some(),
            "outcome": name,
            "message": message,
            "program": self.program(),
            "written": self.written,
            "type": original["type"],
            "rewrites": Vec::from_iter(rewrites.map(|(name, uses, _)| json!({ "name": name, "uses": uses }))),
            "runs": repaired.map(|repaired| repaired.agreement.runs),
            "verdict": original["verdict"],
            "warnings": original["warnings"],
            "witness": original["witness"],
            "masked_leak": original["masked_leak"],
        })
    }

    /// The outcome's name in JSON, and a sentence about it.
    fn describe(&self) -> (&'static str, String) {
        let report = self.checked.report;
        let caveat = match report.culprit {
            Some(name) => format!("; `semantic {}` is neither proved nor refuted", name.name()),
            None if report.verdict.is_secure() => String::new(),
            None => "; the original is neither proved secure nor refuted".into(),
        };
        let lost = match self.checked.source.has_lost_bytes {
            true => ", but that bytes in its comments which are not UTF-8 have become U+FFFD",
            false => "",
        };
        let none_found = "found no equal program that has a type";
        match self.outcome {
            RepairOutcome::Typed => {
                ("typed", format!("it has a type already, and is unchanged{lost}{caveat}"))
            }
            RepairOutcome::Repaired(repaired) => {
                let runs = count(repaired.agreement.runs, "generated run");
                (
                    "repaired",
                    format!(
                        "repaired; it has a type, and matched the original in {runs}{lost}{caveat}"
                    ),
                )
            }
            RepairOutcome::Leaks => {
                let name = if report.masked_leak.is_some() { "masked-leak" } else { "insecure" };
                (name, "it is not secure, and a repair never changes what a program does".into())
            }
            RepairOutcome::Unclear => (
                "unknown",
                "it is not known to be secure, and has no type even without policies".into(),
            ),
            RepairOutcome::NotFound(Stop::Saturated) => {
                ("saturated", format!("the rewrites {none_found}{caveat}"))
            }
            RepairOutcome::NotFound(Stop::Nodes) => {
                let nodes = with_commas(self.nodes);
                (
                    "node-limit",
                    format!("{none_found} within {nodes} nodes (`--nodes` gives more){caveat}"),
                )
            }
            RepairOutcome::NotFound(Stop::Time) => {
                ("time-limit", format!("{none_found} in time (`--seconds` gives more){caveat}"))
            }
            RepairOutcome::Rejected(fault) => {
                let fault = match fault {
                    Rejection::Untyped => "has no derivation",
                    Rejection::Differs(_) => "does not behave as the original",
                    Rejection::Unreadable => "cannot be written as a file",
                };
                ("rejected", format!("the program that was found {fault}, which is a bug in whr"))
            }
        }
    }
}

/// Each step's name, how often it was taken, and what it does.
fn steps(repaired: &Repaired) -> Vec<(&'static str, usize, &'static str)> {
    let unfolding = ("unfold-semantic", 1, "put the `semantic` values in place of their names");
    let rewrites = repaired.extracted.rewrites.iter();
    let rewrites = rewrites.map(|(rewrite, uses)| (rewrite.name(), *uses, rewrite.summary()));
    repaired.is_unfolded.then_some(unfolding).into_iter().chain(rewrites).collect()
}

fn with_rewrites(repaired: &Repaired) -> String {
    let row = |(name, uses, summary): (&str, usize, &str)| {
        vec![format!("--   {name}"), format!("{uses}x"), summary.to_string()]
    };
    let rows = columns(&Vec::from_iter(steps(repaired).into_iter().map(row)));
    format!("{}\n\n-- Rewritten by `whr repair`:\n{}\n", repaired.text.trim_end(), rows.join("\n"))
}

/// For a repair that is written to another folder than that of its source.
pub fn paths_are_as_they_were(written: &Path, source: &Source) -> String {
    let (written, source) =
        (printable_name(&written.to_string_lossy()), printable_name(&source.name));
    format!(
        "note: {written} is in another folder than {source}, so the paths after its `use`s may need to change"
    )
}
