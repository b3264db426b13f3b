//! `whr run`

use super::flags::AsPrinted;
use super::output::{Exit, Output, Refusal, load};
use super::start;
use crate::limits::Limit;
use crate::report::style::count;
use serde_json::json;
use std::path::PathBuf;
use whr_semantics::Observation;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 a value, 1 stuck, 3 out of fuel, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Start a `var` or a `loc` from another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Show only what this attacker sees
    #[arg(long, value_name = "ACTOR[:LOCK,...]")]
    attacker: Option<String>,
    /// Show each step, with its rules
    #[arg(long)]
    steps: bool,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    fuel: usize,
    #[command(flatten)]
    printed: AsPrinted,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let (source, mut program) = load(&self.file)?;
        self.set.iter().try_for_each(|setting| start::set(&mut program, setting))?;
        let attacker =
            self.attacker.as_ref().map(|text| start::attacker(&program, text)).transpose()?;
        let mut run = start::run(&source, &program, self.printed.reading())?;
        let (printer, mut trace, mut steps) = (program.printer(), Vec::new(), 0);
        for step in run.by_ref().take(self.fuel) {
            steps += 1;
            if out.is_closed() {
                return Ok(Exit::Undecided);
            }
            Limit::Nodes
                .check(step.term.size())
                .map_err(|limit| Refusal::new(&source, limit.into()))?;
            if self.steps && !out.json {
                let rules: Vec<&str> = step.rules.iter().map(|rule| rule.name()).collect();
                out.line(format_args!(
                    "{steps}: {} -> {}",
                    rules.join(" "),
                    printer.brief(&step.term)
                ));
            }
            let kind = match step.observation {
                _ if attacker.is_some_and(|attacker| {
                    !attacker.observes(&program.signature, &step.observation)
                }) =>
                {
                    continue;
                }
                Observation::Silent => continue,
                Observation::Write { .. } => "write",
                Observation::Open(_) => "open",
                Observation::Close(_) => "close",
                Observation::Unopen(_) => "unopen",
                Observation::Unclose(_) => "unclose",
            };
            match out.json {
                true => trace
                    .push(json!({ "kind": kind, "locks": program.names.lock_names(step.active) })),
                false => out.line(format_args!(
                    "{} under {}",
                    printer.observation(&step.observation),
                    printer.locks(step.active)
                )),
            }
        }
        let value = run.reading.is_value(&run.term).then(|| printer.term(&run.term));
        let exit = match &value {
            Some(_) => Exit::Yes,
            None if run.clone().next().is_some() => Exit::Undecided,
            None => Exit::No,
        };
        out.line(match (out.json, &value) {
            (true, _) => json!({ "value": value, "steps": steps, "trace": trace }).to_string(),
            (false, Some(value)) => format!("value {value}, after {}", count(steps, "step")),
            (false, None) if exit == Exit::No => {
                format!("stuck at {}, after {}", printer.brief(&run.term), count(steps, "step"))
            }
            (false, None) => format!("out of fuel after {}", count(steps, "step")),
        });
        Ok(exit)
    }
}
