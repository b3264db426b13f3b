//! The binary relation `⟦·⟧𝒜`, a file for each figure or definition.

pub(crate) mod expressions;
mod indistinguishable;
mod irrelevant;
mod states;
mod values;

pub use expressions::Position;

use crate::memo::Memo;
use crate::{Attacker, Challenge, Model, Sides, Truth, Unary};
use std::cell::Cell;
use whr_semantics::{Observation, Step};
use whr_spec::{LockSet, Type};

/// `⟦·⟧𝒜`: the attacker cannot tell two things apart, up to a relevant declassification.
pub struct Binary<'a> {
    pub(crate) model: Model<'a>,
    pub(crate) attacker: Attacker,
    unary: Unary<'a>,
    memo: BinaryMemo,
    reached: Cell<Reached>,
    /// What stands for `⟦τ⟧E` after a step, while [`Binary::round`] is asked.
    next: Option<&'a dyn Fn(&Position) -> Truth>,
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

    /// The same relation with no table around its recursion, to test the table against.
    #[doc(hidden)]
    pub fn without_memo(model: Model<'a>, attacker: Attacker) -> Self {
        Self::over(Unary::against(model, attacker, Memo::off()), attacker, Memo::off())
    }

    /// One round of Figure 5, `C_Par ∪ C_L ∪ C_R`, with `next` in place of `⟦τ⟧E` after the steps.
    #[doc(hidden)]
    pub fn round(
        &self,
        at: &Position,
        challenge: &Challenge,
        next: &dyn Fn(&Position) -> Truth,
    ) -> Truth {
        let same = Binary::over(self.unary.sharing_tables(), self.attacker, self.memo.clone());
        Binary { next: Some(next), ..same }.some_clause(at, challenge)
    }

    /// `⟦τ⟧E`, after a step.
    fn next_round(&self, at: &Position) -> Truth {
        self.next.map_or_else(|| self.expressions(at), |next| next(at))
    }

    /// The binary relation that `unary` is a part of.
    pub(crate) fn over(unary: Unary<'a>, attacker: Attacker, memo: BinaryMemo) -> Self {
        Self { model: unary.model, attacker, unary, memo, reached: Cell::default(), next: None }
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

    /// `Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜 ∧ pol(ω) ⊑ 𝒜 ∧ pol(ω') ⊑ 𝒜`: only such steps can be a relevant declassification.
    pub(crate) fn is_release(&self, steps: Sides<&Step>) -> bool {
        let releases = |it: &Step| !self.attacker.holds(it.active) && self.visible(&it.observation);
        releases(steps.left) && releases(steps.right)
    }

    /// `Σ ≈𝒜 Σ'`
    fn low_equivalent(&self, locks: Sides<LockSet>) -> bool {
        self.attacker.low_equivalent(self.model.signature, locks.left, locks.right)
    }
}
