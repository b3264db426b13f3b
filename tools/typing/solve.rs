//! The greatest lock sets, then the least policies.
//!
//! More open locks only lower what is written, so no other choice of lock sets can do better.
//! Constraints that bound a fixed annotation play no part here: [`super::blame`] checks them.

use super::TypeError;
use super::constraints::{Constraints, FlowConstraint, LockSetVar, PolicyVar};
use super::shapes::{Constructor, PartialType};
use crate::limits;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use whr_spec::{LockSet, Policy};

pub struct Solution {
    locks: Vec<LockSet>,
    all_locks: LockSet,
    /// Each label's policy, as an index into `distinct`, where `⊥` is first.
    policies: Vec<u32>,
    distinct: Vec<Policy>,
    indices: FxHashMap<Policy, u32>,
}

impl Solution {
    pub fn policy(&self, label: PolicyVar) -> &Policy {
        &self.distinct[self.index(label) as usize]
    }

    /// Equal for two labels exactly when their policies are.
    pub fn index(&self, label: PolicyVar) -> u32 {
        self.policies.get(label.0 as usize).copied().unwrap_or(0)
    }

    pub fn locks(&self, var: LockSetVar) -> LockSet {
        self.locks.get(var.0 as usize).copied().unwrap_or(self.all_locks)
    }

    /// In any one policy.
    pub fn most_clauses(&self) -> usize {
        self.distinct.iter().map(|policy| policy.clauses().len()).max().unwrap_or(0)
    }

    pub fn lock_sets(&self) -> &[LockSet] {
        &self.locks
    }

    /// The locks that specialise the left-hand side of `flow`.
    pub fn open(&self, flow: &FlowConstraint<'_>) -> LockSet {
        flow.under.map_or(LockSet::EMPTY, |under| under.given(&self.locks))
    }

    fn intern(&mut self, policy: Policy) -> u32 {
        *self.indices.entry(policy).or_insert_with_key(|policy| {
            self.distinct.push(policy.clone());
            self.distinct.len() as u32 - 1
        })
    }
}

/// For each node of a graph, the numbers of the edges that have it as their key.
pub struct Adjacency {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Adjacency {
    const END: u32 = u32::MAX;

    pub fn new(
        nodes: usize,
        keys: impl DoubleEndedIterator<Item = u32> + ExactSizeIterator,
    ) -> Self {
        let (mut first, mut next) = (vec![Self::END; nodes], vec![Self::END; keys.len()]);
        for (edge, key) in keys.enumerate().rev() {
            next[edge] = std::mem::replace(&mut first[key as usize], edge as u32);
        }
        Self { first, next }
    }

    pub fn of(&self, node: u32) -> impl Iterator<Item = usize> + '_ {
        let edge = |edge: u32| (edge != Self::END).then_some(edge as usize);
        std::iter::successors(edge(self.first[node as usize]), move |previous| {
            edge(self.next[*previous])
        })
    }
}

impl Constraints<'_> {
    /// `ceilings` are upper bounds on lock sets, beyond those of the program.
    pub fn solve(&self, ceilings: &[(LockSetVar, LockSet)]) -> Result<Solution, TypeError> {
        let (locks, all_locks) = (self.greatest_locks(ceilings), self.checker.signature.locks());
        let (distinct, indices) = Default::default();
        let mut solution = Solution {
            locks,
            all_locks,
            policies: vec![0; self.labels as usize],
            distinct,
            indices,
        };
        solution.intern(self.checker.signature.bot().clone());
        self.raise_policies(&mut solution)?;
        Ok(solution)
    }

    fn greatest_locks(&self, ceilings: &[(LockSetVar, LockSet)]) -> Vec<LockSet> {
        let all = self.checker.signature.locks();
        let mut sets: Vec<LockSet> = self
            .lock_vars
            .iter()
            .map(|fixed| fixed.as_ref().map_or(all, |fixed| fixed.0))
            .collect();
        for (var, ceiling) in ceilings {
            sets[var.0 as usize] = sets[var.0 as usize].intersection(*ceiling);
        }
        let users = Adjacency::new(
            sets.len(),
            self.lock_constraints.iter().map(|within| within.open.base.0),
        );
        let mut pending: Vec<usize> = (0..self.lock_constraints.len()).collect();
        while let Some(within) = pending.pop().map(|index| &self.lock_constraints[index]) {
            let (needed, open) = (within.needed.0 as usize, within.open.given(&sets));
            if self.lock_vars[needed].is_none() && !sets[needed].is_subset(open) {
                sets[needed] = sets[needed].intersection(open);
                pending.extend(users.of(within.needed.0));
            }
        }
        sets
    }

    fn raise_policies(&self, solution: &mut Solution) -> Result<(), TypeError> {
        let mut fixed = vec![false; self.labels as usize];
        for (label, (policy, _)) in &self.fixed_labels {
            fixed[label.0 as usize] = true;
            solution.policies[label.0 as usize] = solution.intern(policy.clone());
        }
        let outgoing = Adjacency::new(fixed.len(), self.flows.iter().map(|flow| flow.from.0));
        let mut queued: Vec<bool> = solution.policies.iter().map(|policy| *policy != 0).collect();
        let mut pending: VecDeque<u32> =
            (0..self.labels).filter(|label| queued[*label as usize]).collect();
        let mut joins = FxHashMap::default();
        while let Some(label) = pending.pop_front() {
            self.check_deadline()?;
            queued[label as usize] = false;
            for flow in outgoing
                .of(label)
                .map(|edge| &self.flows[edge])
                .filter(|flow| !fixed[flow.to.0 as usize])
            {
                let (to, open) = (flow.to.0 as usize, solution.open(flow));
                let key = (solution.index(flow.from), open, solution.index(flow.to));
                let joined = match joins.get(&key) {
                    Some(known) => *known,
                    None => {
                        self.check_deadline()?;
                        let joined = limits::join(
                            &solution.policy(flow.from).specialise(open),
                            solution.policy(flow.to),
                        );
                        let joined = joined.map_err(|limit| TypeError::Limit {
                            limit,
                            term: flow.reason.term.clone(),
                        })?;
                        *joins.entry(key).or_insert(solution.intern(joined))
                    }
                };
                if std::mem::replace(&mut solution.policies[to], joined) != joined
                    && !std::mem::replace(&mut queued[to], true)
                {
                    pending.push_back(flow.to.0);
                }
            }
        }
        Ok(())
    }

    /// In the greatest solution every function asks for every lock, which is right but tells a reader
    /// nothing. So this takes from each arrow of the `result` the locks that it can do without.
    pub fn with_fewest_locks(&mut self, result: PartialType, mut solution: Solution) -> Solution {
        const MOST_NODES_LOOKED_AT: usize = 1000;
        const MOST_WORK: usize = 4_000_000;
        let (mut arrows, mut pending) = (Vec::new(), VecDeque::from([result]));
        for _ in 0..MOST_NODES_LOOKED_AT {
            let Some(shape) = pending.pop_front().map(|ty| self.filled(ty.shape)) else { break };
            arrows.extend(
                (shape.constructor == Constructor::Arrow
                    && self.lock_vars[shape.locks.0 as usize].is_none())
                .then_some(shape.locks),
            );
            pending.extend(shape.components());
        }
        let mut tries_left =
            MOST_WORK / (self.flows.len() + self.lock_constraints.len() + self.labels as usize);
        let mut ceilings = Vec::new();
        for arrow in arrows {
            let one_by_one = solution.locks(arrow).iter().map(|lock| LockSet::EMPTY.with(lock));
            for dropped in [solution.locks(arrow)].into_iter().chain(one_by_one) {
                if tries_left == 0 || solution.locks(arrow).intersection(dropped).is_empty() {
                    continue;
                }
                tries_left -= 1;
                ceilings.push((arrow, solution.locks(arrow).difference(dropped)));
                match self.solve(&ceilings) {
                    Ok(smaller)
                        if self.blame(&smaller).is_none() && !self.deadline.has_passed() =>
                    {
                        solution = smaller
                    }
                    _ => drop(ceilings.pop()),
                }
            }
        }
        solution
    }
}
