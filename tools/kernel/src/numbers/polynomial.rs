//! Polynomials with integer coefficients, in variables that range over the naturals.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use smallvec::{SmallVec, smallvec};
use whr_spec::{Location, Term};

const MOST_TERMS: usize = 256;
const MOST_DEGREE: usize = 32;
const MOST_BITS: u64 = 1 << 23;

/// A sorted product of variables.
pub type Monomial = SmallVec<[Location; 4]>;

/// Sorted by monomial, with none twice and no coefficient zero. So equal polynomials are equal lists.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(Vec<(Monomial, BigInt)>);

impl FromIterator<(Monomial, BigInt)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, BigInt)>>(terms: I) -> Self {
        let mut terms = Vec::from_iter(terms);
        terms.iter_mut().for_each(|(monomial, _)| monomial.sort_unstable());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let is_alike = later.0 == earlier.0;
            if is_alike {
                earlier.1 += &later.1;
            }
            is_alike
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }
}

impl Polynomial {
    /// Repeated squaring passes this in twenty steps. A product of this size takes a millisecond.
    pub const MOST_PRODUCT_BITS: u64 = 1 << 18;
    pub const ZERO: Self = Self(Vec::new());

    pub fn constant(n: impl Into<BigInt>) -> Self {
        Self::from_iter([(Monomial::new(), n.into())])
    }

    pub fn variable(symbol: Location) -> Self {
        Self(vec![(smallvec![symbol], BigInt::one())])
    }

    pub fn terms(&self) -> std::slice::Iter<'_, (Monomial, BigInt)> {
        self.0.iter()
    }

    pub fn coefficient(&self, monomial: &[Location]) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.terms().find(|(own, _)| own[..] == *monomial).map_or(&ZERO, |(_, it)| it)
    }

    /// Each occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Location> {
        self.terms().flat_map(|(monomial, _)| monomial).copied()
    }

    pub fn degree(&self) -> usize {
        self.terms().map(|(monomial, _)| monomial.len()).max().unwrap_or(0)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it is a sum of products of naturals, and so at least 0.
    pub fn is_natural_by_form(&self) -> bool {
        self.terms().all(|(_, coefficient)| coefficient.is_positive())
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.terms().chain(other.terms()).cloned().collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.terms().cloned().chain(other.terms().map(|(m, c)| (m.clone(), -c))).collect()
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        self.terms().map(|(monomial, c)| (monomial.clone(), c * factor)).collect()
    }

    /// `−self − 1`, which is at least 0 just when `self` is not.
    pub fn complement(&self) -> Self {
        Self::constant(-1).minus(self)
    }

    /// `None` if it is too big to be of use.
    pub fn if_small(self) -> Option<Self> {
        let bits: u64 = self.terms().map(|(_, coefficient)| coefficient.bits()).sum();
        (self.0.len() <= MOST_TERMS && self.degree() <= MOST_DEGREE && bits <= MOST_BITS)
            .then_some(self)
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let widest = |p: &Self| p.terms().map(|(_, c)| c.bits()).max().unwrap_or(0);
        let (bits, pairs) = ((widest(self), widest(other)), (self.0.len() * other.0.len()) as u64);
        if bits.0.min(bits.1) > 64 && (bits.0 + bits.1) * pairs > Self::MOST_PRODUCT_BITS {
            return None;
        }
        let products = self.terms().flat_map(|(m, c)| {
            other.terms().map(move |(n, d)| (m.iter().chain(n).copied().collect(), c * d))
        });
        products.collect::<Self>().if_small()
    }

    /// Every variable replaced at once. `None` if one has no value, or the result is too big.
    pub fn evaluate(&self, value_of: &impl Fn(Location) -> Option<Self>) -> Option<Self> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let start = Self::constant(coefficient.clone());
            terms.extend(monomial.iter().try_fold(start, |p, x| p.times(&value_of(*x)?))?.0);
        }
        Self::from_iter(terms).if_small()
    }

    pub fn substitute(&self, symbol: Location, value: &Self) -> Option<Self> {
        if self.variables().all(|x| x != symbol) {
            return Some(self.clone());
        }
        self.evaluate(&|x| Some(if x == symbol { value.clone() } else { Self::variable(x) }))
    }

    /// The numeral or the lone symbol that this is, if it is one.
    pub fn as_term(&self) -> Option<Term> {
        match self.degree() {
            0 => self.coefficient(&[]).to_biguint().map(Term::nat),
            _ => self.as_variable().map(Term::loc),
        }
    }

    pub fn as_variable(&self) -> Option<Location> {
        match &self.0[..] {
            [(monomial, times)] if monomial.len() == 1 && times.is_one() => Some(monomial[0]),
            _ => None,
        }
    }
}
