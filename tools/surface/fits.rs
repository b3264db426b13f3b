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
        self.given_parts(value, ty, |part, ty| deep(|| self.value(part, ty)))
    }

    /// By the outermost constructor alone.
    pub fn outermost(&self, value: &Term, ty: &Type) -> bool {
        self.given_parts(value, ty, |_, _| true)
    }

    fn given_parts(&self, value: &Term, ty: &Type, fits: impl Fn(&Term, &Type) -> bool) -> bool {
        match (value.expr(), self.signature.layout(ty.shape())) {
            (Expr::Unit, Layout::Unit)
            | (Expr::Nat(_), Layout::Nat)
            | (Expr::Lambda(..), Layout::Arrow(_)) => true,
            (Expr::Inl(v), Layout::Sum(ty, _)) | (Expr::Inr(v), Layout::Sum(_, ty)) => fits(v, &ty),
            (Expr::Pair(v, w), Layout::Product(first, second)) => {
                fits(v, &first) && fits(w, &second)
            }
            (Expr::Loc(l), Layout::Ref(cell)) => (self.cell)(*l, &cell),
            (Expr::Var(x), _) => (self.variable)(*x, ty),
            _ => false,
        }
    }
}
