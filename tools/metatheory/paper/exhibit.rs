//! The record of an experiment: each question that was put to a tool, and its answer.

use crate::metatheory::{falsify, knowledge};
use crate::security::check;
use crate::surface::{Names, Program, Source};
use crate::typing::TypeError;
use whr_relations::{Attacker, Sides, StepIndex};
use whr_semantics::Step;
use whr_spec::{Reading, Type};

pub enum Exhibit {
    /// The program that the next exhibits are about.
    Program(Source),
    /// The row's own comment on what it has found.
    Remark(String),
    /// Why the experiment has no answer.
    Undecided(String),
    Typing {
        program: Box<Program>,
        inferred: Result<Type, TypeError>,
    },
    Security(Box<SecurityCheck>),
    Run(Box<FinishedRun>),
    Knowledge(Box<KnowledgeSearch>),
    Falsify(Box<falsify::Report>),
    /// Figure 5 on two terms under two lock sets, all in the `.whr` syntax.
    Related {
        terms: Sides<String>,
        locks: Sides<String>,
        index: StepIndex,
        is_related: bool,
        /// Whether the answer is the paper's relation's too, and not only the finite model's.
        is_exact: bool,
    },
    /// Definition 4.3 for one attacker, at each index up to `highest`.
    Attack {
        names: Box<Names>,
        attacker: Attacker,
        highest: u32,
        fails_from: Option<u32>,
        /// As for [`Exhibit::Related`].
        is_exact: bool,
    },
    /// Of so many seeded cases, those that met the premises and passed, or were left undecided.
    Sample {
        seeds: u64,
        passed: usize,
        undecided: usize,
    },
    /// The seed whose case is the next program.
    Counterexample {
        seed: u64,
    },
    /// All the cases of a small instance of a statement.
    Enumeration {
        what: &'static str,
        cases: usize,
        failed: usize,
    },
}

impl Exhibit {
    /// Whether the answer was seen in some cases only, or in a finite model.
    pub fn is_sample(&self) -> bool {
        match self {
            Self::Sample { .. } | Self::Enumeration { failed: 0, .. } => true,
            Self::Related { is_exact, .. } | Self::Attack { is_exact, .. } => !is_exact,
            Self::Knowledge(search) => {
                let verdict = search.report.verdict;
                !verdict.is_secure() && verdict != knowledge::KnowledgeVerdict::Insecure
            }
            _ => false,
        }
    }
}

/// What `whr check --semantic` finds.
pub struct SecurityCheck {
    pub source: Source,
    pub program: Program,
    pub options: check::Options,
    pub report: check::Report,
}

/// What `whr knowledge --search` finds.
pub struct KnowledgeSearch {
    pub file: String,
    pub program: Program,
    pub options: knowledge::Options,
    pub report: knowledge::Report,
}

/// A run to its end, as by `whr run`.
#[derive(Clone)]
pub struct FinishedRun {
    pub file: String,
    pub reading: Reading,
    /// A cell that starts with another value than the file's, and that value.
    pub setting: Option<(&'static str, u8)>,
    pub steps: Vec<Step>,
    /// Each observation but `ε` with its active locks, such as `l := 1 under {s}`.
    pub trace: Vec<String>,
    /// The term that it ends in.
    pub last: String,
    pub is_stuck: bool,
}
