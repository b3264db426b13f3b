//! `whr check`

use super::backstop::Backstop;
use super::flags::{AsPrinted, Strictly, Waive, seconds};
use super::folders::{is_folder, programs_at};
use super::start;
use super::streams::{Exit, Output, Refusal, load};
use crate::output::html::{self, Section};
use crate::output::latex;
use crate::output::text::suite::{Counted, ExpectedAndFound, totals};
use crate::output::text::verdict::CheckedFile;
use crate::output::text::{late, type_error};
use crate::output::witness::Detail;
use crate::security::check::{Options, check};
use crate::security::expectation::Expectation;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 secure, 1 insecure, 3 unknown or a warning, 2 a bad call or file."
)]
pub struct Args {
    /// `.whr` files, folders of them, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Hold each file to its `-- expect:` line; exit with 0 if all are as expected
    #[arg(long)]
    expect: bool,
    /// Reach the verdict without typing
    #[arg(long)]
    semantic: bool,
    #[command(flatten)]
    strictly: Strictly,
    /// Show every round of a witness, with the clauses of Figure 5 and the step index
    #[arg(long)]
    rounds: bool,
    /// The time for each file, after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Duration,
    #[command(flatten)]
    waive: Waive,
    #[command(flatten)]
    printed: AsPrinted,
    /// Also write a page with each verdict, and each witness as two runs side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print each verdict and its witness as LaTeX
    #[arg(long)]
    latex: bool,
}

/// What became of one file.
struct Done {
    exit: Exit,
    counted: Counted,
    section: Option<Section>,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let files = Vec::from_iter(self.files.iter().flat_map(|path| programs_at(path)));
        let inputs = Vec::from_iter(files.iter().flatten().cloned());
        let page = start::page(self.html.as_deref(), &inputs)?;
        let (mut exit, mut counted, mut sections) = (Exit::Yes, Vec::new(), Vec::new());
        for file in files {
            let done = file.and_then(|file| self.one(&file, out)).unwrap_or_else(|refusal| Done {
                exit: out.refuse(&refusal),
                counted: Counted::Refused,
                section: Some(Section::refused(refusal.name().into(), &refusal.rendered())),
            });
            exit = exit.max(done.exit);
            counted.push(done.counted);
            sections.extend(done.section);
        }
        if self.expect || self.files.iter().any(|path| is_folder(path)) {
            match out.json || self.latex {
                true => out.error_line(totals(counted)),
                false => out.paragraph(totals(counted)),
            }
        }
        if let Some(page) = page {
            page.write(&html::check_page(&sections)).map_err(start::bad_page)?;
        }
        Ok(exit)
    }

    fn one(&self, file: &Path, out: &mut Output) -> Result<Done, Refusal> {
        // The backstop ends the process, so it is only for a call that has nothing else to do.
        let has_more_to_do = self.expect || self.latex || self.html.is_some();
        let (source, program, backstop) = if self.files == [file] && !has_more_to_do {
            let (source, program, backstop) =
                Backstop::load(file, self.seconds, out, (late::check, Exit::Undecided))?;
            (source, program, Some(backstop))
        } else {
            load(file).map(|(source, program)| (source, program, None))?
        };
        let options = Options {
            reading: self.strictly.apply(self.printed.reading()),
            waivers: self.waive.waivers(),
            semantic_only: self.semantic,
            budget: backstop.as_ref().map_or(self.seconds, |it| it.deadline.time_left()),
        };
        let expected = self.expect.then(|| Expectation::stated_in(&source.text, options.reading));
        let expected = expected.transpose().map_err(|error| Refusal::new(&source, error))?;
        let report = check(&program, options)
            .map_err(|limit| Refusal::new(&source, type_error::explain(&program, &limit)))?;
        drop(backstop);
        let checked = CheckedFile { source: &source, program: &program, options, report: &report };
        let comparison = expected
            .map(|expected| ExpectedAndFound { found: expected.found_in(&report), expected });
        self.print(&checked, comparison.as_ref(), out);
        let counted = Counted::of(&report, comparison.as_ref());
        let exit = match counted {
            Counted::Secure | Counted::AsExpected => Exit::Yes,
            Counted::NotAsExpected
                if comparison.is_some_and(|it| it.expected.is_left_open_by(&it.found)) =>
            {
                Exit::Undecided
            }
            Counted::Insecure | Counted::NotAsExpected => Exit::No,
            Counted::Warned | Counted::Unknown => Exit::Undecided,
            Counted::Refused => Exit::Refused,
        };
        Ok(Done { exit, counted, section: self.html.as_ref().map(|_| Section::of(&checked)) })
    }

    fn print(
        &self,
        checked: &CheckedFile<'_>,
        comparison: Option<&ExpectedAndFound>,
        out: &mut Output,
    ) {
        let (file, detail) =
            (&checked.source.name, if self.rounds { Detail::Rounds } else { Detail::Folded });
        match (self.latex.then(|| latex::verdict(checked, detail)), comparison) {
            (latex, None) if out.json => out.line(latex::beside(checked.json(), latex)),
            (latex, Some(it)) if out.json => {
                out.line(it.beside(latex::beside(checked.json(), latex)))
            }
            (Some(latex), _) => {
                out.write(latex);
                comparison.into_iter().for_each(|it| out.error_line(it.text(file)));
            }
            (None, None) => out.paragraph(checked.text_in(detail)),
            (None, Some(it)) if it.is_met() => out.paragraph(it.text(file)),
            (None, Some(it)) => out.paragraph([it.text(file), checked.text_in(detail)].join("\n")),
        }
        out.flush();
    }
}
