//! Arithmetic: in a word where it fits, and by the extension's own rule where it does not.

use super::value::{Value, ValueKind};
use crate::execution::equations::Calculation;
use crate::limits::Limit;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::LazyLock;
use whr_spec::{Expr, Operator, Term};

/// An operator that an extension adds may give anything, so it is left to Figure 2.
pub fn is_known(operator: Operator) -> bool {
    use Operator::*;
    [Add, Subtract, Multiply, Equal, Less, Greater].contains(&operator)
}

/// The value of a numeral or a boolean.
pub fn value(term: &Term) -> Value {
    match term.expr() {
        Expr::Nat(n) => n
            .to_u64()
            .map_or_else(|| Value::around(ValueKind::Big(term.clone()), Value::Unit), Value::Small),
        other => boolean(matches!(other, Expr::Inl(_))),
    }
}

fn boolean(truth: bool) -> Value {
    Value::around(if truth { ValueKind::Inl } else { ValueKind::Inr }, Value::Unit)
}

/// `None` if it does not fit in a word.
#[inline]
pub fn in_a_word(operator: Operator, n: u64, m: u64) -> Option<Value> {
    #[allow(unreachable_patterns, reason = "an extension may add operators")]
    match operator {
        Operator::Add => n.checked_add(m).map(Value::Small),
        Operator::Subtract => Some(Value::Small(n.saturating_sub(m))),
        Operator::Multiply => n.checked_mul(m).map(Value::Small),
        Operator::Equal => Some(boolean(n == m)),
        Operator::Less => Some(boolean(n < m)),
        Operator::Greater => Some(boolean(n > m)),
        _ => None,
    }
}

pub fn untraced(value: &Value) -> &Value {
    match value {
        Value::Block(block) if matches!(block.kind, ValueKind::Traced(_)) => &block.parts()[0],
        _ => value,
    }
}

/// `None` unless the value is a number.
pub fn magnitude(value: &Value) -> Option<BigUint> {
    match untraced(value) {
        Value::Small(n) => Some((*n).into()),
        other if let Expr::Nat(n) = numeral(other)?.expr() => Some(n.clone()),
        _ => None,
    }
}

fn numeral(value: &Value) -> Option<Term> {
    match untraced(value) {
        Value::Small(n) => Some(Term::nat(*n)),
        Value::Block(block) if let ValueKind::Big(number) = &block.kind => Some(number.clone()),
        _ => None,
    }
}

/// `None` unless both values are numbers.
pub fn at_any_size(operator: Operator, a: &Value, b: &Value) -> Option<Term> {
    match (numeral(a)?.expr(), numeral(b)?.expr()) {
        (Expr::Nat(n), Expr::Nat(m)) => Some(whr_semantics::calculate(operator, n, m)),
        _ => None,
    }
}

/// The same for `/` and `%`.
pub fn divided(calculation: Calculation, a: &Value, b: &Value) -> Option<Value> {
    Some(match (untraced(a), untraced(b), calculation) {
        (Value::Small(n), Value::Small(m @ 1..), Calculation::Quotient) => Value::Small(n / m),
        (Value::Small(n), Value::Small(m @ 1..), Calculation::Remainder) => Value::Small(n % m),
        _ => value(&Term::nat(calculation.of(&magnitude(a)?, &magnitude(b)?))),
    })
}

/// About how much work it took to calculate `result`.
pub fn work(operator: Operator, result: &Term) -> usize {
    let words = result.size() / 8;
    20 + if operator == Operator::Multiply { words * words.isqrt() / 8 } else { words / 4 }
}

/// Holds a step's result to [`Limit::Digits`], if it is a number.
pub fn check_digits(result: &Term) -> Result<(), Limit> {
    const DIGITS: usize = Limit::Digits.most();
    static TOO_BIG: LazyLock<BigUint> = LazyLock::new(|| BigUint::from(10u8).pow(DIGITS as u32));
    match result.expr() {
        // A digit takes more than three bits.
        Expr::Nat(n) if n.bits() > 3 * DIGITS as u64 && *n >= *TOO_BIG => Err(Limit::Digits),
        _ => Ok(()),
    }
}
