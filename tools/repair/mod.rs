//! Turns a secure program that has no type into one that has, and that behaves the same.
//!
//! 1. `check` refuses a program that leaks.
//! 2. `saturate` has `egg` apply the `rewrites`, until extraction finds a term with a type.
//! 3. The extraction check: Figure 4 replays its derivation, and `behaviour` runs it against the
//!    original.
//! 4. The new `main` is written into the user's text, which is read back.

mod assemble;
pub mod behaviour;
mod extract;
mod goal;
mod graph;
pub mod rewrites;
mod saturate;
mod simplest;
mod text;

pub use saturate::{Extracted, Limits, Stop, saturate};

use crate::execution::plain::Difference;
use crate::limits::Deadline;
use crate::security::check::{self, Report, check};
use crate::surface::Program;
use crate::typing::{TypeError, attempt, infer};
use behaviour::Agreement;
use std::time::{Duration, Instant};
use whr_relations::Judgment;
use whr_spec::{Checker, Type};

pub const DEFAULT_NODES: usize = 500_000;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How many nodes the e-graph may have.
    pub nodes: usize,
    /// For all the stages together.
    pub budget: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self { nodes: DEFAULT_NODES, budget: check::Options::default().budget }
    }
}

#[derive(Debug)]
pub enum Outcome {
    /// The program has a type as it is.
    Typed,
    Repaired(Box<Repaired>),
    /// It is insecure, or has a masked leak.
    Leaks,
    /// No type is stated or can be inferred, or the program may get stuck.
    Unclear,
    NotFound(Stop),
    /// A term was found, and failed the extraction check: a bug in repair.
    Rejected(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Untyped,
    Differs(Difference),
    /// Its text does not read back as the same term.
    Unreadable,
}

#[derive(Debug)]
pub struct Repaired {
    /// The whole file.
    pub text: String,
    pub extracted: Extracted,
    /// Whether the `semantic` names had to be replaced by their values first.
    pub is_unfolded: bool,
    pub agreement: Agreement,
}

/// What `whr check` says of `program`, whose source is `text`, and what became of it.
/// An error is a limit that inference has met.
pub fn repair(
    text: &str,
    program: &Program,
    options: Options,
) -> Result<(Report, Outcome), TypeError> {
    let started = Instant::now();
    let report =
        check(program, check::Options { budget: options.budget / 2, ..Default::default() })?;
    let repairer = Repairer { text, program, options, started };
    // The rewrites hold of terms that never get stuck, which security or simple typing shows.
    let never_sticks = || {
        let checker = Checker::new(&program.signature);
        report.verdict.is_secure()
            || attempt(checker, &program.context, &program.main, report.ty.as_ref()).is_ok()
    };
    let outcome = match &report.ty {
        _ if report.verdict.witness().is_some() || report.masked_leak.is_some() => Outcome::Leaks,
        _ if report.is_typed() => Outcome::Typed,
        Some(ty) if never_sticks() => repairer.at(ty),
        _ => Outcome::Unclear,
    };
    Ok((report, outcome))
}

struct Repairer<'a> {
    text: &'a str,
    program: &'a Program,
    options: Options,
    started: Instant,
}

impl Repairer<'_> {
    fn time_left(&self) -> Duration {
        self.options.budget.saturating_sub(self.started.elapsed())
    }

    /// Tries the ways that change the least first.
    fn at(&self, ty: &Type) -> Outcome {
        let Program { signature, context, main, .. } = self.program;
        let unfolded = self.program.inline_semantic(main);
        let mut ways = vec![(main, false), (main, true)];
        ways.extend((unfolded != *main).then_some((&unfolded, true)));
        let mut stop = Stop::Saturated;
        for (term, may_copy) in ways {
            let judgment =
                Judgment { context: context.clone(), term: term.clone(), ty: ty.clone() };
            let time = self.time_left().mul_f64(0.9);
            match saturate(
                signature,
                &judgment,
                Limits { nodes: self.options.nodes, time, may_copy },
            ) {
                Ok(extracted) => {
                    let checked = self.checked(extracted, ty, term != main);
                    return checked
                        .map_or_else(Outcome::Rejected, |it| Outcome::Repaired(it.into()));
                }
                Err(Stop::Saturated) => {}
                Err(Stop::Nodes) => stop = Stop::Nodes,
                Err(Stop::Time) => return Outcome::NotFound(Stop::Time),
            }
        }
        Outcome::NotFound(stop)
    }

    fn checked(
        &self,
        extracted: Extracted,
        ty: &Type,
        is_unfolded: bool,
    ) -> Result<Repaired, Fault> {
        let (program, term) = (self.program, &extracted.term);
        infer(Checker::new(&program.signature), &program.context, term, Some(ty))
            .map_err(|_| Fault::Untyped)?;
        let original = Judgment {
            context: program.inlined_context(),
            term: program.inline_semantic(&program.main),
            ty: ty.clone(),
        };
        let (runs, deadline) =
            ((200_000 / original.term.size()).clamp(4, 100), Deadline::after(self.time_left()));
        let agreement = behaviour::compare(
            &program.signature,
            &original,
            &program.inline_semantic(term),
            runs,
            deadline,
        )
        .map_err(Fault::Differs)?;
        let text = text::with_main(self.text, program, term).ok_or(Fault::Unreadable)?;
        Ok(Repaired { text, extracted, is_unfolded, agreement })
    }
}
