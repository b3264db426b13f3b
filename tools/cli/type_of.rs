//! `whr type`

use super::destination::Destination;
use super::flags::{Waive, seconds};
use super::start;
use super::streams::{Exit, Output, Refusal, needs_main};
use super::watchdog::{Watch, answer_in_time};
use crate::limits::Allowance;
use crate::output::text::typing::Typing;
use crate::output::text::{late, type_error};
use crate::output::{html, latex};
use crate::surface::{Program, Source};
use crate::typing::{Attempt, TypeError, attempt_before};
use std::iter::once;
use std::path::PathBuf;
use whr_spec::Checker;

/// To print a step of a derivation.
const WORK_OF_A_LINE: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 typed, 1 not typed, 3 out of time, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Print the derivation, each conclusion above its premises
    #[arg(long)]
    derivation: bool,
    #[command(flatten)]
    waive: Waive,
    /// Also write a page with the derivation as a tree that folds
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the term and its derivation as LaTeX, for the package mathpartir
    #[arg(long)]
    latex: bool,
    /// Give up after this long
    #[arg(long, value_parser = seconds)]
    seconds: Option<Allowance>,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        let page = start::page(self.html.as_deref(), std::slice::from_ref(&self.file))?;
        let (seconds, late) = (self.seconds.unwrap_or(Allowance::UNLIMITED), late::typing as _);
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
        program: Program,
        page: Option<Destination>,
        watch: &Watch,
        out: &mut Output,
    ) -> Result<Exit, Refusal> {
        needs_main(&source, &program, "type")?;
        let checker = Checker::new(&program.signature).waiving(self.waive.waivers());
        let deadline = watch.deadline;
        let attempt =
            attempt_before(deadline, checker, &program.context, &program.main, program.ty.as_ref());
        watch.call_off();
        let result = match attempt {
            Ok(Attempt { derivation, error: None }) => Ok(derivation),
            Ok(Attempt { derivation, error: Some(error) }) => Err((error, Some(derivation))),
            Err(limit @ TypeError::Limit { .. }) => {
                return Err(Refusal::new(&source, type_error::explain(&program, &limit)));
            }
            Err(TypeError::OutOfTime) => {
                out.line(late::typing(&source.name, out.json));
                return Ok(Exit::Undecided);
            }
            Err(error) => Err((error, None)),
        };
        let typing = Typing { source: &source, program: &program, checker, result };
        if let Some(page) = page {
            page.write(&html::type_page(&typing)).map_err(start::bad_page)?;
        }
        let latex = self.latex.then(|| latex::typing(&typing));
        let mut is_cut = false;
        let steps = typing.steps().take_while(|_| {
            is_cut = self.derivation && deadline.has_passed_after(WORK_OF_A_LINE);
            self.derivation && !is_cut
        });
        if out.json {
            let steps = Vec::from_iter(steps.map(|step| step.json(&program)));
            let json = typing.json((self.derivation && !is_cut).then_some(steps));
            out.line(latex::beside(json, latex));
        } else {
            match latex {
                Some(latex) => out.write(latex),
                None => out.lines(once(typing.text()).chain(steps.map(|step| step.text(&program)))),
            }
            typing.remarks().iter().for_each(|remark| out.error_line(remark));
        }
        if is_cut {
            out.error_line(late::derivation());
            return Ok(Exit::Undecided);
        }
        Ok(if typing.result.is_ok() { Exit::Yes } else { Exit::No })
    }
}
