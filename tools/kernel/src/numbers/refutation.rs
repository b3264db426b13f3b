//! Evidence that no naturals meet some facts. A search finds it. This only adds up polynomials.

use super::{Fact, Polynomial, Sign};
use crate::{Met, Unmet, require};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use std::sync::Arc;
use whr_spec::{Location, deep};

#[derive(Clone, Debug)]
pub enum Refutation {
    /// For a fact that is known already, or is plain. It refutes nothing.
    Unneeded,
    /// This is at least 0 by the facts, and below 0 by its form.
    Negative(Arc<Bound>),
    /// With this fact, and with its opposite.
    Split(Fact, Box<[Refutation; 2]>),
    /// `p ≠ 0` is a fact: for `p > 0`, and for `p < 0`.
    Differs(Polynomial, Box<[Refutation; 2]>),
    /// `p = 0` or `p ≥ 0` is a fact, and so it holds of this multiple of `p`. The factor is at least 0
    /// by its form, or by a fact.
    Multiply(Fact, Polynomial, Box<Refutation>),
    /// `x − p = 0` is a fact, so `p` may be put for `x` in all.
    Put(Location, Polynomial, Box<Refutation>),
}

/// A polynomial that is at least 0. Each is [rounded](Polynomial::rounded).
#[derive(Clone, Debug)]
pub enum Bound {
    /// By one fact, or by its form.
    Given(Polynomial),
    Sum([(BigUint, Arc<Bound>); 2]),
}

impl Polynomial {
    /// A polynomial that is at least 0 at the same integers: `2x − 1` gives `x − 1`.
    pub fn rounded(self) -> Self {
        let varying = self.terms().filter(|(monomial, _)| !monomial.is_empty());
        let is_cheap = self.terms().all(|(_, coefficient)| coefficient.bits() < 4096);
        let factor = varying.filter(|_| is_cheap).fold(BigInt::zero(), |gcd, (_, c)| gcd.gcd(c));
        if factor.is_zero() || factor.is_one() {
            return self;
        }
        self.terms().map(|(monomial, c)| (monomial.clone(), c.div_floor(&factor))).collect()
    }
}

impl Bound {
    fn value(&self, given: &[Polynomial]) -> Met<Polynomial> {
        let value = match self {
            Self::Given(own) => {
                require(own.is_natural_by_form() || given.contains(own), "a known bound")?;
                own.clone()
            }
            Self::Sum(parts) => parts.iter().try_fold(Polynomial::ZERO, |sum, (times, part)| {
                Ok(sum.plus(&deep(|| part.value(given))?.scaled(&times.clone().into())))
            })?,
        };
        Ok(value.rounded())
    }
}

impl Refutation {
    pub(super) fn refutes(&self, facts: &[Fact]) -> Met {
        let with = |fact: Fact, rest: &Self| deep(|| rest.refutes(&[facts, &[fact]].concat()));
        let is_known = |fact: &Fact| require(facts.contains(fact), "a known fact");
        match self {
            Self::Unneeded => Err(Unmet("evidence about the numbers")),
            Self::Negative(bound) => {
                let opposite =
                    bound.value(&Vec::from_iter(facts.iter().flat_map(Fact::bounds)))?.complement();
                require(opposite.is_natural_by_form(), "a bound that cannot hold")
            }
            Self::Split(test, cases) => {
                with(test.clone(), &cases[0])?;
                with(test.negated(), &cases[1])
            }
            Self::Differs(own, cases) => {
                is_known(&Fact::zero(own.clone()).negated())?;
                with(Fact::at_least(own, &Polynomial::constant(1)), &cases[0])?;
                with(Fact::natural(own.complement()), &cases[1])
            }
            Self::Multiply(fact, factor, rest) => {
                is_known(fact)
                    .and(require(fact.sign != Sign::NonZero, "an equation or a bound"))?;
                if !factor.is_natural_by_form() {
                    is_known(&Fact::natural(factor.clone()))?;
                }
                let multiple = fact.polynomial.times(factor).ok_or(Unmet("a small multiple"))?;
                with(fact.about(multiple), rest)
            }
            Self::Put(symbol, value, rest) => {
                is_known(&Fact::equal(&Polynomial::variable(*symbol), value))?;
                let put = |it: &Fact| Some(it.about(it.polynomial.substitute(*symbol, value)?));
                let all = facts.iter().filter_map(put).chain([Fact::natural(value.clone())]);
                deep(|| rest.refutes(&Vec::from_iter(all)))
            }
        }
    }
}
