//! Whether facts can all hold, with two easy ways to see past a product of unknowns.

use super::facts::{Fact, Test};
use super::inequalities::{as_bounds, connected};
use super::naturals::{are_satisfiable, range};
use super::polynomial::{Monomial, Polynomial};
use num_traits::{One, Signed, Zero};
use std::collections::BTreeSet;
use whr_spec::Location;

/// The widest range that is tried value by value, and the most values in all.
const MOST_IN_A_RANGE: usize = 32;
const MOST_VALUES_TRIED: usize = 300;
const MOST_MULTIPLES: usize = 24;

pub fn may_hold(known: &[Fact], new: &Fact) -> bool {
    let Test { polynomial, is_equation } = &new.test;
    if polynomial.degree() == 0 {
        let constant = polynomial.coefficient(&[]);
        return new.answer
            == if *is_equation { constant.is_zero() } else { !constant.is_negative() };
    }
    !known.iter().any(|fact| fact.test == new.test && fact.answer != new.answer)
        && may_all_hold(connected(known, new), &mut { MOST_VALUES_TRIED })
}

fn may_all_hold(facts: Vec<&Fact>, tries_left: &mut usize) -> bool {
    let monomials = facts.iter().flat_map(|fact| fact.test.polynomial.terms());
    let products: BTreeSet<&Monomial> =
        monomials.map(|(monomial, _)| monomial).filter(|monomial| monomial.len() > 1).collect();
    let multiples = multiples(&facts, &products);
    let Some(bounds) = as_bounds(facts.iter().copied().chain(&multiples).collect()) else {
        return false;
    };
    if !are_satisfiable(bounds.clone()) {
        return false;
    }
    // With `x < 2`, the product `x * y` is `0` or `y`, and both are linear.
    let factors: BTreeSet<_> = products.into_iter().flatten().copied().collect();
    let most = MOST_IN_A_RANGE.min(*tries_left);
    let narrow = factors.iter().take(8).find_map(|factor| few_values(&bounds, *factor, most));
    let Some((factor, values)) = narrow else { return true };
    *tries_left -= values.len();
    values.into_iter().any(|value| {
        let fixed = facts
            .iter()
            .filter_map(|fact| Some(fact.about(fact.test.polynomial.substitute(factor, &value)?)));
        let is_natural = Test::at_least(&value, &Polynomial::default()).answered(true);
        may_all_hold(Vec::from_iter(fixed.chain([is_natural])).iter().collect(), tries_left)
    })
}

/// All that `factor` can be, if that is at most `most` things: numbers, or `2q` and `2q + 1` where
/// `2q ≤ factor ≤ 2q + 1`.
fn few_values(
    bounds: &[Polynomial],
    factor: Location,
    most: usize,
) -> Option<(Location, Vec<Polynomial>)> {
    if let Some(numbers) = range(bounds, factor, most) {
        return Some((factor, numbers.into_iter().map(Polynomial::constant).collect()));
    }
    let lower = bounds.iter().filter(|bound| bound.coefficient(&[factor]).is_one());
    lower.flat_map(|lower| bounds.iter().map(move |upper| (lower, lower.plus(upper)))).find_map(
        |(lower, width)| {
            let widest = usize::try_from(width.coefficient(&[]))
                .ok()
                .filter(|n| width.degree() == 0 && *n < most)?;
            let least = lower.solve_for(factor).filter(|least| least.degree() < 2)?;
            Some((
                factor,
                (0..=widest).map(|above| least.plus(&Polynomial::constant(above.into()))).collect(),
            ))
        },
    )
}

/// `p = 0` gives `m * p = 0`, and `p ≥ 0` gives `m * p ≥ 0`. These are the ones that mention one of
/// the `products`, and no product besides.
fn multiples(facts: &[&Fact], products: &BTreeSet<&Monomial>) -> Vec<Fact> {
    let mut found = BTreeSet::new();
    for fact in facts.iter().filter(|_| !products.is_empty()) {
        let fact = match (fact.test.is_equation, fact.answer) {
            (true, false) => continue,
            (false, false) => fact.negated().about(fact.test.polynomial.complement()),
            (_, true) => Fact::clone(fact),
        };
        let own = fact.test.polynomial.terms().filter(|(monomial, _)| !monomial.is_empty());
        let factors = own.flat_map(|(monomial, _)| {
            products.iter().filter_map(|product| cofactor(product, monomial))
        });
        for factor in factors.take(MOST_MULTIPLES) {
            let factor = Polynomial::from_iter([(factor, 1.into())]);
            let multiple = fact.test.polynomial.times(&factor).filter(|multiple| {
                multiple
                    .terms()
                    .all(|(monomial, _)| monomial.len() < 2 || products.contains(monomial))
            });
            found.extend(multiple.map(|multiple| fact.about(multiple)));
        }
    }
    found.into_iter().take(MOST_MULTIPLES).collect()
}

/// `product / divisor`, if that is a monomial other than 1.
fn cofactor(product: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let mut rest = product.clone();
    for variable in divisor {
        rest.remove(rest.iter().position(|other| other == variable)?);
    }
    (!rest.is_empty()).then_some(rest)
}
