//! Figure 3, run backwards: from `τ <: τ'` to conditions on policies and lock sets.

use super::TypeError;
use super::constraints::{Constraints, Locks, Reason};
use super::shapes::{Head, Ty, Variance};
use crate::limits::Limit;
use whr_spec::Condition;

impl<'t> Constraints<'t> {
    /// `sub(under) <: sup`
    pub fn subtype(
        &mut self,
        reason: Reason<'t>,
        sub: Ty,
        under: Option<Locks>,
        sup: Ty,
    ) -> Result<(), TypeError> {
        self.shapes.unify(reason.term, sub.form, sup.form)?;
        self.annotations(reason, sub, under, sup);
        Ok(())
    }

    /// `sub-policy`, for two types whose shapes are unified already.
    fn annotations(&mut self, reason: Reason<'t>, sub: Ty, under: Option<Locks>, sup: Ty) {
        if self.waives(reason.condition) {
            return;
        }
        if !self.waives(Condition::SubPolicyFlow) {
            self.flow_under(reason, sub.label, under, sup.label);
        }
        if sub.form != sup.form {
            self.subshapes.push((sub, sup, reason));
        }
    }

    /// Works through the components, once every shape is known.
    pub fn decompose(&mut self) -> Result<(), TypeError> {
        let mut compared = 0;
        let mut equal = Vec::new();
        let mut count = |reason: Reason<'t>, parts: usize| {
            compared += parts;
            Limit::InferenceWork
                .check(compared)
                .map_err(|limit| TypeError::Limit { limit, term: reason.term.clone() })
        };
        while let Some((sub, sup, reason)) = self.subshapes.pop() {
            let (sub, sup) = (self.filled(sub.form), self.filled(sup.form));
            count(reason, sub.components().len())?;
            for ((variance, condition), (a, b)) in
                sub.head.components().iter().zip(sub.parts.into_iter().zip(sup.parts))
            {
                let inner = Reason { condition: *condition, ..reason };
                match variance {
                    Variance::Co => self.annotations(inner, a, None, b),
                    Variance::Contra => self.annotations(inner, b, None, a),
                    Variance::Invariant if self.waives(*condition) => {
                        self.annotations(reason, a, None, b)
                    }
                    Variance::Invariant => equal.push((a, b, inner)),
                }
            }
            if sub.head == Head::Arrow {
                self.flow(Reason { condition: Condition::SubArrowPc, ..reason }, sup.pc, sub.pc);
                self.within(
                    Reason { condition: Condition::SubArrowLocks, ..reason },
                    sub.locks,
                    Locks::of(sup.locks),
                );
            }
        }
        while let Some((a, b, reason)) = equal.pop() {
            self.flow(reason, a.label, b.label);
            self.flow(reason, b.label, a.label);
            if a.form != b.form {
                let (a, b) = (self.filled(a.form), self.filled(b.form));
                count(reason, a.components().len())?;
                equal.extend(
                    a.components().iter().zip(b.components()).map(|(a, b)| (*a, *b, reason)),
                );
                for (a, b) in [(a, b), (b, a)].into_iter().filter(|_| a.head == Head::Arrow) {
                    self.flow(reason, a.pc, b.pc);
                    self.within(reason, a.locks, Locks::of(b.locks));
                }
            }
        }
        Ok(())
    }
}
