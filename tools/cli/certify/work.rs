//! The work on one file, held to `--seconds`. It writes nothing.

use super::inquiry::NamedFile;
use super::parts::{JudgedClient, PartKey, PartResult, UsedFile, used_files};
use crate::cli::flags::allowance;
use crate::cli::streams::{self, Exit, Refusal};
use crate::cli::watchdog::watched;
use crate::limits::{Allowance, DEFAULT_TIME, Deadline};
use crate::output::coq;
use crate::output::text::certify::{Certified, Filed};
use crate::output::text::type_error;
use crate::security::certificate::{Certificate, ClientParts, Missing, hiding_no_input};
use crate::security::check::{Options, without_warnings};
use crate::security::libraries::Shelf;
use crate::surface::Source;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use whr_spec::{Reading, Var};

/// The verdict has as long as in `whr check`, and an attack is played out again for its proof.
const DEFAULT_TIME_IN_ALL: Duration = DEFAULT_TIME.saturating_mul(3);

pub struct FileResult {
    pub verdict: &'static str,
    pub culprit: Option<Var>,
    /// The certificate, or if something is `missing`, the goal.
    pub text: Option<String>,
    /// With the `semantic` name that it is missing for, unless that is `main`.
    pub missing: Option<(Option<Var>, Missing)>,
    pub uses: Vec<UsedFile>,
    /// For a library: the setting that it is in.
    pub part: Option<String>,
    /// Each after those that it imports.
    pub parts: Vec<PartResult>,
    /// Whether the file is a library, whose certificate is the one that its clients import.
    pub is_its_last_part: bool,
}

impl FileResult {
    pub fn shown<'a>(&'a self, file: &'a str, filed: &'a Filed) -> Certified<'a> {
        Certified { file, verdict: self.verdict, culprit: self.culprit, filed }
    }

    pub fn late(verdict: &'static str, culprit: Option<Var>) -> Self {
        let ((text, uses, part, parts), missing) =
            (Default::default(), Some((None, Missing::Time)));
        Self { verdict, culprit, text, missing, uses, part, parts, is_its_last_part: false }
    }
}

pub fn exit_of(filed: &Filed) -> Exit {
    if filed.is_complete() { Exit::Yes } else { Exit::Undecided }
}

/// What the work on a file is given.
pub struct Task {
    pub file: NamedFile,
    pub reading: Reading,
    pub shelf: Arc<Shelf>,
    /// The parts of libraries that this call need not write again.
    pub written: FxHashSet<PartKey>,
}

impl Task {
    pub fn on(self, source: Source, seconds: Option<Allowance>) -> Result<FileResult, Refusal> {
        let [for_verdict, in_all] =
            [DEFAULT_TIME, DEFAULT_TIME_IN_ALL].map(|time| seconds.unwrap_or(allowance(time)));
        let (sender, so_far) = mpsc::channel();
        let found = watched(in_all, move |watch| {
            // A verdict may use up the time. Its proof, or its goal, still has the grace.
            self.certify(
                &source,
                [Deadline::after(for_verdict), watch.deadline.with_grace()],
                &sender,
            )
        });
        found.unwrap_or_else(|| {
            Ok(so_far.try_iter().last().unwrap_or(FileResult::late("unknown", None)))
        })
    }

    /// `progress` is told what to say if there is no time for more.
    fn certify(
        &self,
        source: &Source,
        [for_verdict, for_proof]: [Deadline; 2],
        progress: &Sender<FileResult>,
    ) -> Result<FileResult, Refusal> {
        let (program, reading) = (hiding_no_input(streams::parsed(source)?), self.reading);
        let options = Options { reading, budget: for_verdict.time_left(), ..Options::default() };
        let report = &without_warnings(&self.shelf, &program, options)
            .map_err(|limit| Refusal::new(source, type_error::explain(&program, &limit)))?;
        let late = || FileResult::late(report.verdict.name(), report.culprit);
        _ = progress.send(late());
        let (parts, is_refuted) = (&ClientParts::of(&program), report.verdict.witness().is_some());
        let client = JudgedClient { file: &self.file, source, parts, report, reading };
        let mut found = FileResult { uses: used_files(source.used()), ..late() };
        found.part = program.library().and_then(|_| client.inquiry(parts.all.len() - 1).part);
        // A refutation stands by itself.
        if !is_refuted {
            found.parts = client.results(&self.written, for_proof);
            found.is_its_last_part = program.library().is_some();
        }
        if found.is_its_last_part {
            return Ok(found);
        }
        let written = Certificate::of(parts, report, reading, for_proof).and_then(|certificate| {
            let missing = certificate.gap().map(|(about, why)| (about.name, why.clone()));
            // A goal says that the program is secure, so none is written for one that is not.
            let is_worth_writing = missing.is_none() || !is_refuted;
            let text =
                is_worth_writing.then(|| coq::certificate(&source.name, &program, &certificate));
            Ok((text.transpose()?, missing))
        });
        (found.text, found.missing) =
            written.unwrap_or_else(|missing| (None, Some((None, missing))));
        Ok(found)
    }
}
