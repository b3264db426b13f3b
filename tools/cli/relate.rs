//! `whr relate`

use super::flags::{Strictly, seconds};
use super::start;
use super::streams::{Exit, Output, Refusal, parsed, read};
use super::watchdog::{Watch, watched};
use crate::limits::Allowance;
use crate::output::text::late;
use crate::output::text::verdict::relate::{Related, explain};
use crate::output::witness::{Detail, SourceFile};
use crate::security::check::Verdict;
use crate::security::check::relate::{Options, relate};
use crate::surface::{Diagnostic, Source};
use std::path::{Path, PathBuf};
use whr_relations::Sides;
use whr_spec::Reading;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 related, 1 unrelated, 3 unknown, 2 a bad call or file.")]
pub struct Args {
    /// The `.whr` file of the left run, or `-` for standard input
    left: PathBuf,
    /// The file of the right run, with the same declarations and type
    right: PathBuf,
    /// Ask about this attacker alone: an actor and the locks that it holds, as in `a` or `a:s,t`
    #[arg(long, value_name = "ATTACKER")]
    attacker: Option<String>,
    #[command(flatten)]
    strictly: Strictly,
    /// The time after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Allowance,
    /// Show every round of a witness, with its clause
    #[arg(long)]
    rounds: bool,
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        if [&self.left, &self.right] == [Path::new("-"); 2] {
            let error = Diagnostic::new("standard input can be only one of the two files");
            return Err(Refusal::about("-", error));
        }
        let sources = [read(&self.left)?, read(&self.right)?];
        let (names, mut own_out) = (sources.each_ref().map(|it| it.name.clone()), out.clone());
        let answer = watched(self.seconds, move |watch| self.answer(sources, watch, &mut own_out));
        answer.unwrap_or_else(|| {
            out.line(late::relate(&names, out.json));
            Ok(Exit::Undecided)
        })
    }

    fn answer(
        &self,
        [left, right]: [Source; 2],
        watch: &Watch,
        out: &mut Output,
    ) -> Result<Exit, Refusal> {
        let loaded = Sides::new((parsed(&left)?, left), (parsed(&right)?, right));
        let files =
            loaded.map(|(program, source)| SourceFile { source, program, type_error: None });
        let attacker = self.attacker.as_ref().map(|text| start::attacker(files.left.program, text));
        let options = Options {
            reading: self.strictly.apply(Reading::CORRECTED),
            attacker: attacker.transpose()?,
            budget: watch.deadline.time_left(),
        };
        let report = relate(files.map(|file| file.program), options).map_err(|why| {
            let (side, diagnostic) = explain(files, &why);
            Refusal::new(files[side].source, diagnostic)
        })?;
        watch.call_off();
        let related = Related { files, options, report: &report };
        match out.json {
            true => out.line(related.json()),
            false => {
                out.line(related.text(if self.rounds { Detail::Rounds } else { Detail::Folded }))
            }
        }
        Ok(match report.verdict {
            Verdict::Secure(_) => Exit::Yes,
            Verdict::Insecure(_) => Exit::No,
            Verdict::Unknown(_) => Exit::Undecided,
        })
    }
}
