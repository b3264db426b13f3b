//! Which few of many bounds contradict each other. It works in floating point, so it is only a hint:
//! elimination then finds the evidence among those few.

use num_traits::ToPrimitive;
use std::collections::BTreeSet;
use whr_kernel::Polynomial;

const NEGLIGIBLE: f64 = 1e-9;
const MOST_PIVOTS: usize = 400;

/// The places of bounds that add up, with some weights, to a negative constant less some monomials.
pub fn clashing(bounds: &[Polynomial]) -> Option<Vec<usize>> {
    let monomials = bounds.iter().flat_map(Polynomial::terms).map(|(it, _)| it);
    let monomials = BTreeSet::from_iter(monomials.filter(|it| !it.is_empty()));
    let (count, height) = (bounds.len(), monomials.len() + 1);
    let line = |monomial: &[_]| -> Option<Vec<f64>> {
        bounds.iter().map(|it| it.coefficient(monomial).to_f64()).chain([Some(0.0)]).collect()
    };
    // The weights add up to 1 at most, and leave no monomial positive. The last row is to be made least.
    let mut rows = monomials.iter().map(|it| line(it)).collect::<Option<Vec<_>>>()?;
    rows.extend([vec![1.0; count + 1], line(&[])?]);
    let (mut of_columns, mut of_rows) =
        (Vec::from_iter(0..count), Vec::from_iter(count..count + height));
    for _ in 0..MOST_PIVOTS {
        if rows[height][count] > NEGLIGIBLE {
            let used = (0..height).filter(|at| of_rows[*at] < count && rows[*at][count] > 0.0);
            return Some(used.map(|at| of_rows[at]).collect());
        }
        crate::limits::charge((count * height) as u64 / 16);
        // Bland's rule, since nearly every pivot is degenerate.
        let gaining = (0..count).filter(|at| rows[height][*at] < -NEGLIGIBLE);
        let column = gaining.min_by_key(|at| of_columns[*at])?;
        let ratio = |at: &usize| rows[*at][count] / rows[*at][column];
        let limiting = (0..height).filter(|at| rows[*at][column] > NEGLIGIBLE);
        let at = limiting
            .min_by(|a, b| ratio(a).total_cmp(&ratio(b)).then(of_rows[*a].cmp(&of_rows[*b])))?;
        let mut own = std::mem::take(&mut rows[at]);
        let pivot = std::mem::replace(&mut own[column], 1.0);
        own.iter_mut().for_each(|it| *it /= pivot);
        for row in rows.iter_mut().filter(|it| it.get(column).is_some_and(|it| *it != 0.0)) {
            let times = std::mem::take(&mut row[column]);
            row.iter_mut().zip(&own).for_each(|(it, other)| *it -= times * other);
        }
        rows[at] = own;
        std::mem::swap(&mut of_rows[at], &mut of_columns[column]);
    }
    None
}
