//! Where a row's test runs. Each question that it asks is put to a tool, and kept as an exhibit.

use super::exhibit::{Exhibit, FinishedRun, KnowledgeSearch, SecurityCheck};
use super::row::{Basis, StatementTest, Status};
use crate::limits::Deadline;
use crate::metatheory::knowledge::{self, AttackerView, analyse};
use crate::security::check::{self, check};
use crate::surface::{Program, Source, parse, parse_expression};
use crate::typing::infer;
use std::time::Duration;
use whr_relations::flow_locks::Prefixes;
use whr_semantics::{Cell, Observation, Run, State};
use whr_spec::{Checker, Reading, Term};

const FUEL: usize = 1000;
/// After an edit to the relation nothing is proved, and a secure program would take all the time.
const LITERAL_TIME: Duration = Duration::from_millis(300);

/// An answer, or why there is none.
pub type Decided<T = bool> = Result<T, String>;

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

/// A file's program with one piece of its text changed, and without the comments on the original.
pub fn edited(source: &Source, from: &str, to: &str) -> Decided<Source> {
    let lines = Vec::from_iter(source.text.lines().filter(|line| !line.starts_with("--")));
    let text = lines.join("\n");
    require(text.contains(from), "the file has the text to be changed")?;
    Ok(inline(&[&text.replace(from, to)]))
}

/// Leaves the experiment undecided unless something that it depends on is so, such as its control.
pub fn require(premise: bool, what: &str) -> Decided<()> {
    if premise { Ok(()) } else { Err(format!("the experiment assumes that {what}")) }
}

/// The result of an experiment.
pub struct Trial {
    pub status: Status,
    pub exhibits: Vec<Exhibit>,
}

impl Trial {
    /// How many cases a statement about all cases passed, if it holds.
    pub fn tried(&self) -> Option<usize> {
        let passed = self.exhibits.iter().rev().find_map(|exhibit| match exhibit {
            Exhibit::Sample { passed, .. } => Some(*passed),
            Exhibit::Enumeration { cases, failed: 0, .. } => Some(*cases),
            _ => None,
        });
        passed.filter(|_| self.status == Status::Holds)
    }

    /// How many more met its premises, and were neither passed nor failed.
    pub fn undecided(&self) -> usize {
        let of = |exhibit: &Exhibit| match exhibit {
            Exhibit::Sample { undecided, .. } => *undecided,
            _ => 0,
        };
        self.exhibits.iter().map(of).sum()
    }

    pub fn basis(&self) -> Basis {
        if self.exhibits.iter().any(Exhibit::is_sample) { Basis::Sample } else { Basis::Run }
    }
}

pub struct Experiment {
    pub reading: Reading,
    pub deadline: Deadline,
    exhibits: Vec<Exhibit>,
}

impl Experiment {
    pub fn new(reading: Reading, deadline: Deadline) -> Self {
        Self { reading, deadline, exhibits: Vec::new() }
    }

    pub fn trial(mut self, test: StatementTest) -> Trial {
        let in_time = require(!self.deadline.has_passed(), "there is time for this row");
        let status = match in_time.and_then(|()| test(&mut self)) {
            Ok(true) => Status::Holds,
            Ok(false) => Status::Fails,
            Err(why) => {
                self.record(Exhibit::Undecided(why));
                Status::Unknown
            }
        };
        Trial { status, exhibits: self.exhibits }
    }

    /// Asks something under another reading.
    pub fn under<T>(&mut self, reading: Reading, ask: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::replace(&mut self.reading, reading);
        let answer = ask(self);
        self.reading = own;
        answer
    }

    pub fn record(&mut self, exhibit: Exhibit) {
        self.exhibits.push(exhibit);
    }

    pub fn remark(&mut self, text: impl Into<String>) {
        self.record(Exhibit::Remark(text.into()));
    }

    /// Records a program, unless it is the last one recorded.
    pub fn show(&mut self, source: &Source) {
        let last = self.exhibits.iter().rev().find_map(|exhibit| match exhibit {
            Exhibit::Program(shown) => Some(shown),
            _ => None,
        });
        if last != Some(source) {
            self.record(Exhibit::Program(source.clone()));
        }
    }

    pub fn load(&mut self, source: &Source) -> Decided<Program> {
        self.show(source);
        parse(&source.text).map_err(|error| error.message)
    }

    /// By Figure 4, which no switch changes.
    pub fn is_typed(&mut self, source: &Source) -> Decided {
        let program = Box::new(self.load(source)?);
        let Program { signature, context, main, ty, .. } = &*program;
        let inferred = infer(Checker::new(signature), context, main, ty.as_ref());
        let inferred = inferred.map(|derivation| derivation.ty.clone());
        let is_typed = inferred.is_ok();
        self.record(Exhibit::Typing { program, inferred });
        Ok(is_typed)
    }

    /// By Definition 4.3 itself: a typing would only quote the theorem under test.
    pub fn is_secure(&mut self, source: &Source) -> Decided {
        let program = self.load(source)?;
        let (reading, budget) = (self.reading, self.deadline.time_left());
        let budget = if whr_kernel::knows(reading) { budget } else { budget.at_most(LITERAL_TIME) };
        let options = check::Options { reading, semantic_only: true, budget, ..Default::default() };
        let report = check(&program, options).map_err(|_| "the program is past a limit")?;
        let answer = match report.verdict {
            check::Verdict::Unknown(_) => Err("the solver has no verdict".into()),
            ref verdict => Ok(verdict.is_secure()),
        };
        let check = SecurityCheck { source: source.clone(), program, options, report };
        self.record(Exhibit::Security(Box::new(check)));
        answer
    }

    pub fn is_typed_and_secure(&mut self, source: &Source) -> Decided {
        Ok(self.is_typed(source)? && self.is_secure(source)?)
    }

    /// Whether the type system refuses it, and is right to.
    pub fn is_rightly_refused(&mut self, source: &Source) -> Decided {
        Ok(!self.is_typed(source)? && !self.is_secure(source)?)
    }

    /// The run of a program without `var`s.
    pub fn start(&self, program: &Program) -> Run {
        let (term, locks) = (program.main.clone(), program.context.locks);
        Run { reading: self.reading, term, locks, state: state_of(program) }
    }

    pub fn run(&mut self, source: &Source) -> Decided<FinishedRun> {
        self.run_with(source, None)
    }

    /// With a number of our choice in one cell, if `setting` names one.
    pub fn run_with(
        &mut self,
        source: &Source,
        setting: Option<(&'static str, u8)>,
    ) -> Decided<FinishedRun> {
        let mut program = self.load(source)?;
        if let Some((name, n)) = setting {
            let cell =
                program.cells.iter_mut().find(|cell| program.names.location(cell.id) == name);
            cell.ok_or("there is no such cell")?.value = Some(Term::nat(n));
        }
        let (mut run, printer) = (self.start(&program), program.printer());
        let steps = Vec::from_iter(run.by_ref().take(FUEL));
        require(steps.len() < FUEL, "the run ends")?;
        let seen = steps.iter().filter(|step| step.observation != Observation::Silent);
        let trace = Vec::from_iter(seen.map(|step| {
            let (observation, locks) =
                (printer.observation(&step.observation), printer.locks(step.active));
            format!("{observation} under {locks}")
        }));
        let (file, reading) = (source.name.clone(), self.reading);
        let (last, is_stuck) = (printer.brief(&run.term), !reading.is_value(&run.term));
        let finished = FinishedRun { file, reading, setting, steps, trace, last, is_stuck };
        self.record(Exhibit::Run(Box::new(finished.clone())));
        Ok(finished)
    }

    /// Definition 5.2 by search alone: Theorem 5.1 is among the things under test.
    pub fn knowledge_options(&self, prefixes: Prefixes) -> knowledge::Options {
        let (reading, budget) = (self.reading, self.deadline.time_left());
        knowledge::Options { reading, prefixes, use_theorem: false, budget, ..Default::default() }
    }

    /// Searches for a violation of Definition 5.2, and asks `question` of the result.
    pub fn knowledge(
        &mut self,
        source: &Source,
        prefixes: Prefixes,
        question: impl FnOnce(&knowledge::Report) -> bool,
    ) -> Decided {
        let (program, options) = (self.load(source)?, self.knowledge_options(prefixes));
        let report = analyse(&program, options).map_err(|limit| limit.to_string())?;
        let (answer, is_in_time) = (question(&report), !report.out_of_time);
        let search = KnowledgeSearch { file: source.name.clone(), program, options, report };
        self.record(Exhibit::Knowledge(Box::new(search)));
        require(is_in_time, "there is time for the search")?;
        Ok(answer)
    }

    /// Whether Definition 5.2 is shown to hold, in a universe with every state that can matter.
    pub fn is_flow_lock_secure(&mut self, source: &Source) -> Decided {
        self.knowledge(source, Prefixes::Irrelevant, |report| report.verdict.is_secure())
    }

    /// Whether two runs have different knowledge sets, which Definition 5.2 would have equal.
    pub fn knowledge_differs(&mut self, source: &Source, prefixes: Prefixes) -> Decided {
        self.knowledge(source, prefixes, |report| {
            report.views.iter().any(AttackerView::is_violated)
        })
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

pub fn term(program: &Program, text: &str) -> Decided<Term> {
    parse_expression(program, text).map_err(|error| error.message)
}
