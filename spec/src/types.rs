//! Figure 1: types. Definition 3.1: the order and specialisation on them.

use crate::term::{deep, fingerprint};
use crate::{LockSet, Policy, Signature};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// `A ::= unit | ℕ | τ₁ + τ₂ | τ₁ × τ₂ | ref τ | τ₁ →[Σ, p] τ₂`
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Shape {
    Unit,
    Nat,
    Sum(Type, Type),
    Product(Type, Type),
    Ref(Type),
    Arrow(Arrow),
}

/// `τ₁ →[Σ, pc] τ₂`
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Arrow {
    pub argument: Type,
    /// The locks that must be open at a call.
    pub locks: LockSet,
    /// A lower bound on the policies of the body's observations.
    pub pc: Policy,
    pub result: Type,
}

impl Shape {
    /// The types that this one is built from.
    pub fn components(&self) -> impl Iterator<Item = &Type> {
        let components = match self {
            Self::Unit | Self::Nat => [None, None],
            Self::Sum(left, right) | Self::Product(left, right) => [Some(left), Some(right)],
            Self::Ref(cell) => [Some(cell), None],
            Self::Arrow(arrow) => [Some(&arrow.argument), Some(&arrow.result)],
        };
        components.into_iter().flatten()
    }
}

/// What the values of a type look like: always one of the six forms of Figure 1.
///
/// The logical relations read a type only through its layout. So a type that an extension adds to
/// [`Shape`] gets its meaning by saying how it unfolds, as a list does into a sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    Unit,
    Nat,
    Sum(Type, Type),
    Product(Type, Type),
    Ref(Type),
    Arrow(Arrow),
}

impl Signature {
    pub fn layout(&self, shape: &Shape) -> Layout {
        match shape.clone() {
            Shape::Unit => Layout::Unit,
            Shape::Nat => Layout::Nat,
            Shape::Sum(left, right) => Layout::Sum(left, right),
            Shape::Product(first, second) => Layout::Product(first, second),
            Shape::Ref(cell) => Layout::Ref(cell),
            Shape::Arrow(arrow) => Layout::Arrow(arrow),
        }
    }
}

/// An annotated type `τ ::= A^p`. Cloning it shares it.
#[derive(Clone)]
pub struct Type(Arc<Node>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Annotated {
    shape: Shape,
    policy: Policy,
}

struct Node {
    annotated: Annotated,
    fingerprint: u64,
    size: usize,
}

impl Type {
    pub fn new(shape: Shape, policy: Policy) -> Self {
        Annotated { shape, policy }.into()
    }

    pub fn shape(&self) -> &Shape {
        &self.0.annotated.shape
    }

    /// Definition 3.1 compares types by this policy alone: `p ⊑ A^p'` is `p ⊑ p'`.
    pub fn policy(&self) -> &Policy {
        &self.0.annotated.policy
    }

    /// Definition 3.1: `A^p(Σ) ≜ A^(p(Σ))`. Only the outer policy changes.
    pub fn specialise(&self, open: LockSet) -> Self {
        self.with_policy(self.policy().specialise(open))
    }

    pub fn with_policy(&self, policy: Policy) -> Self {
        if policy == *self.policy() {
            self.clone()
        } else {
            Self::new(self.shape().clone(), policy)
        }
    }

    /// `A^(p ⊔ q)`
    pub fn raise(&self, q: &Policy) -> Self {
        self.with_policy(self.policy().join(q))
    }

    /// The number of nodes, written out as a tree.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether `test` holds of this type or of one inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || deep(|| self.shape().components().any(|inner| inner.contains(test)))
    }
}

impl From<Annotated> for Type {
    fn from(annotated: Annotated) -> Self {
        let size = annotated.shape.components().map(Self::size).fold(1, usize::saturating_add);
        Self(Arc::new(Node { fingerprint: fingerprint(&annotated), size, annotated }))
    }
}

impl Serialize for Type {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        deep(|| self.0.annotated.serialize(serializer))
    }
}

impl<'de> Deserialize<'de> for Type {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deep(|| Annotated::deserialize(deserializer)).map(Self::from)
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.fingerprint == other.0.fingerprint
                && deep(|| self.0.annotated == other.0.annotated)
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint);
    }
}

impl std::fmt::Debug for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        deep(|| write!(out, "{:?}^{:?}", self.shape(), self.policy().clauses()))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > 64 {
            deep(|| self.annotated.shape = Shape::Unit);
        }
    }
}
