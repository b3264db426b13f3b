//! Guessing what always holds of some numbers, from the values that they have been seen to take.
//! A point is a list of values, and a variable is a place in it.

use super::null_space::equations;
use super::points::{holds_at, value_at};
use super::{Algebra, entails};
use num_integer::Integer;
use rustc_hash::FxHashSet;
use whr_kernel::{Fact, Polynomial, Sign};
use whr_spec::Location;

const MOST_POINTS: usize = 200;
/// Bounds are guessed among this many variables: the last ones.
const MOST_COMPARED: usize = 12;
/// An offset such as the 1 of `i ≤ n + 1` is believed up to here, or if the program has it.
const SMALL_OFFSET: i64 = 3;

pub const HIGHEST_DEGREE: usize = 4;

pub type Point = Vec<i64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    Holds(Fact),
    /// The polynomial is this number times a natural one.
    Multiple(Polynomial, i64),
}

/// What the program suggests.
#[derive(Clone, Default)]
pub struct Clues {
    /// The tests that it makes.
    pub tests: Vec<Fact>,
    /// Facts to keep if the points agree.
    pub facts: Vec<Fact>,
    pub constants: Vec<i64>,
    pub compares_products: bool,
}

impl Clues {
    /// Whether the law is about what one of the tests or the facts compares.
    pub fn is_tested(&self, law: &Law) -> bool {
        let own = law.polynomial();
        self.tests.iter().chain(&self.facts).any(|it| {
            own.minus(&it.polynomial).degree().min(own.plus(&it.polynomial).degree()) == 0
        })
    }
}

impl Law {
    pub fn polynomial(&self) -> &Polynomial {
        match self {
            Self::Holds(Fact { polynomial, .. }) | Self::Multiple(polynomial, _) => polynomial,
        }
    }

    pub fn is_an_equation(&self) -> bool {
        matches!(self, Self::Holds(Fact { sign: Sign::Zero, .. }))
    }

    /// The same, with a polynomial for each variable.
    pub fn said_of(&self, value_of: &impl Fn(Location) -> Option<Polynomial>) -> Option<Self> {
        let own = self.polynomial().evaluate(value_of)?;
        Some(match self {
            Self::Holds(fact) => Self::Holds(fact.about(own)),
            Self::Multiple(_, of) => Self::Multiple(own, *of),
        })
    }

    /// As a fact. That of a multiple asks for a variable, which is its quotient.
    pub fn stated(&self, quotient: impl FnOnce() -> Location) -> Fact {
        match self {
            Self::Holds(fact) => fact.clone(),
            Self::Multiple(own, of) => {
                Fact::equal(own, &Polynomial::variable(quotient()).scaled(&(*of).into()))
            }
        }
    }

    pub fn follows_from(&self, known: &[Fact]) -> bool {
        match self {
            Self::Holds(fact) => entails(known, fact),
            Self::Multiple(own, of) => {
                own.divided_by(&(*of).into()).is_some_and(|it| entails(known, &Fact::natural(it)))
            }
        }
    }
}

pub fn holds_of(fact: &Fact, point: &[i64]) -> bool {
    holds_at(fact, |x| point[x.index() as usize])
}

/// Some of the points, no two of which are the same in these variables.
pub fn distinct<'p>(points: &[&'p [i64]], variables: &[Location]) -> Vec<&'p [i64]> {
    let mut seen = FxHashSet::default();
    let own = |point: &[i64]| Vec::from_iter(variables.iter().map(|x| point[x.index() as usize]));
    // The latest are those that have proved a guess wrong.
    let all = Vec::from_iter(points.iter().rev().copied().filter(|it| seen.insert(own(it))));
    let stride = all.len().div_ceil(MOST_POINTS).max(1);
    let is_kept = |(at, _): &(usize, _)| *at < MOST_POINTS / 4 || at % stride == 0;
    all.into_iter().enumerate().filter(is_kept).map(|(_, it)| it).collect()
}

/// Equations, then multiples, then bounds. Many follow from earlier ones, and stand in if those fail.
pub fn laws(points: &[&[i64]], variables: &[Location], clues: &Clues) -> Vec<Law> {
    let points = &distinct(points, variables);
    let values = |own: &Polynomial| -> Option<Vec<i64>> {
        crate::limits::charge(points.len() as u64);
        points.iter().map(|point| value_at(own, |x| point[x.index() as usize])).collect()
    };
    let varies = |values: &[i64]| values.iter().any(|it| *it != values[0]);
    let mut seen = FxHashSet::default();
    let mut alone = Vec::from_iter(variables.iter().copied().map(Polynomial::variable));
    alone.retain(|x| values(x).is_some_and(|it| varies(&it) && seen.insert(it)));
    let alone = &alone[alone.len().saturating_sub(MOST_COMPARED)..];
    let pairs =
        || alone.iter().flat_map(|x| alone.iter().filter(move |y| x != *y).map(move |y| (x, y)));
    let both_ways = |own: Polynomial| [Polynomial::ZERO.minus(&own), own];
    let tested = Vec::from_iter(clues.tests.iter().flat_map(|it| both_ways(it.polynomial.clone())));
    let mut sums = Vec::from_iter(alone.iter().cloned().flat_map(both_ways));
    sums.extend(pairs().map(|(x, y)| x.minus(y)).chain(tested.iter().cloned()));
    for times in clues.constants.iter().filter(|it| (2..=16).contains(*it)).take(2) {
        let scaled = pairs().map(|(x, y)| x.minus(&y.scaled(&(*times).into())));
        let is_narrow = |own: &Polynomial| {
            values(own).is_some_and(|all| all.iter().all(|it| it.saturating_abs() <= *times))
        };
        sums.extend(scaled.filter(is_narrow).flat_map(both_ways));
    }
    if clues.compares_products {
        sums.extend(against_products(alone, &values).into_iter().flat_map(both_ways));
    }

    let (mut multiples, mut bounds) = (Vec::new(), Vec::new());
    for (own, values) in
        sums.iter().filter_map(|it| Some((it, values(it).filter(|it| varies(it))?)))
    {
        let least = values.iter().copied().min().unwrap_or(0);
        let step = values.iter().fold(0, |gcd: i64, it| gcd.gcd(&it.saturating_sub(least)));
        if step > 1 && least >= 0 {
            multiples.push(Law::Multiple(own.minus(&Polynomial::constant(least % step)), step));
        }
        let is_near = |constant: &i64| least.saturating_abs().abs_diff(*constant) <= 1;
        let is_tight = values.iter().filter(|it| **it == least).count() > 1 || values.len() < 8;
        let is_likely =
            least.saturating_abs() <= SMALL_OFFSET || clues.constants.iter().any(is_near);
        let weaker = [1, 0, -1].into_iter().filter(|it| *it <= least && tested.contains(own));
        let offsets = (is_tight && is_likely).then_some(least).into_iter().chain(weaker);
        bounds.extend(offsets.map(|it| Fact::at_least(own, &Polynomial::constant(it))));
    }
    let kept =
        clues.facts.iter().filter(|fact| points.iter().all(|it| holds_of(fact, it))).cloned();
    let facts = kept.chain(bounds).filter(|it| !it.is_plain()).map(Law::Holds);
    let equations = equations(points, variables, HIGHEST_DEGREE)
        .into_iter()
        .map(|it| Law::Holds(Fact::zero(it)));
    let mut seen = FxHashSet::default();
    equations.chain(multiples).chain(facts).filter(|it| seen.insert(it.clone())).collect()
}

/// `z − x·y`, `z − x²` and `z − (x + 1)²`, where it keeps its sign, and has come close to 0 with no small factor.
fn against_products(
    alone: &[Polynomial],
    values: &impl Fn(&Polynomial) -> Option<Vec<i64>>,
) -> Vec<Polynomial> {
    let mut found = Vec::new();
    for (at, x) in alone.iter().enumerate() {
        let next = x.plus(&Polynomial::constant(1));
        for (a, b) in alone[at..].iter().map(|y| (x, y)).chain([(&next, &next)]) {
            let (Some(product), Some(first), Some(second)) = (a.times(b), values(a), values(b))
            else {
                continue;
            };
            let comes_close = |own: &Polynomial| {
                let gaps = values(own).unwrap_or_default();
                let mut all = gaps.iter().zip(first.iter().zip(&second));
                (gaps.iter().all(|it| *it >= 0) || gaps.iter().all(|it| *it <= 0))
                    && all.any(|(gap, (a, b))| gap.saturating_abs() <= 1 && *a.min(b) > 1)
            };
            let others = alone.iter().filter(|z| *z != x && *z != b);
            found.extend(others.map(|z| z.minus(&product)).filter(comes_close));
        }
    }
    found
}
