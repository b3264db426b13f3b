//! Figure 3: subtyping. The rules are syntax-directed, so two types determine their derivation.

use crate::{Arrow, Checked, Checker, Condition, Shape, Type, Violation, deep};

/// The rules of Figure 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SubtypingRule {
    Policy,
    Ref,
    Prod,
    Sum,
    Arrow,
    Unit,
    Nat,
}

impl SubtypingRule {
    pub const ALL: &[Self] =
        &[Self::Policy, Self::Ref, Self::Prod, Self::Sum, Self::Arrow, Self::Unit, Self::Nat];

    pub fn name(self) -> &'static str {
        match self {
            Self::Policy => "sub-policy",
            Self::Ref => "sub-ref",
            Self::Prod => "sub-prod",
            Self::Sum => "sub-sum",
            Self::Arrow => "sub-arrow",
            Self::Unit => "sub-unit",
            Self::Nat => "sub-nat",
        }
    }
}

impl Checker<'_> {
    /// `sub <: sup`, as the premise that `condition` names.
    pub fn subtype(&self, condition: Condition, sub: &Type, sup: &Type) -> Checked<()> {
        if sub == sup {
            // Reflexivity is admissible, and spares a walk over a large type at each use.
            Ok(())
        } else if self.waivers.waives(condition) {
            let erased = self.waiving(Condition::ALL.iter().copied().collect());
            deep(|| erased.sub_policy(condition, sub, sup))
        } else {
            deep(|| self.sub_policy(condition, sub, sup))
        }
    }

    /// ```text
    /// p ⊑ p'    A <: B
    /// ──────────────── sub-policy      ──────────── sub-unit      ────── sub-nat
    ///   A^p <: B^p'                    unit <: unit               ℕ <: ℕ
    /// ```
    fn sub_policy(&self, condition: Condition, sub: &Type, sup: &Type) -> Checked<()> {
        self.flows(Condition::SubPolicyFlow, sub.policy(), sup.policy())?;
        match (sub.shape(), sup.shape()) {
            (Shape::Unit, Shape::Unit) | (Shape::Nat, Shape::Nat) => Ok(()),
            (Shape::Ref(cell), Shape::Ref(other)) => self.sub_ref(cell, other),
            (Shape::Product(t0, t2), Shape::Product(t1, t3)) => self.sub_prod(t0, t1, t2, t3),
            (Shape::Sum(t0, t2), Shape::Sum(t1, t3)) => self.sub_sum(t0, t1, t2, t3),
            (Shape::Arrow(sub), Shape::Arrow(sup)) => self.sub_arrow(sub, sup),
            (
                Shape::Unit
                | Shape::Nat
                | Shape::Ref(_)
                | Shape::Product(..)
                | Shape::Sum(..)
                | Shape::Arrow(_),
                _,
            ) => Err(Violation::Subtype { condition, sub: sub.clone(), sup: sup.clone() }),
        }
    }

    /// ```text
    /// ────────────── sub-ref
    /// ref τ <: ref τ
    /// ```
    /// A reference is read and written, so it is invariant. Waived, it is covariant.
    fn sub_ref(&self, cell: &Type, other: &Type) -> Checked<()> {
        let condition = Condition::SubRefInvariant;
        if self.waivers.waives(condition) {
            self.sub_policy(condition, cell, other)
        } else if cell == other {
            Ok(())
        } else {
            Err(Violation::Subtype { condition, sub: cell.clone(), sup: other.clone() })
        }
    }

    /// ```text
    /// τ₀ <: τ₁    τ₂ <: τ₃
    /// ──────────────────── sub-prod
    ///  τ₀ × τ₂ <: τ₁ × τ₃
    /// ```
    fn sub_prod(&self, t0: &Type, t1: &Type, t2: &Type, t3: &Type) -> Checked<()> {
        self.subtype(Condition::SubProdFirst, t0, t1)?;
        self.subtype(Condition::SubProdSecond, t2, t3)
    }

    /// ```text
    /// τ₀ <: τ₁    τ₂ <: τ₃
    /// ──────────────────── sub-sum
    ///  τ₀ + τ₂ <: τ₁ + τ₃
    /// ```
    fn sub_sum(&self, t0: &Type, t1: &Type, t2: &Type, t3: &Type) -> Checked<()> {
        self.subtype(Condition::SubSumLeft, t0, t1)?;
        self.subtype(Condition::SubSumRight, t2, t3)
    }

    /// ```text
    /// τ₀ <: τ₁    τ₂ <: τ₃    p' ⊑ p    Σ ⊆ Σ'
    /// ──────────────────────────────────────── sub-arrow
    ///    τ₁ →[Σ, p] τ₂ <: τ₀ →[Σ', p'] τ₃
    /// ```
    /// A function may need fewer locks, and have more secret effects, than its supertype says.
    fn sub_arrow(&self, sub: &Arrow, sup: &Arrow) -> Checked<()> {
        self.subtype(Condition::SubArrowArgument, &sup.argument, &sub.argument)?;
        self.subtype(Condition::SubArrowResult, &sub.result, &sup.result)?;
        self.flows(Condition::SubArrowPc, &sup.pc, &sub.pc)?;
        self.within(Condition::SubArrowLocks, sub.locks, sup.locks)
    }
}
