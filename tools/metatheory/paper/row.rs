//! One thing that the paper says, and the experiment that tests it.

use super::lab::{Lab, Tested, Trial};
use std::time::Duration;
use whr_spec::{Printed, Reading};

/// How a statement of the paper comes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stands {
    Holds,
    Fails,
    Unknown,
}

impl Stands {
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Unknown => "unknown",
        }
    }
}

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// As printed, a lemma or a theorem is false.
    Theorem,
    /// A claim in the prose is false, or a definition says less than it is meant to.
    Claim,
    /// A wrong word or letter.
    Slip,
    /// No error, but a surprise.
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Theorem => "theorem",
            Self::Claim => "claim",
            Self::Slip => "slip",
            Self::Note => "note",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub severity: Severity,
    pub problem: &'static str,
    /// `None` if no small one is known.
    pub repair: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    pub place: &'static str,
    pub says: &'static str,
    /// Whether what the paper says is so.
    pub test: fn(&mut Lab) -> Tested,
    pub finding: Option<Finding>,
    /// As printed, and as corrected. Only ever compared with what the test gives.
    pub recorded: [Stands; 2],
}

pub const fn claim(
    place: &'static str,
    name: &'static str,
    says: &'static str,
    test: fn(&mut Lab) -> Tested,
) -> Row {
    Row { name, place, says, test, finding: None, recorded: [Stands::Holds; 2] }
}

impl Row {
    /// For a claim that one of the seven misprints spoils.
    pub const fn failing_as_printed(self) -> Self {
        Self { recorded: [Stands::Fails, Stands::Holds], ..self }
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

    pub const fn unrepaired(self, severity: Severity, problem: &'static str) -> Self {
        let finding = Some(Finding { severity, problem, repair: None });
        Self { finding, recorded: [Stands::Fails; 2], ..self }
    }

    /// A claim is tried with the figures as printed, so without the display that restates Figure 5. A
    /// finding is tried with its own switch, if it has one, so that no other hides it or causes it.
    pub fn printed_reading(&self) -> Reading {
        let is_on = |place: &Printed| match self.finding {
            None => *place != Printed::ParDisplay,
            Some(_) => place.name() == self.name,
        };
        Printed::ALL.iter().copied().filter(is_on).collect()
    }

    pub fn run(self, budget: Duration) -> Outcome {
        let trial =
            |reading, is_as_printed| Lab::new(reading, is_as_printed, budget).trial(self.test);
        let trials = [trial(self.printed_reading(), true), trial(Reading::CORRECTED, false)];
        Outcome { row: self, trials }
    }
}

pub struct Outcome {
    pub row: Row,
    /// As printed, and as corrected.
    pub trials: [Trial; 2],
}

impl Outcome {
    pub fn is_reproduced(&self) -> bool {
        self.trials.each_ref().map(|trial| trial.stands) == self.row.recorded
    }
}
