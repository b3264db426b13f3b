//! Standard output, standard error and the exit code. Nothing here panics on a closed pipe.

use crate::surface::{Diagnostic, Program, Source, parse};
use anstream::AutoStream;
use serde_json::json;
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;

/// With several files, the greatest is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// 0
    Yes,
    /// 3
    Undecided,
    /// 1
    No,
    /// 2: a bad call or a bad file.
    Refused,
}

/// A bad call or a bad file.
pub struct Refusal(Box<(Source, Diagnostic)>);

impl Refusal {
    pub fn new(source: &Source, diagnostic: Diagnostic) -> Self {
        Self(Box::new((source.clone(), diagnostic)))
    }

    pub fn rendered(&self) -> String {
        self.0.1.render(&self.0.0)
    }

    /// About something that has a name but no text to point into.
    pub fn about(name: impl Into<String>, diagnostic: Diagnostic) -> Self {
        Self::new(&Source::new(name, ""), diagnostic)
    }
}

/// Reads and parses a file, or standard input for `-`.
pub fn load(path: &Path) -> Result<(Source, Program), Refusal> {
    let source =
        Source::read(path).map_err(|error| Refusal::about(Source::name_of(path), error))?;
    let program = parse(&source.text).map_err(|error| Refusal::new(&source, error))?;
    Ok((source, program))
}

pub struct Output {
    pub json: bool,
    stdout: BufWriter<AutoStream<Stdout>>,
    error: Option<std::io::Error>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, stdout: BufWriter::with_capacity(1 << 16, anstream::stdout()), error: None }
    }

    pub fn write(&mut self, text: impl Display) {
        if self.error.is_none() {
            self.error = write!(self.stdout, "{text}").err();
        }
    }

    pub fn line(&mut self, text: impl Display) {
        self.write(format_args!("{text}\n"));
    }

    pub fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.stdout.flush().err();
        }
    }

    /// Whether there is no point in writing more.
    pub fn is_closed(&self) -> bool {
        self.error.is_some()
    }

    pub fn error_line(&mut self, text: impl Display) {
        self.flush();
        // There is nowhere left to report a failure to report.
        let _ = writeln!(anstream::stderr(), "{text}");
    }

    pub fn refuse(&mut self, refusal: &Refusal) -> Exit {
        let (source, diagnostic) = &*refusal.0;
        if self.json {
            let (line, column) =
                diagnostic.labels.first().map(|(span, _)| source.position(*span)).unzip();
            self.line(json!({ "file": source.name, "error": { "message": diagnostic.message, "line": line, "column": column } }));
        }
        self.error_line(refusal.rendered());
        Exit::Refused
    }

    pub fn finish(mut self, mut exit: Exit) -> ExitCode {
        self.flush();
        if let Some(error) =
            self.error.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe)
        {
            self.error_line(format!("error: cannot write the output: {error}"));
            exit = Exit::Refused;
        }
        ExitCode::from(match exit {
            Exit::Yes => 0,
            Exit::No => 1,
            Exit::Refused => 2,
            Exit::Undecided => 3,
        })
    }
}
