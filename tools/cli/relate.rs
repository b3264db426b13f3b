//! `whr relate`

use super::certify::{Certifier, FileResult, Inquiry, NamedFile, exit_of, used_files};
use super::flags::{RelationFlags, seconds};
use super::start;
use super::streams::{Exit, Output, Refusal, needs_main, parsed, read};
use super::watchdog::{Watch, watched};
use crate::limits::Allowance;
use crate::output::coq;
use crate::output::text::late;
use crate::output::text::verdict::relate::{Related, explain};
use crate::output::witness::{Detail, SourceFile};
use crate::security::certificate::RelatedPair;
use crate::security::check::Verdict;
use crate::security::check::relate::{Options, relate};
use crate::surface::{Diagnostic, Source};
use serde_json::Value;
use std::path::{Path, PathBuf};
use whr_relations::Sides;
use whr_spec::Reading;

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 related, 1 unrelated, 3 unknown, 2 a bad call or file. \
                        With --certify, related but with no certificate is 3.")]
pub struct Args {
    /// The `.whr` file of the left run, or `-` for standard input
    left: PathBuf,
    /// The file of the right run, with the same declarations and type
    right: PathBuf,
    /// Ask about this attacker alone: an actor and the locks that it holds, as in `a` or `a:s,t`
    #[arg(long, value_name = "ATTACKER")]
    attacker: Option<String>,
    #[command(flatten)]
    relation: RelationFlags,
    /// The time after which the verdict is `unknown`
    #[arg(long, value_parser = seconds, default_value = "10")]
    seconds: Allowance,
    /// Show every round of a witness, with its clause
    #[arg(long)]
    rounds: bool,
    /// If they are related, write the proof for Coq into this folder, as `whr certify` does
    #[arg(long, value_name = "DIR", conflicts_with_all = ["variation", "literal"])]
    certify: Option<PathBuf>,
}

/// A verdict as it is printed.
enum Rendered {
    Text(String),
    Json(Value),
}

impl Args {
    pub fn run(&'static self, out: &mut Output) -> Result<Exit, Refusal> {
        if [&self.left, &self.right] == [Path::new("-"); 2] {
            let error = Diagnostic::new("standard input can be only one of the two files");
            return Err(Refusal::about("-", error));
        }
        let inquiry = Inquiry {
            files: vec![NamedFile::at(&self.left), NamedFile::at(&self.right)],
            attacker: self.attacker.clone(),
            part: None,
            reading: self.relation.apply(Reading::CORRECTED),
        };
        let Some(root) = &self.certify else {
            let sources = [read(&self.left)?, read(&self.right)?];
            let (exit, rendered, _) = self.answer(&inquiry, sources, out.json)?;
            match rendered {
                Rendered::Text(text) => out.line(text),
                Rendered::Json(json) => out.line(json),
            }
            return Ok(exit);
        };
        let mut certifier = Certifier::open(root, "--certify", Some(self.seconds), out)?;
        let answer = certifier.file(&inquiry, |sources| {
            let (exit, rendered, found) = self.answer(&inquiry, sources, out.json)?;
            Ok((found.unwrap_or(FileResult::late("unknown", None)), (exit, rendered)))
        });
        let exit = answer.map(|(found, filed, (exit, rendered))| {
            let certified = found.shown("", &filed);
            match rendered {
                Rendered::Text(text) => out.line(certified.after_text(&text)),
                Rendered::Json(json) => out.line(certified.added_to_json(json)),
            }
            exit.max(exit_of(&filed))
        });
        let exit = exit.unwrap_or_else(|refusal| out.refuse(&refusal));
        certifier.close(exit == Exit::Yes, out);
        Ok(exit)
    }

    fn answer(
        &'static self,
        inquiry: &Inquiry,
        sources: [Source; 2],
        as_json: bool,
    ) -> Result<(Exit, Rendered, Option<FileResult>), Refusal> {
        let names = sources.each_ref().map(|it| it.name.clone());
        let answer =
            decided(inquiry, sources, self.seconds, self.relation.literal, move |related| {
                let exit = match related.report.verdict {
                    Verdict::Secure(_) => Exit::Yes,
                    Verdict::Insecure(_) => Exit::No,
                    Verdict::Unknown(_) => Exit::Undecided,
                };
                let detail = if self.rounds { Detail::Rounds } else { Detail::Folded };
                let rendered = if as_json {
                    Rendered::Json(related.json())
                } else {
                    Rendered::Text(related.text(detail))
                };
                (exit, rendered, self.certify.is_some().then(|| certificate(related)))
            });
        answer.unwrap_or_else(|| {
            let rendered = match as_json {
                true => Rendered::Json(late::relate_json(&names)),
                false => Rendered::Text(late::relate(&names)),
            };
            Ok((Exit::Undecided, rendered, None))
        })
    }
}

/// The work on a question that was asked in an earlier call.
pub fn certified_anew(
    inquiry: &Inquiry,
    sources: [Source; 2],
    seconds: Allowance,
) -> Result<FileResult, Refusal> {
    decided(inquiry, sources, seconds, false, certificate)
        .unwrap_or(Ok(FileResult::late("unknown", None)))
}

fn certificate(related @ Related { files, options, report }: &Related<'_>) -> FileResult {
    let pair = RelatedPair::of(files.map(|it| it.program), options.attacker, report);
    let names = files.map(|it| it.source.name.as_str());
    let text = pair.and_then(|pair| coq::pair::certificate(names, files.left.program, &pair));
    let missing = text.as_ref().err().map(|missing| (None, missing.clone()));
    let uses = used_files(files.left.source.used().iter().chain(files.right.source.used()));
    FileResult { text: text.ok(), missing, uses, ..FileResult::late(related.verdict(), None) }
}

/// What `then` makes of the verdict, unless that is late.
fn decided<T: Send + 'static>(
    inquiry: &Inquiry,
    [left, right]: [Source; 2],
    seconds: Allowance,
    literal: bool,
    then: impl FnOnce(&Related<'_>) -> T + Send + 'static,
) -> Option<Result<T, Refusal>> {
    let Inquiry { attacker, reading, .. } = inquiry.clone();
    watched(seconds, move |watch: &Watch| {
        let loaded = Sides::new((parsed(&left)?, left), (parsed(&right)?, right));
        let files =
            loaded.map(|(program, source)| SourceFile { source, program, type_error: None });
        [files.left, files.right]
            .iter()
            .try_for_each(|it| needs_main(it.source, it.program, "relate"))?;
        let attacker = attacker.map(|text| start::attacker(files.left.program, &text));
        let options = Options {
            reading,
            attacker: attacker.transpose()?,
            literal,
            budget: watch.deadline.time_left(),
        };
        let report = relate(files.map(|file| file.program), options).map_err(|why| {
            let (side, diagnostic) = explain(files, &why);
            Refusal::new(files[side].source, diagnostic)
        })?;
        watch.call_off();
        Ok(then(&Related { files, options, report: &report }))
    })
}
