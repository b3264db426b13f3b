//! Evidence that facts cannot all hold, with two easy ways to see past a product of unknowns.

use super::algebra::{Algebra, cofactor};
use super::elimination::{case_by_case, range};
use super::linear::KnownBounds;
use super::points::have_an_example;
use super::products::refute_by_products;
use num_traits::One;
use std::collections::BTreeSet;
use whr_kernel::{Fact, Monomial, Polynomial, Refutation, Sign};
use whr_spec::Location;

/// The widest range that is tried value by value, and the most values in all.
const MOST_IN_A_RANGE: usize = 32;
const MOST_VALUES_TRIED: usize = 300;
const MOST_MULTIPLES: usize = 24;
const TRIES_WITH_PRODUCTS: i64 = 8;
/// So few linear facts are as soon eliminated as tried.
const FEW_FACTS: usize = 2;

/// Evidence against the `known` facts with `new` among them.
pub fn refute(known: &[Fact], new: &Fact) -> Option<Refutation> {
    if new.is_plain() {
        return None;
    }
    let facts = connected(known, new);
    let has_products = facts.iter().any(|it| it.polynomial.degree() > 1);
    // Most facts that come here can hold, and an example shows that much sooner than a search fails.
    let tries = if has_products { TRIES_WITH_PRODUCTS } else { i64::from(facts.len() > FEW_FACTS) };
    (!have_an_example(&facts, tries)).then_some(())?;
    refute_all(&facts, &mut { MOST_VALUES_TRIED })
        .or_else(|| has_products.then(|| refute_by_products(&facts))?)
}

/// `new`, and the facts that share a variable with it, however indirectly.
fn connected<'f>(known: &'f [Fact], new: &'f Fact) -> Vec<&'f Fact> {
    let (mut found, mut rest, mut next) = (vec![new], Vec::from_iter(known), 0);
    while let Some(fact) = found.get(next).copied() {
        let is_shared = |x: Location| fact.polynomial.variables().any(|own| own == x);
        found.extend(rest.extract_if(.., |other| other.polynomial.variables().any(is_shared)));
        next += 1;
        crate::limits::charge(rest.len() as u64);
    }
    found
}

fn refute_all(facts: &[&Fact], tries_left: &mut usize) -> Option<Refutation> {
    let monomials = facts.iter().flat_map(|fact| fact.polynomial.terms()).map(|(it, _)| it);
    let products = BTreeSet::from_iter(monomials.filter(|monomial| monomial.len() > 1));
    let multiples = multiples(facts, &products);
    let all = || facts.iter().copied().chain(multiples.iter().map(|(multiple, ..)| multiple));
    let evidence = match KnownBounds::of(all()) {
        Err(evidence) => evidence,
        // With `x < 2`, the product `x * y` is `0` or `y`, and both are linear.
        Ok(bounds) => {
            let factors = BTreeSet::from_iter(products.into_iter().flatten().copied());
            let most = MOST_IN_A_RANGE.min(*tries_left);
            let (factor, values) = factors
                .into_iter()
                .take(8)
                .find_map(|it| Some((it, few_values(&bounds.all, it, most)?)))?;
            *tries_left -= values.len();
            let refute_at = |value: Polynomial| {
                let put = |it: &&Fact| Some(it.about(it.polynomial.substitute(factor, &value)?));
                let fixed = facts.iter().filter_map(put).chain([Fact::natural(value.clone())]);
                let rest = refute_all(&Vec::from_iter(Vec::from_iter(fixed).iter()), tries_left)?;
                let case = Fact::equal(&Polynomial::variable(factor), &value);
                Some((case, Refutation::Put(factor, value, Box::new(rest))))
            };
            let cases = values.into_iter().map(refute_at).collect::<Option<Vec<_>>>()?;
            let no_case = Vec::from_iter(cases.iter().map(|(case, _)| case.negated()));
            case_by_case(cases, KnownBounds::of(no_case.iter().chain(all())).err()?)
        }
    };
    let multiply = |rest, (_, fact, factor): (_, &Fact, _)| {
        Refutation::Multiply(fact.clone(), factor, Box::new(rest))
    };
    Some(multiples.into_iter().fold(evidence, multiply))
}

/// All that `factor` can be, if that is at most `most` things: numbers, or `2q` and `2q + 1` where
/// `2q ≤ factor ≤ 2q + 1`.
fn few_values(bounds: &[Polynomial], factor: Location, most: usize) -> Option<Vec<Polynomial>> {
    if let Some(numbers) = range(bounds, factor, most) {
        return Some(numbers.into_iter().map(Polynomial::constant).collect());
    }
    let lower = bounds.iter().filter(|bound| bound.coefficient(&[factor]).is_one());
    let mut widths = lower.flat_map(|lower| bounds.iter().map(move |it| (lower, lower.plus(it))));
    widths.find_map(|(lower, width)| {
        let widest = usize::try_from(width.coefficient(&[])).ok();
        let widest = widest.filter(|n| width.degree() == 0 && *n < most)?;
        let least = lower.solve_for(factor).filter(|least| least.degree() < 2)?;
        Some((0..=widest).map(|above| least.plus(&Polynomial::constant(above))).collect())
    })
}

/// `p = 0` gives `m * p = 0`, and `p ≥ 0` gives `m * p ≥ 0`. These are the ones that mention one of
/// the `products`, and no product besides, each with its `p` and its `m`.
fn multiples<'f>(
    facts: &[&'f Fact],
    products: &BTreeSet<&Monomial>,
) -> Vec<(Fact, &'f Fact, Polynomial)> {
    let mut found = Vec::new();
    for fact in facts.iter().filter(|fact| !products.is_empty() && fact.sign != Sign::NonZero) {
        let own = fact.polynomial.terms().filter(|(monomial, _)| !monomial.is_empty());
        let factors =
            own.flat_map(|(it, _)| products.iter().filter_map(|product| cofactor(product, it)));
        for factor in factors.filter(|it| !it.is_empty()).take(MOST_MULTIPLES) {
            let factor = Polynomial::from_iter([(factor, 1.into())]);
            let multiple = fact.polynomial.times(&factor);
            let brings_nothing_new =
                |all: &Polynomial| all.terms().all(|(it, _)| it.len() < 2 || products.contains(it));
            found.extend(
                multiple.filter(brings_nothing_new).map(|it| (fact.about(it), *fact, factor)),
            );
        }
    }
    found.sort();
    found.dedup_by(|a, b| a.0 == b.0);
    found.truncate(MOST_MULTIPLES);
    found
}
