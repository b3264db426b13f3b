//! `whr repair`

mod target;

use super::flags::seconds;
use super::streams::{Exit, Output, Refusal, needs_main};
use super::watchdog::{Watch, answer_in_time};
use crate::limits::Allowance;
use crate::output::text::repair::{RepairReport, paths_are_as_they_were};
use crate::output::text::verdict::CheckedFile;
use crate::output::text::{late, type_error};
use crate::repair::{DEFAULT_NODES, Options, RepairOutcome, repair};
use crate::security::check;
use crate::surface::{Program, Source};
use std::path::{Path, PathBuf};
use target::Target;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 repaired or typed already, 1 not, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Write the program to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file by its repair
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    /// The time for the whole call
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Allowance,
    /// How many nodes the e-graph may have
    #[arg(long, default_value_t = DEFAULT_NODES)]
    nodes: usize,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        let late = (late::repair as _, Exit::No);
        answer_in_time(&self.file, self.seconds, out, late, |source, program, watch, out| {
            self.answer(source, program, watch, out)
        })
    }

    fn answer(
        &self,
        source: Source,
        program: Program,
        watch: &Watch,
        out: &mut Output,
    ) -> Result<Exit, Refusal> {
        let deadline = watch.deadline;
        needs_main(&source, &program, "repair")?;
        let target = self.target(&source)?;
        let options = Options { nodes: self.nodes, budget: deadline.time_left() };
        let (report, outcome) = repair(&source, &program, options)
            .map_err(|limit| Refusal::new(&source, type_error::explain(&program, &limit)))?;
        let options = check::Options { budget: deadline.time_left(), ..Default::default() };
        let checked = CheckedFile { source: &source, program: &program, options, report: &report };
        let mut shown =
            RepairReport { checked, outcome: &outcome, nodes: self.nodes, written: None };
        let file = shown.program();
        let is_to_write = |target: &&Target| {
            file.is_some() && !(target.is_in_place() && matches!(outcome, RepairOutcome::Typed))
        };
        let to_write = target.as_ref().filter(is_to_write);
        shown.written = to_write.map(|target| target.name().display().to_string());
        let words = match &file {
            _ if out.json => shown.json().to_string(),
            Some(_) => shown.remark(),
            None => shown.failure(),
        };
        watch.call_off();

        if let Some((target, file)) = to_write.zip(file.as_ref()) {
            target.write(file).map_err(|error| Refusal::about(self.flag(), error))?;
        }
        match &file {
            Some(file) if !out.json => {
                if target.is_none() {
                    out.write(file);
                }
                out.error_line(words);
            }
            _ => out.line(words),
        }
        if let Some(target) = to_write.filter(|target| target.strands_the_uses_of(&source)) {
            out.error_line(paths_are_as_they_were(target.name(), &source));
        }
        Ok(if file.is_some() { Exit::Yes } else { Exit::No })
    }

    /// `None` for standard output.
    fn target(&self, source: &Source) -> Result<Option<Target>, Refusal> {
        let target = match self.output.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => Some(Target::other(path, &self.file, source)),
            None => self.in_place.then(|| Target::in_place(source)),
        };
        target.transpose().map_err(|error| Refusal::about(self.flag(), error))
    }

    fn flag(&self) -> &'static str {
        if self.in_place { "--in-place" } else { "-o" }
    }
}
