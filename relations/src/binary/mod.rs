//! The binary relation `⟦·⟧𝒜`, a file for each figure or definition.

mod expressions;
mod indistinguishable;
mod irrelevant;
mod states;
mod values;

pub use expressions::Position;

use crate::memo::Memo;
use crate::{Attacker, Model, Sides, Unary};
use std::cell::Cell;
use whr_semantics::Observation;
use whr_spec::{LockSet, Type};

/// `⟦·⟧𝒜`: the attacker cannot tell two things apart, up to a relevant declassification.
pub struct Binary<'a> {
    model: Model<'a>,
    attacker: Attacker,
    unary: Unary<'a>,
    memo: Memo<(Sides<LockSet>, Type)>,
    reached: Cell<Reached>,
}

/// How often each way out of a challenge in Figure 5 was taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reached {
    pub par: u64,
    pub alone: Sides<u64>,
    pub relevant_declassification: u64,
}

impl<'a> Binary<'a> {
    pub fn new(model: Model<'a>, attacker: Attacker) -> Self {
        Self {
            model,
            attacker,
            unary: Unary::new(model),
            memo: Memo::new(),
            reached: Cell::default(),
        }
    }

    pub fn attacker(&self) -> Attacker {
        self.attacker
    }

    pub fn unary(&self) -> &Unary<'a> {
        &self.unary
    }

    pub fn reached(&self) -> Reached {
        self.reached.get()
    }

    fn count(&self, counter: impl FnOnce(&mut Reached) -> &mut u64) {
        let mut reached = self.reached.get();
        *counter(&mut reached) += 1;
        self.reached.set(reached);
    }

    /// `pol(ω) ⊑ 𝒜`
    fn visible(&self, observation: &Observation) -> bool {
        self.attacker.observes(self.model.signature, observation)
    }

    /// `Σ ≈𝒜 Σ'`
    fn low_equivalent(&self, locks: Sides<LockSet>) -> bool {
        self.attacker.low_equivalent(self.model.signature, locks.left, locks.right)
    }
}
