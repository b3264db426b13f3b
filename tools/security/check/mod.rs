//! The main job: is a program secure by Definition 4.3? Types first, then the relation.

mod masked;

pub use masked::MaskedLeak;

use crate::execution::plain::Plain;
use crate::limits::Deadline;
use crate::security::solver::{Decision, Solver, Undecided};
use crate::security::witness::Witness;
use crate::surface::{Program, Semantic};
use crate::typing::{TypeError, attempt, infer};
use std::time::Duration;
use whr_relations::Judgment;
use whr_spec::{Checker, Context, LockSet, Policy, Reading, Shape, Type, Var, Waivers};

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
    pub masked_leak: Option<MaskedLeak>,
}

impl Report {
    pub fn is_typed(&self) -> bool {
        self.type_error.is_none()
    }

    pub fn warnings(&self) -> Vec<&'static str> {
        Vec::from_iter(self.masked_leak.as_ref().map(|_| "masked-leak"))
    }

    pub fn by(&self) -> By {
        if let Verdict::Secure(by) = self.verdict { by } else { By::Semantics }
    }
}

/// An error is a limit that inference has met.
pub fn check(program: &Program, options: Options) -> Result<Report, TypeError> {
    let checker = Checker::new(&program.signature).waiving(options.waivers);
    let (inferred, type_error) =
        match attempt(checker, &program.context, &program.main, program.ty.as_ref()) {
            Ok(attempt) => (Some(attempt.derivation.ty.clone()), attempt.error),
            Err(limit @ TypeError::Limit { .. }) => return Err(limit),
            Err(error) => (None, Some(error)),
        };
    let mut report = Report {
        type_error,
        ty: program.ty.clone().or(inferred),
        verdict: Verdict::Secure(By::Typing),
        culprit: None,
        proved: Vec::new(),
        masked_leak: None,
    };
    let deadline = Deadline::after(options.budget);
    let judge = Judge { program, options, deadline: deadline.share(0.9) };
    for (index, declared) in program.semantic.iter().enumerate() {
        match judge.declaration(declared, &program.semantic[..index], report.culprit.is_none()) {
            Verdict::Secure(by) => report.proved.push((declared.name, by)),
            refuted @ Verdict::Insecure(_) => {
                return Ok(Report { verdict: refuted, culprit: Some(declared.name), ..report });
            }
            undecided if report.culprit.is_none() => {
                (report.verdict, report.culprit) = (undecided, Some(declared.name))
            }
            _ => {}
        }
    }
    if !(report.is_typed() && options.typing_is_proof()) {
        let (ty, verdict) = judge.main(report.ty.take(), report.culprit.is_none());
        report.ty = ty;
        if report.culprit.is_none() || verdict.witness().is_some() {
            (report.verdict, report.culprit) = (verdict, None);
        }
    }
    let is_all_by_typing =
        report.by() == By::Typing && report.proved.iter().all(|(_, by)| *by == By::Typing);
    if let (Some(ty), false, None) = (&report.ty, is_all_by_typing, report.verdict.witness()) {
        report.masked_leak =
            masked::search(program, ty, options.reading, report.verdict.is_secure(), deadline);
    }
    Ok(report)
}

struct Judge<'a> {
    program: &'a Program,
    options: Options,
    deadline: Deadline,
}

impl Judge<'_> {
    fn declaration(
        &self,
        declared: &Semantic,
        earlier: &[Semantic],
        earlier_are_proved: bool,
    ) -> Verdict {
        let mut context = Context {
            locks: LockSet::EMPTY,
            pc: self.program.signature.bot().clone(),
            ..self.program.inlined_context()
        };
        context.variables.extend(earlier.iter().map(|earlier| (earlier.name, earlier.ty.clone())));
        let is_typed = || {
            infer(
                Checker::new(&self.program.signature),
                &context,
                &declared.value,
                Some(&declared.ty),
            )
            .is_ok()
        };
        if self.options.typing_is_proof() && earlier_are_proved && is_typed() {
            return Verdict::Secure(By::Typing);
        }
        self.decide(
            &Judgment { context, term: declared.value.clone(), ty: declared.ty.clone() },
            earlier_are_proved,
        )
    }

    /// Without a type there is no question to ask, unless the answer is the same for all types.
    fn main(&self, ty: Option<Type>, declarations_are_proved: bool) -> (Option<Type>, Verdict) {
        let at = |ty: &Type| {
            self.decide(
                &Judgment {
                    context: self.program.context.clone(),
                    term: self.program.main.clone(),
                    ty: ty.clone(),
                },
                declarations_are_proved,
            )
        };
        if let Some(ty) = ty {
            return (Some(ty.clone()), at(&ty));
        }
        for guess in [Shape::Unit, Shape::Nat, self.program.signature.boolean()]
            .map(|shape| Type::new(shape, Policy::top()))
        {
            match at(&guess) {
                secure @ Verdict::Secure(_) => return (Some(guess), secure),
                Verdict::Insecure(witness) if witness.concerns_the_result() => {}
                other => return (None, other),
            }
        }
        (None, Verdict::Unknown(Unknown::NoType))
    }

    /// A proved `semantic` name is an input like any other. Only a refutation needs its value.
    fn decide(&self, judgment: &Judgment, names_are_proved: bool) -> Verdict {
        let (program, Options { reading, .. }) = (self.program, self.options);
        let solver = Solver {
            signature: &program.signature,
            reading,
            step_over_typed: self.options.typing_is_proof(),
            deadline: self.deadline,
        };
        let context =
            Context { variables: program.inlined_context().variables, ..judgment.context.clone() };
        let inlined = Judgment {
            context,
            term: program.inline_semantic(&judgment.term),
            ty: judgment.ty.clone(),
        };
        if names_are_proved
            && inlined.term != judgment.term
            && (Solver { deadline: self.deadline.share(0.4), ..solver }).proves(judgment)
        {
            return Verdict::Secure(By::Semantics);
        }
        match solver.decide(&inlined) {
            Decision::Secure => Verdict::Secure(By::Semantics),
            Decision::Unknown(undecided) => Verdict::Unknown(Unknown::Undecided(undecided)),
            Decision::Insecure(failure) => {
                let plain = Plain { signature: &program.signature, reading, judgment: &inlined };
                Witness::new(plain, &failure, self.deadline)
                    .map_or(Verdict::Unknown(Unknown::NoType), |witness| {
                        Verdict::Insecure(Box::new(witness))
                    })
            }
        }
    }
}
