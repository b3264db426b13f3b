//! What may be known of a polynomial.

use super::Polynomial;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// `= 0`
    Zero,
    /// `≠ 0`
    NonZero,
    /// `≥ 0`
    Natural,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub polynomial: Polynomial,
    pub sign: Sign,
}

impl Fact {
    pub fn zero(polynomial: Polynomial) -> Self {
        Self { polynomial, sign: Sign::Zero }
    }

    pub fn natural(polynomial: Polynomial) -> Self {
        Self { polynomial, sign: Sign::Natural }
    }

    pub fn equal(a: &Polynomial, b: &Polynomial) -> Self {
        Self::zero(a.minus(b))
    }

    pub fn at_least(a: &Polynomial, b: &Polynomial) -> Self {
        Self::natural(a.minus(b))
    }

    pub fn negated(&self) -> Self {
        match self.sign {
            Sign::Zero => Self { sign: Sign::NonZero, ..self.clone() },
            Sign::NonZero => Self { sign: Sign::Zero, ..self.clone() },
            Sign::Natural => Self::natural(self.polynomial.complement()),
        }
    }

    /// The fact itself, or its opposite.
    pub fn answered(&self, answer: bool) -> Self {
        if answer { self.clone() } else { self.negated() }
    }

    /// The same, of another polynomial.
    pub fn about(&self, polynomial: Polynomial) -> Self {
        Self { polynomial, sign: self.sign }
    }

    /// The polynomials that it makes at least 0.
    pub fn bounds(&self) -> Vec<Polynomial> {
        match self.sign {
            Sign::Zero => vec![self.polynomial.clone(), Polynomial::ZERO.minus(&self.polynomial)],
            Sign::NonZero => Vec::new(),
            Sign::Natural => vec![self.polynomial.clone()],
        }
    }

    /// Whether it holds of all naturals, as its form shows.
    pub fn is_plain(&self) -> bool {
        match self.sign {
            Sign::Zero => self.polynomial.is_zero(),
            Sign::NonZero => self.polynomial.degree() == 0 && !self.polynomial.is_zero(),
            Sign::Natural => self.polynomial.is_natural_by_form(),
        }
    }
}
