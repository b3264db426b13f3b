//! Linear inequalities over the naturals: Fourier–Motzkin elimination, and where that is not exact,
//! a short search through the values that it leaves.

use super::polynomial::{Monomial, Polynomial};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};
use whr_spec::Location;

const MOST_INEQUALITIES: usize = 400;
const MOST_VALUES_TRIED: usize = 128;

pub type Assignment = BTreeMap<Monomial, BigInt>;

/// Polynomials that are at least 0.
type System = BTreeSet<Polynomial>;

enum Shadow {
    Empty,
    /// What is left. If it is exact, each of its solutions comes from one in the naturals.
    Left {
        system: System,
        is_exact: bool,
    },
    TooBig,
}

enum Searched {
    Found(Assignment),
    Impossible,
    GaveUp,
}

/// Whether all these polynomials may be at least 0.
pub fn are_satisfiable(inequalities: Vec<Polynomial>) -> bool {
    let system: System = inequalities.iter().map(tightened).collect();
    match eliminate(system.clone(), None) {
        Shadow::Empty => false,
        Shadow::Left { is_exact: true, .. } | Shadow::TooBig => true,
        Shadow::Left { .. } => {
            !matches!(search(system, &mut { MOST_VALUES_TRIED }), Searched::Impossible)
        }
    }
}

pub fn solution(inequalities: Vec<Polynomial>) -> Option<Assignment> {
    match search(inequalities.iter().map(tightened).collect(), &mut { MOST_VALUES_TRIED }) {
        Searched::Found(solution) => Some(solution),
        Searched::Impossible | Searched::GaveUp => None,
    }
}

/// The values that the inequalities may leave for `variable`, if there are at most `most`.
pub fn range(inequalities: &[Polynomial], variable: Location, most: usize) -> Option<Vec<BigInt>> {
    let unknown = vec![variable];
    let system = inequalities.iter().map(tightened).collect();
    let Shadow::Left { system, .. } = eliminate(system, Some(&unknown)) else { return None };
    let (least, greatest) = ends(&system, &unknown);
    let count = usize::try_from(greatest? - &least + 1).ok().filter(|count| *count <= most)?;
    Some((0..count).map(|step| &least + step).collect())
}

/// The least and the greatest value of the only unknown in `bounds`.
fn ends(bounds: &System, unknown: &Monomial) -> (BigInt, Option<BigInt>) {
    // Tightened, each bound is `x − least ≥ 0` or `most − x ≥ 0`.
    let constants = |sign: BigInt| {
        bounds.iter().filter(move |p| p.coefficient(unknown) == sign).map(|p| p.coefficient(&[]))
    };
    let least = constants(BigInt::one()).map(|c| -c).fold(BigInt::zero(), BigInt::max);
    (least, constants(-BigInt::one()).min())
}

fn unknown_in(system: &System, except: Option<&Monomial>) -> Option<Monomial> {
    let mut monomials = system.iter().flat_map(Polynomial::terms).map(|(monomial, _)| monomial);
    monomials.find(|monomial| !monomial.is_empty() && Some(*monomial) != except).cloned()
}

/// Eliminates every unknown but `kept`.
fn eliminate(mut system: System, kept: Option<&Monomial>) -> Shadow {
    let mut is_exact = true;
    loop {
        // With no negative coefficient it holds of all naturals; with no positive one, at 0 or never.
        system.retain(|p| p.terms().any(|(_, coefficient)| coefficient.is_negative()));
        let never_holds = |p: &Polynomial| {
            p.coefficient(&[]).is_negative() && p.terms().all(|(_, c)| c.is_negative())
        };
        if system.iter().any(never_holds) {
            return Shadow::Empty;
        }
        let Some(unknown) = unknown_in(&system, kept) else {
            return Shadow::Left { system, is_exact };
        };
        system.insert([(unknown.clone(), BigInt::one())].into_iter().collect());
        let with_sign = |wanted: fn(&BigInt) -> bool| {
            Vec::from_iter(system.iter().filter(|p| wanted(&p.coefficient(&unknown))))
        };
        let (lower, upper) = (with_sign(BigInt::is_positive), with_sign(BigInt::is_negative));
        if lower.len() * upper.len() + system.len() > MOST_INEQUALITIES {
            return Shadow::TooBig;
        }
        let is_unit = |p: &&Polynomial| p.coefficient(&unknown).magnitude().is_one();
        is_exact &= lower.iter().all(is_unit) || upper.iter().all(is_unit);
        let cancel = |l: &Polynomial, u: &Polynomial| {
            tightened(
                &l.scaled(&-u.coefficient(&unknown)).plus(&u.scaled(&l.coefficient(&unknown))),
            )
        };
        let combined = lower.iter().flat_map(|l| upper.iter().map(|u| cancel(l, u)));
        system = with_sign(BigInt::is_zero).into_iter().cloned().chain(combined).collect();
    }
}

/// Tries each value that elimination leaves for one unknown, from the least.
fn search(system: System, tries_left: &mut usize) -> Searched {
    let unknown = unknown_in(&system, None);
    let bounds = match eliminate(system.clone(), unknown.as_ref()) {
        Shadow::Empty => return Searched::Impossible,
        Shadow::TooBig => return Searched::GaveUp,
        Shadow::Left { system, .. } => system,
    };
    let Some(unknown) = unknown else { return Searched::Found(Assignment::new()) };
    let (mut value, most) = ends(&bounds, &unknown);
    while most.as_ref().is_none_or(|most| value <= *most) {
        let Some(left) = tries_left.checked_sub(1) else { return Searched::GaveUp };
        *tries_left = left;
        let fix = |(monomial, coefficient): (&Monomial, &BigInt)| match *monomial == unknown {
            true => (Monomial::new(), coefficient * &value),
            false => (monomial.clone(), coefficient.clone()),
        };
        let fixed = system.iter().map(|p| tightened(&p.terms().map(fix).collect())).collect();
        match search(fixed, tries_left) {
            Searched::Impossible => value += 1,
            Searched::GaveUp => return Searched::GaveUp,
            Searched::Found(mut solution) => {
                solution.insert(unknown, value);
                return Searched::Found(solution);
            }
        }
    }
    Searched::Impossible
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
