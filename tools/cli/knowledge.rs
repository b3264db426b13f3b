//! `whr knowledge`

use super::flags::{AsPrinted, seconds};
use super::start;
use super::streams::{Exit, Output, Refusal, needs_main};
use super::watchdog::{Watch, answer_in_time};
use crate::limits::Allowance;
use crate::metatheory::knowledge::{
    DEFAULT_FUEL, DEFAULT_STATES, KnowledgeVerdict, Options, analyse,
};
use crate::output::text::knowledge::{KnowledgeReport, PREFIXES};
use crate::output::text::late;
use crate::surface::{Program, Source};
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use std::path::PathBuf;
use whr_relations::flow_locks::Prefixes;

fn prefixes() -> impl TypedValueParser<Value = Prefixes> {
    let values = PREFIXES.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).map(|chosen| {
        PREFIXES
            .iter()
            .find(|(_, name, _)| *name == chosen)
            .map_or_else(Prefixes::default, |way| way.0)
    })
}

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 secure, 1 insecure, 3 unknown or a warning, 2 a bad call or file."
)]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Ask about this attacker alone
    #[arg(long, value_name = "ACTOR[:LOCK,...]")]
    attacker: Option<String>,
    /// Show the run from another value of a `var` or a `loc`
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// How the earlier parts of two traces are compared
    #[arg(long, value_parser = prefixes(), default_value = "figure-7")]
    prefixes: Prefixes,
    /// Reach the verdict without Theorem 5.1
    #[arg(long)]
    search: bool,
    /// The most initial states; a larger universe is sampled
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STATES,
        value_parser = RangedU64ValueParser::<usize>::new().range(2..=1_000_000))]
    states: usize,
    /// The most steps of each run
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: usize,
    /// The time after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Allowance,
    #[command(flatten)]
    printed: AsPrinted,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        let late = (late::knowledge as _, Exit::Undecided);
        answer_in_time(&self.file, self.seconds, out, late, |source, program, watch, out| {
            self.answer(source, program, watch, out)
        })
    }

    fn answer(
        &self,
        source: Source,
        mut program: Program,
        watch: &Watch,
        out: &mut Output,
    ) -> Result<Exit, Refusal> {
        needs_main(&source, &program, "knowledge")?;
        self.set.iter().try_for_each(|setting| start::set(&mut program, setting))?;
        let attacker = self.attacker.as_ref().map(|text| start::attacker(&program, text));
        let options = Options {
            reading: self.printed.reading(),
            prefixes: self.prefixes,
            attacker: attacker.transpose()?,
            most_states: self.states,
            fuel: self.fuel,
            use_theorem: !self.search,
            budget: watch.deadline.time_left(),
        };
        let report =
            analyse(&program, options).map_err(|limit| Refusal::new(&source, limit.into()))?;
        let shown = KnowledgeReport { file: &source.name, program: &program, report: &report };
        let words = if out.json { shown.json().to_string() } else { shown.text() };
        watch.call_off();
        out.line(words);
        Ok(match report.verdict {
            KnowledgeVerdict::Insecure => Exit::No,
            verdict if verdict.is_secure() && report.warnings().is_empty() => Exit::Yes,
            _ => Exit::Undecided,
        })
    }
}
