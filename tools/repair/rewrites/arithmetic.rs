//! Arithmetic whose outcome does not depend on the numbers that are unknown.

use super::Site;
use super::effects::is_pure;
use super::simplify::after;
use crate::surface::operators::Infix;
use num_bigint::BigUint;
use num_traits::Zero;
use whr_spec::{Expr, Operator, Term};

/// Larger terms and numbers are left as they are.
const LARGEST: usize = 256;

/// `constant + Σ coefficient × product`. Each product is of pure terms, and so at least 0.
#[derive(Clone, Default)]
struct Sum {
    constant: BigUint,
    products: Vec<(BigUint, Vec<Term>)>,
}

impl Sum {
    fn of(term: &Term) -> Self {
        let unknown =
            || Self { products: vec![(1u8.into(), vec![term.clone()])], ..Self::default() };
        match term.expr() {
            Expr::Nat(n) => Self { constant: n.clone(), ..Self::default() },
            Expr::Arithmetic(Operator::Add, a, b) => {
                Self::of(b).summands().fold(Self::of(a), Self::plus)
            }
            Expr::Arithmetic(Operator::Multiply, a, b) => {
                Self::of(a).times(&Self::of(b)).unwrap_or_else(unknown)
            }
            _ => unknown(),
        }
    }

    fn summands(&self) -> impl Iterator<Item = (BigUint, Vec<Term>)> {
        self.products.iter().cloned().chain([(self.constant.clone(), Vec::new())])
    }

    fn coefficient(&mut self, factors: &[Term]) -> Option<&mut BigUint> {
        let times_in = |all: &[Term], factor: &Term| all.iter().filter(|f| *f == factor).count();
        let is_it = |other: &[Term]| {
            other.len() == factors.len()
                && factors.iter().all(|f| times_in(factors, f) == times_in(other, f))
        };
        match factors {
            [] => Some(&mut self.constant),
            _ => self.products.iter_mut().find(|(_, other)| is_it(other)).map(|(n, _)| n),
        }
    }

    fn plus(mut self, (n, factors): (BigUint, Vec<Term>)) -> Self {
        match self.coefficient(&factors) {
            Some(coefficient) => *coefficient += n,
            None if n.is_zero() => {}
            None => self.products.push((n, factors)),
        }
        self
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let products = self.summands().flat_map(|(n, f)| {
            other.summands().map(move |(m, g)| (&n * m, [f.as_slice(), &g].concat()))
        });
        (self.products.len() * other.products.len() <= 16)
            .then(|| products.fold(Self::default(), Self::plus))
    }

    /// Both sums, less what they have in common.
    fn cancelled(a: &Term, b: &Term) -> [Self; 2] {
        let (mut left, mut right) = (Self::default(), Self::of(b));
        for (mut n, factors) in Self::of(a).summands() {
            if let Some(m) = right.coefficient(&factors) {
                let common = n.clone().min(m.clone());
                n -= &common;
                *m -= common;
            }
            left = left.plus((n, factors));
        }
        [left, right.summands().fold(Self::default(), Self::plus)]
    }

    fn is_zero(&self) -> bool {
        self.products.is_empty() && self.constant.is_zero()
    }

    fn term(&self) -> Term {
        let by = |operator| move |a, b| Term::from(Expr::Arithmetic(operator, a, b));
        let product = |(n, factors): (BigUint, Vec<Term>)| {
            let coefficient = (n != 1u8.into() || factors.is_empty()).then(|| Term::nat(n));
            coefficient.into_iter().chain(factors).reduce(by(Operator::Multiply))
        };
        let summands = self.summands().filter(|(n, _)| !n.is_zero()).filter_map(product);
        summands.reduce(by(Operator::Add)).unwrap_or_else(|| Term::nat(0u8))
    }
}

fn is_tractable(term: &Term) -> bool {
    term.size() <= LARGEST && is_pure(term)
}

/// Whether two pure sums or products are equal for all numbers, as `x + y` and `y + x` are.
pub(super) fn always_equal(a: &Term, b: &Term) -> bool {
    [a, b].into_iter().all(is_tractable) && Sum::cancelled(a, b).iter().all(Sum::is_zero)
}

/// `2 + 3 = 5`, `e * 0 = e; 0`, `(x + y) - x = y`, `(x * x + 1 == 0) = false`, and the like.
pub fn calculate(Site { term, .. }: &Site) -> Option<Term> {
    let Expr::Arithmetic(operator, a, b) = term.expr() else { return divide(term) };
    let zero = Term::nat(0u8);
    match operator {
        Operator::Multiply | Operator::Subtract if *a == zero => return Some(after(b, zero)),
        Operator::Multiply if *b == zero => return Some(after(a, zero)),
        _ if !is_tractable(term) => return None,
        Operator::Add | Operator::Multiply => {
            return Some(Sum::of(term).term()).filter(|simpler| simpler.size() < term.size());
        }
        _ => {}
    }
    let [a, b] = Sum::cancelled(a, b);
    let exceeds = |a: &Sum, b: &Sum| match () {
        () if a.is_zero() => Some(false),
        () => (b.is_zero() && !a.constant.is_zero()).then_some(true),
    };
    let decided = match operator {
        Operator::Subtract if a.is_zero() || b.is_zero() => return Some(a.term()),
        Operator::Greater => exceeds(&a, &b),
        Operator::Less => exceeds(&b, &a),
        Operator::Equal => exceeds(&a, &b).zip(exceeds(&b, &a)).map(|(more, less)| !more && !less),
        _ => None,
    };
    decided.map(Term::boolean).or_else(|| {
        let simpler = Term::from(Expr::Arithmetic(*operator, a.term(), b.term()));
        (simpler.size() < term.size()).then_some(simpler)
    })
}

/// `7 / 2 = 3`, `p % 1 = 0`, `p / 0 = 0`, `0 / p = 0`, and the like.
fn divide(term: &Term) -> Option<Term> {
    let (infix @ (Infix::Quotient | Infix::Remainder), a, b) = Infix::of(term)? else {
        return None;
    };
    let zero = Term::nat(0u8);
    is_tractable(a).then_some(())?;
    Some(match (infix == Infix::Quotient, a.expr(), b.expr()) {
        _ if *a == zero => after(b, zero),
        (true, ..) if *b == zero => zero,
        (false, ..) if *b == zero => a.clone(),
        (true, Expr::Nat(n), Expr::Nat(m)) => Term::nat(n / m),
        (false, Expr::Nat(n), Expr::Nat(m)) => Term::nat(n % m),
        (true, ..) if *b == Term::nat(1u8) => a.clone(),
        (false, ..) if *b == Term::nat(1u8) || a == b => zero,
        _ => return None,
    })
}
