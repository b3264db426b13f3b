//! `whr check`

use super::flags::{AsPrinted, Waive, seconds};
use super::output::{Exit, Output, Refusal, load};
use crate::check::{Options, Verdict, check};
use crate::report::type_error;
use crate::report::verdict::Checked;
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
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Exit {
        let exits = self
            .files
            .iter()
            .map(|file| self.one(file, out).unwrap_or_else(|refusal| out.refuse(&refusal)));
        exits.max().unwrap_or(Exit::Yes)
    }

    fn one(&self, file: &Path, out: &mut Output) -> Result<Exit, Refusal> {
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
        out.line(if out.json { checked.json().to_string() } else { checked.text() });
        out.flush();
        Ok(match report.verdict {
            Verdict::Insecure(_) => Exit::No,
            Verdict::Secure(_) if report.masked_leak.is_none() => Exit::Yes,
            _ => Exit::Undecided,
        })
    }
}
