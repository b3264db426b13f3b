//! `whr run`

mod stream;
mod words;

use super::destination::Destination;
use super::flags::AsPrinted;
use super::output::{Exit, Output, Refusal, load};
use super::start;
use crate::execution::machine::{Ending, Fuel, Halt, View};
use crate::output::recording::Recording;
use crate::output::{html, latex};
use crate::surface::{Diagnostic, Program, Source};
use crate::typing::attempt;
use std::path::PathBuf;
use stream::{Format, Stream};
use whr_spec::{Checker, Type};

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
    /// Stop after this many steps [default: 20,000,000, or fewer if they are costly]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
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
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let page = start::page(self.html.as_deref(), std::slice::from_ref(&self.file))?;
        let (source, mut program) = load(&self.file)?;
        self.set.iter().try_for_each(|setting| start::set(&mut program, setting))?;
        let attacker =
            self.attacker.as_ref().map(|text| start::attacker(&program, text)).transpose()?;
        let run = start::run(&source, &program, self.printed.reading())?;
        let (view, fuel) =
            (View::new(&program, attacker), self.fuel.map_or(Fuel::Default, Fuel::Steps));
        let format = match (out.json, self.latex) {
            (true, _) => Format::Json,
            (false, true) => Format::Nothing,
            (false, false) => Format::Text,
        };
        let ty = attacker.and_then(|_| result_type(&program));
        let mut stream = Stream::new(out, format, view.clone(), page.is_some());
        let Some(ending) = stream.run(&source.name, &run, fuel, self.steps, ty.as_ref()) else {
            return Ok(Exit::Undecided);
        };

        let record = |most| Recording::new(view.clone(), run.clone(), &ending, most);
        let mut error = ending.refusal().map(|diagnostic| (source.name.as_str(), diagnostic));
        let latex = (self.latex && error.is_none())
            .then(|| latex::trace(&source, &record(latex::MOST_STEPS), self.steps));
        if let Some(page) = page.filter(|_| error.is_none()) {
            error = write_page(&page, &source, &record(html::MOST_STEPS));
        }
        stream.finish(latex, error.as_ref().map(|(_, diagnostic)| diagnostic));
        if let Some((name, diagnostic)) = error {
            out.error_line(diagnostic.render(&Source::new(name, "")));
            return Ok(Exit::Refused);
        }
        Ok(exit(&ending))
    }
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
fn result_type(program: &Program) -> Option<Type> {
    program.ty.clone().or_else(|| {
        let checker = Checker::new(&program.signature);
        let inferred = attempt(checker, &program.context, &program.main, None).ok()?;
        Some(inferred.derivation.ty.clone())
    })
}

fn exit(ending: &Ending) -> Exit {
    match ending.halt {
        Halt::Value => Exit::Yes,
        Halt::Stuck => Exit::No,
        Halt::OutOfFuel => Exit::Undecided,
        Halt::Past(_) | Halt::OutOfMemory => Exit::Refused,
    }
}
