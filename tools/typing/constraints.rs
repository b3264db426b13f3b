//! The unknowns of inference, and the conditions on them.

use super::WORK_OF_A_STEP;
use super::shapes::{PartialType, Shapes};
use super::{Origin, TypeError};
use crate::limits::Deadline;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Checker, Condition, Context, Lock, LockSet, Policy, Rule, Term, Type};

/// A policy: fixed by a declaration, or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PolicyVar(pub u32);

impl PolicyVar {
    pub const BOT: Self = Self(0);
}

/// A lock set: fixed by a declaration, or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LockSetVar(pub u32);

/// The `Σ` of a judgment: `(base ∖ closed) ∪ opened`
#[derive(Clone, Copy, Debug)]
pub struct OpenLocks {
    pub base: LockSetVar,
    pub closed: LockSet,
    pub opened: LockSet,
}

impl OpenLocks {
    pub fn of(base: LockSetVar) -> Self {
        Self { base, closed: LockSet::EMPTY, opened: LockSet::EMPTY }
    }

    pub fn with(self, lock: Lock) -> Self {
        Self { opened: self.opened.with(lock), ..self }
    }

    pub fn without(self, lock: Lock) -> Self {
        Self { closed: self.closed.with(lock), opened: self.opened.without(lock), ..self }
    }

    pub fn given(self, sets: &[LockSet]) -> LockSet {
        sets[self.base.0 as usize].difference(self.closed).union(self.opened)
    }
}

/// The side condition, and the term, that a constraint comes from.
#[derive(Clone, Copy)]
pub struct SideCondition<'t> {
    pub condition: Condition,
    pub term: &'t Term,
}

/// `from(under) ⊑ to`
#[derive(Clone, Copy)]
pub struct FlowConstraint<'t> {
    pub from: PolicyVar,
    pub under: Option<OpenLocks>,
    pub to: PolicyVar,
    pub reason: SideCondition<'t>,
}

/// `needed ⊆ open`
#[derive(Clone, Copy)]
pub struct LockConstraint<'t> {
    pub needed: LockSetVar,
    pub open: OpenLocks,
    pub reason: SideCondition<'t>,
}

/// One step of the derivation to be, in post-order: its premises are the steps just before it.
pub struct PlannedStep<'t> {
    pub rule: Rule,
    pub term: &'t Term,
    pub ty: PartialType,
    /// A `let` is an application whose argument is inferred before its function.
    pub is_let: bool,
}

/// All that Figure 4 asks of one term.
pub struct Constraints<'t> {
    pub checker: Checker<'t>,
    pub context: &'t Context,
    pub deadline: Deadline,
    pub shapes: Shapes<'t>,
    pub labels: u32,
    pub fixed_labels: FxHashMap<PolicyVar, (Policy, Origin)>,
    /// Those of the fixed policies that label a `unit`.
    pub stated_units: FxHashSet<PolicyVar>,
    /// Each lock-set unknown; `Some` if it is fixed.
    pub lock_vars: Vec<Option<(LockSet, Origin)>>,
    /// The function type that each fixed lock set is stated in, if it is in one.
    pub stated_arrows: FxHashMap<LockSetVar, Type>,
    pub flows: Vec<FlowConstraint<'t>>,
    pub lock_constraints: Vec<LockConstraint<'t>>,
    /// `A <: B`, for the shapes of these types; their policies are in `flows` already.
    pub subshapes: Vec<(PartialType, PartialType, SideCondition<'t>)>,
    pub steps: Vec<PlannedStep<'t>>,
}

impl<'t> Constraints<'t> {
    pub fn new(checker: Checker<'t>, context: &'t Context, deadline: Deadline) -> Self {
        let fixed_labels = [(PolicyVar::BOT, (checker.signature.bot().clone(), Origin::Rule))]
            .into_iter()
            .collect();
        let (lock_vars, flows, lock_constraints, subshapes, steps) = Default::default();
        Self {
            checker,
            context,
            deadline,
            stated_units: FxHashSet::default(),
            shapes: Shapes::new(),
            labels: 1,
            fixed_labels,
            lock_vars,
            stated_arrows: FxHashMap::default(),
            flows,
            lock_constraints,
            subshapes,
            steps,
        }
    }

    pub fn check_deadline(&self) -> Result<(), TypeError> {
        if self.deadline.has_passed_after(WORK_OF_A_STEP) {
            Err(TypeError::OutOfTime)
        } else {
            Ok(())
        }
    }

    /// The next step of the derivation.
    pub fn plan(&mut self, rule: Rule, term: &'t Term, ty: PartialType) {
        self.steps.push(PlannedStep { rule, term, ty, is_let: false });
    }

    pub fn waives(&self, condition: Condition) -> bool {
        self.checker.waivers.waives(condition)
    }

    pub fn label(&mut self) -> PolicyVar {
        self.labels += 1;
        PolicyVar(self.labels - 1)
    }

    pub fn fixed_label(&mut self, policy: &Policy, origin: &Origin) -> PolicyVar {
        let label = self.label();
        self.fixed_labels.insert(label, (policy.clone(), origin.clone()));
        label
    }

    pub fn lock_var(&mut self, fixed: Option<(LockSet, Origin)>) -> LockSetVar {
        self.lock_vars.push(fixed);
        LockSetVar(self.lock_vars.len() as u32 - 1)
    }

    /// `from ⊑ to`
    pub fn flow(&mut self, reason: SideCondition<'t>, from: PolicyVar, to: PolicyVar) {
        self.flow_under(reason, from, None, to);
    }

    pub fn flow_under(
        &mut self,
        reason: SideCondition<'t>,
        from: PolicyVar,
        under: Option<OpenLocks>,
        to: PolicyVar,
    ) {
        if from != PolicyVar::BOT && from != to && !self.waives(reason.condition) {
            self.flows.push(FlowConstraint { from, under, to, reason });
        }
    }

    /// `needed ⊆ open`
    pub fn within(&mut self, reason: SideCondition<'t>, needed: LockSetVar, open: OpenLocks) {
        if !self.waives(reason.condition) {
            self.lock_constraints.push(LockConstraint { needed, open, reason });
        }
    }
}
