//! The search for numbers, against trying them all.

use crate::seeds;
use fastrand::Rng;
use num_bigint::BigUint;
use std::cmp::Ordering;
use whr::execution::equations::{Calculation, Demand, FormulaId, Problem, Unsolved};

const UNKNOWNS: usize = 2;
const BOUND: u64 = 40;

enum Tree {
    Unknown(usize),
    Number(u64),
    Of(Calculation, Box<[Tree; 2]>),
}

impl Tree {
    /// If it `is_linear`, it multiplies and divides by numbers only.
    fn random(rng: &mut Rng, depth: usize, is_linear: bool) -> Self {
        use Calculation::*;
        if depth == 0 {
            return Self::Unknown(rng.usize(..UNKNOWNS));
        }
        let calculation = rng.choice([Sum, Difference, Product, Quotient, Remainder]).unwrap();
        let second = match rng.bool() || is_linear && !matches!(calculation, Sum | Difference) {
            true => Self::Number(rng.choice([0, 2, 3, 4, 5, 7, 10, 12, 20]).unwrap()),
            false => Self::random(rng, depth / 2, is_linear),
        };
        Self::Of(calculation, Box::new([Self::random(rng, depth - 1, is_linear), second]))
    }

    fn at(&self, values: &[u64]) -> u64 {
        match self {
            Self::Unknown(index) => values[*index],
            Self::Number(n) => *n,
            Self::Of(calculation, operands) => {
                let [a, b] = operands.each_ref().map(|it| it.at(values));
                match calculation {
                    Calculation::Sum => a + b,
                    Calculation::Difference => a.saturating_sub(b),
                    Calculation::Product => a * b,
                    Calculation::Quotient => a.checked_div(b).unwrap_or(0),
                    Calculation::Remainder => a.checked_rem(b).unwrap_or(a),
                }
            }
        }
    }

    fn add_to(&self, problem: &mut Problem, unknowns: &[FormulaId]) -> FormulaId {
        match self {
            Self::Unknown(index) => unknowns[*index],
            Self::Number(n) => problem.number(*n),
            Self::Of(calculation, operands) => {
                let operands = operands.each_ref().map(|it| it.add_to(problem, unknowns));
                problem.calculate(*calculation, operands)
            }
        }
    }
}

#[test]
fn what_is_solved_is_a_solution_and_what_is_impossible_has_none() {
    let (mut solved, mut impossible, mut missed) = (0, 0, 0);
    for seed in seeds(400) {
        let (mut rng, is_linear) = (Rng::with_seed(seed), seed % 4 > 0);
        let mut demands = Vec::from_iter((0..3).map(|depth| {
            let order = rng.choice([Ordering::Less, Ordering::Equal, Ordering::Greater]).unwrap();
            let sides = [Tree::random(&mut rng, 1 + depth, is_linear), Tree::Number(rng.u64(..12))];
            (sides, order, rng.u8(..4) > 0)
        }));
        let bounded = |index| ([Tree::Unknown(index), Tree::Number(BOUND)], Ordering::Less, true);
        demands.extend((0..UNKNOWNS).map(bounded));

        let mut problem = Problem::default();
        let unknowns = [(); UNKNOWNS].map(|()| problem.unknown(BigUint::from(rng.u8(..5))));
        for (sides, order, holds) in &demands {
            let operands = sides.each_ref().map(|side| side.add_to(&mut problem, &unknowns));
            problem.demand(Demand { operands, order: *order, holds: *holds });
        }
        let meets_all = |values: &[u64]| {
            demands
                .iter()
                .all(|([a, b], order, holds)| (a.at(values).cmp(&b.at(values)) == *order) == *holds)
        };
        let has_a_solution = || (0..BOUND * BOUND).any(|n| meets_all(&[n / BOUND, n % BOUND]));
        match problem.solve(300_000) {
            Ok(values) => {
                let values = Vec::from_iter(values.iter().map(|n| u64::try_from(n).unwrap()));
                assert!(meets_all(&values), "seed {seed}");
                solved += 1;
            }
            Err(Unsolved::Impossible) => {
                assert!(!has_a_solution(), "seed {seed}");
                impossible += 1;
            }
            Err(Unsolved::GaveUp) => missed += usize::from(has_a_solution()),
        }
    }
    assert!(
        solved > 100 && impossible > 100 && missed * 50 < solved,
        "{solved} {impossible} {missed}"
    );
}
