//! The main job: is a program secure by Definition 4.3, and can that verdict be relied on?
//!
//! | file | asks |
//! | --- | --- |
//! | `judge` | the verdict in one reading: by types first, then by the relation |
//! | `least_type` | at which type to check a `main` that states none and has none |
//! | `releases` | whether the definition could be masking a leak, so that the strict reading is needed |
//! | `masked` | for two plain runs that show such a leak |
//! | `start` | whether the file's own values are among those that the verdict covers |

mod judge;
mod least_type;
mod masked;
mod releases;
mod start;

pub use judge::Finding;
pub use masked::MaskedLeak;
pub use start::{InsecureStart, Name};

use crate::execution::plain::Plain;
use crate::security::solver::Undecided;
use crate::security::witness::Witness;
use crate::surface::Program;
use crate::typing::TypeError;
use judge::Judge;
use std::time::Duration;
use whr_relations::Judgment;
use whr_spec::{Checker, Reading, Type, Var, Waivers};

pub const DEFAULT_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reading: Reading,
    pub waivers: Waivers,
    /// Reach the verdict without typing.
    pub semantic_only: bool,
    pub budget: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reading: Reading::CORRECTED,
            waivers: Waivers::NONE,
            semantic_only: false,
            budget: Duration::from_secs_f64(DEFAULT_SECONDS),
        }
    }
}

impl Options {
    /// Theorem 4.3 is about the whole type system and the corrected reading, strict or not.
    pub fn typing_is_proof(&self) -> bool {
        !self.semantic_only && self.waivers == Waivers::NONE && self.reading.is_corrected()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    Typing,
    Semantics,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Secure(By),
    Insecure(Box<Witness>),
    Unknown(Unknown),
}

#[derive(Clone, Debug)]
pub enum Unknown {
    Undecided(Undecided),
    /// `main` states no type, none can be inferred, and the answer depends on it.
    NoType,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Secure(_) => "secure",
            Self::Insecure(_) => "insecure",
            Self::Unknown(_) => "unknown",
        }
    }

    pub fn is_secure(&self) -> bool {
        matches!(self, Self::Secure(_))
    }

    pub fn witness(&self) -> Option<&Witness> {
        if let Self::Insecure(witness) = self { Some(witness) } else { None }
    }
}

#[derive(Clone, Debug)]
pub struct Report {
    /// Why `main` has no type, if it has none.
    pub type_error: Option<TypeError>,
    /// The type that `main` was checked at.
    pub ty: Option<Type>,
    pub verdict: Verdict,
    /// The `semantic` declaration that the verdict is about, if it is not about `main`.
    pub culprit: Option<Var>,
    /// Each `semantic` declaration that was proved, and how.
    pub proved: Vec<(Var, By)>,
    /// The strict reading's finding, where the verdict is the paper's and may be masking a leak.
    pub strict: Option<Finding>,
    pub masked_leak: Option<MaskedLeak>,
    pub insecure_starts: Vec<InsecureStart>,
}

impl Report {
    pub fn is_typed(&self) -> bool {
        self.type_error.is_none()
    }

    /// The strict reading's finding, if it was asked for a second opinion and proved nothing.
    pub fn not_strict(&self) -> Option<&Finding> {
        self.strict.as_ref().filter(|strict| !strict.verdict.is_secure())
    }

    /// The strict reading's verdict, if the question arose when the file was checked in `reading`.
    pub fn strict_verdict(&self, reading: Reading) -> Option<&Verdict> {
        let second_opinion = self.strict.as_ref().map(|strict| &strict.verdict);
        second_opinion.or(reading.is_strict().then_some(&self.verdict))
    }

    pub fn warnings(&self) -> Vec<&'static str> {
        let strict = if self.masked_leak.is_some() { "masked-leak" } else { "not-strict" };
        let start = self.insecure_starts.first().map(|_| "insecure-start");
        self.not_strict().map(|_| strict).into_iter().chain(start).collect()
    }

    /// Secure, with no warning: what exit code 0 stands for.
    pub fn passes(&self) -> bool {
        self.verdict.is_secure() && self.warnings().is_empty()
    }

    pub fn by(&self) -> By {
        if let Verdict::Secure(by) = self.verdict { by } else { By::Semantics }
    }
}

/// An error is a limit that inference has met.
pub fn check(program: &Program, options: Options) -> Result<Report, TypeError> {
    let judge = Judge::new(program, options);
    let checker = Checker::new(&program.signature).waiving(options.waivers);
    let (inferred, type_error) =
        match judge.attempt(checker, &program.context, &program.main, program.ty.as_ref()) {
            Ok(attempt) => (Some(attempt.derivation.ty.clone()), attempt.error),
            Err(limit @ TypeError::Limit { .. }) => return Err(limit),
            Err(error) => (None, Some(error)),
        };
    let (is_typed, main_has_shapes) = (type_error.is_none(), inferred.is_some());
    let finding = match type_error {
        Some(TypeError::OutOfTime) => Finding::out_of_time(program),
        _ => judge.file(program.ty.clone().or(inferred), is_typed),
    };

    let has_shapes = || {
        let fits = |(value, ty)| judge.attempt(checker, &program.context, value, Some(ty)).is_ok();
        main_has_shapes && start::declared_values(program).filter(|(v, _)| v.size() > 1).all(fits)
    };
    let may_mask = finding.verdict.witness().is_none()
        && !options.reading.is_strict()
        && !program.signature.locks().is_empty()
        && releases::may_release_more_than_data(program, finding.ty.as_ref(), has_shapes);
    let strict = (may_mask && !finding.is_by_typing_alone())
        .then(|| judge.strict().file(finding.ty.clone(), is_typed));

    let insecure_starts = if finding.verdict.is_secure() {
        let names_are_strict = strict.as_ref().is_none_or(|strict| strict.culprit.is_none());
        let judges = [(judge, true), (judge.strict(), names_are_strict)];
        start::insecure_starts(program, &judges[..1 + usize::from(may_mask)])
    } else {
        Vec::new()
    };

    let Finding { ty, verdict, culprit, proved } = finding;
    let masked_leak = None;
    let mut report =
        Report { type_error, ty, verdict, culprit, proved, strict, masked_leak, insecure_starts };
    report.masked_leak = masked_leak_in(&judge, &report);
    Ok(report)
}

fn masked_leak_in(judge: &Judge<'_>, report: &Report) -> Option<MaskedLeak> {
    let (program, witness) = (judge.program, report.not_strict()?.verdict.witness());
    let (context, term) = (program.context.clone(), program.main.clone());
    let judgment = &judge.inlined(&Judgment { context, term, ty: report.ty.clone()? });
    let plain = Plain { signature: &program.signature, reading: judge.options.reading, judgment };
    let (is_proved, insecure_starts) = (report.verdict.is_secure(), &report.insecure_starts);
    let deadline = judge.deadline;
    masked::Search { program, plain, witness, is_proved, insecure_starts, deadline }.run()
}
