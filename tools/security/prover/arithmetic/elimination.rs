//! Linear inequalities over the naturals, in which each monomial counts as a number of its own:
//! Fourier–Motzkin elimination, and where that is not exact, a short search through the values left.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use std::sync::Arc;
use whr_kernel::{Bound, Fact, Monomial, Polynomial, Refutation};
use whr_spec::Location;

const MOST_INEQUALITIES: usize = 400;
const WORK_OF_A_ROW: u64 = 30;
const MOST_VALUES_TRIED: usize = 128;

/// A polynomial that is at least 0, and why.
type Inequality = (Polynomial, Arc<Bound>);
type System = BTreeMap<Polynomial, Arc<Bound>>;

enum Shadow {
    Empty(Refutation),
    /// What is left. If it is exact, each of its solutions comes from one in the naturals.
    Left {
        system: System,
        is_exact: bool,
    },
    TooBig,
}

enum Searched {
    Found,
    Impossible(Refutation),
    GaveUp,
}

fn given(bound: Polynomial) -> Inequality {
    (bound.clone().rounded(), Arc::new(Bound::Given(bound)))
}

fn unknown_itself(unknown: &Monomial) -> Polynomial {
    Polynomial::from_iter([(unknown.clone(), BigInt::one())])
}

/// The sum of multiples of two rows, in which `unknown` cancels. It has opposite signs in them.
fn cancel(
    a: (&Polynomial, &Arc<Bound>),
    b: (&Polynomial, &Arc<Bound>),
    unknown: &Monomial,
) -> Inequality {
    let (m, n) = (b.0.coefficient(unknown).abs(), a.0.coefficient(unknown).abs());
    let sum = a.0.scaled(&m).plus(&b.0.scaled(&n)).rounded();
    (sum, Arc::new(Bound::Sum([(m.into_parts().1, a.1.clone()), (n.into_parts().1, b.1.clone())])))
}

fn system_of<'p>(bounds: impl IntoIterator<Item = &'p Polynomial>) -> System {
    bounds.into_iter().cloned().map(given).collect()
}

/// Evidence that these polynomials cannot all be at least 0.
pub fn refute_bounds<'p>(bounds: impl IntoIterator<Item = &'p Polynomial>) -> Option<Refutation> {
    let system = system_of(bounds);
    match eliminate(system.clone(), None) {
        Shadow::Empty(evidence) => Some(evidence),
        Shadow::Left { is_exact: true, .. } | Shadow::TooBig => None,
        Shadow::Left { .. } => match search(system, &mut { MOST_VALUES_TRIED }) {
            Searched::Impossible(evidence) => Some(evidence),
            _ => None,
        },
    }
}

/// The values that the bounds may leave for `variable`, if there are at most `most`.
pub fn range(bounds: &[Polynomial], variable: Location, most: usize) -> Option<Vec<BigInt>> {
    let unknown = Monomial::from_slice(&[variable]);
    let Shadow::Left { system, .. } = eliminate(system_of(bounds), Some(&unknown)) else {
        return None;
    };
    let (lower, upper) = ends(&system, &unknown);
    let (least, greatest) = (-lower.0.coefficient(&[]), upper?.0.coefficient(&[]).clone());
    let count = usize::try_from(greatest - &least + 1).ok().filter(|count| *count <= most)?;
    Some((0..count).map(|step| &least + step).collect())
}

/// The tightest `x − least ≥ 0` and `most − x ≥ 0`, where `x` is the only unknown of the rounded rows.
fn ends(rows: &System, unknown: &Monomial) -> (Inequality, Option<Inequality>) {
    let tightest = |is_lower: bool| {
        let of_sign =
            rows.iter().filter(|(it, _)| it.coefficient(unknown).is_positive() == is_lower);
        of_sign.min_by_key(|(it, _)| it.coefficient(&[])).map(|(it, why)| (it.clone(), why.clone()))
    };
    (tightest(true).unwrap_or_else(|| given(unknown_itself(unknown))), tightest(false))
}

fn unknown_in(system: &System, except: Option<&Monomial>) -> Option<Monomial> {
    let mut monomials = system.keys().flat_map(Polynomial::terms).map(|(monomial, _)| monomial);
    monomials.find(|monomial| !monomial.is_empty() && Some(*monomial) != except).cloned()
}

/// Eliminates every unknown but `kept`.
fn eliminate(mut system: System, kept: Option<&Monomial>) -> Shadow {
    let mut is_exact = true;
    loop {
        system.retain(|row, _| !row.is_natural_by_form());
        let never_holds = |row: &Polynomial| {
            row.coefficient(&[]).is_negative() && row.terms().all(|(_, c)| c.is_negative())
        };
        if let Some((_, why)) = system.iter().find(|(row, _)| never_holds(row)) {
            return Shadow::Empty(Refutation::Negative(why.clone()));
        }
        let Some(unknown) = unknown_in(&system, kept) else {
            return Shadow::Left { system, is_exact };
        };
        system.extend([given(unknown_itself(&unknown))]);
        let with_sign = |wanted: fn(&BigInt) -> bool| {
            Vec::from_iter(system.iter().filter(|(row, _)| wanted(row.coefficient(&unknown))))
        };
        let (lower, upper) = (with_sign(BigInt::is_positive), with_sign(BigInt::is_negative));
        if lower.len() * upper.len() + system.len() > MOST_INEQUALITIES {
            return Shadow::TooBig;
        }
        crate::limits::charge(WORK_OF_A_ROW * (lower.len() * upper.len() + system.len()) as u64);
        let is_unit = |row: &(&Polynomial, _)| row.0.coefficient(&unknown).magnitude().is_one();
        is_exact &= lower.iter().all(is_unit) || upper.iter().all(is_unit);
        let pairs = lower.iter().flat_map(|a| upper.iter().map(move |b| (*a, *b)));
        let combined = Vec::from_iter(pairs.map(|(a, b)| cancel(a, b, &unknown)));
        system.retain(|row, _| row.coefficient(&unknown).is_zero());
        system.extend(combined);
    }
}

/// Tries each value that elimination leaves for one unknown, from the least.
fn search(system: System, tries_left: &mut usize) -> Searched {
    let unknown = unknown_in(&system, None);
    let bounds = match eliminate(system.clone(), unknown.as_ref()) {
        Shadow::Empty(evidence) => return Searched::Impossible(evidence),
        Shadow::TooBig => return Searched::GaveUp,
        Shadow::Left { system, .. } => system,
    };
    let Some(unknown) = unknown else { return Searched::Found };
    let ((mut lower, upper), mut refuted) = (ends(&bounds, &unknown), Vec::new());
    let last = loop {
        let value = -lower.0.coefficient(&[]);
        if let Some(upper) = upper.as_ref().filter(|it| *it.0.coefficient(&[]) < value) {
            break Refutation::Negative(
                cancel((&lower.0, &lower.1), (&upper.0, &upper.1), &unknown).1,
            );
        }
        let Some(left) = tries_left.checked_sub(1) else { return Searched::GaveUp };
        *tries_left = left;
        let at_most = given(Polynomial::ZERO.minus(&lower.0));
        let fix = |(row, why): (&Polynomial, &Arc<Bound>)| match row.coefficient(&unknown) {
            c if c.is_zero() => (row.clone(), why.clone()),
            c if c.is_positive() => cancel((row, why), (&at_most.0, &at_most.1), &unknown),
            _ => cancel((row, why), (&lower.0, &lower.1), &unknown),
        };
        match search(system.iter().map(fix).collect(), tries_left) {
            Searched::Impossible(evidence) => {
                refuted.push((Fact::natural(at_most.0.clone()), evidence))
            }
            other => return other,
        }
        lower = given(at_most.0.complement());
    };
    Searched::Impossible(case_by_case(refuted, last))
}

/// Evidence for each of some cases in turn, and for what is left when none holds.
pub fn case_by_case(cases: Vec<(Fact, Refutation)>, otherwise: Refutation) -> Refutation {
    let split = |rest, (case, evidence)| Refutation::Split(case, Box::new([evidence, rest]));
    cases.into_iter().rev().fold(otherwise, split)
}
