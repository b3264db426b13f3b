//! The work on one file, held to `--seconds`. It writes nothing.

use crate::cli::flags::allowance;
use crate::cli::streams::{self, Refusal};
use crate::cli::watchdog::watched;
use crate::limits::{Allowance, DEFAULT_TIME, Deadline};
use crate::output::coq;
use crate::output::text::certify::Certified;
use crate::output::text::type_error;
use crate::security::certificate::{Certificate, Missing};
use crate::security::check::{Options, without_warnings};
use crate::surface::Source;
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;
use whr_spec::{Reading, Var};

/// The verdict has as long as in `whr check`, and the proof may play the game twice more.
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

    fn late(verdict: &'static str, culprit: Option<Var>) -> Self {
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
    let program = streams::parsed(source)?;
    let report = without_warnings(
        &program,
        Options { reading, budget: for_verdict.time_left(), ..Options::default() },
    )
    .map_err(|limit| Refusal::new(source, type_error::explain(&program, &limit)))?;
    let (verdict, culprit) = (report.verdict.name(), report.culprit);
    _ = progress.send(FileResult::late(verdict, culprit));
    let finding = |certificate: Result<Certificate, Missing>| {
        let missing = match &certificate {
            Ok(certificate) => certificate.gap().map(|(about, why)| (about.name, why.clone())),
            Err(missing) => Some((None, missing.clone())),
        };
        // A goal says that the program is secure, so none is written for one that is not.
        let is_worth_writing = missing.is_none() || report.verdict.witness().is_none();
        let text = certificate.ok().filter(|_| is_worth_writing);
        let text = text.map(|certificate| coq::certificate(&source.name, &program, &certificate));
        FileResult { verdict, culprit, text, missing }
    };
    // With no time, it is a goal that lacks the games. That is at hand if one of them stops late.
    let at_once =
        Certificate::of(&program, &report, reading, Deadline::after(Allowance::work(0.0)));
    let mut proofs = at_once.iter().flat_map(|certificate| &certificate.obligations);
    if !proofs.any(|(_, proof)| matches!(proof, Err(Missing::Time))) {
        return Ok(finding(at_once));
    }
    _ = progress.send(finding(at_once));
    Ok(finding(Certificate::of(&program, &report, reading, for_proof)))
}
