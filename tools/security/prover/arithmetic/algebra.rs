//! What a search does with polynomials, and the kernel need not.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use whr_kernel::{Monomial, Polynomial};
use whr_spec::Location;

pub trait Algebra: Sized {
    fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self;

    /// With the common factor of its coefficients divided out, if that is cheap.
    fn primitive(&self) -> Self;

    /// `⌊self / divisor⌋`, if `divisor` is a positive constant that divides every varying term, and
    /// no term is negative.
    fn quotient(&self, divisor: &Self) -> Option<Self>;

    /// `self = 0` as `symbol = value`, for the newest symbol for which that needs no division.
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

    fn solve(&self) -> Option<(Location, Self)> {
        let alone = self.terms().rev().filter(|(monomial, _)| monomial.len() == 1);
        alone.map(|(it, _)| it[0]).find_map(|symbol| Some((symbol, self.solve_for(symbol)?)))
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
