//! How far a check has come: so that it can say where its time ran out, and so that another thread can
//! answer for one that does not stop.

use super::{Assessment, Report, ValuedName};
use crate::limits::Deadline;
use crate::surface::Program;
use crate::typing::TypeError;
use std::sync::{Mutex, MutexGuard, PoisonError};
use whr_spec::Type;

/// What a check is doing.
#[derive(Clone, Debug, Default)]
pub struct Activity {
    /// The declaration, unless it is `main`.
    pub subject: Option<ValuedName>,
    pub stage: CheckStage,
    /// The type that the subject is held to, if it has one by now.
    pub ty: Option<Type>,
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CheckStage {
    #[default]
    Typing,
    PlainRuns,
    Relation,
    Witness,
}

#[derive(Default)]
pub struct Progress(Mutex<Standing>);

#[derive(Default)]
struct Standing {
    activity: Activity,
    /// Why `main` has no type, and the type that it is checked at.
    typing: Option<(Option<TypeError>, Option<Type>)>,
    /// A report that lacks only some plain runs.
    decided: Option<Report>,
}

impl Progress {
    fn standing(&self) -> MutexGuard<'_, Standing> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once the time has run out, the activity stays the one in which it did.
    pub(super) fn begin(&self, activity: Activity, deadline: Deadline) {
        let mut standing = self.standing();
        let is_typing = standing.activity.stage == CheckStage::Typing;
        if !(if is_typing { deadline.with_grace() } else { deadline }).has_passed_after(0) {
            standing.activity = activity;
        }
    }

    pub(super) fn activity(&self) -> Activity {
        self.standing().activity.clone()
    }

    pub(super) fn typed(&self, error: Option<TypeError>, ty: Option<Type>) {
        self.standing().typing = Some((error, ty));
    }

    pub(super) fn decided(&self, report: Report) {
        self.standing().decided = Some(report);
    }

    /// What there is to say if the check gets no further.
    pub fn report(&self, program: &Program) -> Report {
        let Standing { activity, typing, decided } = &*self.standing();
        decided.clone().unwrap_or_else(|| {
            let untyped = || (Some(TypeError::OutOfTime), program.ty.clone());
            let (type_error, ty) = typing.clone().unwrap_or_else(untyped);
            let mut names = program.semantic.iter().map(|declared| declared.name);
            let culprit = names.find(|name| activity.subject == Some(ValuedName::Variable(*name)));
            let assessment = Assessment { ty, culprit, ..Assessment::out_of_time(program) };
            Report::of(type_error, assessment, activity.clone())
        })
    }
}
