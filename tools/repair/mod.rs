//! Turns a secure program that has no type into one that has, and that behaves the same.
//!
//! 1. `check` refuses a program that leaks.
//! 2. `saturate` has `egg` apply the `rewrites`, until extraction finds a term with a type.
//! 3. The extraction check: Figure 4 replays its derivation, and `behaviour` runs it against the
//!    original.
//! 4. The new `main` is written into the user's text, which is read back. `header` keeps its
//!    `-- expect:` line true.

mod assemble;
pub mod behaviour;
mod extract;
mod goal;
mod graph;
mod header;
pub mod rewrites;
mod saturate;
mod simplest;
mod text;

pub use saturate::{Extracted, Limits, Stop, saturate};

use crate::execution::plain::Difference;
use crate::limits::{Allowance, Deadline};
use crate::security::check::{self, Report, Verdict, check};
use crate::surface::{Program, Source};
use crate::typing::{Attempt, TypeError, attempt_before};
use behaviour::Agreement;
use whr_relations::Judgment;
use whr_spec::{Checker, Type};

pub const DEFAULT_NODES: usize = 500_000;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// How many nodes the e-graph may have.
    pub nodes: usize,
    /// For all the stages together.
    pub budget: Allowance,
}

impl Default for Options {
    fn default() -> Self {
        Self { nodes: DEFAULT_NODES, budget: Allowance::default() }
    }
}

#[derive(Debug)]
pub enum RepairOutcome {
    /// The program has a type as it is.
    Typed,
    Repaired(Box<Repaired>),
    /// It is insecure, or has a masked leak.
    Leaks,
    /// No type is stated or can be inferred, or the program may get stuck.
    Unclear,
    NotFound(Stop),
    /// A term was found, and failed the extraction check: a bug in repair.
    Rejected(Rejection),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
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

/// What `whr check` says of `program`, which was read from `source`, and what became of it.
/// An error is a limit that inference has met.
pub fn repair(
    source: &Source,
    program: &Program,
    options: Options,
) -> Result<(Report, RepairOutcome), TypeError> {
    let deadline = Deadline::after(options.budget);
    let check_until = |deadline: Deadline| {
        check(program, check::Options { budget: deadline.time_left(), ..Default::default() })
    };
    let half_time = deadline.share(0.5);
    let mut report = check_until(half_time)?;
    // The rewrites hold of terms that never get stuck, which simple typing or security shows.
    let is_simply_typed = matches!(report.type_error, None | Some(TypeError::Flow(_))) || {
        let Program { signature, context, main, ty, .. } = program;
        attempt_before(deadline, Checker::new(signature), context, main, ty.as_ref()).is_ok()
    };
    // If only the check can show that, or give the type, there is nothing to save the time for.
    if half_time.has_passed()
        && matches!(report.verdict, Verdict::Unknown(_))
        && (!is_simply_typed || report.ty.is_none())
    {
        report = check_until(deadline)?;
    }
    let repairer = Repairer { source, program, nodes: options.nodes, deadline };
    let mut outcome = match &report.ty {
        _ if report.verdict.witness().is_some() || report.masked_leak.is_some() => {
            RepairOutcome::Leaks
        }
        _ if report.is_typed() => RepairOutcome::Typed,
        Some(ty) if is_simply_typed || report.verdict.is_secure() => repairer.at(ty),
        _ if matches!(report.type_error, Some(TypeError::OutOfTime)) => {
            RepairOutcome::NotFound(Stop::Time)
        }
        _ => RepairOutcome::Unclear,
    };
    if let RepairOutcome::Repaired(repaired) = &mut outcome {
        repaired.text = header::brought_up_to_date(source, &repaired.text, &report, deadline);
    }
    Ok((report, outcome))
}

struct Repairer<'a> {
    source: &'a Source,
    program: &'a Program,
    nodes: usize,
    deadline: Deadline,
}

impl Repairer<'_> {
    /// Tries the ways that change the least first.
    fn at(&self, ty: &Type) -> RepairOutcome {
        let Program { signature, context, main, .. } = self.program;
        let unfolded = self.program.inline_semantic(main);
        let mut ways = vec![(main, false), (main, true)];
        ways.extend((unfolded != *main).then_some((&unfolded, true)));
        let mut stop = Stop::Saturated;
        for (term, may_copy) in ways {
            let judgment =
                Judgment { context: context.clone(), term: term.clone(), ty: ty.clone() };
            let limits = Limits { nodes: self.nodes, time: self.deadline.time_left(), may_copy };
            match saturate(signature, &judgment, limits) {
                Ok(extracted) => return self.checked(extracted, ty, term != main),
                Err(Stop::Saturated) => {}
                Err(Stop::Nodes) => stop = Stop::Nodes,
                Err(Stop::Time) => return RepairOutcome::NotFound(Stop::Time),
            }
        }
        RepairOutcome::NotFound(stop)
    }

    /// The extraction check.
    fn checked(&self, extracted: Extracted, ty: &Type, is_unfolded: bool) -> RepairOutcome {
        let (program, term, deadline) = (self.program, &extracted.term, self.deadline.with_grace());
        let (signature, checker) = (&program.signature, Checker::new(&program.signature));
        let typing = attempt_before(deadline, checker, &program.context, term, Some(ty));
        match typing.and_then(Attempt::into_result) {
            Ok(_) => {}
            Err(TypeError::OutOfTime) => return RepairOutcome::NotFound(Stop::Time),
            Err(_) => return RepairOutcome::Rejected(Rejection::Untyped),
        }
        let Some(text) = text::with_main(self.source, program, term) else {
            return RepairOutcome::Rejected(Rejection::Unreadable);
        };
        let original = Judgment {
            context: program.inlined_context(),
            term: program.inline_semantic(&program.main),
            ty: ty.clone(),
        };
        let runs = (200_000 / original.term.size()).clamp(4, 100);
        match behaviour::compare(
            signature,
            &original,
            &program.inline_semantic(term),
            runs,
            deadline,
        ) {
            Ok(Agreement { runs: 0, .. }) => RepairOutcome::NotFound(Stop::Time),
            Ok(agreement) => {
                RepairOutcome::Repaired(Repaired { text, extracted, is_unfolded, agreement }.into())
            }
            Err(difference) => RepairOutcome::Rejected(Rejection::Differs(difference)),
        }
    }
}
