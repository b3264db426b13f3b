//! What a search does with polynomials, and the kernel need not.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use whr_kernel::{Monomial, Polynomial};
use whr_spec::Location;

const MOST_ROUNDS_OF_DIVISION: usize = 8;

pub trait Algebra: Sized {
    fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self;

    /// With the common factor of its coefficients divided out, if that is cheap.
    fn primitive(&self) -> Self;

    /// `⌊self / divisor⌋`, if `divisor` is a positive constant that divides every varying term, and
    /// no term is negative.
    fn quotient(&self, divisor: &Self) -> Option<Self>;

    /// The multiple of `divisor` that leaves no term which its greatest goes into. It is the quotient
    /// if what is left turns out to be a remainder.
    fn long_division(&self, divisor: &Self) -> Option<Self>;

    /// `self / divisor`, if that divides each coefficient.
    fn divided_by(&self, divisor: &BigInt) -> Option<Self>;

    /// `self = 0` as `symbol = value`, for the newest symbol for which that needs no division.
    /// With products, a value that is natural by its form comes first.
    fn solve(&self) -> Option<(Location, Self)>;

    /// The value of `symbol` at which this is 0, if finding it needs no division.
    fn solve_for(&self, symbol: Location) -> Option<Self>;

    /// Numbers near which its sign changes: where a term would about cancel the constant.
    fn rough_roots(&self) -> Vec<BigUint>;
}

impl Algebra for Polynomial {
    fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        self.terms().map(|(it, c)| (it.iter().copied().map(rename).collect(), c.clone())).collect()
    }

    fn primitive(&self) -> Self {
        if self.terms().any(|(_, coefficient)| coefficient.bits() >= 4096) {
            return self.clone();
        }
        let common =
            self.terms().fold(BigInt::zero(), |gcd, (_, coefficient)| gcd.gcd(coefficient));
        self.terms().map(|(monomial, c)| (monomial.clone(), c / &common)).collect()
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        let by = divisor.coefficient(&[]);
        let divides = |(monomial, coefficient): &(Monomial, BigInt)| {
            coefficient.is_positive()
                && coefficient.bits() <= Self::MOST_PRODUCT_BITS
                && (monomial.is_empty() || (coefficient % by).is_zero())
        };
        (divisor.degree() == 0 && by.is_positive() && self.terms().all(divides))
            .then(|| self.terms().map(|(monomial, c)| (monomial.clone(), c / by)).collect())
    }

    fn long_division(&self, divisor: &Self) -> Option<Self> {
        let (greatest, times) = divisor.terms().max_by_key(|(it, _)| (it.len(), it))?;
        let (mut quotient, mut rest) = (Self::ZERO, self.clone());
        let divided = |(monomial, own): &(Monomial, BigInt)| {
            let is_cheap = own.bits() < 4096 && (own % times).is_zero();
            Some((cofactor(monomial, greatest).filter(|_| is_cheap)?, own / times))
        };
        for _ in 0..MOST_ROUNDS_OF_DIVISION {
            let part = Self::from_iter(rest.terms().filter_map(divided));
            if part.is_zero() {
                return Some(quotient);
            }
            (quotient, rest) = (quotient.plus(&part), rest.minus(&part.times(divisor)?));
        }
        None
    }

    fn divided_by(&self, divisor: &BigInt) -> Option<Self> {
        let each = self.terms().map(|(it, c)| {
            (!divisor.is_zero() && (c % divisor).is_zero()).then(|| (it.clone(), c / divisor))
        });
        each.collect()
    }

    fn solve(&self) -> Option<(Location, Self)> {
        let alone = self.terms().rev().filter(|(monomial, _)| monomial.len() == 1);
        let mut solved = alone.filter_map(|(it, _)| Some((it[0], self.solve_for(it[0])?)));
        let is_plain = |(_, value): &(_, Self)| self.degree() > 1 && value.is_natural_by_form();
        solved.clone().find(is_plain).or_else(|| solved.next())
    }

    fn solve_for(&self, symbol: Location) -> Option<Self> {
        let coefficient = self.coefficient(&[symbol]);
        let occurrences = || self.variables().filter(|it| *it == symbol).count();
        (coefficient.magnitude().is_one() && occurrences() == 1)
            .then(|| Self::variable(symbol).minus(&self.scaled(coefficient)))
    }

    fn rough_roots(&self) -> Vec<BigUint> {
        let constant = self.coefficient(&[]).magnitude();
        let varying = self.terms().filter(|(monomial, _)| !monomial.is_empty()).take(2);
        let roots = varying.map(|(it, c)| (constant / c.magnitude()).nth_root(it.len() as u32));
        roots.flat_map(|root| [root.clone(), root + 1u8]).collect()
    }
}

/// `product / divisor`, if that is a monomial.
pub fn cofactor(product: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut rest = product.clone();
    for variable in divisor {
        rest.remove(rest.iter().position(|other| other == variable)?);
    }
    Some(rest)
}
