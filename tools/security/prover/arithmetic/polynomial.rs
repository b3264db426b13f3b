//! Polynomials with integer coefficients, in variables that range over the naturals.

use num_bigint::{BigInt, BigUint};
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
    pub fn constant(n: BigInt) -> Self {
        [(Vec::new(), n)].into_iter().collect()
    }

    pub fn variable(symbol: Location) -> Self {
        [(vec![symbol], BigInt::one())].into_iter().collect()
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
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

    /// `None` if the product is too big to be of use.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let products = self.terms().flat_map(|(m, c)| {
            other.terms().map(move |(n, d)| ([m.as_slice(), n].concat(), c * d))
        });
        products.collect::<Self>().if_small()
    }

    pub fn substitute(&self, symbol: Location, value: &Self) -> Option<Self> {
        self.terms().try_fold(Self::default(), |sum, (monomial, coefficient)| {
            let (replaced, kept): (Monomial, Monomial) =
                monomial.iter().partition(|variable| **variable == symbol);
            let rest: Self = [(kept, coefficient.clone())].into_iter().collect();
            sum.plus(&replaced.iter().try_fold(rest, |product, _| product.times(value))?).if_small()
        })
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
        match self.variables().next() {
            None => self.coefficient(&[]).to_biguint().map(Term::nat),
            Some(symbol) => (*self == Self::variable(symbol)).then(|| Term::loc(symbol)),
        }
    }

    /// `self = 0` as `symbol = value`, for the newest symbol for which that needs no division.
    pub fn solve(&self) -> Option<(Location, Self)> {
        let occurs_once = |symbol: &Location| {
            self.0.keys().filter(|monomial| monomial.contains(symbol)).count() == 1
        };
        let symbol = self
            .variables()
            .filter(|symbol| self.coefficient(&[*symbol]).abs().is_one() && occurs_once(symbol))
            .last()?;
        Some((symbol, Self::variable(symbol).minus(&self.scaled(&self.coefficient(&[symbol])))))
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
