//! Section 2.1: observations and their policies.

use serde::{Deserialize, Serialize};
use whr_spec::{Location, Lock, Policy, Signature, Term, Type};

/// An observation `ω`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Observation {
    /// `ε`
    Silent,
    /// `l_τ(v)`: by an assignment or an allocation.
    Write { location: Location, ty: Type, value: Term },
    /// `open(σ)`
    Open(Lock),
    /// `close(σ)`
    Close(Lock),
    /// `unopen(σ)`: the end of an `open`'s scope.
    Unopen(Lock),
    /// `unclose(σ)`: the end of a `close`'s scope.
    Unclose(Lock),
}

impl Observation {
    /// `pol(ω)`, which is undefined for `ε`.
    pub fn policy<'a>(&'a self, signature: &'a Signature) -> Option<&'a Policy> {
        match self {
            Self::Silent => None,
            Self::Write { ty, .. } => Some(ty.policy()),
            Self::Open(lock) | Self::Close(lock) | Self::Unopen(lock) | Self::Unclose(lock) => {
                Some(signature.lock_policy(*lock))
            }
        }
    }

    pub fn is_write(&self) -> bool {
        matches!(self, Self::Write { .. })
    }
}
