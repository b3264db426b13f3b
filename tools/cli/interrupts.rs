//! Ctrl-C and its kin wait for a write to end, so that they leave no temporary file behind.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// How many [`Held`] there are, and whether a signal is waiting for them.
static HOLDS: Mutex<(usize, bool)> = Mutex::new((0, false));
static CHANGED: Condvar = Condvar::new();

/// While there is one, no signal that can be caught ends the process.
pub struct Held(());

fn holds() -> MutexGuard<'static, (usize, bool)> {
    HOLDS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Once a signal is waiting, only what is part of a write already begun may go on.
pub fn hold() -> Held {
    let is_too_late = |(count, is_signalled): &mut (usize, bool)| *is_signalled && *count == 0;
    CHANGED.wait_while(holds(), is_too_late).unwrap_or_else(PoisonError::into_inner).0 += 1;
    Held(())
}

impl Drop for Held {
    fn drop(&mut self) {
        holds().0 -= 1;
        CHANGED.notify_all();
    }
}

/// Has one thread take the signals for all. It must come before any other thread is started.
/// No handler is set, so a signal that the caller ignores, as `nohup` does, stays ignored.
#[cfg(unix)]
pub fn route() {
    use nix::sys::signal::{SigSet, Signal, raise};
    // A file that grows past `ulimit -f` is then an error, as on a full disk.
    _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    let signals = Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP | Signal::SIGQUIT;
    let pass_on = move || {
        while let Ok(signal) = signals.wait() {
            holds().1 = true;
            let waited = CHANGED.wait_while(holds(), |(count, _)| *count > 0);
            let mut holds = waited.unwrap_or_else(PoisonError::into_inner);
            _ = (signals.thread_unblock(), raise(signal), signals.thread_block());
            holds.1 = false;
            CHANGED.notify_all();
        }
    };
    if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(pass_on).is_err() {
        _ = signals.thread_unblock();
    }
}

#[cfg(not(unix))]
pub fn route() {}
