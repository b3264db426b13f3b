//! The [`Library`] behind `let rec`, `/` and `%`, and the names that sugar binds. Each starts with `%`,
//! which no file can write.

pub use whr_kernel::Library;

use whr_spec::{Expr, Term, Var};

/// `F`, if `term` is what `fix F` becomes as it runs: `w w` or `fun v -> w w v`,
/// where `w` is `fun x -> F (fun v -> x x v)`.
pub fn unrolled(term: &Term) -> Option<&Term> {
    let term = match term.expr() {
        Expr::Lambda(v, body) if is_generated(*v) => match body.expr() {
            Expr::App(function, argument) if *argument.expr() == Expr::Var(*v) => function,
            _ => return None,
        },
        _ => term,
    };
    let Expr::App(w, again) = term.expr() else { return None };
    let Expr::Lambda(x, body) = w.expr() else { return None };
    let Expr::App(functional, _) = body.expr() else { return None };
    (x.name() == "%x" && w == again).then_some(functional)
}

/// A variable that sugar binds.
pub(super) fn generated(name: &str) -> Var {
    Var::new(&format!("%{name}"))
}

pub fn is_generated(x: Var) -> bool {
    x.name().starts_with('%')
}
