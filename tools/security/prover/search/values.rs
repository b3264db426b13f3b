//! Figures 8 and 9 on values: the move for a claim is given by its form.

use super::Prover;
use crate::security::prover::reading::{Asking, Query, Split};
use whr_kernel::{Assertion, Fact, Goal, Kind, Move, Refutation, is_data};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Printed, Shape, Term};

/// Whether a link relates the values at this shape, for the goal's attackers.
pub fn are_linked(goal: &Goal, shape: &Shape, values: &Sides<Term>) -> Result<bool, Split> {
    for fact in goal.facts.iter() {
        if let Assertion::Link(guard, own, linked) = fact
            && linked == values
            && own == shape
            && goal.sees_all(guard)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Prover<'_> {
    /// `None` if the claim does not hold.
    pub(super) fn move_on_values(&self, goal: &Goal) -> Result<Option<Move>, Split> {
        Ok(Some(match &goal.claim {
            Assertion::Value(side, shape, value) => {
                return self.well_formed(goal, *side, shape, value);
            }
            Assertion::Values(ty, Sides { left, right }) => {
                let is_one_datum =
                    !matches!(left.expr(), Expr::Pair(..)) && left == right && is_data(ty.shape());
                if is_one_datum || goal.sees(ty.policy())? {
                    Move::ValuesLinked
                } else {
                    Move::ValuesHidden
                }
            }
            Assertion::Link(guard, shape, values) if guard.is_empty() => {
                return self.related(goal, shape, values);
            }
            claim if goal.find(claim).is_some() => Move::Assumed,
            Assertion::Link(guard, ..) if guard.iter().any(|it| goal.attackers.none_sees(it)) => {
                Move::LinkHidden
            }
            Assertion::Link(..) => Move::LinkUnguarded,
            Assertion::Term(.., term) if self.game.part_in(term).is_some() => Move::PartFormed,
            Assertion::Term(side, .., term) => {
                let function = self.game.call_in(term).map(|call| call.function);
                let shape = function.and_then(|it| goal.shape_of(*side, &it));
                let Some(Layout::Arrow(arrow)) = shape.map(|it| self.game.layout(it)) else {
                    return Ok(None);
                };
                Move::CallFormed(Box::new(arrow))
            }
            _ => return Ok(None),
        }))
    }

    fn well_formed(
        &self,
        goal: &Goal,
        side: Side,
        shape: &Shape,
        value: &Term,
    ) -> Result<Option<Move>, Split> {
        Ok(Some(match (self.game.layout(shape), value.expr()) {
            (Layout::Unit, _) => Move::ValueUnit,
            (Layout::Nat, _) => Move::ValueNumber,
            (_, Expr::Pair(..)) => Move::ValuePair,
            (_, Expr::Inl(_)) => Move::ValueInl,
            (_, Expr::Inr(_)) => Move::ValueInr,
            _ if self.game.declared(value).is_some() => Move::ValueDeclared,
            _ if goal.find(&goal.claim).is_some() => Move::Assumed,
            (Layout::Sum(..), _) if let Some(sum) = self.game.as_symbol(Kind::Sum, value) => {
                return Err(Split::Symbols(Query::IsLeft(sum)));
            }
            (Layout::Arrow(_), Expr::Lambda(..)) if side == Side::Right => Move::Mirror,
            (Layout::Arrow(arrow), Expr::Lambda(..)) if self.game.reading.is_strict() => {
                self.ask_about_other_locks(goal, arrow.locks).map(|()| Move::ValueFunction)?
            }
            (Layout::Arrow(_), Expr::Lambda(..)) => Move::ValueFunction,
            _ => return Ok(None),
        }))
    }

    fn related(
        &self,
        goal: &Goal,
        shape: &Shape,
        values: &Sides<Term>,
    ) -> Result<Option<Move>, Split> {
        let (Sides { left, right }, game) = (values, &self.game);
        Ok(Some(match (game.layout(shape), left.expr(), right.expr()) {
            (Layout::Unit, ..) => Move::LinkUnit,
            (Layout::Nat, ..) if left == right => Move::LinkNumbers(Box::new(Refutation::Unneeded)),
            (_, Expr::Pair(..), Expr::Pair(..)) => Move::LinkPair,
            (_, Expr::Inl(_), Expr::Inl(_)) => Move::LinkInl,
            (_, Expr::Inr(_), Expr::Inr(_)) => Move::LinkInr,
            _ if left == right && game.declared(left).is_some() => Move::LinkDeclared,
            _ if left == right
                && goal.shape_of(Side::Left, left) == Some(shape)
                && is_data(shape) =>
            {
                Move::LinkData(Side::Left)
            }
            _ if are_linked(goal, shape, values)? => Move::Assumed,
            (Layout::Nat, ..) => {
                let Some((a, b)) = goal.number(game, left).zip(goal.number(game, right)) else {
                    return Ok(None);
                };
                let (are_equal, evidence) = goal.test(&Fact::equal(&a, &b))?;
                return Ok(are_equal.then(|| Move::LinkNumbers(Box::new(evidence))));
            }
            (Layout::Sum(..), ..) => {
                [left, right].into_iter().try_for_each(|value| goal.decide_guards_of(value))?;
                let unknown = game.as_symbol(Kind::Sum, left).or(game.as_symbol(Kind::Sum, right));
                return unknown.map_or(Ok(None), |sum| Err(Split::Symbols(Query::IsLeft(sum))));
            }
            (Layout::Arrow(arrow), Expr::Lambda(..), Expr::Lambda(..)) => {
                self.ask_about_other_locks(goal, arrow.locks).map(|()| Move::LinkFunctions)?
            }
            _ => return Ok(None),
        }))
    }

    /// As printed, Figure 8 relates two functions only if the attacker sees no lock but their own.
    fn ask_about_other_locks(&self, goal: &Goal, own: whr_spec::LockSet) -> Result<(), Split> {
        let signature = self.game.signature;
        if self.game.reading.is_printed(Printed::FunctionLocks) {
            let mut others = signature.locks().difference(own).iter();
            others.try_fold(false, |is_seen, it| {
                Ok(is_seen || goal.sees(signature.lock_policy(it))?)
            })?;
        }
        Ok(())
    }
}
