//! The verdict in one reading: each `semantic` declaration in turn, and then `main`.

use super::declared::{DeclaredValue, Libraries};
use super::progress::{Activity, CheckStage, Progress};
use super::{By, Options, Unknown, ValuedName, Verdict, least_type};
use crate::execution::plain::{Plain, attackers_to_try};
use crate::limits::Deadline;
use crate::security::refuter::Hunt;
use crate::security::solver::{Decision, Obstacle, Solver, Undecided};
use crate::surface::Program;
use crate::typing::{Attempt, TypeError, attempt_before};
use whr_relations::{Judgment, Sides};
use whr_spec::{Checker, Context, LockSet, Term, Type, Var};

/// What one reading makes of a file.
#[derive(Clone, Debug)]
pub struct Assessment {
    /// The type that `main` was checked at.
    pub ty: Option<Type>,
    pub verdict: Verdict,
    /// The `semantic` declaration that the verdict is about, if it is not about `main`.
    pub culprit: Option<Var>,
    /// Each `semantic` declaration that was proved, and how.
    pub proved: Vec<(Var, By)>,
}

impl Assessment {
    /// For a file whose time ran out while it was being typed.
    pub fn out_of_time(program: &Program) -> Self {
        let (obstacle, attackers_tried) = (Obstacle::Time, Vec::new());
        let undecided =
            Undecided { obstacle, attackers_tried, choices_tried: 0, out_of_time: true };
        let verdict = Verdict::Unknown(Unknown::Undecided(undecided));
        Self { ty: program.ty.clone(), verdict, culprit: None, proved: Vec::new() }
    }

    /// Whether the whole file has types, so that Theorem 4.3 settles it in both readings.
    pub fn is_by_typing_alone(&self) -> bool {
        matches!(self.verdict, Verdict::Secure(By::Typing))
            && self.proved.iter().all(|(_, by)| by.is_typing())
    }
}

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub program: &'a Program,
    pub options: Options,
    pub deadline: Deadline,
    /// When the whole check is due. Typing has its grace, so that even `--seconds 0` finds a program typed.
    due: Deadline,
    pub progress: &'a Progress,
    pub libraries: &'a Libraries<'a>,
    /// The declaration at hand, unless it is `main`.
    subject: Option<ValuedName>,
    tries_plain_runs: bool,
}

impl<'a> Judge<'a> {
    /// Starts the clock.
    pub fn new(libraries: &'a Libraries<'a>, options: Options, progress: &'a Progress) -> Self {
        let program = libraries.client();
        let (due, subject) = (Deadline::after(options.budget), None);
        Self {
            program,
            options,
            deadline: due,
            due,
            progress,
            libraries,
            subject,
            tries_plain_runs: true,
        }
    }

    pub fn about(self, name: ValuedName) -> Self {
        Self { subject: Some(name), ..self }
    }

    pub fn begin(&self, stage: CheckStage, ty: Option<&Type>) {
        let (subject, is_strict) = (self.subject, self.options.reading.is_strict());
        self.progress.begin(Activity { subject, stage, ty: ty.cloned(), is_strict }, self.due);
    }

    pub fn attempt(
        &self,
        checker: Checker<'_>,
        at: &Context,
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Attempt, TypeError> {
        self.begin(CheckStage::Typing, ty);
        attempt_before(self.due.with_grace(), checker, at, term, ty)
    }

    fn solver(&self) -> Solver<'a> {
        let (signature, reading) = (&self.program.signature, self.options.reading);
        let (step_over_typed, deadline) = (self.options.typing_is_proof(), self.deadline);
        Solver { signature, reading, step_over_typed, deadline }
    }

    /// For a second opinion. Plain runs refute the same in both readings, so they are not tried again.
    /// It is usually quick, so it gets a moment even if the first has used up the time.
    pub fn strict(self) -> Self {
        let options = Options { reading: self.options.reading.strict(), ..self.options };
        Self { options, deadline: self.deadline.with_grace(), tries_plain_runs: false, ..self }
    }

    /// `ty` is the type of `main`, and `is_typed` says whether Figure 4 gives it that type.
    pub fn file(&self, ty: Option<Type>, is_typed: bool) -> Assessment {
        let verdict = Verdict::Secure(By::Typing);
        let mut assessment = Assessment { ty, verdict, culprit: None, proved: Vec::new() };
        let mut context = self.context_of_values(self.program.inlined_context());
        for declared in &self.program.semantic {
            let earlier_are_proved = assessment.culprit.is_none();
            let (name, value, ty) =
                (ValuedName::Variable(declared.name), &declared.value, &declared.ty);
            match self
                .declared(&DeclaredValue { name, at: &context, value, ty }, earlier_are_proved)
            {
                Verdict::Secure(by) => assessment.proved.push((declared.name, by)),
                verdict @ Verdict::Insecure(_) => {
                    return Assessment { verdict, culprit: Some(declared.name), ..assessment };
                }
                undecided if earlier_are_proved => {
                    (assessment.verdict, assessment.culprit) = (undecided, Some(declared.name));
                }
                Verdict::Unknown(_) => {}
            }
            context = context.bind(declared.name, &declared.ty);
        }
        if !(is_typed && self.options.typing_is_proof()) {
            let (ty, verdict) = self.main(assessment.ty.take(), assessment.culprit.is_none());
            assessment.ty = ty;
            if assessment.culprit.is_none() || verdict.witness().is_some() {
                (assessment.verdict, assessment.culprit) = (verdict, None);
            }
        }
        assessment
    }

    /// A value takes no step, so the locks and the pc of `main` are nothing to it.
    pub fn context_of_values(&self, context: Context) -> Context {
        Context { locks: LockSet::EMPTY, pc: self.program.signature.bot().clone(), ..context }
    }

    /// By the whole of Figure 4 as the theorems have it, whatever is waived.
    pub fn is_typed(&self, at: &Context, term: &Term, ty: &Type) -> bool {
        let checker = Checker::new(&self.program.signature);
        !whr_kernel::is_typing_edited()
            && self.attempt(checker, at, term, Some(ty)).and_then(Attempt::into_result).is_ok()
    }

    /// [`Solver::proves_watching_addresses`], in a share of the time that is left.
    pub fn proves_watching_addresses(&self, judgment: &Judgment, share_of_time: f64) -> bool {
        self.begin(CheckStage::Relation, Some(&judgment.ty));
        let solver = Solver { deadline: self.deadline.share(share_of_time), ..self.solver() };
        solver.proves_watching_addresses(judgment, &judgment.term, None)
    }

    /// Whether a value is secure at a type.
    pub fn value(&self, at: &Context, value: &Term, ty: &Type, names_are_proved: bool) -> Verdict {
        if self.options.typing_is_proof() && names_are_proved && self.is_typed(at, value, ty) {
            return Verdict::Secure(By::Typing);
        }
        let judgment = Judgment { context: at.clone(), term: value.clone(), ty: ty.clone() };
        self.decide(&judgment, names_are_proved)
    }

    /// Without a type there is no question to ask, unless the answer is the same for all types.
    fn main(&self, ty: Option<Type>, names_are_proved: bool) -> (Option<Type>, Verdict) {
        let Program { signature, context, main, .. } = self.program;
        let at =
            |ty: &Type| Judgment { context: context.clone(), term: main.clone(), ty: ty.clone() };
        if let Some(ty) = ty {
            return (Some(ty.clone()), self.decide(&at(&ty), names_are_proved));
        }
        for guess in least_type::guesses(self.program, self.deadline) {
            match self.decide(&at(&guess), names_are_proved) {
                secure @ Verdict::Secure(_) => {
                    let mut proofs = Vec::new();
                    let proves = |ty: &Type| {
                        let solver =
                            Solver { deadline: self.deadline.share(0.05), ..self.solver() };
                        let proved = (!self.deadline.has_passed())
                            .then(|| solver.proof(&self.inlined(&at(ty))));
                        proved.flatten().map(|proved| proofs.push((ty.clone(), proved))).is_some()
                    };
                    let least = least_type::lowered(signature, guess.clone(), proves);
                    return match proofs.into_iter().find(|(ty, _)| *ty == least) {
                        Some((ty, proved)) => (Some(ty), Verdict::Secure(By::Semantics(proved))),
                        None => (Some(guess), secure),
                    };
                }
                Verdict::Insecure(witness) if witness.concerns_the_result() => {}
                other => return (None, other),
            }
        }
        (None, Verdict::Unknown(Unknown::NoType))
    }

    /// The judgment with each `semantic` name replaced by its value.
    pub fn inlined(&self, Judgment { context, term, ty }: &Judgment) -> Judgment {
        let variables = self.program.inlined_context().variables;
        let context = Context { variables, ..context.clone() };
        Judgment { context, term: self.program.inline_semantic(term), ty: ty.clone() }
    }

    /// What plain runs are of: `main` at `ty`, inlined.
    pub fn main_at(&self, ty: Type) -> Judgment {
        let Program { context, main, .. } = self.program;
        self.inlined(&Judgment { context: context.clone(), term: main.clone(), ty })
    }

    /// A glance for a leak comes first. A proved `semantic` name is an input like any other, and only a
    /// refutation needs its value.
    fn decide(&self, judgment: &Judgment, names_are_proved: bool) -> Verdict {
        let solver @ Solver { signature, reading, deadline, .. } = self.solver();
        let inlined = self.inlined(judgment);
        let plain = Plain { signature, reading, judgment: &inlined };
        let attackers = attackers_to_try(signature, &inlined);
        if self.options.is_literal() {
            // It would take all the time that it is given, and `main` is still to come.
            let share =
                self.subject.map_or(1.0, |_| 1.0 / (1 + self.program.semantic.len()) as f64);
            self.begin(CheckStage::Relation, Some(&judgment.ty));
            return Verdict::literal(Sides::both(plain), &attackers, deadline.share(share));
        }
        self.begin(CheckStage::PlainRuns, Some(&judgment.ty));
        let attackers = if self.tries_plain_runs { &attackers[..] } else { &[] };
        let hunt = Hunt::new(Sides::both(plain), attackers, deadline);
        hunt.glance();
        self.begin(CheckStage::Relation, Some(&judgment.ty));
        let by_names = || {
            let has_names = names_are_proved && inlined.term != judgment.term;
            (has_names && !hunt.has_found_a_leak()).then_some(())?;
            Solver { deadline: deadline.share(0.4), ..solver }
                .proof_before(&|| hunt.keep_pace(), judgment)
        };
        let inlining = || solver.decide(&inlined, &inlined.term, None, &hunt);
        let decision = by_names().map_or_else(inlining, Decision::Secure);
        if let Decision::Insecure(_) = decision {
            self.begin(CheckStage::Witness, Some(&judgment.ty));
        }
        Verdict::of(decision, Sides::both(plain), deadline)
    }
}
