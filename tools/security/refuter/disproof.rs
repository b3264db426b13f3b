//! What the refuter finds: a failure of Definition 4.3.

use crate::execution::cursor::{Cursor, CursorStep};
use std::sync::Arc;
use whr_relations::{Call, Cause, Failure, Instance, Side, Sides, StepIndex, World};
use whr_semantics::State;
use whr_spec::{LockSet, Term};

pub struct Disproof {
    /// The attacker, the first world, and the inputs.
    pub instance: Instance,
    /// The run whose unary relation fails, if it is not the binary one that does.
    pub unary: Option<Side>,
    /// The moves that the derived rule for plain runs has made first. A [`Failure`] would hold the whole
    /// term at each.
    pub opening: Vec<PlainMove>,
    /// How the relation fails after those.
    pub failure: Arc<Failure>,
}

/// One move of a play in which the attacker leaves the states and the locks alone.
pub enum PlainMove {
    Steps(Box<PlainRound>),
    /// Both runs have ended.
    Results,
    Call {
        functions: Sides<Term>,
        call: Box<Call>,
    },
}

/// One run takes an unseen step, or both take a visible one.
pub struct PlainRound {
    pub terms: Sides<Cursor>,
    pub locks: Sides<LockSet>,
    pub states: Sides<State>,
    pub steps: Sides<Option<CursorStep>>,
    /// The one that the play goes on in.
    pub world: World,
}

impl PlainRound {
    /// The run that steps, if only one does.
    pub fn alone(&self) -> Option<Side> {
        Side::BOTH.into_iter().find(|side| self.steps[side.other()].is_none())
    }
}

impl Disproof {
    /// `None` unless `failure` is one of Definition 4.3.
    pub fn of(failure: &Failure) -> Option<Self> {
        let Cause::Instance { instance, side, then } = &failure.cause else { return None };
        Some(Self {
            instance: instance.clone(),
            unary: *side,
            opening: Vec::new(),
            failure: then.clone(),
        })
    }

    /// The relation fails at this index and above.
    pub fn index(&self) -> StepIndex {
        index_before(&self.opening, &self.failure)
    }

    /// Whether it takes unseen steps in one order only, by a derived rule.
    pub fn is_abridged(&self) -> bool {
        let is_unseen =
            |it: &PlainMove| matches!(it, PlainMove::Steps(round) if round.alone().is_some());
        self.failure.is_abridged || self.opening.iter().any(is_unseen)
    }
}

/// Each round and each call costs an index. At index 0, Figure 5 relates any two values.
pub(super) fn index_before(moves: &[PlainMove], failure: &Failure) -> StepIndex {
    moves.iter().rev().fold(failure.index, |index, earlier| match earlier {
        PlainMove::Results if index != StepIndex::ZERO => index,
        _ => index.next(),
    })
}
