//! `whr run`

mod client;

use super::destination::Destination;
use super::flags::{AsPrinted, seconds};
use super::start;
use super::streams::{Exit, Output, Refusal, needs_main};
use super::watchdog::{Watch, answer_in_time};
use crate::execution::machine::{Fuel, Halt};
use crate::execution::plain::AtHand;
use crate::limits::{Allowance, Deadline};
use crate::output::recording::Recording;
use crate::output::run::{Format, RunView, Stream, Summary};
use crate::output::text::late;
use crate::output::{html, latex};
use crate::security::check::{Options, proved_type};
use crate::surface::{Diagnostic, Program, Source};
use crate::typing::Solved;
use std::path::PathBuf;
use std::time::Duration;
use unicode_normalization::UnicodeNormalization;
use whr_spec::{Checker, Lock, Type};

/// Where inference finds no type for `main`, the prover may look for one for so long.
const MOST_TIME_FOR_A_TYPE: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 a value, 1 stuck, 3 out of fuel or time, 2 a bad call or file."
)]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Start a `var` or a `loc` from another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Start with these locks open too
    #[arg(long, value_name = "LOCK", value_delimiter = ',')]
    open: Vec<String>,
    #[command(flatten)]
    afterwards: client::GivenFlags,
    /// Show only what this attacker sees
    #[arg(long, value_name = "ACTOR[:LOCK,...]")]
    attacker: Option<String>,
    /// Show each step, with its rules
    #[arg(long)]
    steps: bool,
    /// Stop after this many steps [default: 20,000,000, or fewer if they are costly]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Stop after this long
    #[arg(long, value_parser = seconds)]
    seconds: Option<Allowance>,
    #[command(flatten)]
    printed: AsPrinted,
    /// Also write a page on which to step through the run
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the run as LaTeX, for the package mathpartir
    #[arg(long)]
    latex: bool,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        let page = start::page(self.html.as_deref(), std::slice::from_ref(&self.file))?;
        let (seconds, late) = (self.seconds.unwrap_or(Allowance::UNLIMITED), late::run as _);
        answer_in_time(
            &self.file,
            seconds,
            out,
            (late, Exit::Undecided),
            |source, program, watch, out| self.answer(source, program, page, watch, out),
        )
    }

    fn answer(
        &self,
        source: Source,
        mut program: Program,
        page: Option<Destination>,
        watch: &Watch,
        out: &mut Output,
    ) -> Result<Exit, Refusal> {
        let deadline = watch.deadline;
        if self.afterwards.is_empty() {
            needs_main(&source, &program, "run")?;
        }
        self.set.iter().try_for_each(|setting| start::set(&mut program, setting))?;
        let attacker =
            self.attacker.as_ref().map(|text| start::attacker(&program, text)).transpose()?;
        let needs_a_type = attacker.is_some() || !self.afterwards.is_empty();
        let ty = needs_a_type.then(|| result_type(&program, deadline)).flatten();
        let AtHand { term, ty } = self.afterwards.after_main(&program, ty)?;
        program.main = term;
        let mut run = start::run(&source, &program, self.printed.reading())?;
        for name in &self.open {
            run.locks = run.locks.with(lock(&program, name)?);
        }
        let (view, fuel) = (
            RunView::new(&program, attacker, run.locks),
            self.fuel.map_or(Fuel::Default, Fuel::Steps),
        );
        let format = match (out.json, self.latex) {
            (true, _) => Format::Json,
            (false, true) => Format::Nothing,
            (false, false) => Format::Text,
        };
        let mut print = |text: &str| {
            watch.call_off();
            out.write(text);
            out.flush();
            !out.is_closed()
        };
        let mut stream = Stream::new(&mut print, format, view.clone(), page.is_some());
        let Some(summary) =
            stream.run(&source.name, &run, (fuel, deadline), self.steps, ty.as_ref())
        else {
            return Ok(Exit::Undecided);
        };

        let record = |most| Recording::new(view.clone(), run.clone(), &summary, most);
        let mut error = summary.refusal().map(|diagnostic| (source.name.as_str(), diagnostic));
        let latex = (self.latex && error.is_none())
            .then(|| latex::trace(&source, &record(latex::MOST_STEPS), self.steps));
        if let Some(page) = page.filter(|_| error.is_none()) {
            watch.call_off();
            error = write_page(&page, &source, &record(html::MOST_STEPS));
        }
        stream.finish(latex, error.as_ref().map(|(_, diagnostic)| diagnostic));
        if let Some((name, diagnostic)) = error {
            out.error_line(diagnostic.render(&Source::new(name, "")));
            return Ok(Exit::Refused);
        }
        Ok(exit(&summary))
    }
}

fn lock(program: &Program, name: &str) -> Result<Lock, Refusal> {
    let (name, known) = (String::from_iter(name.trim().nfc()), &program.names.locks);
    program.names.find_lock(&name).ok_or_else(|| {
        let error = Diagnostic::new(format!("the file has no lock named `{name}`"));
        Refusal::about("--open", error.suggest(&name, known.iter().map(String::as_str)))
    })
}

fn write_page(
    page: &Destination,
    source: &Source,
    recording: &Recording<'_>,
) -> Option<(&'static str, Diagnostic)> {
    let written = page.write(&html::run_page(source, recording));
    written.err().map(|diagnostic| ("--html", diagnostic))
}

/// The type that `whr check` would judge the result at.
fn result_type(program: &Program, deadline: Deadline) -> Option<Type> {
    let inferred = || {
        let checker = Checker::new(&program.signature);
        Some(Solved::new(deadline, checker, &program.context, &program.main, None).ok()?.ty())
    };
    let proved = || {
        // Without `--seconds` this is in work, so that a run is shown alike on a busy machine.
        let budget = deadline.share(0.5).time_left().at_most(MOST_TIME_FOR_A_TYPE);
        proved_type(program, Options { budget, ..Options::default() })
    };
    program.ty.clone().or_else(inferred).or_else(proved)
}

fn exit(summary: &Summary) -> Exit {
    match summary.halt {
        Halt::Value => Exit::Yes,
        Halt::Stuck => Exit::No,
        Halt::OutOfFuel | Halt::OutOfTime => Exit::Undecided,
        Halt::Past(_) | Halt::OutOfMemory => Exit::Refused,
    }
}
