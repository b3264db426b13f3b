//! Whether facts about numbers can all hold, by Fourier–Motzkin elimination.
//!
//! Each monomial counts as a natural number of its own, and the search gives up early. Both can
//! only make impossible facts look possible, which costs a proof but never fakes one.

use super::Fact;
use super::polynomial::{Monomial, Polynomial};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;

const MOST_INEQUALITIES: usize = 400;
const MOST_DISEQUATIONS: usize = 32;

pub fn may_hold(known: &[Fact], new: &Fact) -> bool {
    if known.iter().any(|fact| fact.test == new.test && fact.answer != new.answer) {
        return false;
    }
    let one = Polynomial::constant(1.into());
    let negated = |p: &Polynomial| Polynomial::default().minus(p);
    let (mut nonnegative, mut nonzero) = (Vec::new(), Vec::new());
    for Fact { test, answer } in connected(known, new) {
        match (test.is_equation, answer) {
            (true, true) => {
                nonnegative.extend([test.polynomial.clone(), negated(&test.polynomial)])
            }
            (true, false) => nonzero.push(&test.polynomial),
            (false, true) => nonnegative.push(test.polynomial.clone()),
            (false, false) => nonnegative.push(negated(&test.polynomial).minus(&one)),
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
            match Vec::from_iter(
                [p.minus(&one), negated(p).minus(&one)].into_iter().filter(is_possible),
            )
            .as_slice()
            {
                [] => return false,
                [only] => (progress, ()) = (true, nonnegative.push(only.clone())),
                _ => nonzero.push(p),
            }
        }
    }
    are_satisfiable(nonnegative)
}

/// `new`, and the facts that share a variable with it, however indirectly.
fn connected<'f>(known: &'f [Fact], new: &'f Fact) -> Vec<&'f Fact> {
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

/// Whether all these polynomials may be at least 0.
fn are_satisfiable(inequalities: Vec<Polynomial>) -> bool {
    let mut inequalities: BTreeSet<Polynomial> = inequalities.iter().map(tightened).collect();
    loop {
        // With no negative coefficient it holds of all naturals; with no positive one, it holds at 0 or never.
        inequalities.retain(|p| p.terms().any(|(_, coefficient)| coefficient.is_negative()));
        if inequalities
            .iter()
            .any(|p| p.coefficient(&[]).is_negative() && p.terms().all(|(_, c)| c.is_negative()))
        {
            return false;
        }
        let monomial: Option<Monomial> = inequalities
            .iter()
            .flat_map(Polynomial::terms)
            .map(|(m, _)| m)
            .find(|m| !m.is_empty())
            .cloned();
        let Some(monomial) = monomial else { return true };
        inequalities.insert([(monomial.clone(), BigInt::from(1))].into_iter().collect());
        let with_sign = |wanted: fn(&BigInt) -> bool| {
            Vec::from_iter(inequalities.iter().filter(|p| wanted(&p.coefficient(&monomial))))
        };
        let (lower, upper) = (with_sign(BigInt::is_positive), with_sign(BigInt::is_negative));
        if lower.len() * upper.len() + inequalities.len() > MOST_INEQUALITIES {
            return true;
        }
        let cancel = |l: &Polynomial, u: &Polynomial| {
            tightened(
                &l.scaled(&-u.coefficient(&monomial)).plus(&u.scaled(&l.coefficient(&monomial))),
            )
        };
        let combined = lower.iter().flat_map(|l| upper.iter().map(|u| cancel(l, u)));
        inequalities = with_sign(BigInt::is_zero).into_iter().cloned().chain(combined).collect();
    }
}

/// The same inequality over the integers, with its coefficients' common factor divided out.
fn tightened(p: &Polynomial) -> Polynomial {
    let varying = p.terms().filter(|(monomial, _)| !monomial.is_empty());
    let is_cheap = p.terms().all(|(_, coefficient)| coefficient.bits() < 4096);
    let factor = varying
        .filter(|_| is_cheap)
        .fold(BigInt::zero(), |gcd, (_, coefficient)| gcd.gcd(coefficient));
    if factor.is_zero() {
        p.clone()
    } else {
        p.terms()
            .map(|(monomial, coefficient)| (monomial.clone(), coefficient.div_floor(&factor)))
            .collect()
    }
}
