//! Printing a run while it goes on. In JSON it is one object, whose last keys come at the end.

use super::words::{Words, in_full};
use super::{RunView, ShownEvent, Summary};
use crate::execution::machine::{self, Engine, Fuel, Halt, ShownStep, Stepper};
use crate::limits::Deadline;
use crate::output::text::style::count;
use crate::surface::Diagnostic;
use serde_json::{Value, json};
use whr_semantics::Run;
use whr_spec::{Location, Type};

/// How many characters are shown of each step's term, and in text of each final cell.
const WIDTH: usize = 200;
const CHUNK_BYTES: usize = 1 << 16;
/// The first entries are printed at once, and so is any that was this many steps in coming.
const PROMPT_ENTRIES: usize = 100;
const LONG_SILENCE: u64 = 100_000;
/// In the units of [`machine::Meter`].
const WORK_PER_BYTE_OF_A_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    /// The run is shown afterwards, as LaTeX.
    Nothing,
}

pub struct Stream<'a> {
    /// Prints a piece at once, and says whether anybody is still reading.
    print: &'a mut dyn FnMut(&str) -> bool,
    format: Format,
    view: RunView<'a>,
    words: Words<'a>,
    /// Whether to finish the run even if nobody reads the output.
    must_finish: bool,
    is_read: bool,
    /// How many items the current list has.
    items: usize,
}

impl<'a> Stream<'a> {
    pub fn new(
        print: &'a mut dyn FnMut(&str) -> bool,
        format: Format,
        view: RunView<'a>,
        must_finish: bool,
    ) -> Self {
        let words = Words::new(view.program, format == Format::Json, view.attacker.is_some());
        Self { print, format, view, words, must_finish, is_read: true, items: 0 }
    }

    /// Prints all but what [`Stream::finish`] does. `None` if the reader has gone.
    pub fn run(
        &mut self,
        file: &str,
        run: &Run,
        (fuel, deadline): (Fuel, Deadline),
        each_step: bool,
        ty: Option<&Type>,
    ) -> Option<Summary> {
        self.in_json(&format!(r#"{{"file":{}"#, json!(file)));
        if !each_step || self.format == Format::Nothing {
            let mut engine = machine::start(run.clone(), fuel);
            engine.meter().deadline = deadline;
            let halt = self.list("trace", |stream| stream.next_entry(&mut *engine))?;
            return Some(self.end(&mut *engine, halt, ty));
        }
        let at_the_start = self.view.clone();
        let mut stepper = Stepper::new(run.clone(), fuel, WIDTH / 4);
        stepper.engine().meter().deadline = deadline;
        let halt = self.list("reductions", |stream| stream.next_step(&mut stepper))?;
        if self.format == Format::Json {
            // Two lists cannot be streamed at once, so the trace comes from the same steps again.
            let steps = stepper.engine().meter().steps();
            self.view = at_the_start;
            let mut engine = machine::start(run.clone(), Fuel::Steps(steps));
            self.list("trace", |stream| stream.next_entry(&mut *engine))?;
        }
        Some(self.end(stepper.engine(), halt, ty))
    }

    /// Calls `next`, which gives the number of steps so far, until the run halts.
    fn list(
        &mut self,
        key: &str,
        mut next: impl FnMut(&mut Self) -> Result<u64, Halt>,
    ) -> Option<Halt> {
        self.in_json(&format!(r#","{key}":["#));
        self.items = 0;
        let mut steps_before = 0;
        loop {
            let steps = match next(self) {
                Ok(steps) => steps,
                Err(halt) => {
                    self.in_json("]");
                    return Some(halt);
                }
            };
            let silence = steps - std::mem::replace(&mut steps_before, steps);
            let is_awaited = self.items <= PROMPT_ENTRIES || silence >= LONG_SILENCE;
            if self.words.text.len() >= if is_awaited { 1 } else { CHUNK_BYTES } {
                self.write_out();
                (self.must_finish || self.is_read).then_some(())?;
            }
        }
    }

    /// Charges the run for the printing, and gives its number of steps.
    #[inline]
    fn charge(&mut self, engine: &mut dyn Engine) -> u64 {
        let meter = engine.meter();
        meter.charge(std::mem::take(&mut self.words.work));
        meter.steps()
    }

    fn next_entry(&mut self, engine: &mut dyn Engine) -> Result<u64, Halt> {
        let label = engine.advance()?;
        if let Some(entry) = self.view.entry(engine, &label)? {
            self.item(|words| words.entry(&entry));
        }
        Ok(self.charge(engine))
    }

    fn next_step(&mut self, stepper: &mut Stepper) -> Result<u64, Halt> {
        let step = stepper.step()?;
        let entry = step.label.as_ref().map(|label| self.view.entry(stepper.engine(), label));
        let (entry, number) = (entry.transpose()?.flatten(), stepper.engine().meter().steps());
        // An attacker sees neither the term nor the congruence rules, which tell of its shape.
        match (self.view.attacker, entry) {
            (None, entry) => self.step(number, &step, Some(self.term(stepper)), entry.as_ref()),
            (Some(_), Some(entry)) => self.step(self.items as u64 + 1, &step, None, Some(&entry)),
            (Some(_), None) => {}
        }
        Ok(self.charge(stepper.engine()))
    }

    /// Most lines are full after a few dozen nodes, so more are read only if a gap shows.
    fn term(&self, stepper: &mut Stepper) -> String {
        let printer = self.view.program.printer();
        let printer = if self.format == Format::Json { printer.for_json() } else { printer };
        loop {
            let text = printer.within(stepper.term(), WIDTH);
            let has_gap = text.chars().take(WIDTH - 1).any(|c| c == '…');
            if !has_gap || !stepper.read_more(2 * WIDTH) {
                return text;
            }
        }
    }

    /// With no term, only the axiom is named.
    fn step(
        &mut self,
        number: u64,
        step: &ShownStep,
        term: Option<String>,
        entry: Option<&ShownEvent>,
    ) {
        let names = &self.view.program.names;
        let hidden = if term.is_none() { step.rules.len().saturating_sub(1) } else { 0 };
        let rules: Vec<&str> = step.rules[hidden..].iter().map(|rule| rule.name()).collect();
        let (is_json, before) = (self.format == Format::Json, self.words.text.len());
        self.item(|words| {
            if is_json {
                let (rules, term) = (json!(rules), json!(term));
                let locks = json!(names.lock_names(entry.map_or(step.active, |entry| entry.locks)));
                words.push(&format!(r#"{{"step":{number},"rules":{rules},"term":{term},"#));
                words.push(&format!(r#""locks":{locks},"observation":"#));
            } else {
                words.push(&format!("{number}: {}", rules.join(" ")));
                words.text.extend(term.iter().flat_map(|term| [" -> ", term]));
                words.text.extend(entry.map(|_| "\n    "));
            }
            match entry {
                Some(entry) => words.entry(entry),
                None => words.push(if is_json { "null" } else { "" }),
            }
            words.push(if is_json { "}" } else { "" });
        });
        self.words.work += WORK_PER_BYTE_OF_A_STEP * (self.words.text.len() - before);
    }

    #[inline]
    fn item(&mut self, write: impl FnOnce(&mut Words<'a>)) {
        if self.items > 0 {
            self.in_json(",");
        }
        write(&mut self.words);
        if self.format == Format::Text {
            self.words.push("\n");
        }
        self.items += 1;
    }

    fn end(&mut self, engine: &mut dyn Engine, halt: Halt, ty: Option<&Type>) -> Summary {
        let summary = Summary::new(&mut self.view, engine, halt, ty);
        match self.format {
            Format::Json => self.end_in_json(engine, &summary),
            Format::Text if summary.refusal().is_none() => self.end_in_text(&summary),
            _ => {}
        }
        self.write_out();
        summary
    }

    fn end_in_text(&mut self, summary: &Summary) {
        let (printer, names) = (self.view.program.printer(), &self.view.program.names);
        let term = summary.term.as_ref().map(|term| match summary.halt {
            Halt::Value => in_full(printer, term),
            _ => printer.within(term, WIDTH),
        });
        let (before, after) = summary.words(self.view.attacker.is_some());
        let hint = match summary.halt {
            Halt::OutOfFuel => " (`--fuel` gives more)",
            Halt::OutOfTime => " (`--seconds` gives more)",
            _ => "",
        };
        let mut lines = vec![format!("{before}{}{after}{hint}", term.unwrap_or_default())];
        lines.extend((!summary.cells.is_empty()).then(|| "final state".into()));
        lines.extend(summary.cells.iter().map(|(l, value)| {
            format!("  {} = {}", names.location(*l), printer.within(value, WIDTH))
        }));
        if summary.cells_left_out > 0 {
            let more = count(summary.cells_left_out, "more cell");
            lines.push(format!("  and {more}, which `--json` lists"));
        }
        self.words.text.extend(lines.iter().flat_map(|line| [line, "\n"]));
    }

    fn end_in_json(&mut self, engine: &dyn Engine, summary: &Summary) {
        let cells = || engine.locations().take_while(|_| summary.refusal().is_none());
        // Each was read back when it was written, so none is past a limit now.
        self.by_cell("state", cells(), |view, l| view.cell(engine, l).ok()?, Words::contents);
        if self.view.attacker.is_some() {
            let new = cells().skip(self.view.program.cells.len());
            let types = |view: &mut RunView<'a>, l| view.cell_and_type(engine, l);
            self.by_cell("types", new, types, |words, ty| words.ty(ty));
        }
        let printer = self.view.program.printer().for_json();
        let term = |halt| summary.term.as_ref().filter(|_| summary.halt == halt);
        self.key("outcome", json!(summary.name()));
        self.key("value", json!(term(Halt::Value).map(|value| in_full(printer, value))));
        self.key("stuck", json!(term(Halt::Stuck).map(|redex| printer.within(redex, WIDTH))));
        self.key("steps", json!(summary.steps));
    }

    /// An object with what is `shown` of each cell, under its name.
    fn by_cell<T>(
        &mut self,
        key: &str,
        cells: impl Iterator<Item = Location>,
        shown: impl Fn(&mut RunView<'a>, Location) -> Option<(Location, T)>,
        write: impl Fn(&mut Words<'a>, &T),
    ) {
        self.words.push(&format!(r#","{key}":{{"#));
        self.items = 0;
        for l in cells {
            let Some((l, what)) = shown(&mut self.view, l) else { continue };
            self.item(|words| {
                words.push("\"");
                words.location(l);
                words.push("\":");
                write(words, &what);
            });
            if self.words.text.len() >= CHUNK_BYTES {
                self.write_out();
            }
        }
        self.words.push("}");
    }

    pub fn finish(mut self, latex: Option<String>, error: Option<&Diagnostic>) {
        if self.format == Format::Json {
            if let Some(latex) = latex {
                self.key("latex", json!(latex));
            }
            if let Some(error) = error {
                self.key(
                    "error",
                    json!({ "message": error.message, "file": null, "line": null, "column": null }),
                );
            }
            self.words.push("}\n");
            self.write_out();
        } else if let Some(latex) = latex {
            (self.print)(&latex);
        }
    }

    fn key(&mut self, key: &str, value: Value) {
        self.words.push(&format!(r#","{key}":{value}"#));
    }

    #[inline]
    fn in_json(&mut self, text: &str) {
        if self.format == Format::Json {
            self.words.push(text);
        }
    }

    fn write_out(&mut self) {
        let text = if self.format == Format::Nothing { "" } else { &self.words.text };
        self.is_read = (self.print)(text);
        self.words.text.clear();
    }
}
