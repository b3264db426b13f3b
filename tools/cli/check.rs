//! `whr check`

use super::flags::{AsPrinted, RelationFlags, Waive, seconds};
use super::folders::{is_folder, programs_at};
use super::start;
use super::streams::{self, Exit, Output, Refusal};
use super::watchdog::watched;
use crate::limits::Allowance;
use crate::output::html::{self, Section};
use crate::output::latex;
use crate::output::text::suite::{Counted, ExpectedAndFound, totals};
use crate::output::text::verdict::CheckedFile;
use crate::output::text::{late, type_error};
use crate::output::witness::Detail;
use crate::security::check::{Options, Progress, check_noting};
use crate::security::expectation::Expectation;
use crate::security::libraries::Shelf;
use crate::surface::{Program, Source};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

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
    relation: RelationFlags,
    /// Show every round of a witness, with the clauses of Figure 5 and the step index
    #[arg(long)]
    rounds: bool,
    /// The time for each file, after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Allowance,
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

/// What the watchdog has to go by, if the work on a file is late.
struct Underway {
    source: Source,
    program: OnceLock<Program>,
    progress: Progress,
}

/// What became of one file.
struct Done {
    exit: Exit,
    counted: Counted,
    section: Option<Section>,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        let files = Vec::from_iter(self.files.iter().flat_map(|path| programs_at(path)));
        let inputs = Vec::from_iter(files.iter().flatten().cloned());
        let page = start::page(self.html.as_deref(), &inputs)?;
        let (mut exit, mut counted, mut sections) = (Exit::Yes, Vec::new(), Vec::new());
        let shelf = Arc::default();
        for file in files {
            let done =
                file.and_then(|file| self.one(&file, &shelf, out)).unwrap_or_else(|refusal| Done {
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
            // The page may go where the output does.
            out.flush();
            page.write(&html::check_page(&sections)).map_err(start::bad_page)?;
        }
        Ok(exit)
    }

    fn one(
        &'static self,
        file: &Path,
        shelf: &Arc<Shelf>,
        out: &mut Output,
    ) -> Result<Done, Refusal> {
        let options = Options {
            reading: self.relation.apply(self.printed.reading()),
            waivers: self.waive.waivers(),
            semantic_only: self.semantic,
            literal: self.relation.literal,
            budget: self.seconds,
        };
        let (source, (program, progress)) = (streams::read(file)?, Default::default());
        let underway = Arc::new(Underway { source, program, progress });
        let (shared, shelf, mut own_out) = (underway.clone(), shelf.clone(), out.clone());
        let done = watched(self.seconds, move |watch| {
            let Underway { source, program, progress } = &*shared;
            let parsed = streams::parsed(source)?;
            let program = program.get_or_init(|| parsed);
            let expected = self.expected(source, program, options)?;
            let budget = watch.deadline.time_left();
            let report = check_noting(progress, &shelf, program, Options { budget, ..options })
                .map_err(|limit| Refusal::new(source, type_error::explain(program, &limit)))?;
            watch.call_off();
            Ok(self.show(
                CheckedFile { source, program, options, report: &report },
                expected,
                &mut own_out,
            ))
        });
        done.unwrap_or_else(|| {
            let Underway { source, program, progress } = &*underway;
            let Some(program) = program.get() else { return Ok(self.show_unparsed(source, out)) };
            let (expected, report) =
                (self.expected(source, program, options)?, &progress.report(program));
            Ok(self.show(CheckedFile { source, program, options, report }, expected, out))
        })
    }

    fn expected(
        &self,
        source: &Source,
        program: &Program,
        options: Options,
    ) -> Result<Option<Expectation>, Refusal> {
        let expected = self.expect.then(|| Expectation::of(&source.text, program, options.reading));
        expected.transpose().map_err(|error| Refusal::new(source, error))
    }

    fn show_unparsed(&self, Source { name, .. }: &Source, out: &mut Output) -> Done {
        match late::check(name, out.json) {
            words if out.json => out.line(words),
            words if self.latex => out.error_line(words),
            words => out.paragraph(words),
        }
        out.flush();
        let section = Some(Section::late(name.clone(), &late::unparsed()));
        Done { exit: Exit::Undecided, counted: Counted::Unknown, section }
    }

    fn show(
        &self,
        checked: CheckedFile<'_>,
        expected: Option<Expectation>,
        out: &mut Output,
    ) -> Done {
        let comparison = expected.map(|expected| ExpectedAndFound {
            found: expected.found_in(checked.report),
            expected,
        });
        self.print(&checked, comparison.as_ref(), out);
        let counted = Counted::of(checked.report, comparison.as_ref());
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
        Done { exit, counted, section: self.html.as_ref().map(|_| Section::of(&checked)) }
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
