//! Where a row's test runs. Each question that it asks is put to a tool, and kept as an exhibit.

use super::row::Stands;
use crate::limits::Deadline;
use crate::metatheory::knowledge::{self, analyse};
use crate::output::text::commands::shell_line;
use crate::output::text::knowledge::{KnowledgeReport, PREFIXES};
use crate::output::text::style::count;
use crate::output::text::type_error;
use crate::output::text::verdict::Checked;
use crate::security::check::{self, check};
use crate::surface::{Program, Source, parse, parse_expression};
use crate::typing::infer;
use std::time::Duration;
use whr_relations::flow_locks::Prefixes;
use whr_semantics::{Cell, Observation, Run, State, Step};
use whr_spec::{Checker, Printed, Reading, Term};

const FUEL: usize = 1000;

/// An answer, or why there is none.
pub type Tested<T = bool> = Result<T, String>;

/// A file under `examples/`, built into the binary.
macro_rules! example {
    ($name:literal) => {
        $crate::surface::Source::new(
            concat!("examples/", $name, ".whr"),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $name, ".whr")),
        )
    };
}
pub(super) use example;

/// A program that has no file, from its lines.
pub fn inline(lines: &[&str]) -> Source {
    Source::new("<stdin>", &lines.join("\n"))
}

/// For what an experiment takes for granted, such as its control.
pub fn given(premise: bool, what: &str) -> Tested<()> {
    if premise { Ok(()) } else { Err(format!("the experiment assumes that {what}")) }
}

pub enum Exhibit {
    Program(Source),
    Note(String),
    Output { command: String, text: String },
    Check(Box<Judged>),
}

pub struct Judged {
    pub command: String,
    source: Source,
    program: Program,
    options: check::Options,
    report: check::Report,
}

impl Judged {
    pub fn checked(&self) -> Checked<'_> {
        let Self { source, program, options, report, .. } = self;
        Checked { source, program, options: *options, report }
    }
}

pub struct Trial {
    pub stands: Stands,
    /// How many cases a statement about all cases was tried on.
    pub tried: Option<usize>,
    pub exhibits: Vec<Exhibit>,
}

/// A run to its end.
pub struct Ran {
    pub steps: Vec<Step>,
    /// Each observation but `ε`, as `whr run` prints it.
    pub trace: Vec<String>,
    pub value: Option<String>,
}

pub struct Lab {
    pub reading: Reading,
    /// Whether to test a finding's statement as the paper has it, or as repaired.
    pub is_as_printed: bool,
    pub deadline: Deadline,
    pub(super) tried: Option<usize>,
    budget: Duration,
    exhibits: Vec<Exhibit>,
}

impl Lab {
    pub fn new(reading: Reading, is_as_printed: bool, budget: Duration) -> Self {
        let deadline = Deadline::after(budget);
        Self { reading, is_as_printed, deadline, tried: None, budget, exhibits: Vec::new() }
    }

    pub fn trial(mut self, test: fn(&mut Self) -> Tested) -> Trial {
        let stands = match test(&mut self) {
            Ok(true) => Stands::Holds,
            Ok(false) => Stands::Fails,
            Err(why) => {
                self.note(format!("Undecided: {why}."));
                Stands::Unknown
            }
        };
        Trial { stands, tried: self.tried, exhibits: self.exhibits }
    }

    /// Asks something under another reading.
    pub fn under<T>(&mut self, reading: Reading, ask: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.reading, reading);
        let answer = ask(self);
        self.reading = own;
        answer
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.exhibits.push(Exhibit::Note(text.into()));
    }

    pub fn output(&mut self, command: String, text: String) {
        self.exhibits.push(Exhibit::Output { command, text });
    }

    /// Shows a program, unless it is the last one shown.
    pub fn show(&mut self, source: &Source) {
        let last = self.exhibits.iter().rev().find_map(|exhibit| match exhibit {
            Exhibit::Program(shown) => Some(shown),
            _ => None,
        });
        if last != Some(source) {
            self.exhibits.push(Exhibit::Program(source.clone()));
        }
    }

    pub fn load(&mut self, source: &Source) -> Tested<Program> {
        self.show(source);
        parse(&source.text).map_err(|error| error.message)
    }

    /// `whr WORDS… --printed …`
    pub fn command(&self, words: &[&str]) -> String {
        let places = Vec::from_iter(self.reading.printed().map(Printed::name));
        let list = if places.len() == Printed::ALL.len() { "all".into() } else { places.join(",") };
        let printed = if list.is_empty() { vec![] } else { vec!["--printed", &list] };
        let words = ["whr"].iter().chain(words).chain(&printed);
        shell_line(&Vec::from_iter(words.map(|word| word.replace("<stdin>", "-"))))
    }

    /// By Figure 4, which no switch changes.
    pub fn is_typed(&mut self, source: &Source) -> Tested {
        let program = self.load(source)?;
        let Program { signature, context, main, ty, .. } = &program;
        let inferred = infer(Checker::new(signature), context, main, ty.as_ref());
        self.note(match &inferred {
            Ok(derivation) => {
                format!("It has the type `{}`.", program.printer().ty(&derivation.ty))
            }
            Err(error) => {
                format!("It has no type: {}.", type_error::explain(&program, error).message)
            }
        });
        Ok(inferred.is_ok())
    }

    /// By Definition 4.3 itself: a typing would only quote the theorem under test.
    pub fn is_secure(&mut self, source: &Source) -> Tested {
        let program = self.load(source)?;
        let (reading, budget) = (self.reading, self.budget);
        let options = check::Options { reading, semantic_only: true, budget, ..Default::default() };
        let report = check(&program, options).map_err(|_| "the program is past a limit")?;
        let answer = match report.verdict {
            check::Verdict::Unknown(_) => Err("the solver has no verdict".into()),
            ref verdict => Ok(verdict.is_secure()),
        };
        let command = self.command(&["check", "--semantic", &source.name]);
        let judged = Judged { command, source: source.clone(), program, options, report };
        self.exhibits.push(Exhibit::Check(Box::new(judged)));
        answer
    }

    pub fn is_typed_and_secure(&mut self, source: &Source) -> Tested {
        Ok(self.is_typed(source)? && self.is_secure(source)?)
    }

    /// Whether the type system refuses it, and is right to.
    pub fn is_rightly_refused(&mut self, source: &Source) -> Tested {
        Ok(!self.is_typed(source)? && !self.is_secure(source)?)
    }

    /// The run of a program without `var`s.
    pub fn start(&self, program: &Program) -> Run {
        let (term, locks) = (program.main.clone(), program.context.locks);
        Run { reading: self.reading, term, locks, state: state_of(program) }
    }

    pub fn run(&mut self, source: &Source) -> Tested<Ran> {
        let program = self.load(source)?;
        let (mut run, printer) = (self.start(&program), program.printer());
        let steps = Vec::from_iter(run.by_ref().take(FUEL));
        given(steps.len() < FUEL, "the run ends")?;
        let seen = steps.iter().filter(|step| step.observation != Observation::Silent);
        let trace = Vec::from_iter(seen.map(|step| {
            format!(
                "{} under {}",
                printer.observation(&step.observation),
                printer.locks(step.active)
            )
        }));
        let last = printer.brief(&run.term);
        let value = self.reading.is_value(&run.term).then(|| last.clone());
        let how = if value.is_some() { "value" } else { "stuck at" };
        let ending = format!("{how} {last}, after {}", count(steps.len(), "step"));
        let text = [&trace[..], &[ending]].concat().join("\n");
        self.output(self.command(&["run", &source.name]), text);
        Ok(Ran { steps, trace, value })
    }

    /// Definition 5.2 by search alone: Theorem 5.1 is among the things under test.
    pub fn knowledge_options(&self, prefixes: Prefixes) -> knowledge::Options {
        let (reading, budget) = (self.reading, self.budget);
        knowledge::Options { reading, prefixes, use_theorem: false, budget, ..Default::default() }
    }

    pub fn knowledge(&mut self, source: &Source, prefixes: Prefixes) -> Tested<knowledge::Report> {
        let program = self.load(source)?;
        let report = analyse(&program, self.knowledge_options(prefixes))
            .map_err(|limit| limit.to_string())?;
        let mut words = vec!["knowledge", &source.name, "--search"];
        let unusual =
            PREFIXES.iter().filter(|way| way.0 == prefixes && way.0 != Prefixes::default());
        words.extend(unusual.flat_map(|(_, name, _)| ["--prefixes", name]));
        let command = self.command(&words);
        let shown = KnowledgeReport { file: &source.name, program: &program, report: &report };
        self.output(command, shown.text());
        given(!report.out_of_time, "there is time for the search")?;
        Ok(report)
    }

    /// Whether two runs have knowledge sets that Definition 5.2 would have equal.
    pub fn knowledge_differs(&mut self, source: &Source, prefixes: Prefixes) -> Tested {
        Ok(self.knowledge(source, prefixes)?.views.iter().any(knowledge::AttackerView::is_violated))
    }
}

/// The cells that have a value.
pub fn state_of(program: &Program) -> State {
    let cells = program.cells.iter();
    cells
        .filter_map(|cell| {
            Some((cell.id, Cell { value: cell.value.clone()?, ty: cell.ty.clone() }))
        })
        .collect()
}

pub fn term(program: &Program, text: &str) -> Tested<Term> {
    parse_expression(program, text).map_err(|error| error.message)
}
