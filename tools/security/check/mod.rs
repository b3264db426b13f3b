//! The main job: is a program secure by Definition 4.3, and can that verdict be relied on?
//!
//! | file | asks |
//! | --- | --- |
//! | `judge` | the verdict in one reading: by types first, then by the relation |
//! | `declared` | the same of a declared value: once for all the clients of a library, and on trust if it is `assumed` |
//! | `least_type` | at which type to check a `main` that states none and has none |
//! | `releases` | whether the definition could be masking a leak, so that the strict reading is needed |
//! | `addresses` | whether the address of a hidden cell can leak, which even that reading allows |
//! | `leaking_runs` | for two plain runs that show either |
//! | `start` | whether the file's own values are among those that the verdict covers |
//! | `progress` | how far the check had come when its time ran out |
//! | [`relate`] | the same question of two files, one for each run |

mod addresses;
mod declared;
mod judge;
mod leaking_runs;
mod least_type;
mod progress;
pub mod relate;
mod releases;
mod start;

pub use judge::Assessment;
pub use leaking_runs::LeakingRuns;
pub use progress::{Activity, CheckStage, Progress};
pub use start::{InsecureStart, ValuedName};

use crate::execution::plain::{HiddenCells, Plain};
use crate::limits::{Allowance, Deadline};
use crate::security::libraries::Shelf;
use crate::security::literal::{self, Reach};
use crate::security::solver::{Decision, Undecided};
use crate::security::witness::{Reproduction, Witness};
use crate::surface::Program;
use crate::typing::TypeError;
use declared::{DeclaredValue, Libraries};
use judge::Judge;
use leaking_runs::RunSearch;
use std::sync::Arc;
use whr_kernel::Proved;
use whr_relations::{Attacker, Sides};
use whr_spec::{Checker, Location, Reading, Shape, Term, Type, Var, Waivers};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reading: Reading,
    pub waivers: Waivers,
    /// Reach the verdict without typing.
    pub semantic_only: bool,
    /// Play the literal relation alone, even where a proof could be had.
    pub literal: bool,
    pub budget: Allowance,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reading: Reading::CORRECTED,
            waivers: Waivers::NONE,
            semantic_only: false,
            literal: false,
            budget: Allowance::default(),
        }
    }
}

impl Options {
    /// Theorem 4.3 is about the whole type system and the corrected reading, strict or not.
    pub fn typing_is_proof(&self) -> bool {
        let is_wanted = !self.semantic_only && !self.literal;
        is_wanted && self.waivers == Waivers::NONE && whr_kernel::typed_is_secure(self.reading)
    }

    pub fn is_literal(&self) -> bool {
        self.literal || !whr_kernel::knows(self.reading)
    }
}

#[derive(Clone, Debug)]
pub enum By {
    Typing,
    Semantics(Arc<Proved>),
    /// A `semantic assumed` value, in which no leak was found. The search may even have proved it.
    Assumption {
        is_provable: bool,
    },
}

impl By {
    pub fn is_typing(&self) -> bool {
        matches!(self, Self::Typing)
    }
}

#[derive(Clone, Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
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
    /// Only the literal relation was played, which proves nothing.
    Literal(Reading, Reach),
}

impl Verdict {
    /// The solver's decision about the programs of the two runs, with its failure as a witness.
    fn of(decision: Decision, plains: Sides<Plain<'_>>, deadline: Deadline) -> Self {
        match decision {
            Decision::Secure(proved) => Self::Secure(By::Semantics(proved)),
            Decision::Unknown(undecided) => Self::Unknown(Unknown::Undecided(undecided)),
            Decision::Insecure(disproof) => {
                Self::Insecure(Witness::new(plains, *disproof, deadline).into())
            }
        }
    }

    /// What the literal relation alone makes of them.
    fn literal(plains: Sides<Plain<'_>>, attackers: &[Attacker], deadline: Deadline) -> Self {
        match literal::refute(plains, attackers, deadline) {
            Ok(disproof) => Self::of(Decision::Insecure(disproof.into()), plains, deadline),
            Err(reach) => Self::Unknown(Unknown::Literal(plains.left.reading, reach)),
        }
    }

    pub fn name(&self) -> &'static str {
        self.into()
    }

    pub fn is_secure(&self) -> bool {
        matches!(self, Self::Secure(_))
    }

    pub fn witness(&self) -> Option<&Witness> {
        if let Self::Insecure(witness) = self { Some(witness) } else { None }
    }

    fn witness_mut(&mut self) -> Option<&mut Witness> {
        if let Self::Insecure(witness) = self { Some(witness) } else { None }
    }
}

/// Why a verdict that is not `insecure` still cannot be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum WarningKind {
    MaskedLeak,
    NotStrict,
    ReleasedAddress,
    InsecureStart,
    Assumed,
}

impl WarningKind {
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A strictly secure file, of which it is not proved that it keeps to the hidden cells that it releases.
#[derive(Clone, Debug)]
pub struct ReleasedAddress {
    /// The name whose value it is about, if it is not about `main`.
    pub culprit: Option<ValuedName>,
    pub is_out_of_time: bool,
    /// Two runs that differ in such an address.
    pub runs: Option<LeakingRuns>,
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
    /// Each `semantic` declaration that was proved, and how. A library's proof is about its excerpt.
    pub proved: Vec<(Var, By)>,
    /// The strict reading's assessment, where the verdict is the paper's and may be masking a leak.
    pub strict: Option<Assessment>,
    /// Two runs whose views do not agree.
    pub masked_leak: Option<LeakingRuns>,
    pub released_address: Option<ReleasedAddress>,
    pub insecure_starts: Vec<InsecureStart>,
    /// What was being done when the time ran out, or else what was done last.
    pub last_activity: Activity,
}

impl Report {
    fn of(type_error: Option<TypeError>, assessment: Assessment, last_activity: Activity) -> Self {
        let Assessment { ty, verdict, culprit, proved } = assessment;
        let (strict, masked_leak, released_address, insecure_starts) = Default::default();
        Self {
            type_error,
            ty,
            verdict,
            culprit,
            proved,
            strict,
            masked_leak,
            released_address,
            insecure_starts,
            last_activity,
        }
    }

    pub fn is_typed(&self) -> bool {
        self.type_error.is_none()
    }

    /// The strict reading's assessment, if it was asked for a second opinion and proved nothing.
    pub fn not_strict(&self) -> Option<&Assessment> {
        self.strict.as_ref().filter(|strict| !strict.verdict.is_secure())
    }

    /// The strict reading's verdict, if the question arose when the file was checked in `reading`.
    pub fn strict_verdict(&self, reading: Reading) -> Option<&Verdict> {
        let second_opinion = self.strict.as_ref().map(|strict| &strict.verdict);
        second_opinion.or(reading.is_strict().then_some(&self.verdict))
    }

    pub fn warnings(&self) -> Vec<WarningKind> {
        let strict = if self.masked_leak.is_some() {
            WarningKind::MaskedLeak
        } else {
            WarningKind::NotStrict
        };
        let start = self.insecure_starts.first().map(|_| WarningKind::InsecureStart);
        let address = self.released_address.as_ref().map(|_| WarningKind::ReleasedAddress);
        let assumed = self.assumed().next().map(|_| WarningKind::Assumed);
        let others = [address, start, assumed].into_iter().flatten();
        self.not_strict().map(|_| strict).into_iter().chain(others).collect()
    }

    pub fn proof_of(&self, name: Var) -> Option<&By> {
        self.proved.iter().find(|(own, _)| *own == name).map(|(_, by)| by)
    }

    /// The `semantic assumed` values, each with whether it could have been proved. A leak rests on none.
    pub fn assumed(&self) -> impl Iterator<Item = (Var, bool)> {
        let trusted = self.proved.iter().filter(|_| self.verdict.witness().is_none());
        trusted.filter_map(|(name, by)| match by {
            By::Assumption { is_provable } => Some((*name, *is_provable)),
            _ => None,
        })
    }

    /// Secure, with no warning: what exit code 0 stands for.
    pub fn passes(&self) -> bool {
        self.verdict.is_secure() && self.warnings().is_empty()
    }

    pub fn is_by_typing(&self) -> bool {
        matches!(self.verdict, Verdict::Secure(By::Typing))
    }
}

/// An error is a limit that inference has met.
pub fn check(program: &Program, options: Options) -> Result<Report, TypeError> {
    check_noting(&Progress::default(), &Shelf::default(), program, options)
}

/// [`check`], which keeps `progress` up to date, and proves nothing again that is on the `shelf`.
pub fn check_noting(
    progress: &Progress,
    shelf: &Shelf,
    program: &Program,
    options: Options,
) -> Result<Report, TypeError> {
    let libraries = Libraries::new(program, shelf);
    let judge = Judge::new(&libraries, options, progress);
    let (type_error, assessment) = assess(&judge)?;
    let may_release = assessment.verdict.witness().is_none()
        && !options.is_literal()
        && releases::may_release_more_than_data(program, assessment.ty.as_ref());
    let may_mask = may_release && !options.reading.is_strict();
    let strict = (may_mask && !assessment.is_by_typing_alone())
        .then(|| judge.strict().file(assessment.ty.clone(), type_error.is_none()));

    let insecure_starts = if assessment.verdict.is_secure() {
        let names_are_strict = strict.as_ref().is_none_or(|strict| strict.culprit.is_none());
        let judges = [(judge, true), (judge.strict(), names_are_strict)];
        start::insecure_starts(program, &judges[..1 + usize::from(may_mask)])
    } else {
        Vec::new()
    };

    let report = Report::of(type_error, assessment, progress.activity());
    let mut report = Report { strict, insecure_starts, ..report };
    if may_release && report.verdict.is_secure() && report.not_strict().is_none() {
        report.released_address = released_address(&judge.strict(), &report);
    }
    reach_the_culprit(&judge, &mut report);
    if !report.warnings().is_empty() || options.reading.is_strict() {
        progress.decided(report.clone());
    }
    look_for_plain_runs(&judge, &mut report);
    look_for_differing_addresses(&judge, &mut report);
    Ok(report)
}

/// The verdict alone. No warning is looked for, so [`Report::passes`] says nothing of such a report.
pub fn without_warnings(
    shelf: &Shelf,
    program: &Program,
    options: Options,
) -> Result<Report, TypeError> {
    let progress = Progress::default();
    let (error, assessment) =
        assess(&Judge::new(&Libraries::new(program, shelf), options, &progress))?;
    Ok(Report::of(error, assessment, progress.activity()))
}

/// The verdict on the first value of each cell that has one, in a program whose `semantic` names are proved.
pub fn first_values(program: &Program, options: Options) -> Vec<(Location, Verdict)> {
    let (shelf, progress) = Default::default();
    let libraries = Libraries::new(program, &shelf);
    let judge = Judge::new(&libraries, options, &progress);
    let at = &judge.context_of_values(program.context.clone());
    let verdicts = program.cells.iter().filter_map(|cell| {
        let (name, value, ty) = (ValuedName::Cell(cell.id), cell.value.as_ref()?, &cell.ty);
        Some((cell.id, judge.declared(&DeclaredValue { name, at, value, ty }, true)))
    });
    verdicts.collect()
}

/// Why `main` has no type, if it has none, and what the judge's reading makes of the file.
fn assess(judge: &Judge<'_>) -> Result<(Option<TypeError>, Assessment), TypeError> {
    let program = judge.program;
    let checker = Checker::new(&program.signature).waiving(judge.options.waivers);
    let (inferred, type_error) =
        match judge.attempt(checker, &program.context, &program.main, program.ty.as_ref()) {
            Ok(attempt) => (Some(attempt.derivation.ty.clone()), attempt.error),
            Err(limit @ TypeError::Limit { .. }) => return Err(limit),
            Err(error) => (None, Some(error)),
        };
    let ty = program.ty.clone().or(inferred);
    judge.progress.typed(type_error.clone(), ty.clone());
    let assessment = match type_error {
        Some(TypeError::OutOfTime) => Assessment::out_of_time(program),
        _ => judge.file(ty, type_error.is_none()),
    };
    Ok((type_error, assessment))
}

/// The type at which [`check`] proves a `main` that states none, and that inference cannot type.
pub fn proved_type(program: &Program, options: Options) -> Option<Type> {
    let (shelf, progress) = Default::default();
    Judge::new(&Libraries::new(program, &shelf), options, &progress).file(None, false).ty
}

/// `whr run` starts with `main`, so the plain runs of a `semantic` value's witness must do so too.
fn reach_the_culprit(judge: &Judge<'_>, report: &mut Report) -> Option<()> {
    let (signature, reading) = (&judge.program.signature, judge.options.reading);
    let first = ValuedName::Variable(report.culprit?).taken(judge.program)?;
    let mentioned = judge.program.inline_semantic(&Term::var(report.culprit?)).free_variables();
    // The result of `main` is dropped, so any type will do.
    let judgment = &judge.main_at(signature.public(Shape::Unit));
    let plains = Sides::both(Plain { signature, reading, judgment });
    let (witness, deadline) = (report.verdict.witness_mut()?, judge.deadline.with_grace());
    // An input that the value does not mention keeps the file's own value, if `main` then still ends.
    let mut plainer = witness.clone();
    for input in judge.program.inputs.iter().filter(|input| !mentioned.contains(&input.id)) {
        if let Some(own) = input.value.as_ref().filter(|own| own.free_variables().is_empty()) {
            plainer.instance.gamma.left.insert(input.id, own.clone());
            plainer.instance.gamma.right.insert(input.id, own.clone());
        }
    }
    plainer.reproduce(plains, first.clone(), deadline);
    match plainer.reproduction {
        Reproduction::None => witness.reproduce(plains, first, deadline),
        _ => *witness = plainer,
    }
    Some(())
}

/// `judge` is strict.
fn released_address(judge: &Judge<'_>, report: &Report) -> Option<ReleasedAddress> {
    let is_typed = report.is_typed()
        && judge.options.waivers == Waivers::NONE
        && !whr_kernel::is_typing_edited();
    let main = report.ty.as_ref().filter(|_| !is_typed);
    let culprit = addresses::first_unproved(judge, main, &report.insecure_starts)?;
    Some(ReleasedAddress { culprit, is_out_of_time: judge.deadline.has_passed(), runs: None })
}

fn look_for_differing_addresses(judge: &Judge<'_>, report: &mut Report) -> Option<()> {
    let (program, reading) = (judge.program, judge.options.reading);
    let warning = report.released_address.as_mut()?;
    let judgment = &judge.main_at(report.ty.clone()?);
    let search = RunSearch {
        program,
        plain: Plain { signature: &program.signature, reading, judgment },
        hidden_cells: HiddenCells::Numbered,
        witness: None,
        suspect: warning.culprit,
        takes_any_leak: false,
        insecure_starts: &report.insecure_starts,
        deadline: judge.deadline.with_grace(),
    };
    warning.runs = search.run();
    Some(())
}

/// Where the strict reading is not proved, looks for two plain runs whose views do not agree.
fn look_for_plain_runs(judge: &Judge<'_>, report: &mut Report) -> Option<()> {
    let (program, reading) = (judge.program, judge.options.reading);
    let is_proved = report.verdict.is_secure();
    let culprit = report.strict.as_ref().map_or(report.culprit, |strict| strict.culprit);
    let witness = match &mut report.strict {
        Some(strict) if !strict.verdict.is_secure() => strict.verdict.witness_mut(),
        // Under `--strict` there is no warning to give, but the witness may still lack its runs.
        None if reading.is_strict() => {
            Some(report.verdict.witness_mut().filter(|it| it.is_in_itself)?)
        }
        _ => return None,
    };
    let judgment = &judge.main_at(report.ty.clone()?);
    let search = RunSearch {
        program,
        plain: Plain { signature: &program.signature, reading, judgment },
        hidden_cells: HiddenCells::Opaque,
        witness: witness.as_deref(),
        suspect: culprit.map(ValuedName::Variable),
        // Once Definition 4.3 is proved, every leak is a masked one.
        takes_any_leak: is_proved,
        insecure_starts: &report.insecure_starts,
        deadline: judge.deadline.with_grace(),
    };
    let masked = search.run()?;
    if let Some(witness) = witness.filter(|it| it.instance.attacker == masked.attacker) {
        witness.reproduction = Reproduction::OtherRuns(masked.start.clone());
        witness.client = masked.client.clone();
    }
    report.masked_leak = (!reading.is_strict()).then_some(masked);
    Some(())
}
