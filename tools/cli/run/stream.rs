//! Printing a run while it goes on. In JSON it is one object, whose last keys come at the end.

use super::words::Words;
use crate::cli::output::Output;
use crate::execution::machine::{self, Ending, Engine, Entry, Event, Figure, Fuel, Halt, View};
use crate::output::text::style::count;
use crate::surface::Diagnostic;
use serde_json::{Value, json};
use whr_semantics::{Run, Step};
use whr_spec::Type;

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
    out: &'a mut Output,
    format: Format,
    view: View<'a>,
    words: Words<'a>,
    /// Whether to finish the run even if nobody reads the output.
    must_finish: bool,
    /// How many items the current list has, and the step of the last.
    items: usize,
    last_step: u64,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut Output, format: Format, view: View<'a>, must_finish: bool) -> Self {
        let words = Words::new(view.program, format == Format::Json);
        Self { out, format, view, words, must_finish, items: 0, last_step: 0 }
    }

    /// Prints all but what [`Stream::finish`] does. `None` if the reader has gone.
    pub fn run(
        &mut self,
        file: &str,
        run: &Run,
        mut fuel: Fuel,
        each_step: bool,
        ty: Option<&Type>,
    ) -> Option<Ending> {
        self.in_json(&format!(r#"{{"file":{}"#, json!(file)));
        let mut engine: Box<dyn Engine>;
        if each_step && self.format != Format::Nothing {
            let mut figure = Figure::new(run.clone(), fuel);
            let halt = self.list("reductions", &mut figure, Self::next_step)?;
            if self.format == Format::Text {
                return Some(self.end(&mut figure, halt, ty));
            }
            // Two lists cannot be streamed at once, so the trace comes from the same run again.
            let further = u64::from(halt != Halt::OutOfFuel);
            fuel = Fuel::Steps(figure.meter().steps() + further);
            engine = Box::new(Figure::new(run.clone(), fuel));
        } else {
            engine = machine::start(run.clone(), fuel);
        }
        let halt = self.list("trace", &mut *engine, |stream, engine| stream.next_entry(engine))?;
        Some(self.end(&mut *engine, halt, ty))
    }

    /// Calls `next` until the run halts.
    fn list<E: Engine + ?Sized>(
        &mut self,
        key: &str,
        engine: &mut E,
        next: impl Fn(&mut Self, &mut E) -> Result<(), Halt>,
    ) -> Option<Halt> {
        self.in_json(&format!(r#","{key}":["#));
        (self.items, self.last_step) = (0, 0);
        loop {
            if let Err(halt) = next(self, engine) {
                self.in_json("]");
                return Some(halt);
            }
            let meter = engine.meter();
            meter.charge(std::mem::take(&mut self.words.work));
            let silence = meter.steps() - std::mem::replace(&mut self.last_step, meter.steps());
            let is_awaited = self.items <= PROMPT_ENTRIES || silence >= LONG_SILENCE;
            if self.words.text.len() >= if is_awaited { 1 } else { CHUNK_BYTES } {
                self.write_out();
                (self.must_finish || !self.out.is_closed()).then_some(())?;
            }
        }
    }

    fn next_entry(&mut self, engine: &mut dyn Engine) -> Result<(), Halt> {
        let event = engine.advance()?;
        if let Some(entry) = self.view.entry(engine, &event)? {
            self.item(|words| words.entry(&entry));
        }
        Ok(())
    }

    fn next_step(&mut self, figure: &mut Figure) -> Result<(), Halt> {
        let step = figure.step()?;
        let entry = Event::of(&step).map(|event| self.view.entry(figure, &event));
        match (self.view.attacker, entry.transpose()?.flatten()) {
            (None, entry) => self.step(figure.meter().steps(), &step, entry.as_ref()),
            (Some(_), Some(entry)) => self.step(self.items as u64 + 1, &step, Some(&entry)),
            (Some(_), None) => {}
        }
        Ok(())
    }

    /// An attacker sees neither the term nor the congruence rules, which tell of its shape.
    fn step(&mut self, number: u64, step: &Step, entry: Option<&Entry>) {
        let (names, is_watched) = (&self.view.program.names, self.view.attacker.is_some());
        let hidden = if is_watched { step.rules.len() - 1 } else { 0 };
        let rules: Vec<&str> = step.rules[hidden..].iter().map(|rule| rule.name()).collect();
        let term = (!is_watched).then(|| self.view.program.printer().within(&step.term, WIDTH));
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

    fn end(&mut self, engine: &mut dyn Engine, halt: Halt, ty: Option<&Type>) -> Ending {
        let ending = Ending::new(&mut self.view, engine, halt, ty);
        match self.format {
            Format::Json => self.end_in_json(engine, &ending),
            Format::Text if ending.refusal().is_none() => self.end_in_text(&ending),
            _ => {}
        }
        self.write_out();
        ending
    }

    fn end_in_text(&mut self, ending: &Ending) {
        let (printer, names) = (self.view.program.printer(), &self.view.program.names);
        let term = ending.term.as_ref().map(|term| match ending.halt {
            Halt::Value => printer.term(term),
            _ => printer.within(term, WIDTH),
        });
        let (before, after) = ending.words(self.view.attacker.is_some());
        let hint = if ending.halt == Halt::OutOfFuel { " (`--fuel` gives more)" } else { "" };
        let mut lines = vec![format!("{before}{}{after}{hint}", term.unwrap_or_default())];
        lines.extend((!ending.cells.is_empty()).then(|| "final state".into()));
        lines.extend(ending.cells.iter().map(|(l, value)| {
            format!("  {} = {}", names.location(*l), printer.within(value, WIDTH))
        }));
        if ending.cells_left_out > 0 {
            let more = count(ending.cells_left_out, "more cell");
            lines.push(format!("  and {more}, which `--json` lists"));
        }
        self.words.text.extend(lines.iter().flat_map(|line| [line, "\n"]));
    }

    fn end_in_json(&mut self, engine: &dyn Engine, ending: &Ending) {
        self.words.push(r#","state":{"#);
        self.items = 0;
        for l in engine.locations().take_while(|_| ending.refusal().is_none()) {
            // Each was read back when it was written, so none is past a limit now.
            let Ok(Some((l, contents))) = self.view.cell(engine, l) else { continue };
            self.item(|words| {
                words.push("\"");
                words.location(l);
                words.push("\":");
                words.contents(&contents);
            });
            if self.words.text.len() >= CHUNK_BYTES {
                self.write_out();
            }
        }
        self.words.push("}");
        let printer = self.view.program.printer();
        let term = |halt| ending.term.as_ref().filter(|_| ending.halt == halt);
        self.key("outcome", json!(ending.name()));
        self.key("value", json!(term(Halt::Value).map(|value| printer.term(value))));
        self.key("stuck", json!(term(Halt::Stuck).map(|redex| printer.within(redex, WIDTH))));
        self.key("steps", json!(ending.steps));
    }

    pub fn finish(mut self, latex: Option<String>, error: Option<&Diagnostic>) {
        if self.format == Format::Json {
            if let Some(latex) = latex {
                self.key("latex", json!(latex));
            }
            if let Some(error) = error {
                self.key(
                    "error",
                    json!({ "message": error.message, "line": null, "column": null }),
                );
            }
            self.words.push("}\n");
            self.write_out();
        } else if let Some(latex) = latex {
            self.out.write(latex);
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
        if self.format != Format::Nothing {
            self.out.write(&self.words.text);
            self.out.flush();
        }
        self.words.text.clear();
    }
}
