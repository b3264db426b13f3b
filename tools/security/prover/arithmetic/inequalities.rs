//! Facts as linear inequalities, in which each monomial counts as a natural number of its own.

use super::facts::Fact;
use super::naturals::{Assignment, are_satisfiable, solution};
use super::polynomial::Polynomial;
use std::collections::BTreeSet;

const MOST_DISEQUATIONS: usize = 32;

/// Numbers that are likely to meet the facts.
pub fn example(facts: &[Fact]) -> Option<Assignment> {
    solution(as_bounds(facts.iter().collect())?)
}

/// Polynomials that the facts make at least 0. `None` if a disequation cannot hold.
pub fn as_bounds(facts: Vec<&Fact>) -> Option<Vec<Polynomial>> {
    let one = Polynomial::constant(1.into());
    let negated = |p: &Polynomial| Polynomial::default().minus(p);
    let (mut nonnegative, mut nonzero) = (Vec::new(), Vec::new());
    for Fact { test, answer } in facts {
        match (test.is_equation, answer) {
            (true, true) => {
                nonnegative.extend([test.polynomial.clone(), negated(&test.polynomial)])
            }
            (true, false) => nonzero.push(&test.polynomial),
            (false, true) => nonnegative.push(test.polynomial.clone()),
            (false, false) => nonnegative.push(test.polynomial.complement()),
        }
    }
    // `p ≠ 0` is `p ≥ 1` or `p ≤ −1`. Where only one can hold it is a bound, which may settle another.
    nonzero.truncate(MOST_DISEQUATIONS);
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for p in std::mem::take(&mut nonzero) {
            let is_possible = |side: &Polynomial| {
                are_satisfiable(nonnegative.iter().chain([side]).cloned().collect())
            };
            match Vec::from_iter([p.minus(&one), p.complement()].into_iter().filter(is_possible))
                .as_slice()
            {
                [] => return None,
                [only] => (progress, ()) = (true, nonnegative.push(only.clone())),
                _ => nonzero.push(p),
            }
        }
    }
    Some(nonnegative)
}

/// `new`, and the facts that share a variable with it, however indirectly.
pub fn connected<'f>(known: &'f [Fact], new: &'f Fact) -> Vec<&'f Fact> {
    let (mut found, mut rest) = (vec![new], Vec::from_iter(known));
    let mut next = 0;
    while let Some(variables) =
        found.get(next).map(|fact| fact.variables().collect::<BTreeSet<_>>())
    {
        found.extend(
            rest.extract_if(.., |fact| {
                fact.variables().any(|variable| variables.contains(&variable))
            }),
        );
        next += 1;
    }
    found
}
