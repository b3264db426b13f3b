//! Numbers that meet some facts. They are only advice, for the refuter.

use crate::execution::equations::{Calculation, Demand, FormulaId, Problem};
use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use whr_kernel::{Fact, Numbers, Polynomial, Sign};
use whr_spec::Location;

const WORK_OF_A_MODEL: u64 = 60_000;

/// The value of each symbol, and of each operand of a named result, where all that is `known` and these
/// `facts` hold. A quotient needs no care, since its bounds are among the known facts.
pub fn model(known: &Numbers, facts: &[Fact]) -> Option<Vec<BigUint>> {
    let (mut problem, mut symbols) = (Problem::default(), BTreeMap::new());
    let names = known.named.iter().map(|(x, value)| Fact::equal(&Polynomial::variable(*x), value));
    for fact in names.chain(known.facts.iter().chain(facts).cloned()) {
        let operands =
            [true, false].map(|sign| part(&mut problem, &mut symbols, &fact.polynomial, sign));
        problem.demand(match fact.sign {
            Sign::Zero => Demand::equal(operands),
            Sign::NonZero => Demand::equal(operands).negated(),
            Sign::Natural => Demand { operands, order: Ordering::Less, holds: false },
        });
    }
    let values = problem.solve(WORK_OF_A_MODEL).ok()?;
    let value_of = |x| Some(Polynomial::constant(values[symbols.get(&x)?.0].clone()));
    let operands = known.results.iter().flat_map(|result| &result.operands);
    let operands = operands.filter(|it| it.degree() > 0).filter_map(|it| it.evaluate(&value_of));
    let operands = Vec::from_iter(operands.filter_map(|it| it.coefficient(&[]).to_biguint()));
    Some([operands, values].concat())
}

/// The sum of the terms with one sign, without it. `symbols` has each one's number and formula.
fn part(
    problem: &mut Problem,
    symbols: &mut BTreeMap<Location, (usize, FormulaId)>,
    polynomial: &Polynomial,
    is_positive: bool,
) -> FormulaId {
    let mut sum = problem.number(0u8);
    for (monomial, c) in polynomial.terms().filter(|(_, c)| BigInt::is_positive(c) == is_positive) {
        let mut term = problem.number(c.magnitude().clone());
        for x in monomial {
            let count = symbols.len();
            let (_, factor) =
                *symbols.entry(*x).or_insert_with(|| (count, problem.unknown(0u8.into())));
            term = problem.calculate(Calculation::Product, [term, factor]);
        }
        sum = problem.calculate(Calculation::Sum, [sum, term]);
    }
    sum
}
