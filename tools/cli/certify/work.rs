//! The work on one file, held to `--seconds`.
//!
//! The searches watch the clock, but parsing, inference and printing cannot. A `Backstop` would end
//! the process, with other files still to do and this one's old certificate still in place. So the
//! work has a thread of its own, which writes nothing, and is left behind if it is late.

use crate::cli::STACK_BYTES;
use crate::cli::streams::{self, Refusal};
use crate::limits::{DEFAULT_TIME, Deadline};
use crate::output::coq;
use crate::output::text::type_error;
use crate::security::certificate::{Certificate, Missing};
use crate::security::check::{Options, without_warnings};
use crate::surface::Source;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use whr_spec::{Reading, Var};

/// For the verdict, as in `whr check`; and in all, since the proof may play the game twice more.
const DEFAULT_TIMES: (Duration, Duration) = (DEFAULT_TIME, DEFAULT_TIME.saturating_mul(3));
/// A verdict may use up the time, and more. Its proof, or its goal, has this much beyond the time.
const GRACE_FOR_PROOFS: Duration = Duration::from_millis(600);
/// How long past the time the thread is waited for.
const LONGEST_WAIT: Duration = Duration::from_millis(850);

pub struct FileResult {
    pub verdict: &'static str,
    pub culprit: Option<Var>,
    /// The certificate, or if something is `missing`, the goal.
    pub text: Option<String>,
    /// With the `semantic` name that it is missing for, unless that is `main`.
    pub missing: Option<(Option<Var>, Missing)>,
}

impl FileResult {
    fn late(verdict: &'static str, culprit: Option<Var>) -> Self {
        Self { verdict, culprit, text: None, missing: Some((None, Missing::Time)) }
    }
}

enum WorkerMessage {
    /// What to say if there is no time for more.
    Decided(FileResult),
    Done(Result<FileResult, Refusal>),
}

/// The clock starts once the file is read, since a pipe may take any time.
pub fn on(file: &Path, reading: Reading, seconds: Option<Duration>) -> Result<FileResult, Refusal> {
    let source = streams::read(file)?;
    let (for_verdict, in_all) = seconds.map_or(DEFAULT_TIMES, |seconds| (seconds, seconds));
    let for_verdict = Deadline::after(for_verdict);
    let [for_proof, for_all] =
        [GRACE_FOR_PROOFS, LONGEST_WAIT].map(|extra| Deadline::after(in_all.saturating_add(extra)));
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        let found = certify(&source, reading, [for_verdict, for_proof], &sender);
        _ = sender.send(WorkerMessage::Done(found));
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work.clone());
    // With no thread to be had, the searches still stop by themselves.
    if thread.is_err() {
        work()
    } else {
        drop(work)
    }
    let mut so_far = FileResult::late("unknown", None);
    loop {
        match receiver.recv_timeout(for_all.time_left()) {
            Ok(WorkerMessage::Decided(finding)) => so_far = finding,
            Ok(WorkerMessage::Done(found)) => return found,
            Err(RecvTimeoutError::Timeout) => return Ok(so_far),
            Err(RecvTimeoutError::Disconnected) => match thread.map(|thread| thread.join()) {
                Ok(Err(panic)) => std::panic::resume_unwind(panic),
                _ => return Ok(so_far),
            },
        }
    }
}

fn certify(
    source: &Source,
    reading: Reading,
    [for_verdict, for_proof]: [Deadline; 2],
    progress: &Sender<WorkerMessage>,
) -> Result<FileResult, Refusal> {
    let program = streams::parsed(source)?;
    let report = without_warnings(
        &program,
        Options { reading, budget: for_verdict.time_left(), ..Options::default() },
    )
    .map_err(|limit| Refusal::new(source, type_error::explain(&program, &limit)))?;
    let (verdict, culprit) = (report.verdict.name(), report.culprit);
    _ = progress.send(WorkerMessage::Decided(FileResult::late(verdict, culprit)));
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
    let at_once = Certificate::of(&program, &report, reading, Deadline::after(Duration::ZERO));
    let mut proofs = at_once.iter().flat_map(|certificate| &certificate.obligations);
    if !proofs.any(|(_, proof)| matches!(proof, Err(Missing::Time))) {
        return Ok(finding(at_once));
    }
    _ = progress.send(WorkerMessage::Decided(finding(at_once)));
    Ok(finding(Certificate::of(&program, &report, reading, for_proof)))
}
