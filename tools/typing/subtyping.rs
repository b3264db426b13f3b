//! Figure 3, run backwards: from `τ <: τ'` to conditions on policies and lock sets.

use super::TypeError;
use super::constraints::{Constraints, OpenLocks, SideCondition};
use super::shapes::{Constructor, PartialType, Variance};
use crate::limits::Limit;
use whr_spec::Condition;

impl<'t> Constraints<'t> {
    /// `sub(under) <: sup`
    pub fn subtype(
        &mut self,
        reason: SideCondition<'t>,
        sub: PartialType,
        under: Option<OpenLocks>,
        sup: PartialType,
    ) -> Result<(), TypeError> {
        self.shapes.unify(reason.term, sub.shape, sup.shape)?;
        self.sub_policy(reason, sub, under, sup);
        Ok(())
    }

    /// `sub-policy`, for two types whose shapes are unified already.
    fn sub_policy(
        &mut self,
        reason: SideCondition<'t>,
        sub: PartialType,
        under: Option<OpenLocks>,
        sup: PartialType,
    ) {
        if self.waives(reason.condition) {
            return;
        }
        if !self.waives(Condition::SubPolicyFlow) {
            self.flow_under(reason, sub.label, under, sup.label);
        }
        if sub.shape != sup.shape {
            self.subshapes.push((sub, sup, reason));
        }
    }

    /// Works through the components, once every shape is known.
    pub fn decompose(&mut self) -> Result<(), TypeError> {
        let mut compared = 0;
        let mut equal = Vec::new();
        let mut count = |reason: SideCondition<'t>, parts: usize| {
            compared += parts;
            Limit::InferenceWork
                .check(compared)
                .map_err(|limit| TypeError::Limit { limit, term: reason.term.clone() })
        };
        while let Some((sub, sup, reason)) = self.subshapes.pop() {
            self.check_deadline()?;
            let (sub, sup) = (self.filled(sub.shape), self.filled(sup.shape));
            count(reason, sub.components().len())?;
            for ((variance, condition), (a, b)) in
                sub.constructor.components().iter().zip(sub.parts.into_iter().zip(sup.parts))
            {
                let inner = SideCondition { condition: *condition, ..reason };
                match variance {
                    Variance::Co => self.sub_policy(inner, a, None, b),
                    Variance::Contra => self.sub_policy(inner, b, None, a),
                    Variance::Invariant if self.waives(*condition) => {
                        self.sub_policy(reason, a, None, b)
                    }
                    Variance::Invariant => equal.push((a, b, inner)),
                }
            }
            if sub.constructor == Constructor::Arrow {
                self.flow(
                    SideCondition { condition: Condition::SubArrowPc, ..reason },
                    sup.pc,
                    sub.pc,
                );
                self.within(
                    SideCondition { condition: Condition::SubArrowLocks, ..reason },
                    sub.locks,
                    OpenLocks::of(sup.locks),
                );
            }
        }
        while let Some((a, b, reason)) = equal.pop() {
            self.flow(reason, a.label, b.label);
            self.flow(reason, b.label, a.label);
            if a.shape != b.shape {
                let (a, b) = (self.filled(a.shape), self.filled(b.shape));
                count(reason, a.components().len())?;
                equal.extend(
                    a.components().iter().zip(b.components()).map(|(a, b)| (*a, *b, reason)),
                );
                for (a, b) in
                    [(a, b), (b, a)].into_iter().filter(|_| a.constructor == Constructor::Arrow)
                {
                    self.flow(reason, a.pc, b.pc);
                    self.within(reason, a.locks, OpenLocks::of(b.locks));
                }
            }
        }
        Ok(())
    }
}
