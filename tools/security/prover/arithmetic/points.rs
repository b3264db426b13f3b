//! Small numbers that meet a goal's facts, picked at random.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use whr_kernel::{Fact, NamedResult, Operation, Polynomial, Sign};
use whr_spec::Location;

const LARGEST: i64 = i64::MAX / 2;
const MOST_CORRECTIONS: usize = 48;

pub type Valued = FxHashMap<Location, i64>;

/// `None` if it overflows.
pub fn value_at(polynomial: &Polynomial, value_of: impl Fn(Location) -> i64) -> Option<i64> {
    polynomial.terms().try_fold(0i64, |sum, (monomial, times)| {
        let start = i64::try_from(times).ok()?;
        sum.checked_add(monomial.iter().try_fold(start, |it, x| it.checked_mul(value_of(*x)))?)
    })
}

pub fn holds_at(fact: &Fact, value_of: impl Fn(Location) -> i64) -> bool {
    value_at(&fact.polynomial, value_of).is_some_and(|value| match fact.sign {
        Sign::Zero => value == 0,
        Sign::NonZero => value != 0,
        Sign::Natural => value >= 0,
    })
}

/// Whether so many tries find numbers that meet the facts.
pub fn have_an_example(facts: &[&Fact], tries: i64) -> bool {
    let mut random = Rng::with_seed(0);
    (1..=tries).any(|most| {
        let variables = facts.iter().flat_map(|it| it.polynomial.variables());
        let start = variables.map(|x| (x, random.i64(0..=4 + most))).collect();
        corrected(start, (facts, &[]), &mut random).is_some()
    })
}

/// Changes `values`, which has each variable, until they meet the facts. It takes one that fails at a time,
/// and moves one of its variables to where it would hold. `None` says nothing.
pub fn corrected(
    mut values: Valued,
    (facts, results): (&[&Fact], &[NamedResult]),
    random: &mut Rng,
) -> Option<Valued> {
    for _ in 0..MOST_CORRECTIONS {
        crate::limits::charge(facts.len() as u64);
        for result in results {
            let [a, b] = result.operands.each_ref().map(|it| value_at(it, |x| values[&x]));
            if let (Operation::Quotient, Some(name)) =
                (result.operation, result.value.as_variable())
            {
                values.insert(name, a?.checked_div(b?).unwrap_or(0).clamp(0, LARGEST));
            }
        }
        let failing = facts.iter().filter(|it| !holds_at(it, |x| values[&x]));
        let Some(fact) = random.choice(Vec::from_iter(failing)) else { return Some(values) };
        let own = random.choice(Vec::from_iter(fact.polynomial.variables()))?;
        let moved = |by| value_at(&fact.polynomial, |x| values[&x] + if x == own { by } else { 0 });
        let (here, slope) = (moved(0)?, moved(1)?.checked_sub(moved(0)?)?);
        let change = match fact.sign {
            Sign::Zero if slope != 0 && here.checked_rem(slope)? == 0 => {
                (here / slope).checked_neg()?
            }
            Sign::Natural if slope != 0 => {
                let least = here.unsigned_abs().div_ceil(slope.unsigned_abs());
                i64::try_from(least).ok()?.checked_add(random.i64(0..4))? * slope.signum()
            }
            _ => random.i64(-2..4),
        };
        values.insert(own, values[&own].checked_add(change)?.clamp(0, LARGEST));
    }
    None
}
