//! Why a term has no type: the constraint that fails, and the chain of reasons behind it.

use super::constraints::{Constraints, Flows, Label};
use super::solve::{Adjacency, Solution};
use crate::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;
use whr_spec::{Clause, Condition, Location, Lock, LockSet, Policy, Term, Var, Violation};

#[derive(Clone, Debug)]
pub enum TypeError {
    /// A variable outside `Γ`, or a location outside `θ`.
    Unbound {
        term: Term,
    },
    /// There is no type even with policies and locks erased.
    Shape {
        term: Term,
        found: &'static str,
        expected: &'static str,
    },
    /// The type would have to contain itself.
    Infinite {
        term: Term,
    },
    Flow(Box<Flow>),
    /// A function whose type `origin` states needs the `missing` locks, which `term` lacks.
    Locks {
        condition: Condition,
        term: Term,
        origin: Origin,
        missing: LockSet,
    },
    /// Inference refused to go on. The term may or may not have a type.
    Limit {
        limit: Limit,
        term: Term,
    },
    /// The checker rejected the derivation that inference built: a bug in inference.
    Replay(Violation),
}

/// What fixes an annotation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Input(Var),
    Cell(Location),
    Lock(Lock),
    /// The type in this `new`.
    New(Term),
    /// The judgment's `pc`, `Σ` and `τ`.
    Pc,
    Under,
    Result,
    /// A typing rule's own `⊥`.
    Rule,
    /// Inside the type that one of the others gives.
    Within(Arc<Origin>, Part),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Argument,
    Result,
    Effects,
    Contents,
    Other,
}

impl Origin {
    /// The declaration or the term that this is in.
    pub fn whole(&self) -> &Self {
        if let Self::Within(whole, _) = self { whole } else { self }
    }

    /// Only the outermost parts are told apart, so that a type which repeats itself stays shared.
    pub(super) fn part(&self, part: Part) -> Self {
        match self {
            Self::Rule => Self::Rule,
            Self::Within(whole, _) => Self::Within(whole.clone(), Part::Other),
            whole => Self::Within(Arc::new(whole.clone()), part),
        }
    }
}

/// Data under one fixed policy reaches another that lets more people in.
#[derive(Clone, Debug)]
pub struct Flow {
    pub source: (Origin, Policy),
    /// From the source to the sink. Never empty.
    pub chain: Vec<Link>,
    pub sink: (Origin, Policy),
    /// A clause of the sink's policy that the source's does not allow.
    pub reader: Clause,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub condition: Condition,
    pub term: Term,
    /// The open locks, if this condition specialises by them.
    pub open: Option<LockSet>,
}

impl Constraints<'_> {
    pub fn blame(&self, solution: &Solution) -> Option<TypeError> {
        self.missing_locks(solution).or_else(|| self.forbidden_flow(solution))
    }

    fn missing_locks(&self, solution: &Solution) -> Option<TypeError> {
        self.withins.iter().find_map(|within| {
            let (needed, origin) = self.lock_vars[within.needed.0 as usize].as_ref()?;
            let missing = needed.difference(within.open.given(solution.lock_sets()));
            let (condition, term) = (within.reason.condition, within.reason.term);
            (!missing.is_empty()).then(|| TypeError::Locks {
                condition,
                term: term.clone(),
                origin: origin.clone(),
                missing,
            })
        })
    }

    fn forbidden_flow(&self, solution: &Solution) -> Option<TypeError> {
        let mut allowed = FxHashSet::default();
        let (last, reader) =
            self.flows.iter().filter(|flow| solution.index(flow.from) != 0).find_map(|flow| {
                let (sink, _) = self.fixed_labels.get(&flow.to)?;
                let (from, open) = (solution.policy(flow.from), solution.open(flow));
                let is_new =
                    allowed.insert((solution.index(flow.from), open, solution.index(flow.to)));
                let shut_out =
                    |clause: &&Clause| !from.allows(clause.actor, clause.locks.union(open));
                sink.clauses()
                    .iter()
                    .filter(|_| is_new)
                    .find(shut_out)
                    .map(|reader| (flow, *reader))
            })?;
        let (source, chain) = self.trace_back(solution, last, reader);
        let fixed = |label| match self.fixed_labels.get(&label) {
            Some((policy, origin)) => (origin.clone(), policy.clone()),
            None => (Origin::Rule, solution.policy(label).clone()),
        };
        Some(TypeError::Flow(Box::new(Flow {
            source: fixed(source),
            chain,
            sink: fixed(last.to),
            reader,
        })))
    }

    /// The shortest chain from a fixed policy that shuts `reader` out, to `last`.
    fn trace_back<'c>(
        &'c self,
        solution: &Solution,
        last: &'c Flows<'c>,
        reader: Clause,
    ) -> (Label, Vec<Link>) {
        let incoming =
            Adjacency::new(self.labels as usize, self.flows.iter().map(|flow| flow.to.0));
        // A label, with the locks that have been opened for the reader between it and the sink.
        let start = (last.from, reader.locks.union(solution.open(last)));
        let mut onward = FxHashMap::from_iter([(start, (last, None))]);
        let (mut pending, mut source) = (VecDeque::from([start]), start);
        while let Some(here @ (label, open)) = pending.pop_front() {
            if self.fixed_labels.contains_key(&label) {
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
        let link = |flow: &Flows<'_>| Link {
            condition: flow.reason.condition,
            term: flow.reason.term.clone(),
            open: flow.under.map(|_| solution.open(flow)),
        };
        (source.0, steps.map(|(flow, _)| link(flow)).collect())
    }
}
