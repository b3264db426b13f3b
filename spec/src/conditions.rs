//! The side conditions of Figures 3 and 4, by name. A rule checks each through one call, so that
//! waiving it and explaining its failure cost the rule nothing.

use crate::{LockSet, Policy, Rule, Signature, Term, Type};

macro_rules! conditions {
    ($($variant:ident $name:literal $statement:literal,)*) => {
        /// A premise that can be weakened. Its name is the rule's, a dot, and what it guards.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Condition { $(#[doc = $statement] $variant,)* }

        impl Condition {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The premise, in the letters of its rule.
            pub fn statement(self) -> &'static str {
                match self { $(Self::$variant => $statement,)* }
            }
        }
    };
}

conditions! {
    SubPolicyFlow "sub-policy.flow" "p ⊑ p'",
    SubRefInvariant "sub-ref.invariant" "both references hold the same type",
    SubProdFirst "sub-prod.first" "τ₀ <: τ₁",
    SubProdSecond "sub-prod.second" "τ₂ <: τ₃",
    SubSumLeft "sub-sum.left" "τ₀ <: τ₁",
    SubSumRight "sub-sum.right" "τ₂ <: τ₃",
    SubArrowArgument "sub-arrow.argument" "τ₀ <: τ₁",
    SubArrowResult "sub-arrow.result" "τ₂ <: τ₃",
    SubArrowPc "sub-arrow.pc" "p' ⊑ p",
    SubArrowLocks "sub-arrow.locks" "Σ ⊆ Σ'",
    LambdaPc "lambda.pc" "the body is typed at pc'",
    LambdaLocks "lambda.locks" "the body is typed under Σ'",
    OpenPc "open.pc" "pc ⊑ pol(σ)",
    OpenedPc "opened.pc" "pc ⊑ pol(σ)",
    ClosePc "close.pc" "pc ⊑ pol(σ)",
    CloseRemoves "close.removes" "the body is typed under Σ ∖ {σ}",
    ClosedPc "closed.pc" "pc ⊑ pol(σ)",
    ClosedRemoves "closed.removes" "the body is typed under Σ ∖ {σ}",
    FstResult "fst.result" "p ⊑ τ₁",
    SndResult "snd.result" "p ⊑ τ₂",
    CasePc "case.pc" "the branches are typed at pc ⊔ p",
    CaseResult "case.result" "p ⊑ τ",
    SubPc "sub.pc" "pc ⊑ pc'",
    SubType "sub.type" "τ' <: τ",
    AppResult "app.result" "p ⊑ τ₂",
    AppPc "app.pc" "pc ⊑ pc'",
    AppCallee "app.callee" "p ⊑ pc'",
    AppArgument "app.argument" "τ₁' <: τ₁",
    AppLocks "app.locks" "Σ ⊇ Σ'",
    DerefResult "deref.result" "p ⊑ τ'",
    DerefContents "deref.contents" "τ <: τ'",
    NewPc "new.pc" "pc ⊑ τ",
    NewFlow "new.flow" "τ'(Σ) <: τ",
    AssignFlow "assign.flow" "τ(Σ) <: τ'",
    AssignPc "assign.pc" "pc ⊑ τ'",
    AssignTarget "assign.target" "p ⊑ τ'",
    WhenPc "when.pc" "the branches are typed at pc ⊔ pol(σ)",
    WhenResult "when.result" "pol(σ) ⊑ τ",
    WhenElse "when.else" "the second branch is typed without adding σ",
    ArithmeticResult "arithmetic.result" "p₁ ⊔ p₂ ⊑ p",
}

impl Condition {
    /// The name of the typing or subtyping rule that has this premise.
    pub fn rule_name(self) -> &'static str {
        self.name().split_once('.').map_or(self.name(), |(rule, _)| rule)
    }
}

/// The conditions that are not checked. By default, none.
///
/// A waived subtyping premise still asks for two types that differ only in their annotations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Waivers(u128);

impl Waivers {
    pub const NONE: Self = Self(0);

    pub fn with(self, condition: Condition) -> Self {
        Self(self.0 | 1 << condition as u32)
    }

    pub fn waives(self, condition: Condition) -> bool {
        self.with(condition) == self
    }

    pub fn iter(self) -> impl Iterator<Item = Condition> {
        Condition::ALL.iter().copied().filter(move |condition| self.waives(*condition))
    }
}

impl FromIterator<Condition> for Waivers {
    fn from_iter<I: IntoIterator<Item = Condition>>(conditions: I) -> Self {
        conditions.into_iter().fold(Self::NONE, Self::with)
    }
}

/// Why a derivation is not one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// `from ⊑ to` is false.
    Flow { condition: Condition, from: Policy, to: Policy },
    /// `needed ⊆ open` is false.
    Locks { condition: Condition, needed: LockSet, open: LockSet },
    /// No subtyping rule concludes `sub <: sup`.
    Subtype { condition: Condition, sub: Type, sup: Type },
    /// The step is no instance of its rule: a term or a type has the wrong form.
    NoInstance { rule: Rule, term: Term },
}

pub type Checked<T> = Result<T, Violation>;

/// The type system: Figures 3 and 4 over one signature, less any waived conditions.
#[derive(Clone, Copy, Debug)]
pub struct Checker<'s> {
    pub signature: &'s Signature,
    pub waivers: Waivers,
}

impl<'s> Checker<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        Self { signature, waivers: Waivers::NONE }
    }

    pub fn waiving(self, waivers: Waivers) -> Self {
        Self { waivers, ..self }
    }

    /// `from ⊑ to`
    pub fn flows(&self, condition: Condition, from: &Policy, to: &Policy) -> Checked<()> {
        if self.waivers.waives(condition) || from.flows_to(to) {
            return Ok(());
        }
        Err(Violation::Flow { condition, from: from.clone(), to: to.clone() })
    }

    /// `needed ⊆ open`
    pub fn within(&self, condition: Condition, needed: LockSet, open: LockSet) -> Checked<()> {
        if self.waivers.waives(condition) || needed.is_subset(open) {
            return Ok(());
        }
        Err(Violation::Locks { condition, needed, open })
    }

    /// For a condition that is part of a premise's context: what the rule says, or its weakening.
    pub fn unless_waived<T>(&self, condition: Condition, stated: T, weakened: T) -> T {
        if self.waivers.waives(condition) { weakened } else { stated }
    }
}
