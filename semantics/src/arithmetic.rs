//! The arithmetic extension: its reduction rules.

use crate::Reduction::{EArithmeticBeta, EArithmeticL, EArithmeticR};
use crate::reduction::{Applies, inside, is_final, silently};
use num_bigint::BigUint;
use whr_spec::{Expr, Operator, Reading, Term};

/// ```text
///      e → e''                             e → e'
/// ───────────────── EArithmeticl      ────────────── EArithmeticr      ───────────────── EArithmeticBeta
/// e ⊕ e' → e'' ⊕ e'                   v ⊕ e → v ⊕ e'                   n ⊕ n' →ε ⟦⊕⟧(n, n')
/// ```
pub(crate) fn rule(reading: Reading, operator: Operator, a: &Term, b: &Term) -> Applies {
    match (a.expr(), b.expr()) {
        (Expr::Nat(n), Expr::Nat(m)) => silently(EArithmeticBeta, calculate(operator, n, m)),
        _ if !is_final(reading, a) => inside(EArithmeticL, 0),
        _ if !is_final(reading, b) => inside(EArithmeticR, 1),
        _ => None,
    }
}

/// `⟦⊕⟧(n, m)`
pub fn calculate(operator: Operator, n: &BigUint, m: &BigUint) -> Term {
    match operator {
        Operator::Add => Term::nat(n + m),
        Operator::Subtract => Term::nat(n - m.min(n)),
        Operator::Multiply => Term::nat(n * m),
        Operator::Equal => Term::boolean(n == m),
        Operator::Less => Term::boolean(n < m),
        Operator::Greater => Term::boolean(n > m),
    }
}
