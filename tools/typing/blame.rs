//! From a solution that breaks a constraint to the error: which one, and the chain behind it.

use super::constraints::{Constraints, FlowConstraint, LockSetVar, OpenLocks, PolicyVar};
use super::solve::{Adjacency, Solution};
use super::{FlowStep, ForbiddenFlow, NarrowArrow, Origin, TypeError};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use whr_spec::{Clause, Condition, Lock, LockSet};

/// A constraint that fails, and a reader whom its right side lets in and its left side does not.
pub type BrokenFlow<'c, 't> = (&'c FlowConstraint<'t>, Clause);

impl<'t> Constraints<'t> {
    /// The first error, if there is one. A `()` that is too secret gives way to any other.
    pub fn blame(&self, solution: &Solution) -> Option<TypeError> {
        if let Some(error) = self.missing_locks(solution).next() {
            return Some(error);
        }
        let mut broken = self.broken_flows(solution).peekable();
        let first = *broken.peek()?;
        let weightier = broken.find(|(flow, _)| !self.is_about_a_unit(flow));
        let flow = self.explain(solution, weightier.unwrap_or(first));
        Some(TypeError::Flow(Box::new(ForbiddenFlow {
            is_only_a_unit: weightier.is_none(),
            ..flow
        })))
    }

    /// Whether `flow` bounds the policy of a value of type `unit`, and not that of a write.
    fn is_about_a_unit(&self, flow: &FlowConstraint<'_>) -> bool {
        use Condition::{AssignPc, AssignTarget, NewPc};
        self.stated_units.contains(&flow.to)
            && !matches!(flow.reason.condition, AssignPc | AssignTarget | NewPc)
    }

    pub fn missing_locks(&self, solution: &Solution) -> impl Iterator<Item = TypeError> {
        self.lock_constraints.iter().filter_map(|within| {
            let (needed, origin) = self.lock_vars[within.needed.0 as usize].as_ref()?;
            let missing = needed.difference(within.open.given(solution.lock_sets()));
            let (condition, term) = (within.reason.condition, within.reason.term);
            (!missing.is_empty()).then(|| TypeError::Locks {
                condition,
                term: term.clone(),
                origin: origin.clone(),
                missing,
                shut_by: self
                    .narrow_arrows(solution, within.open, missing)
                    .into_iter()
                    .next()
                    .map(Box::new),
            })
        })
    }

    /// Stops early if the deadline passes.
    pub fn broken_flows<'c>(
        &'c self,
        solution: &Solution,
    ) -> impl Iterator<Item = BrokenFlow<'c, 't>> {
        let mut readers = FxHashMap::default();
        let secret = self.flows.iter().filter(|flow| solution.index(flow.from) != 0);
        secret.take_while(|_| !self.deadline.has_passed_after(super::WORK_OF_A_STEP)).filter_map(
            move |flow| {
                let (sink, _) = self.fixed_labels.get(&flow.to)?;
                let (from, open) = (solution.policy(flow.from), solution.open(flow));
                let is_shut_out =
                    |clause: &Clause| !from.allows(clause.actor, clause.locks.union(open));
                let reader = readers
                    .entry((solution.index(flow.from), open, solution.index(flow.to)))
                    .or_insert_with(|| sink.clauses().iter().copied().find(is_shut_out));
                Some((flow, (*reader)?))
            },
        )
    }

    pub fn explain(
        &self,
        solution: &Solution,
        (last, reader): BrokenFlow<'_, 't>,
    ) -> ForbiddenFlow {
        let (source, flows) = self.trace_back(solution, last, reader);
        let link = |flow: &&FlowConstraint<'_>| FlowStep {
            condition: flow.reason.condition,
            term: flow.reason.term.clone(),
            open: flow.under.map(|_| solution.open(flow)),
        };
        let (write, wanted) =
            (flows.iter().rev().find_map(|flow| flow.under), solution.policy(source).locks());
        let stated = |label| match self.fixed_labels.get(&label) {
            Some((policy, origin)) => (origin.clone(), policy.clone()),
            None => (Origin::Rule, solution.policy(label).clone()),
        };
        ForbiddenFlow {
            source: stated(source),
            chain: flows.iter().map(link).collect(),
            sink: stated(last.to),
            reader,
            is_only_a_unit: false,
            shut_by: write
                .map(|open| self.narrow_arrows(solution, open, wanted))
                .unwrap_or_default(),
        }
    }

    /// The stated arrows that are why some of the `wanted` locks are not `open`.
    fn narrow_arrows(
        &self,
        solution: &Solution,
        open: OpenLocks,
        wanted: LockSet,
    ) -> Vec<NarrowArrow> {
        let bounds = Adjacency::new(
            self.lock_vars.len(),
            self.lock_constraints.iter().map(|it| it.needed.0),
        );
        let mut arrows = Vec::<(LockSetVar, LockSet)>::new();
        for lock in wanted.iter() {
            let Some(stated) = self.bound_without(solution, &bounds, open, lock) else { continue };
            match arrows.iter_mut().find(|(known, _)| *known == stated) {
                Some((_, lacks)) => *lacks = lacks.with(lock),
                None => arrows.push((stated, LockSet::EMPTY.with(lock))),
            }
        }
        let described = |(stated, lacks): (LockSetVar, LockSet)| {
            let (_, origin) = self.lock_vars[stated.0 as usize].clone()?;
            Some(NarrowArrow { origin, ty: self.stated_arrows.get(&stated)?.clone(), lacks })
        };
        arrows.into_iter().filter_map(described).collect()
    }

    /// The nearest fixed lock set that keeps `lock` out of `open`. `None` if it is open, or a `close` shuts it.
    fn bound_without(
        &self,
        solution: &Solution,
        bounds: &Adjacency,
        open: OpenLocks,
        lock: Lock,
    ) -> Option<LockSetVar> {
        let (mut pending, mut met) = (VecDeque::from([open]), FxHashSet::default());
        while let Some(open) = pending.pop_front() {
            let is_explained =
                open.given(solution.lock_sets()).contains(lock) || open.closed.contains(lock);
            if is_explained || !met.insert(open.base) {
                continue;
            } else if self.lock_vars[open.base.0 as usize].is_some() {
                return Some(open.base);
            }
            pending.extend(bounds.of(open.base.0).map(|edge| self.lock_constraints[edge].open));
        }
        None
    }

    /// The shortest chain from a fixed policy that shuts `reader` out, to `last`.
    fn trace_back<'c>(
        &'c self,
        solution: &Solution,
        last: &'c FlowConstraint<'c>,
        reader: Clause,
    ) -> (PolicyVar, Vec<&'c FlowConstraint<'c>>) {
        let incoming =
            Adjacency::new(self.labels as usize, self.flows.iter().map(|flow| flow.to.0));
        // A label, with the locks that have been opened for the reader between it and the sink.
        let start = (last.from, reader.locks.union(solution.open(last)));
        let mut onward = FxHashMap::from_iter([(start, (last, None))]);
        let (mut pending, mut source) = (VecDeque::from([start]), start);
        while let Some(here @ (label, open)) = pending.pop_front() {
            if self.fixed_labels.contains_key(&label)
                || self.deadline.has_passed_after(super::WORK_OF_A_STEP)
            {
                source = here;
                break;
            }
            for flow in incoming.of(label.0).map(|edge| &self.flows[edge]) {
                let earlier = (flow.from, open.union(solution.open(flow)));
                if !solution.policy(flow.from).allows(reader.actor, earlier.1)
                    && !onward.contains_key(&earlier)
                {
                    onward.insert(earlier, (flow, Some(here)));
                    pending.push_back(earlier);
                }
            }
        }
        let steps =
            std::iter::successors(onward.get(&source), |(_, next)| onward.get(next.as_ref()?));
        (source.0, steps.map(|(flow, _)| *flow).collect())
    }
}
