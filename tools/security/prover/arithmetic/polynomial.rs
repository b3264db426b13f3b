//! Polynomials with integer coefficients, in variables that range over the naturals.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};
use whr_spec::{Location, Term};

const MOST_TERMS: usize = 256;
const MOST_DEGREE: usize = 32;
const MOST_BITS: u64 = 1 << 23;

/// A sorted product of variables.
pub type Monomial = Vec<Location>;

/// No coefficient is zero, so equal polynomials are equal maps.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(BTreeMap<Monomial, BigInt>);

impl FromIterator<(Monomial, BigInt)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, BigInt)>>(terms: I) -> Self {
        let mut sum = BTreeMap::<Monomial, BigInt>::new();
        for (mut monomial, coefficient) in terms {
            monomial.sort_unstable();
            *sum.entry(monomial).or_default() += coefficient;
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self(sum)
    }
}

impl Polynomial {
    /// Repeated squaring passes this in twenty steps. A product of this size takes a millisecond.
    pub const MOST_PRODUCT_BITS: u64 = 1 << 18;

    pub fn constant(n: BigInt) -> Self {
        [(Vec::new(), n)].into_iter().collect()
    }

    pub fn variable(symbol: Location) -> Self {
        [(vec![symbol], BigInt::one())].into_iter().collect()
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter()
    }

    pub fn coefficient(&self, monomial: &[Location]) -> BigInt {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn variables(&self) -> impl Iterator<Item = Location> + use<> {
        self.0.keys().flatten().copied().collect::<BTreeSet<_>>().into_iter()
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub fn if_small(self) -> Option<Self> {
        let bits: u64 = self.0.values().map(BigInt::bits).sum();
        (self.0.len() <= MOST_TERMS && self.degree() <= MOST_DEGREE && bits <= MOST_BITS)
            .then_some(self)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.0.clone().into_iter().chain(other.0.clone()).collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&-BigInt::one()))
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        self.terms()
            .map(|(monomial, coefficient)| (monomial.clone(), coefficient * factor))
            .collect()
    }

    /// With the common factor of its coefficients divided out, if that is cheap.
    pub fn primitive(&self) -> Self {
        if self.0.values().any(|coefficient| coefficient.bits() >= 4096) {
            return self.clone();
        }
        let common = self.0.values().fold(BigInt::zero(), |gcd, coefficient| gcd.gcd(coefficient));
        self.terms()
            .map(|(monomial, coefficient)| (monomial.clone(), coefficient / &common))
            .collect()
    }

    /// `−self − 1`, which is at least 0 just when `self` is not.
    pub fn complement(&self) -> Self {
        Self::constant(-BigInt::one()).minus(self)
    }

    /// `None` if the product is too big to be of use.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let widest = |p: &Self| p.0.values().map(BigInt::bits).max().unwrap_or(0);
        let (bits, pairs) = ((widest(self), widest(other)), (self.0.len() * other.0.len()) as u64);
        if bits.0.min(bits.1) > 64 && (bits.0 + bits.1) * pairs > Self::MOST_PRODUCT_BITS {
            return None;
        }
        let products = self.terms().flat_map(|(m, c)| {
            other.terms().map(move |(n, d)| ([m.as_slice(), n].concat(), c * d))
        });
        products.collect::<Self>().if_small()
    }

    /// `⌊self / divisor⌋`, if `divisor` is a positive constant that divides every varying term, and
    /// no term is negative.
    pub fn quotient(&self, divisor: &Self) -> Option<Self> {
        let by = divisor.coefficient(&[]);
        let divides = |(monomial, coefficient): (&Monomial, &BigInt)| {
            coefficient.is_positive()
                && coefficient.bits() <= Self::MOST_PRODUCT_BITS
                && (monomial.is_empty() || (coefficient % &by).is_zero())
        };
        (divisor.degree() == 0 && by.is_positive() && self.terms().all(divides))
            .then(|| self.terms().map(|(monomial, c)| (monomial.clone(), c / &by)).collect())
    }

    pub fn substitute(&self, symbol: Location, value: &Self) -> Option<Self> {
        if self.0.keys().flatten().all(|variable| *variable != symbol) {
            return Some(self.clone());
        }
        self.evaluate(&|variable| {
            Some(if variable == symbol { value.clone() } else { Self::variable(variable) })
        })
    }

    /// Every variable replaced at once. `None` if one has no value, or the result is too big.
    pub fn evaluate(&self, value_of: &impl Fn(Location) -> Option<Self>) -> Option<Self> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            let start = Self::constant(coefficient.clone());
            let product =
                monomial.iter().try_fold(start, |product, x| product.times(&value_of(*x)?));
            terms.extend(product?.0);
        }
        Self::from_iter(terms).if_small()
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        self.terms()
            .map(|(monomial, coefficient)| {
                (monomial.iter().copied().map(rename).collect(), coefficient.clone())
            })
            .collect()
    }

    /// The numeral or the lone symbol that this is, if it is one.
    pub fn as_term(&self) -> Option<Term> {
        match self.degree() {
            0 => self.coefficient(&[]).to_biguint().map(Term::nat),
            _ => self.as_variable().map(Term::loc),
        }
    }

    pub fn as_variable(&self) -> Option<Location> {
        let (monomial, coefficient) = self.0.first_key_value()?;
        (self.0.len() == 1 && monomial.len() == 1 && coefficient.is_one()).then(|| monomial[0])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// `self = 0` as `symbol = value`, for the newest symbol for which that needs no division.
    pub fn solve(&self) -> Option<(Location, Self)> {
        Vec::from_iter(self.variables())
            .into_iter()
            .rev()
            .find_map(|symbol| Some((symbol, self.solve_for(symbol)?)))
    }

    /// The value of `symbol` at which this is 0, if finding it needs no division.
    pub fn solve_for(&self, symbol: Location) -> Option<Self> {
        let coefficient = self.coefficient(&[symbol]);
        let occurrences = || self.0.keys().filter(|monomial| monomial.contains(&symbol)).count();
        (coefficient.abs().is_one() && occurrences() == 1)
            .then(|| Self::variable(symbol).minus(&self.scaled(&coefficient)))
    }

    /// For each term, the value of its variables at which it would about cancel the constant.
    pub fn rough_roots(&self) -> impl Iterator<Item = BigUint> {
        let constant = self.coefficient(&[]);
        let varying = self.terms().filter(|(monomial, _)| !monomial.is_empty());
        varying.take(2).map(move |(monomial, coefficient)| {
            (constant.magnitude() / coefficient.magnitude()).nth_root(monomial.len() as u32)
        })
    }
}
