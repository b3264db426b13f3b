//! The affine equations that hold at two points, by Gaussian elimination.

use super::Algebra;
use num_bigint::BigInt;
use num_integer::Integer;
use rustc_hash::FxHashMap;
use whr_kernel::{Monomial, Polynomial};
use whr_spec::Location;

/// A sum of multiples of the variables, and its value at each of the two points.
struct Combination {
    sum: Polynomial,
    values: [Polynomial; 2],
}

/// Sums of the variables and a constant that are 0 at both points, and from which all others follow.
/// Each variable comes with its two values. For `i` at 0 and 1, and `j` at `n` and `n − 1`, and `k`
/// at `n` twice, this gives `i + j − k`.
pub fn affine_equations(variables: &[(Location, [Polynomial; 2])]) -> Vec<Polynomial> {
    let one = Polynomial::constant(1);
    let constant = Combination { sum: one.clone(), values: [one.clone(), one] };
    let rows = variables
        .iter()
        .map(|(x, values)| Combination { sum: Polynomial::variable(*x), values: values.clone() });
    let (mut pivots, mut equations) = (FxHashMap::default(), Vec::new());
    for mut row in [constant].into_iter().chain(rows) {
        while let Some(pivot) = row.leading().and_then(|place| pivots.get(&place)) {
            row = row.cancelled_by(pivot);
        }
        match row.leading() {
            Some(place) => drop(pivots.insert(place, row)),
            None => equations.push(row.sum.primitive()),
        }
    }
    equations
}

impl Combination {
    /// The last monomial of the last value that has any.
    fn leading(&self) -> Option<(usize, Monomial)> {
        [1, 0]
            .into_iter()
            .find_map(|point| Some((point, self.values[point].terms().next_back()?.0.clone())))
    }

    /// A combination of two rows with the same leading monomial, that lacks it.
    fn cancelled_by(&self, pivot: &Self) -> Self {
        let coefficient = |row: &Self| {
            row.leading().map_or_else(BigInt::default, |(point, monomial)| {
                row.values[point].coefficient(&monomial).clone()
            })
        };
        let (own, other) = (coefficient(self), coefficient(pivot));
        let common = own.gcd(&other);
        let combine = |a: &Polynomial, b: &Polynomial| {
            a.scaled(&(&other / &common)).minus(&b.scaled(&(&own / &common)))
        };
        Self {
            sum: combine(&self.sum, &pivot.sum),
            values: [0, 1].map(|point| combine(&self.values[point], &pivot.values[point])),
        }
    }
}
