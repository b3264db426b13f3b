//! Section 3: the left-hand side of a judgment `Γ; Σ; θ ⊢pc e : τ`.

use crate::{Location, LockSet, Policy, Signature, Type, Var};
use serde::{Deserialize, Serialize};

/// A state environment `θ`: the type of each location's contents.
pub type StoreTyping = im::OrdMap<Location, Type>;

/// `Γ; Σ; θ` and `pc`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Context {
    /// `Γ`
    pub variables: im::OrdMap<Var, Type>,
    /// `Σ`: at least these locks are open.
    pub locks: LockSet,
    /// `θ`
    pub store: StoreTyping,
    /// A lower bound on the policies of the observations.
    pub pc: Policy,
}

impl Context {
    /// `·; ∅; ∅` at `⊥`.
    pub fn empty(signature: &Signature) -> Self {
        let pc = signature.bot().clone();
        Self { variables: im::OrdMap::new(), locks: LockSet::EMPTY, store: StoreTyping::new(), pc }
    }

    /// `Γ, x : τ`. The innermost binding hides the others.
    pub fn bind(&self, x: Var, ty: &Type) -> Self {
        let mut inner = self.clone();
        if x != Var::wildcard() {
            inner.variables.insert(x, ty.clone());
        }
        inner
    }

    pub fn under(&self, locks: LockSet) -> Self {
        Self { locks, ..self.clone() }
    }

    pub fn at_pc(&self, pc: Policy) -> Self {
        Self { pc, ..self.clone() }
    }
}
