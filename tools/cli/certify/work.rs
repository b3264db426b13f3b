//! The work on one file, held to `--seconds`. It writes nothing.

use crate::cli::flags::allowance;
use crate::cli::streams::{self, Exit, Refusal};
use crate::cli::watchdog::watched;
use crate::limits::{Allowance, DEFAULT_TIME, Deadline};
use crate::output::coq;
use crate::output::text::certify::Certified;
use crate::output::text::type_error;
use crate::security::certificate::{Certificate, Missing, hiding_no_input};
use crate::security::check::{Options, without_warnings};
use crate::surface::Source;
use std::path::Path;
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
}

impl FileResult {
    pub fn shown<'a>(&'a self, file: &'a str, path: Option<&'a Path>) -> Certified<'a> {
        Certified {
            file,
            verdict: self.verdict,
            culprit: self.culprit,
            path,
            missing: self.missing.as_ref(),
        }
    }

    pub fn exit(&self) -> Exit {
        if self.missing.is_none() { Exit::Yes } else { Exit::Undecided }
    }

    pub fn late(verdict: &'static str, culprit: Option<Var>) -> Self {
        Self { verdict, culprit, text: None, missing: Some((None, Missing::Time)) }
    }
}

pub fn on(
    source: Source,
    reading: Reading,
    seconds: Option<Allowance>,
) -> Result<FileResult, Refusal> {
    let [for_verdict, in_all] =
        [DEFAULT_TIME, DEFAULT_TIME_IN_ALL].map(|time| seconds.unwrap_or(allowance(time)));
    let (sender, so_far) = mpsc::channel();
    let found = watched(in_all, move |watch| {
        // A verdict may use up the time. Its proof, or its goal, still has the grace.
        certify(
            &source,
            reading,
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
    source: &Source,
    reading: Reading,
    [for_verdict, for_proof]: [Deadline; 2],
    progress: &Sender<FileResult>,
) -> Result<FileResult, Refusal> {
    let program = hiding_no_input(streams::parsed(source)?);
    let report = without_warnings(
        &program,
        Options { reading, budget: for_verdict.time_left(), ..Options::default() },
    )
    .map_err(|limit| Refusal::new(source, type_error::explain(&program, &limit)))?;
    let (verdict, culprit) = (report.verdict.name(), report.culprit);
    _ = progress.send(FileResult::late(verdict, culprit));
    let written = Certificate::of(&program, &report, reading, for_proof).and_then(|certificate| {
        let missing = certificate.gap().map(|(about, why)| (about.name, why.clone()));
        // A goal says that the program is secure, so none is written for one that is not.
        let is_worth_writing = missing.is_none() || report.verdict.witness().is_none();
        let text = is_worth_writing.then(|| coq::certificate(&source.name, &program, &certificate));
        Ok((text.transpose()?, missing))
    });
    let (text, missing) = written.unwrap_or_else(|missing| (None, Some((None, missing))));
    Ok(FileResult { verdict, culprit, text, missing })
}
