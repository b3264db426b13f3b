//! What makes `--seconds` a promise. Every search watches the clock, but parsing, one huge
//! multiplication or the freeing of a big table cannot. If a command has no result soon after its
//! time is up, another thread says so for it, and ends the process.

use super::streams::{self, Exit, Output, Refusal};
use crate::limits::Deadline;
use crate::surface::{Program, Source};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// Enough for a search that stops by itself to put its result into words.
const PATIENCE: Duration = Duration::from_millis(700);

/// Drop it before anything is printed or written. If it has gone off, dropping it never returns.
pub struct Backstop {
    pub deadline: Deadline,
    is_armed: Arc<Mutex<bool>>,
}

impl Backstop {
    /// Reads and parses a file. The clock starts once it is read, since a pipe may take any time.
    /// `late` gives the result for a file of this name that takes too long, as text or as JSON.
    pub fn load(
        path: &Path,
        seconds: Duration,
        out: &Output,
        (late, exit): (fn(&str, bool) -> String, Exit),
    ) -> Result<(Source, Program, Self), Refusal> {
        let source = streams::read(path)?;
        let backstop =
            Self { deadline: Deadline::after(seconds), is_armed: Mutex::new(true).into() };
        let (is_armed, json, line) =
            (backstop.is_armed.clone(), out.json, late(&source.name, out.json));
        let watch = move || {
            std::thread::sleep(seconds.saturating_add(PATIENCE));
            let is_armed = is_armed.lock().unwrap_or_else(PoisonError::into_inner);
            if *is_armed {
                let mut out = Output::new(json);
                out.line(line);
                out.flush();
                std::process::exit(if exit == Exit::No { 1 } else { 3 });
            }
        };
        // With no thread to be had, the searches still stop by themselves.
        _ = std::thread::Builder::new().spawn(watch);
        let program = streams::parsed(&source)?;
        Ok((source, program, backstop))
    }
}

impl Drop for Backstop {
    fn drop(&mut self) {
        *self.is_armed.lock().unwrap_or_else(PoisonError::into_inner) = false;
    }
}
