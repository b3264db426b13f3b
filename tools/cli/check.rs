//! `whr check`

use super::flags::{AsPrinted, Waive, seconds};
use super::output::{Exit, Output, Refusal, load};
use super::start;
use crate::output::html::{self, Section};
use crate::output::latex;
use crate::output::text::type_error;
use crate::output::text::verdict::Checked;
use crate::security::check::{Options, Verdict, check};
use crate::surface::Source;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[command(
    after_help = "Exit code: 0 secure, 1 insecure, 3 unknown or a warning, 2 a bad call or file."
)]
pub struct Args {
    /// `.whr` files, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Reach the verdict without typing
    #[arg(long)]
    semantic: bool,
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

impl Args {
    pub fn run(&self, out: &mut Output) -> Exit {
        self.all(out).unwrap_or_else(|refusal| out.refuse(&refusal))
    }

    fn all(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let page = start::page(self.html.as_deref(), &self.files)?;
        let (mut exit, mut sections) = (Exit::Yes, Vec::new());
        for file in &self.files {
            let (own, section) = self.one(file, out).unwrap_or_else(|refusal| {
                let section = Section::refused(Source::name_of(file), &refusal.rendered());
                (out.refuse(&refusal), Some(section))
            });
            exit = exit.max(own);
            sections.extend(section);
        }
        if let Some(page) = page {
            page.write(&html::check_page(&sections)).map_err(start::bad_page)?;
        }
        Ok(exit)
    }

    fn one(&self, file: &Path, out: &mut Output) -> Result<(Exit, Option<Section>), Refusal> {
        let (source, program) = load(file)?;
        let options = Options {
            reading: self.printed.reading(),
            waivers: self.waive.waivers(),
            semantic_only: self.semantic,
            budget: self.seconds,
        };
        let report = check(&program, options)
            .map_err(|limit| Refusal::new(&source, type_error::explain(&program, &limit)))?;
        let checked = Checked { source: &source, program: &program, options, report: &report };
        match self.latex.then(|| latex::verdict(&checked)) {
            latex if out.json => out.line(latex::beside(checked.json(), latex)),
            Some(latex) => out.write(latex),
            None => out.line(checked.text()),
        }
        out.flush();
        let exit = match report.verdict {
            Verdict::Insecure(_) => Exit::No,
            Verdict::Secure(_) if report.masked_leak.is_none() => Exit::Yes,
            _ => Exit::Undecided,
        };
        Ok((exit, self.html.as_ref().map(|_| Section::of(&checked))))
    }
}
