//! Why a term has no type, as data.

use super::shapes::Constructor;
use crate::limits::Limit;
use std::sync::Arc;
use whr_spec::{Clause, Condition, Location, Lock, LockSet, Policy, Term, Type, Var, Violation};

#[derive(Clone, Debug)]
pub enum TypeError {
    /// A variable outside `Γ`, or a location outside `θ`.
    Unbound {
        term: Term,
    },
    /// There is no type even with policies and locks erased.
    Shape(Box<Mismatch>),
    /// The type would have to contain itself.
    Infinite {
        term: Term,
    },
    Flow(Box<ForbiddenFlow>),
    /// A function whose type `origin` states needs the `missing` locks, which `term` lacks.
    Locks {
        condition: Condition,
        term: Term,
        origin: Origin,
        missing: LockSet,
        shut_by: Option<Box<NarrowArrow>>,
    },
    /// Inference refused to go on. The term may or may not have a type.
    Limit {
        limit: Limit,
        term: Term,
    },
    /// The deadline passed. The term may or may not have a type.
    OutOfTime,
    /// The checker rejected the derivation that inference built: a bug in inference.
    Replay(Violation),
}

/// A term whose type is built with one constructor, where its use asks for another.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub term: Term,
    pub found: Constructor,
    pub expected: Constructor,
    /// Whether the two types differ only further in, as two pairs may.
    pub is_nested: bool,
    /// The construct that uses the term. None if it is the judgment's own type that is not met.
    pub within: Option<Term>,
    /// If the term is a bound variable: the function, application or `case` that binds it.
    pub binder: Option<Term>,
}

/// Where a policy or a lock set is stated, and so is not for inference to choose.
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
    /// A type after a `:` in a term, while it is being checked.
    Annotation,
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
            Self::Rule | Self::Annotation => self.clone(),
            Self::Within(whole, _) => Self::Within(whole.clone(), Part::Other),
            whole => Self::Within(Arc::new(whole.clone()), part),
        }
    }
}

/// Data under one fixed policy reaches another that lets more people in.
#[derive(Clone, Debug)]
pub struct ForbiddenFlow {
    pub source: (Origin, Policy),
    /// From the source to the sink. Never empty.
    pub chain: Vec<FlowStep>,
    pub sink: (Origin, Policy),
    /// A clause of the sink's policy that the source's does not allow.
    pub reader: Clause,
    /// Whether all that is wrong with the term is that some `()` is more secret than is stated.
    pub is_only_a_unit: bool,
    /// What keeps locks of the source's policy shut at the last write.
    pub shut_by: Vec<NarrowArrow>,
}

/// A stated function type whose lock set lacks some locks. A function at that type is typed with them
/// shut, whatever is open where it is written.
#[derive(Clone, Debug)]
pub struct NarrowArrow {
    pub origin: Origin,
    pub ty: Type,
    pub lacks: LockSet,
}

/// One side condition that hands the secret on.
#[derive(Clone, Debug)]
pub struct FlowStep {
    pub condition: Condition,
    pub term: Term,
    /// The open locks, if this condition specialises by them.
    pub open: Option<LockSet>,
}
