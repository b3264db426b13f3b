//! What makes `--seconds` a promise. Every search watches its deadline, but parsing, one huge
//! multiplication or the freeing of a big table cannot. So the work on a file is done on another thread,
//! which is left behind if it has no result soon after its time is up.

use super::streams::{self, Exit, Output, Refusal};
use crate::limits::{Allowance, Deadline, GRACE};
use crate::surface::{Program, Source};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::mpsc::{self, SendError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread;

/// Enough that the deepest program never has to grow it; pages are only touched when used.
const STACK_BYTES: usize = 1 << 30;

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    /// Starting a thread takes longer than checking a small file, so one that was in time is used again.
    static IDLE_WORKER: Cell<Option<Sender<Job>>> = const { Cell::new(None) };
}

/// What the work knows of the watchdog.
pub struct Watch {
    pub deadline: Deadline,
    answerer: Arc<OnceLock<Answerer>>,
}

/// Whoever claims it first gives the answer.
#[derive(PartialEq, Eq)]
enum Answerer {
    Work,
    Watchdog,
}

impl Watch {
    /// Comes before anything is printed or written. If the watchdog has answered, it ends the work.
    pub fn call_off(&self) {
        if *self.answerer.get_or_init(|| Answerer::Work) == Answerer::Watchdog {
            resume_unwind(Box::new(Answerer::Watchdog));
        }
    }
}

/// The result of `work`, or `None` if that is late. An allowance of work is never late.
pub fn watched<T: Send + 'static>(
    allowance: Allowance,
    work: impl FnOnce(&Watch) -> T + Send + 'static,
) -> Option<T> {
    let (answerer, (sender, receiver)) = (Arc::new(OnceLock::new()), mpsc::channel());
    let own_answerer = answerer.clone();
    let job: Job = Box::new(move || {
        let watch = Watch { deadline: Deadline::after(allowance), answerer: own_answerer };
        _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&watch))));
    });
    let worker = IDLE_WORKER.take().unwrap_or_else(new_worker);
    if let Err(SendError(job)) = worker.send(job) {
        // With no thread to be had, the searches still stop by themselves.
        job();
    }
    // One grace is for the work itself, and one for its searches to notice that that is over too.
    let result = match receiver.recv_timeout(allowance.wall_time().saturating_add(2 * GRACE)) {
        Ok(result) => result,
        Err(_) if answerer.set(Answerer::Watchdog).is_ok() => return None,
        Err(_) => receiver.recv().ok()?,
    };
    IDLE_WORKER.set(Some(worker));
    Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Its thread ends once the sender is dropped and the job at hand is done.
fn new_worker() -> Sender<Job> {
    let (sender, jobs) = mpsc::channel::<Job>();
    let thread = thread::Builder::new().stack_size(STACK_BYTES);
    _ = thread.spawn(|| jobs.into_iter().for_each(|job| job()));
    sender
}

/// Reads a file, and parses and answers it under watch. The clock starts once it is read, since a pipe
/// may take any time. `late` gives the result for a file of this name that takes too long, as text or as JSON.
pub fn answer_in_time(
    path: &Path,
    allowance: Allowance,
    out: &mut Output,
    (late, exit): (fn(&str, bool) -> String, Exit),
    answer: impl FnOnce(Source, Program, &Watch, &mut Output) -> Result<Exit, Refusal> + Send + 'static,
) -> Result<Exit, Refusal> {
    let source = streams::read(path)?;
    let (name, mut own_out) = (source.name.clone(), out.clone());
    let work = move |watch: &Watch| {
        let program = streams::parsed(&source)?;
        answer(source, program, watch, &mut own_out)
    };
    watched(allowance, work).unwrap_or_else(|| {
        out.line(late(&name, out.json));
        Ok(exit)
    })
}
