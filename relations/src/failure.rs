//! Why a relation fails: the attacker's choices, and how each answer to them goes wrong.

use crate::{Call, Challenge, Instance, Side, Sides, StepIndex, UnaryCall, UnaryChallenge, World};
use std::sync::Arc;
use whr_semantics::{Observation, Step};
use whr_spec::{Location, LockSet, Policy, Term, Type, deep};

#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The relation fails at this index, and so at every greater one.
    pub index: StepIndex,
    pub cause: Cause,
    /// Whether [`Cause::Stutter`] occurs anywhere in it.
    pub is_abridged: bool,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Definition 4.3 fails for this attacker and these inputs; in Figure 9 if there is a `side`.
    Instance { instance: Instance, side: Option<Side>, then: Arc<Failure> },
    /// Figure 5: after this challenge, all three clauses fail.
    Round {
        terms: Sides<Term>,
        challenge: Challenge,
        par: Arc<Failure>,
        alone: Sides<Arc<Failure>>,
    },
    /// Figure 5: the sides that move take these steps, and `world` is the best to go on in.
    Steps { steps: Sides<Option<Step>>, world: World, then: Arc<Failure> },
    /// Figure 5, by a derived rule: the runs are not related after this unseen step of one of them.
    Stutter { terms: Sides<Term>, challenge: Challenge, side: Side, step: Step, then: Arc<Failure> },
    /// Figure 8: the functions are called on related arguments.
    Call { functions: Sides<Term>, call: Call, then: Arc<Failure> },
    /// Figure 9: after this challenge the term takes `step`, if it has one.
    UnaryRound { term: Term, challenge: UnaryChallenge, step: Option<Step>, then: Arc<Failure> },
    /// Figure 9: the function is called.
    UnaryCall { function: Term, call: UnaryCall, then: Arc<Failure> },
    /// The strict reading: this function is not related to itself. `then` is a call of it in two runs.
    InItself { function: Term, then: Arc<Failure> },
    /// Figure 5: both runs have ended, in values that are not related.
    Result { then: Arc<Failure> },
    /// Figure 9: the run has ended, in a value that is wrong for the type.
    UnaryResult { then: Arc<Failure> },

    /// A clause needs a step of a value.
    Finished,
    /// A clause needs a step of a term that is stuck.
    Stuck(Term),
    /// C_L, C_R: the attacker sees the step.
    Visible(Observation),
    /// Figure 6 or 7 has no rule for these.
    Observations(Sides<Observation>),
    /// Figure 8 does not relate these values, which have the wrong form or differ.
    Values { values: Sides<Term>, ty: Type },
    /// Figure 9: the value has the wrong form.
    Value { value: Term, ty: Type },
    /// Figure 9: `pc ⋢ pol(ω)`.
    BelowPc { observation: Observation, pc: Policy },
    /// Figure 5: `Σ ≉ Σ'`.
    LockSets(Sides<LockSet>),
    /// Definition 4.1 or 4.4: the state and the world disagree about this location.
    Cell(Location),
    /// A substitution has no value for a variable of `Γ`.
    Unbound,
    /// A variation refuses, for this reason: a clause of a sentence, such as "no run may step alone".
    Refused(&'static str),
}

impl Failure {
    /// Each `∀m' < m` on the way down costs one index. The premises met on the way still hold at
    /// those smaller indices, because every relation is closed downwards.
    pub(crate) fn new(cause: Cause) -> Self {
        let (costs_an_index, parts) = match &cause {
            Cause::Round { par, alone, .. } => (true, vec![par, &alone.left, &alone.right]),
            Cause::Stutter { then, .. }
            | Cause::Call { then, .. }
            | Cause::UnaryCall { then, .. }
            | Cause::UnaryRound { then, .. } => (true, vec![then]),
            Cause::Instance { then, .. }
            | Cause::Steps { then, .. }
            | Cause::InItself { then, .. }
            | Cause::UnaryResult { then } => (false, vec![then]),
            // At index 0, Figure 5 relates any two values.
            Cause::Result { then } => (then.index == StepIndex::ZERO, vec![then]),
            _ => (false, Vec::new()),
        };
        let index = parts.iter().map(|part| part.index).max().unwrap_or_default();
        let is_abridged =
            matches!(cause, Cause::Stutter { .. }) || parts.iter().any(|part| part.is_abridged);
        Self { index: if costs_an_index { index.next() } else { index }, cause, is_abridged }
    }
}

impl Drop for Failure {
    fn drop(&mut self) {
        deep(|| self.cause = Cause::Finished);
    }
}
