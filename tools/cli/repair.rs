//! `whr repair`

use super::flags::seconds;
use super::output::{Exit, Output, Refusal, load};
use crate::limits::with_commas;
use crate::output::text::style::{BAD, columns, count, paint, printable};
use crate::output::text::type_error;
use crate::output::text::verdict::Checked;
use crate::repair::{DEFAULT_NODES, Fault, Options, Outcome, Repaired, Stop, repair};
use crate::security::check;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 repaired or typed already, 1 not, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// The time for checking the program and for saturation together
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Duration,
    /// How many nodes the e-graph may have
    #[arg(long, default_value_t = DEFAULT_NODES)]
    nodes: usize,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let (source, program) = load(&self.file)?;
        let (report, outcome) =
            repair(&source.text, &program, Options { nodes: self.nodes, budget: self.seconds })
                .map_err(|limit| Refusal::new(&source, type_error::explain(&program, &limit)))?;
        let options = check::Options::default();
        let checked = Checked { source: &source, program: &program, options, report: &report };
        let file = match &outcome {
            Outcome::Typed => Some(source.text.clone()),
            Outcome::Repaired(repaired) => Some(with_rewrites(repaired)),
            _ => None,
        };
        let (name, message) = self.describe(&outcome, &checked);
        match &file {
            _ if out.json => out.line(as_json(&outcome, &checked, name, &message, file.as_deref())),
            Some(file) => {
                out.write(file);
                out.error_line(format!("{}: {message}", printable(&source.name)));
            }
            None => {
                out.line(format!(
                    "{}: {}: {message}",
                    printable(&source.name),
                    paint(BAD, "not repaired")
                ));
                match (&outcome, &report.type_error) {
                    (Outcome::NotFound(_) | Outcome::Rejected(_), Some(error)) => {
                        out.line(type_error::explain(&program, error).render(&source))
                    }
                    _ => out.line(checked.text()),
                }
            }
        }
        Ok(if file.is_some() { Exit::Yes } else { Exit::No })
    }

    /// The outcome's name in JSON, and a sentence about it.
    fn describe(&self, outcome: &Outcome, checked: &Checked<'_>) -> (&'static str, String) {
        let report = checked.report;
        let caveat = match report.culprit {
            Some(name) => format!("; `semantic {}` is neither proved nor refuted", name.name()),
            None if report.verdict.is_secure() => String::new(),
            None => "; the original is neither proved secure nor refuted".into(),
        };
        let none_found = "found no equal program that has a type";
        match outcome {
            Outcome::Typed => ("typed", format!("it has a type already, and is unchanged{caveat}")),
            Outcome::Repaired(repaired) => {
                let runs = count(repaired.agreement.runs, "generated run");
                (
                    "repaired",
                    format!("repaired; it has a type, and matched the original in {runs}{caveat}"),
                )
            }
            Outcome::Leaks => {
                let name = if report.masked_leak.is_some() { "masked-leak" } else { "insecure" };
                (name, "it is not secure, and a repair never changes what a program does".into())
            }
            Outcome::Unclear => (
                "unknown",
                "it is not known to be secure, and has no type even without policies".into(),
            ),
            Outcome::NotFound(Stop::Saturated) => {
                ("saturated", format!("the rewrites {none_found}{caveat}"))
            }
            Outcome::NotFound(Stop::Nodes) => {
                let nodes = with_commas(self.nodes);
                (
                    "node-limit",
                    format!("{none_found} within {nodes} nodes (`--nodes` gives more){caveat}"),
                )
            }
            Outcome::NotFound(Stop::Time) => {
                ("time-limit", format!("{none_found} in time (`--seconds` gives more){caveat}"))
            }
            Outcome::Rejected(fault) => {
                let fault = match fault {
                    Fault::Untyped => "has no derivation",
                    Fault::Differs(_) => "does not behave as the original",
                    Fault::Unreadable => "cannot be written as a file",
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

fn as_json(
    outcome: &Outcome,
    checked: &Checked<'_>,
    name: &str,
    message: &str,
    file: Option<&str>,
) -> Value {
    let repaired = if let Outcome::Repaired(repaired) = outcome { Some(&**repaired) } else { None };
    let rewrites = repaired.map(steps).unwrap_or_default().into_iter();
    let original = checked.json();
    json!({
        "file": original["file"],
        "repaired": repaired.is_some(),
        "outcome": name,
        "message": message,
        "program": file,
        "type": original["type"],
        "rewrites": Vec::from_iter(rewrites.map(|(name, uses, _)| json!({ "name": name, "uses": uses }))),
        "runs": repaired.map(|repaired| repaired.agreement.runs),
        "verdict": original["verdict"],
        "warnings": original["warnings"],
        "witness": original["witness"],
        "masked_leak": original["masked_leak"],
    })
}
