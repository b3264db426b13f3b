//! Whether a value has the form that a type asks for.

use whr_spec::{Expr, Layout, Location, Signature, Term, Type, Var, deep};

/// Figure 9's `⌈τ⌉V`, but that any `λ` passes for any function.
pub struct Fits<'a> {
    pub signature: &'a Signature,
    /// Whether a location is that of a cell of this type.
    pub cell: &'a dyn Fn(Location, &Type) -> bool,
    /// Whether a free variable may stand for a value of this type.
    pub variable: &'a dyn Fn(Var, &Type) -> bool,
}

impl Fits<'_> {
    pub fn value(&self, value: &Term, ty: &Type) -> bool {
        deep(|| match (value.expr(), self.signature.layout(ty.shape())) {
            (Expr::Unit, Layout::Unit)
            | (Expr::Nat(_), Layout::Nat)
            | (Expr::Lambda(..), Layout::Arrow(_)) => true,
            (Expr::Inl(v), Layout::Sum(ty, _)) | (Expr::Inr(v), Layout::Sum(_, ty)) => {
                self.value(v, &ty)
            }
            (Expr::Pair(v, w), Layout::Product(first, second)) => {
                self.value(v, &first) && self.value(w, &second)
            }
            (Expr::Loc(l), Layout::Ref(cell)) => (self.cell)(*l, &cell),
            (Expr::Var(x), _) => (self.variable)(*x, ty),
            _ => false,
        })
    }
}
