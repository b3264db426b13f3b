//! Definition 5.2 for one attacker, without listing every knowledge set.
//!
//! With first-order state, indistinguishability of traces is symmetric and transitive, so two
//! traces that are indistinguishable give the same knowledge. Only runs that can be told apart are
//! put to the literal definition, which decides whether they are a violation.

use crate::execution::values::types::has_reference;
use crate::limits::Deadline;
use crate::typing::infer;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::flow_locks::{Execution, FlowLocks, Prefixes, Setting};
use whr_relations::{Side, Sides, Truth, World};
use whr_semantics::State;
use whr_spec::{Checker, Context, Expr, Layout, Signature, StoreTyping, Term, Type, deep};

/// `L`, and the executions from the states that are low-equivalent to it.
#[derive(Clone)]
pub struct LowClass<'e> {
    pub low: State,
    pub members: Vec<&'e Execution>,
}

/// Two runs of a class, each up to the observation at `position`, that break Definition 5.2.
pub struct KnowledgeViolation<'e> {
    pub class: LowClass<'e>,
    pub runs: Sides<&'e Execution>,
    pub position: usize,
}

#[derive(Default)]
pub struct SearchResult<'e> {
    pub violation: Option<KnowledgeViolation<'e>>,
    /// The pairs of runs, from two different states, that meet the definition's premises.
    pub pairs: usize,
    /// Whether some run or comparison was cut short.
    pub has_gaps: bool,
    /// Whether two runs that meet the premises can be told apart. Then equal knowledge sets in this
    /// universe prove nothing: an ill-typed state outside it may be in one set and not the other.
    pub have_runs_parted: bool,
}

pub struct ViolationSearch<'a> {
    pub definition: &'a FlowLocks<'a>,
    pub signature: &'a Signature,
    pub store: &'a StoreTyping,
    pub is_first_order: bool,
    pub deadline: Deadline,
}

/// Whether a closed value has this type.
pub fn is_typed(signature: &Signature, value: &Term, ty: &Type, store: &StoreTyping) -> bool {
    let at = Context { store: store.clone(), ..Context::empty(signature) };
    infer(Checker::new(signature), &at, value, Some(ty)).is_ok()
}

impl ViolationSearch<'_> {
    /// In the order of their first states. A state that is not low-equivalent to itself is in none.
    pub fn classes<'e>(&self, executions: &'e [Execution]) -> Vec<LowClass<'e>> {
        let (attacker, definition) = (self.definition.attacker(), self.definition);
        let is_in = |execution: &Execution, low: &State| {
            definition.low_equivalent(&execution.start, low).holds()
        };
        let types = FxHashSet::from_iter(self.store.values());
        let needs_the_world =
            types.iter().any(|ty| attacker.sees(ty.policy()) && has_reference(ty));
        let (mut classes, mut positions) = (Vec::<LowClass<'e>>::new(), FxHashMap::default());
        for execution in executions.iter().take_while(|_| !self.deadline.has_passed()) {
            if (needs_the_world || !self.is_first_order) && !is_in(execution, &execution.start) {
                continue;
            }
            let visible =
                execution.start.cells().filter(|(_, cell)| attacker.sees(cell.ty.policy()));
            let key = Vec::from_iter(visible.map(|(_, cell)| self.masked(&cell.value, &cell.ty)));
            let position = *positions.entry(key).or_insert_with(|| {
                classes
                    .push(LowClass { low: definition.low(&execution.start), members: Vec::new() });
                classes.len() - 1
            });
            classes[position].members.push(execution);
        }
        // With functions in memory low equivalence is not transitive, and the classes overlap.
        for class in classes.iter_mut().filter(|_| !self.is_first_order) {
            class.members = executions.iter().filter(|other| is_in(other, &class.low)).collect();
        }
        classes
    }

    /// `value` with `()` for each part that the attacker cannot see.
    fn masked(&self, value: &Term, ty: &Type) -> Term {
        if !self.definition.attacker().sees(ty.policy()) {
            return Term::unit();
        }
        deep(|| match (self.signature.layout(ty.shape()), value.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a, b)) => {
                Term::pair(self.masked(a, &t1), self.masked(b, &t2))
            }
            (Layout::Sum(ty, _), Expr::Inl(_)) | (Layout::Sum(_, ty), Expr::Inr(_)) => {
                value.map_subterms(|inner| self.masked(inner, &ty))
            }
            _ => value.clone(),
        })
    }

    pub fn violation<'e>(&self, classes: &[LowClass<'e>], prefixes: Prefixes) -> SearchResult<'e> {
        let (mut found, world) = (SearchResult::default(), World::identity(self.store));
        let is_typed = |value: &Term, ty: &Type, store: &StoreTyping| {
            is_typed(self.signature, value, ty, store)
        };
        for class in classes {
            let (executions, low) = (&class.members[..], &class.low);
            let setting = Setting { executions, low, store: self.store, is_typed: &is_typed };
            found.has_gaps |= executions.iter().any(|execution| !execution.is_complete);
            let traces = self.distinct_traces(setting, executions);
            let pairs = (0..traces.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
            for (i, j) in pairs {
                let ((left, m), (right, n)) = (traces[i], traces[j]);
                let weight = if i == j { m * (m - 1) / 2 } else { m * n };
                let runs = Sides::new(left, right);
                if self.deadline.has_passed() {
                    return SearchResult { has_gaps: true, ..found };
                }
                if weight > 0
                    && let Some(position) =
                        self.compare(setting, prefixes, &world, runs, weight, &mut found)
                {
                    found.violation =
                        Some(KnowledgeViolation { class: class.clone(), runs, position });
                    return found;
                }
            }
        }
        found
    }

    /// One execution for each trace that a well-typed state gives, and how many states give it.
    fn distinct_traces<'e>(
        &self,
        setting: Setting<'_>,
        executions: &[&'e Execution],
    ) -> Vec<(&'e Execution, usize)> {
        let (mut traces, mut positions) = (Vec::new(), FxHashMap::default());
        for execution in executions {
            if self.is_first_order || setting.is_well_typed(&execution.start).holds() {
                let key = (&execution.observations, &execution.active);
                let position = *positions.entry(key).or_insert_with(|| {
                    traces.push((*execution, 0));
                    traces.len() - 1
                });
                traces[position].1 += 1;
            }
        }
        traces
    }

    /// The first position at which the two executions break the definition.
    fn compare(
        &self,
        setting: Setting<'_>,
        prefixes: Prefixes,
        world: &World,
        executions: Sides<&Execution>,
        weight: usize,
        found: &mut SearchResult<'_>,
    ) -> Option<usize> {
        let (definition, traces) = (self.definition, executions.map(|own| &own.observations[..]));
        let mut in_future = definition.along(traces, world);
        let mut have_parted = false;
        for position in 0.. {
            let runs =
                Sides::new(executions.left.run_to(position)?, executions.right.run_to(position)?);
            let is_alike = in_future.next()?.holds();
            have_parted |= !is_alike;
            if Side::BOTH.iter().any(|side| definition.attacker().holds(runs[*side].active)) {
                found.pairs += weight;
                if have_parted {
                    found.have_runs_parted = true;
                    match definition.secure_for(setting, prefixes, runs) {
                        Truth::Fails(_) => return Some(position),
                        truth => found.has_gaps |= !truth.holds(),
                    }
                }
            }
            let newest = traces.map(|trace| &trace[position..=position]);
            let goes_on = match prefixes {
                Prefixes::InSomeFuture => is_alike,
                _ => definition.alike(prefixes, newest, world).holds(),
            };
            if !goes_on || have_parted && self.deadline.has_passed() {
                found.has_gaps |= goes_on;
                break;
            }
        }
        None
    }
}
