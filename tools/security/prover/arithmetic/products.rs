//! The last resort against facts with products: multiplying them by each other. From `q > r` and
//! `b ≥ 0` comes `q·b ≥ r·b + b`, which no linear reasoning sees.

use super::elimination::refute_bounds;
use super::simplex::clashing;
use std::collections::BTreeSet;
use whr_kernel::{Fact, Polynomial, Refutation, Sign};

const MOST_FACTS: usize = 24;
const MOST_PRODUCTS: usize = 300;
const MOST_DISEQUATIONS: usize = 2;

pub fn refute_by_products(facts: &[&Fact]) -> Option<Refutation> {
    (facts.len() <= MOST_FACTS).then_some(())?;
    let (differing, bounds): (Vec<_>, _) = facts.iter().partition(|it| it.sign == Sign::NonZero);
    by_cases(bounds, &differing[..differing.len().min(MOST_DISEQUATIONS)])
}

fn by_cases(facts: Vec<&Fact>, differing: &[&Fact]) -> Option<Refutation> {
    by_multiplying(&facts).or_else(|| {
        let (Fact { polynomial: own, .. }, rest) = differing.split_first()?;
        let case = |bound| by_cases([&facts[..], &[&Fact::natural(bound)]].concat(), rest);
        let cases = [case(own.minus(&Polynomial::constant(1)))?, case(own.complement())?];
        Some(Refutation::Differs(own.clone(), Box::new(cases)))
    })
}

fn by_multiplying(facts: &[&Fact]) -> Option<Refutation> {
    let degree = facts.iter().map(|it| it.polynomial.degree()).max()?;
    let monomials = facts.iter().flat_map(|it| it.polynomial.terms()).map(|(it, _)| it);
    let multiplied = BTreeSet::from_iter(monomials.filter(|it| it.len() > 1).flatten().copied());
    let is_concerned = |own: &Polynomial| own.variables().any(|x| multiplied.contains(&x));
    let known = facts.iter().filter(|it| it.sign == Sign::Natural && it.polynomial.degree() == 1);
    let variables = multiplied.iter().copied().map(Polynomial::variable);
    let factors =
        Vec::from_iter(variables.chain(known.map(|it| it.polynomial.clone()).filter(is_concerned)));
    let lower = || {
        facts.iter().filter(|it| it.polynomial.degree() < degree && is_concerned(&it.polynomial))
    };
    let pairs = factors.iter().flat_map(|factor| lower().map(move |fact| (*fact, factor)));
    let mut sources = Vec::from_iter(facts.iter().flat_map(|it| it.bounds()).map(|it| (it, None)));
    for (fact, factor) in pairs.take(MOST_PRODUCTS) {
        let multiple = fact.about(fact.polynomial.times(factor)?);
        sources.extend(multiple.bounds().into_iter().map(|it| (it, Some((fact, factor)))));
    }
    let (bounds, sources): (Vec<_>, Vec<_>) = sources.into_iter().unzip();
    let used = clashing(&bounds)?;
    let evidence = refute_bounds(used.iter().map(|at| &bounds[*at]))?;
    Some(used.iter().filter_map(|at| sources[*at]).fold(evidence, |rest, (fact, factor)| {
        Refutation::Multiply(fact.clone(), factor.clone(), Box::new(rest))
    }))
}
