//! From a solution to a derivation, with its `sub` steps written out.

use super::TypeError;
use super::constraints::{Constraints, PlannedStep};
use super::shapes::{Constructor, PartialType, ShapeVar};
use super::solve::Solution;
use crate::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Condition, Derivation, Rule, Type, deep};

/// Equal types are shared, so that the checker compares them at a glance.
#[derive(Default)]
pub struct SharedTypes {
    by_unknown: FxHashMap<(ShapeVar, u32), Type>,
    distinct: FxHashSet<Type>,
}

impl Constraints<'_> {
    pub fn build(mut self, solution: &Solution) -> Result<Derivation, TypeError> {
        let (mut resolved, mut done) = (SharedTypes::default(), Vec::<Derivation>::new());
        let lowered_pc =
            self.waives(Condition::SubPc).then(|| self.checker.signature.bot().clone());
        let (steps, stated) = (std::mem::take(&mut self.steps), self.labels as usize);
        self.flows = Vec::new();
        for PlannedStep { rule, term, ty, is_let } in steps {
            self.check_deadline()?;
            let ty = self.resolve(ty, solution, &mut resolved);
            // Types that no constraint mentions are filled in only now.
            let filled_in = Limit::InferenceWork
                .check(self.labels as usize - stated)
                .and(Limit::TypeNodes.check(ty.size()));
            filled_in.map_err(|limit| TypeError::Limit { limit, term: term.clone() })?;
            if rule == Rule::Sub
                && lowered_pc.is_none()
                && done.last().is_some_and(|premise| premise.ty == ty)
            {
                continue;
            }
            let count = match rule {
                Rule::Sub => 1,
                Rule::Var => 0,
                _ => term.expr().subterms().len(),
            };
            let mut premises = Vec::from_iter(done.drain(done.len() - count..));
            if is_let {
                premises.reverse();
            }
            let mut step = Derivation::new(rule, term.clone(), ty, premises);
            step.premise_pc = lowered_pc.clone().filter(|_| rule == Rule::Sub);
            done.push(step);
        }
        Ok(done.swap_remove(0))
    }

    pub fn resolve(
        &mut self,
        ty: PartialType,
        solution: &Solution,
        resolved: &mut SharedTypes,
    ) -> Type {
        let shape = self.filled(ty.shape);
        let id = match shape.constructor {
            Constructor::Unit => ShapeVar::UNIT,
            Constructor::Nat => ShapeVar::NAT,
            _ => ty.shape,
        };
        let key = (id, solution.index(ty.label));
        if let Some(known) = resolved.by_unknown.get(&key) {
            return known.clone();
        }
        let component = |index| deep(|| self.resolve(shape.parts[index], solution, resolved));
        let shape = shape
            .constructor
            .apply(component, || (solution.locks(shape.locks), solution.policy(shape.pc).clone()));
        let built = Type::new(shape, solution.policy(ty.label).clone());
        let shared = resolved.distinct.get(&built).cloned().unwrap_or_else(|| {
            resolved.distinct.insert(built.clone());
            built
        });
        resolved.by_unknown.insert(key, shared.clone());
        shared
    }
}
