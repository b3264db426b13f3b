//! Types, and Figure 3 read as a way to get from a type to one below or above it.

use super::{Generator, every_waiver};
use crate::execution::values::types::has_function;
use whr_spec::Condition::*;
use whr_spec::{Arrow, Condition, LockSet, Policy, Shape, Type, deep};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Towards {
    Subtype,
    Supertype,
}

impl Towards {
    fn reversed(self) -> Self {
        if self == Self::Subtype { Self::Supertype } else { Self::Subtype }
    }
}

impl Generator {
    /// A type with at most `depth` constructors around any `unit`, `nat` or `bool`.
    pub fn ty(&mut self, depth: usize) -> Type {
        self.any_type(depth, true)
    }

    /// A type for a cell's contents: like [`Generator::ty`], but first-order if state must be.
    pub fn cell_type(&mut self, depth: usize) -> Type {
        self.any_type(depth, !self.first_order)
    }

    /// The type of a whole program: often `unit`, since only that can end in an assignment.
    pub(super) fn result_type(&mut self) -> Type {
        if self.one_in(4) { Type::new(Shape::Unit, self.policy()) } else { self.ty(2) }
    }

    fn any_type(&mut self, depth: usize, arrows: bool) -> Type {
        let inner = |this: &mut Self| {
            let depth = this.rng.usize(..depth);
            deep(|| this.any_type(depth, arrows))
        };
        let shape = match self.rng.u8(..if depth == 0 { 9 } else { 16 }) {
            0..3 => Shape::Unit,
            3..7 => Shape::Nat,
            7..9 => self.signature.boolean(),
            9 => Shape::Sum(inner(self), inner(self)),
            10..12 => Shape::Product(inner(self), inner(self)),
            14.. if arrows => Shape::Arrow(Arrow {
                argument: inner(self),
                locks: self.locks(),
                pc: self.policy(),
                result: inner(self),
            }),
            _ => Shape::Ref(self.cell_type(depth - 1)),
        };
        Type::new(shape, self.policy())
    }

    /// A `τ'` with `τ' <: ty`.
    pub fn subtype(&mut self, ty: &Type) -> Type {
        self.sub_policy(ty, Towards::Subtype)
    }

    /// A `τ'` with `ty <: τ'`.
    pub fn supertype(&mut self, ty: &Type) -> Type {
        self.sub_policy(ty, Towards::Supertype)
    }

    /// A `τ'` for the premise `τ' <: ty`.
    pub(super) fn narrower(&mut self, condition: Condition, ty: &Type) -> Type {
        self.vary(condition, ty, Towards::Subtype)
    }

    /// A `τ'` for the premise `τ'(Σ) <: cell`. Where it can, it mostly needs the open locks.
    pub(super) fn written(&mut self, condition: Condition, cell: &Type, open: LockSet) -> Type {
        let ty = self.narrower(condition, cell);
        if open.is_empty() || self.one_in(4) {
            return ty;
        }
        let bound = cell.policy();
        let released =
            self.policy_where(|p| !p.flows_to(bound) && p.specialise(open).flows_to(bound));
        released.map(|policy| ty.with_policy(policy)).unwrap_or(ty)
    }

    /// Whether `sub` takes a term from `ty` to `goal`.
    pub(super) fn fits(&self, ty: &Type, goal: &Type) -> bool {
        std::mem::discriminant(ty.shape()) == std::mem::discriminant(goal.shape())
            && self.checker().subtype(SubType, ty, goal).is_ok()
    }

    /// Whether a cell may have this type.
    pub(super) fn is_storable(&self, ty: &Type) -> bool {
        !self.first_order || !has_function(ty)
    }

    /// Where a subtyping premise is waived, the annotations are free.
    fn vary(&mut self, condition: Condition, ty: &Type, towards: Towards) -> Type {
        let waivers = self.waivers;
        if self.breaks(condition) {
            self.waivers = every_waiver();
        }
        let varied = deep(|| self.sub_policy(ty, towards));
        self.waivers = waivers;
        varied
    }

    fn vary_policy(&mut self, condition: Condition, policy: &Policy, towards: Towards) -> Policy {
        match towards {
            Towards::Subtype => self.below(condition, policy),
            Towards::Supertype => self.above(condition, policy),
        }
    }

    fn sub_policy(&mut self, ty: &Type, towards: Towards) -> Type {
        let policy = self.vary_policy(SubPolicyFlow, ty.policy(), towards);
        let shape = match ty.shape() {
            Shape::Ref(cell) if self.breaks(SubRefInvariant) => {
                Shape::Ref(self.sub_policy(cell, towards))
            }
            Shape::Product(first, second) => Shape::Product(
                self.vary(SubProdFirst, first, towards),
                self.vary(SubProdSecond, second, towards),
            ),
            Shape::Sum(left, right) => Shape::Sum(
                self.vary(SubSumLeft, left, towards),
                self.vary(SubSumRight, right, towards),
            ),
            Shape::Arrow(arrow) => Shape::Arrow(Arrow {
                argument: self.vary(SubArrowArgument, &arrow.argument, towards.reversed()),
                locks: match towards {
                    Towards::Subtype => self.fewer_locks(SubArrowLocks, arrow.locks),
                    Towards::Supertype => self.more_locks(SubArrowLocks, arrow.locks),
                },
                pc: self.vary_policy(SubArrowPc, &arrow.pc, towards.reversed()),
                result: self.vary(SubArrowResult, &arrow.result, towards),
            }),
            Shape::Unit | Shape::Nat | Shape::Ref(_) => return ty.with_policy(policy),
        };
        Type::new(shape, policy)
    }
}
