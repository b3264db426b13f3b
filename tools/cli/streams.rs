//! Standard output, standard error and the exit code. Nothing here panics on a closed pipe.

use crate::output::text::json;
use crate::output::text::style::{for_terminal, printable};
use crate::surface::{Diagnostic, Program, Source, load};
use anstream::{AutoStream, ColorChoice};
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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

    pub fn name(&self) -> &str {
        &self.0.0.name
    }

    /// About something that has a name but no text to point into.
    pub fn about(name: impl Into<String>, diagnostic: Diagnostic) -> Self {
        Self::new(&Source::new(name, ""), diagnostic)
    }
}

pub fn read(path: &Path) -> Result<Source, Refusal> {
    Source::read(path).map_err(|error| Refusal::about(Source::name_of(path), error))
}

pub fn parsed(source: &Source) -> Result<Program, Refusal> {
    load(source).map_err(|error| Refusal::new(source, error))
}

/// For a command that is about `main`.
pub fn needs_main(source: &Source, program: &Program, command: &str) -> Result<(), Refusal> {
    let Some(keyword) = program.library() else { return Ok(()) };
    let error = Diagnostic::at(
        keyword,
        format!("a library has no `main`, which `whr {command}` needs"),
    )
    .help(
        "give it a file that uses the library; `whr check` and `whr certify` take a library itself",
    );
    Err(Refusal::new(source, error))
}

/// Its clones write to the same buffer.
#[derive(Clone)]
pub struct Output {
    /// Whether all of standard output is JSON.
    pub json: bool,
    has_colour: bool,
    is_terminal: bool,
    sink: Arc<Mutex<Sink>>,
}

struct Sink {
    /// Whether the last [`Output::paragraph`] had several lines, if there has been one.
    last_was_long: Option<bool>,
    stdout: BufWriter<AutoStream<Stdout>>,
    error: Option<std::io::Error>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        let stdout = std::io::stdout();
        let has_colour = AutoStream::choice(&stdout) != ColorChoice::Never;
        let is_terminal = stdout.is_terminal();
        // This stream changes no byte. Where a console has to be told to read colour codes, it does so.
        let stdout = BufWriter::with_capacity(1 << 16, AutoStream::always_ansi(stdout));
        let sink = Mutex::new(Sink { last_was_long: None, stdout, error: None }).into();
        Self { json, has_colour, is_terminal, sink }
    }

    fn sink(&self) -> MutexGuard<'_, Sink> {
        self.sink.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A result: JSON under `--json`, and otherwise text for people, which may be painted.
    pub fn line(&mut self, result: impl Display) {
        let line = format!("{result}\n");
        match self.json {
            true => self.put(&json::with_controls_escaped(&line)),
            false => self.put(&for_terminal(&line, self.has_colour)),
        }
    }

    /// One of several results in text. One of more than a line is set apart by empty lines.
    pub fn paragraph(&mut self, text: String) {
        let is_long = text.contains('\n');
        let last_was_long = self.sink().last_was_long.replace(is_long);
        if last_was_long.is_some_and(|was_long| was_long || is_long) {
            self.line("");
        }
        self.line(text);
    }

    /// Stops early if the reader has gone.
    pub fn lines(&mut self, mut lines: impl Iterator<Item = String>) {
        while let Some(line) = lines.next().filter(|_| !self.is_closed()) {
            self.line(line);
        }
    }

    /// A document, such as a program or LaTeX, or a piece of the JSON. It is never painted.
    /// A file or a pipe gets a document byte for byte; a terminal gets no control character.
    pub fn write(&mut self, document: impl AsRef<str>) {
        match document.as_ref() {
            text if self.json => self.put(&json::with_controls_escaped(text)),
            text if self.is_terminal => self.put(&printable(text)),
            text => self.put(text),
        }
    }

    fn put(&mut self, text: &str) {
        let mut sink = self.sink();
        if sink.error.is_none() {
            sink.error = sink.stdout.write_all(text.as_bytes()).err();
        }
    }

    pub fn flush(&mut self) {
        let mut sink = self.sink();
        if sink.error.is_none() {
            sink.error = sink.stdout.flush().err();
        }
    }

    /// Whether there is no point in writing more.
    pub fn is_closed(&self) -> bool {
        self.sink().error.is_some()
    }

    pub fn error_line(&mut self, text: impl Display) {
        self.flush();
        // There is nowhere left to report a failure to report.
        let _ = writeln!(anstream::stderr(), "{}", for_terminal(&text.to_string(), true));
    }

    pub fn refuse(&mut self, refusal: &Refusal) -> Exit {
        let (source, diagnostic) = &*refusal.0;
        if self.json {
            self.line(json::refusal(source, diagnostic));
        }
        self.error_line(refusal.rendered());
        Exit::Refused
    }

    pub fn finish(mut self, mut exit: Exit) -> ExitCode {
        self.flush();
        let error = self.sink().error.take();
        if let Some(error) = error.filter(|error| error.kind() != ErrorKind::BrokenPipe) {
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
