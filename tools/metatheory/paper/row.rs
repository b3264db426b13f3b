//! One thing that the paper says, and the experiment that tests it.

use super::experiment::{Decided, Experiment, Trial};
use crate::limits::Deadline;
use strum::Display;
use whr_spec::{Printed, Reading};

/// Whether a statement of the paper is true, as far as its test shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Status {
    Holds,
    Fails,
    Unknown,
}

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Severity {
    /// With the figures as printed and nothing of ours added, a lemma or a theorem is false.
    Theorem,
    /// A claim in the prose is false, or a definition says less than it is meant to.
    Claim,
    /// A wrong or missing word or letter, where it is plain what is meant.
    Slip,
    /// No error in the paper, but a surprise.
    Note,
}

/// What a result rests on, the strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display)]
#[strum(serialize_all = "lowercase")]
pub enum Basis {
    /// A proof in `proofs-notes/coq`.
    Coq,
    /// The programs that the row names were run, typed, or decided by the solver.
    Run,
    /// A statement about all cases was tried on some, or in a finite model.
    Sample,
    /// Nothing was computed.
    Reading,
}

#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub severity: Severity,
    pub problem: &'static str,
    /// `None` if no small one is known.
    pub repair: Option<&'static str>,
}

/// Whether a statement is true.
pub type StatementTest = fn(&mut Experiment) -> Decided;

#[derive(Clone, Copy)]
pub struct PaperRow {
    pub name: &'static str,
    pub place: &'static str,
    pub says: &'static str,
    /// Of the statement as printed, and as corrected. They differ only if a repair rewords it.
    pub tests: [StatementTest; 2],
    pub finding: Option<Finding>,
    /// For a claim that may look wrong, and that has been listed as a finding: why it is right.
    pub withdrawn: Option<&'static str>,
    /// The theorems that prove a claim as corrected, or the fault that a finding reports.
    pub coq: &'static [&'static str],
    /// As printed, and as corrected. Only ever compared with what the tests give.
    pub recorded: [Status; 2],
}

pub const fn claim(
    place: &'static str,
    name: &'static str,
    says: &'static str,
    test: StatementTest,
) -> PaperRow {
    let (tests, recorded) = ([test; 2], [Status::Holds; 2]);
    PaperRow { name, place, says, tests, finding: None, withdrawn: None, coq: &[], recorded }
}

impl PaperRow {
    /// For a claim that one of the misprints in the figures spoils.
    pub const fn failing_as_printed(self) -> Self {
        Self { recorded: [Status::Fails, Status::Holds], ..self }
    }

    pub const fn repaired(
        self,
        severity: Severity,
        problem: &'static str,
        by: &'static str,
    ) -> Self {
        let finding = Some(Finding { severity, problem, repair: Some(by) });
        Self { finding, ..self.failing_as_printed() }
    }

    /// For a repair that changes the statement and no figure: the test of the new statement.
    pub const fn reworded(self, test: StatementTest) -> Self {
        Self { tests: [self.tests[0], test], ..self }
    }

    pub const fn unrepaired(self, severity: Severity, problem: &'static str) -> Self {
        let finding = Some(Finding { severity, problem, repair: None });
        Self { finding, recorded: [Status::Fails; 2], ..self }
    }

    pub const fn withdrawn(self, why: &'static str) -> Self {
        Self { withdrawn: Some(why), ..self }
    }

    pub const fn proved(self, coq: &'static [&'static str]) -> Self {
        Self { coq, ..self }
    }

    /// A claim is tried with every figure as printed. That leaves out `par-display`, which would
    /// replace Figure 5. A finding is tried with its own switch alone, if it has one, so that no
    /// other misprint hides it or causes it.
    pub fn printed_reading(&self) -> Reading {
        let is_on = |place: &Printed| match self.finding {
            None => *place != Printed::ParDisplay,
            Some(_) => place.name() == self.name,
        };
        Printed::ALL.iter().copied().filter(is_on).collect()
    }

    pub fn run(self, deadline: Deadline) -> CheckedRow {
        let trial = |reading, test| Experiment::new(reading, deadline).trial(test);
        let [printed, corrected] = self.tests;
        let trials = [trial(self.printed_reading(), printed), trial(Reading::CORRECTED, corrected)];
        CheckedRow { row: self, trials }
    }
}

pub struct CheckedRow {
    pub row: PaperRow,
    /// As printed, and as corrected.
    pub trials: [Trial; 2],
}

impl CheckedRow {
    pub fn is_reproduced(&self) -> bool {
        self.trials.each_ref().map(|trial| trial.status) == self.row.recorded
    }

    /// What shows that a claim holds as corrected, or that a finding fails as printed.
    pub fn basis(&self) -> Basis {
        let [printed, corrected] = &self.trials;
        match (self.row.coq, self.row.finding) {
            ([_, ..], _) => Basis::Coq,
            ([], Some(_)) => printed.basis(),
            ([], None) => corrected.basis(),
        }
    }
}
