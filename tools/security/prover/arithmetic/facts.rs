//! Comparisons of polynomials, and their answers.

use super::polynomial::Polynomial;
use num_bigint::BigUint;
use whr_spec::Location;

/// `polynomial = 0`, or `polynomial ≥ 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Test {
    pub polynomial: Polynomial,
    pub is_equation: bool,
}

/// A test and its answer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub test: Test,
    pub answer: bool,
}

impl Test {
    pub fn equal(a: &Polynomial, b: &Polynomial) -> Self {
        Self { polynomial: a.minus(b), is_equation: true }
    }

    pub fn at_least(a: &Polynomial, b: &Polynomial) -> Self {
        Self { polynomial: a.minus(b), is_equation: false }
    }

    pub fn answered(self, answer: bool) -> Fact {
        Fact { test: self, answer }
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        Self { polynomial: self.polynomial.rename(rename), ..*self }
    }

    pub fn is_nonlinear(&self) -> bool {
        self.polynomial.degree() > 1
    }

    /// Numbers near which the answer changes.
    pub fn hints(&self) -> Vec<BigUint> {
        self.polynomial.rough_roots().flat_map(|root| [root.clone(), root + 1u8]).collect()
    }
}

impl Fact {
    pub fn variables(&self) -> impl Iterator<Item = Location> + use<> {
        self.test.polynomial.variables()
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        self.test.rename(rename).answered(self.answer)
    }

    /// The same comparison and answer, of another polynomial.
    pub fn about(&self, polynomial: Polynomial) -> Self {
        Test { polynomial, ..self.test }.answered(self.answer)
    }

    /// The polynomial that an inequality makes at least 0.
    pub fn as_bound(&self) -> Option<Polynomial> {
        let Test { polynomial, is_equation } = &self.test;
        (!is_equation)
            .then(|| if self.answer { polynomial.clone() } else { polynomial.complement() })
    }

    pub fn negated(&self) -> Self {
        self.test.clone().answered(!self.answer)
    }
}
