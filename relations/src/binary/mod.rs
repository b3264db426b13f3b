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
    pub(crate) model: Model<'a>,
    pub(crate) attacker: Attacker,
    unary: Unary<'a>,
    memo: BinaryMemo,
    reached: Cell<Reached>,
}

pub(crate) type BinaryMemo = Memo<(Sides<LockSet>, Type)>;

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
        let memo = Memo::new();
        Self::over(Unary::against(model, attacker, memo.clone()), attacker, memo)
    }

    /// The binary relation that `unary` is a part of.
    pub(crate) fn over(unary: Unary<'a>, attacker: Attacker, memo: BinaryMemo) -> Self {
        Self { model: unary.model, attacker, unary, memo, reached: Cell::default() }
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

    pub(crate) fn count(&self, counter: impl FnOnce(&mut Reached) -> &mut u64) {
        let mut reached = self.reached.get();
        *counter(&mut reached) += 1;
        self.reached.set(reached);
    }

    /// `pol(ω) ⊑ 𝒜`
    pub(crate) fn visible(&self, observation: &Observation) -> bool {
        self.attacker.observes(self.model.signature, observation)
    }

    /// `Σ ≈𝒜 Σ'`
    fn low_equivalent(&self, locks: Sides<LockSet>) -> bool {
        self.attacker.low_equivalent(self.model.signature, locks.left, locks.right)
    }
}
