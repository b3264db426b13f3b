//! Holding the derivation that inference has built to the checker in `whr-spec`, before a deadline.

use super::TypeError;
use super::library::verdicts;
use crate::limits::Deadline;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use whr_spec::{Checker, Context, Derivation};

/// With more clauses than this in a policy, one step over a large type can take seconds.
const MOST_CLAUSES_IN_PLACE: usize = 64;

/// The derivation, once the checker has accepted it. `clauses` is the size of its largest policy.
pub fn replay(
    deadline: Deadline,
    checker: Checker<'_>,
    at: &Context,
    derivation: Derivation,
    clauses: usize,
) -> Result<Derivation, TypeError> {
    if clauses <= MOST_CLAUSES_IN_PLACE {
        return step_by_step(deadline, checker, at, derivation);
    }
    // The checker cannot be stopped within a step, so it gets a thread that need not be waited for.
    let (signature, waivers, at) = (checker.signature.clone(), checker.waivers, at.clone());
    let (send, receive) = channel();
    let thread = std::thread::spawn(move || {
        let checker = Checker::new(&signature).waiving(waivers);
        _ = send.send(step_by_step(deadline, checker, &at, derivation));
    });
    while !deadline.has_passed() {
        match receive.recv_timeout(Duration::from_millis(20)) {
            Ok(replayed) => return replayed,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                break;
            }
        }
    }
    Err(TypeError::OutOfTime)
}

fn step_by_step(
    deadline: Deadline,
    checker: Checker<'_>,
    at: &Context,
    derivation: Derivation,
) -> Result<Derivation, TypeError> {
    for verdict in verdicts(checker, at, &derivation) {
        verdict.map_err(TypeError::Replay)?;
        if deadline.has_passed() {
            return Err(TypeError::OutOfTime);
        }
    }
    Ok(derivation)
}
