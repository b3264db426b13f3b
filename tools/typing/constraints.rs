//! The unknowns of inference, and the conditions on them.

use super::Origin;
use super::shapes::{Shapes, Ty};
use rustc_hash::FxHashMap;
use whr_spec::{Checker, Condition, Context, Lock, LockSet, Policy, Rule, Term};

/// A policy: fixed by a declaration, or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

impl Label {
    pub const BOT: Self = Self(0);
}

/// A lock set: fixed by a declaration, or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LockVar(pub u32);

/// `(base ∖ closed) ∪ opened`
#[derive(Clone, Copy, Debug)]
pub struct Locks {
    pub base: LockVar,
    pub closed: LockSet,
    pub opened: LockSet,
}

impl Locks {
    pub fn of(base: LockVar) -> Self {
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
pub struct Reason<'t> {
    pub condition: Condition,
    pub term: &'t Term,
}

/// `from(under) ⊑ to`
#[derive(Clone, Copy)]
pub struct Flows<'t> {
    pub from: Label,
    pub under: Option<Locks>,
    pub to: Label,
    pub reason: Reason<'t>,
}

/// `needed ⊆ open`
#[derive(Clone, Copy)]
pub struct Within<'t> {
    pub needed: LockVar,
    pub open: Locks,
    pub reason: Reason<'t>,
}

/// One step of the derivation to be, in post-order: its premises are the steps just before it.
pub struct Draft<'t> {
    pub rule: Rule,
    pub term: &'t Term,
    pub ty: Ty,
}

pub struct Constraints<'t> {
    pub checker: Checker<'t>,
    pub context: &'t Context,
    pub shapes: Shapes<'t>,
    pub labels: u32,
    pub fixed_labels: FxHashMap<Label, (Policy, Origin)>,
    /// Each lock-set unknown; `Some` if it is fixed.
    pub lock_vars: Vec<Option<(LockSet, Origin)>>,
    pub flows: Vec<Flows<'t>>,
    pub withins: Vec<Within<'t>>,
    /// `A <: B`, for the shapes of these types; their policies are in `flows` already.
    pub subshapes: Vec<(Ty, Ty, Reason<'t>)>,
    pub drafts: Vec<Draft<'t>>,
}

impl<'t> Constraints<'t> {
    pub fn new(checker: Checker<'t>, context: &'t Context) -> Self {
        let fixed_labels =
            [(Label::BOT, (checker.signature.bot().clone(), Origin::Rule))].into_iter().collect();
        let (lock_vars, flows, withins, subshapes, drafts) = Default::default();
        Self {
            checker,
            context,
            shapes: Shapes::new(),
            labels: 1,
            fixed_labels,
            lock_vars,
            flows,
            withins,
            subshapes,
            drafts,
        }
    }

    pub fn waives(&self, condition: Condition) -> bool {
        self.checker.waivers.waives(condition)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn fixed_label(&mut self, policy: &Policy, origin: &Origin) -> Label {
        let label = self.label();
        self.fixed_labels.insert(label, (policy.clone(), origin.clone()));
        label
    }

    pub fn lock_var(&mut self, fixed: Option<(LockSet, Origin)>) -> LockVar {
        self.lock_vars.push(fixed);
        LockVar(self.lock_vars.len() as u32 - 1)
    }

    /// `from ⊑ to`
    pub fn flow(&mut self, reason: Reason<'t>, from: Label, to: Label) {
        self.flow_under(reason, from, None, to);
    }

    pub fn flow_under(&mut self, reason: Reason<'t>, from: Label, under: Option<Locks>, to: Label) {
        if from != Label::BOT && from != to && !self.waives(reason.condition) {
            self.flows.push(Flows { from, under, to, reason });
        }
    }

    /// `needed ⊆ open`
    pub fn within(&mut self, reason: Reason<'t>, needed: LockVar, open: Locks) {
        if !self.waives(reason.condition) {
            self.withins.push(Within { needed, open, reason });
        }
    }
}
