//! The polynomial equations that hold at some points, by the Buchberger–Möller algorithm: a monomial
//! whose values are a combination of earlier ones' gives an equation, and its multiples give none.
//! It works modulo a prime, and keeps what comes back with small coefficients.

use super::Algebra;
use num_bigint::BigInt;
use num_integer::Integer;
use whr_kernel::{Monomial, Polynomial};
use whr_spec::Location;

const PRIME: u64 = (1 << 61) - 1;
const LARGEST_NUMERATOR: i128 = 1 << 40;
const LARGEST_DENOMINATOR: i128 = 1 << 10;
/// For each degree from 2, how many independent variables take part: the last ones.
const MOST_VARIABLES: [usize; 3] = [10, 5, 2];
/// With fewer points to spare, a product would fit them by chance.
const SPARE_POINTS: usize = 3;
const FEW_VARIABLES: usize = 3;

fn reduced(n: u128) -> u64 {
    let folded = (n as u64 & PRIME) + (n >> 61) as u64;
    if folded >= PRIME { folded - PRIME } else { folded }
}

fn product(a: u64, b: u64) -> u64 {
    reduced(u128::from(a) * u128::from(b))
}

/// The first fraction in Euclid's algorithm that is `n` modulo the prime, with a numerator up to `most`.
fn fraction(n: u64, most: i128) -> (i128, i128) {
    let (mut before, mut last) = ((i128::from(PRIME), 0), (i128::from(n), 1));
    while last.0 > most {
        let times = before.0 / last.0;
        (before, last) = (last, (before.0 - times * last.0, before.1 - times * last.1));
    }
    last
}

/// A combination of monomials: its value at each point, and then its coefficients.
struct Reduced {
    entries: Vec<u64>,
    /// The first point at which it is not 0. There it is 1.
    pivot: usize,
}

struct Independent<'p> {
    points: &'p [&'p [i64]],
    monomials: Vec<Monomial>,
    rows: Vec<Reduced>,
}

impl Independent<'_> {
    /// Takes in an independent monomial. Of any other it gives the equation's coefficients, its own last.
    fn add(&mut self, monomial: &Monomial) -> Option<Vec<u64>> {
        let factor = |point: &[i64], x: &Location| point[x.index() as usize] as u64 % PRIME;
        let value = |point: &&[i64]| monomial.iter().fold(1, |it, x| product(it, factor(point, x)));
        let mut entries = Vec::from_iter(self.points.iter().map(value));
        entries.extend(self.rows.iter().map(|_| 0).chain([1]));
        for row in &self.rows {
            let times = u128::from(PRIME - entries[row.pivot]);
            for (own, other) in entries.iter_mut().zip(&row.entries) {
                *own = reduced(u128::from(*own) + times * u128::from(*other));
            }
        }
        crate::limits::charge((self.rows.len() * entries.len()) as u64 / 8);
        let Some(pivot) = entries[..self.points.len()].iter().position(|it| *it != 0) else {
            return Some(entries.split_off(self.points.len()));
        };
        let inverse = fraction(entries[pivot], 1).1.rem_euclid(PRIME.into()) as u64;
        entries.iter_mut().for_each(|it| *it = product(*it, inverse));
        self.rows.push(Reduced { entries, pivot });
        self.monomials.push(monomial.clone());
        None
    }

    fn equation(&self, last: &Monomial, coefficients: &[u64]) -> Option<Polynomial> {
        let fractions =
            Vec::from_iter(coefficients.iter().map(|it| fraction(*it, LARGEST_NUMERATOR)));
        let common = fractions.iter().try_fold(1, |so_far: i128, (_, denominator)| {
            Some(so_far.lcm(denominator)).filter(|it| *it <= LARGEST_DENOMINATOR)
        })?;
        let whole = fractions.iter().map(|(above, below)| BigInt::from(above * common / below));
        Some(
            Polynomial::from_iter(self.monomials.iter().chain([last]).cloned().zip(whole))
                .primitive(),
        )
    }
}

/// Polynomials of at most this degree that are 0 at each point. Each linear one gives a variable in
/// terms of earlier ones. Each other has a variable that is in none of its products: the rest, such as
/// `(x − 1)(x − y)`, say only that one of several things holds.
pub fn equations(points: &[&[i64]], variables: &[Location], degree: usize) -> Vec<Polynomial> {
    let mut basis = Independent { points, monomials: Vec::new(), rows: Vec::new() };
    let mut found = Vec::new();
    basis.add(&Monomial::new());
    for own in variables.iter().map(|x| Monomial::from_slice(&[*x])) {
        found.extend(basis.add(&own).and_then(|it| basis.equation(&own, &it)));
    }
    let free = Vec::from_iter(basis.monomials.iter().flatten().copied());
    let mut products = products_of(&free, degree);
    // Few variables give few points, which must not be used up before the first variable's cube.
    let is_graded = free.len() > FEW_VARIABLES;
    products.sort_by_key(|it| {
        (is_graded.then_some(it.len()), free.iter().rposition(|x| it.contains(x)))
    });
    for own in products {
        let without = |at| Monomial::from_iter([&own[..at], &own[at + 1..]].concat());
        if basis.rows.len() + SPARE_POINTS >= points.len() {
            break;
        } else if (0..own.len()).all(|at| basis.monomials.contains(&without(at))) {
            let equation = basis.add(&own).and_then(|it| basis.equation(&own, &it));
            found.extend(equation.filter(has_a_lone_variable));
        }
    }
    found
}

/// From the lowest degree, each with its factors in the order of `free`.
fn products_of(free: &[Location], degree: usize) -> Vec<Monomial> {
    let of_degree = |(degree, most): (usize, usize)| {
        let free = &free[free.len().saturating_sub(most)..];
        (0..degree).fold(vec![Monomial::new()], |lower, _| {
            let longer = |own: Monomial| {
                let later = free.iter().skip_while({
                    let last = own.last().copied();
                    move |x| last.is_some_and(|it| it != **x)
                });
                later.map(move |x| Monomial::from_iter(own.iter().chain([x]).copied()))
            };
            lower.into_iter().flat_map(longer).collect()
        })
    };
    (2..=degree).zip(MOST_VARIABLES).flat_map(of_degree).collect()
}

fn has_a_lone_variable(equation: &Polynomial) -> bool {
    let mut alone = equation.terms().filter(|(monomial, _)| monomial.len() == 1);
    alone.any(|(own, _)| equation.variables().filter(|x| *x == own[0]).count() == 1)
}
