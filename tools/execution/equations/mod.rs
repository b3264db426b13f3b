//! Finding numbers that make some comparisons come out as wanted. It is how a search gets from
//! `h / 100 % 7 == 3` to a value for `h`.
//!
//! | file | job |
//! | --- | --- |
//! | this one | the problem, and which of its demands to take into account |
//! | `cases` | from formulas to linear facts, case by case |
//! | `omega` | an integer point that meets linear facts |
//!
//! Each solution is checked by evaluation. A failure to find one is never relied on.

mod cases;
mod omega;

use crate::limits::charge;
use num_bigint::BigUint;
use num_traits::Zero;
use std::cmp::Ordering;

/// A formula whose value has more bits than this is given up on.
const MOST_BITS: u64 = 4096;
const WORK_OF_A_FORMULA: u64 = 8;

/// A position in a list of formulas. Each comes after its operands.
pub type FormulaId = usize;

#[derive(Clone, Debug)]
pub enum Formula {
    Unknown(usize),
    Number(BigUint),
    Of(Calculation, [FormulaId; 2]),
}

/// As in a program: a difference stops at 0, `a / 0` is 0, and `a % 0` is `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculation {
    Sum,
    Difference,
    Product,
    Quotient,
    Remainder,
}

impl Calculation {
    pub fn of(self, a: &BigUint, b: &BigUint) -> BigUint {
        match self {
            Self::Sum => a + b,
            Self::Difference => a - b.min(a),
            Self::Product => a * b,
            Self::Quotient if b.is_zero() => BigUint::ZERO,
            Self::Quotient => a / b,
            Self::Remainder if b.is_zero() => a.clone(),
            Self::Remainder => a % b,
        }
    }
}

/// That two formulas are in this order, or that they are not.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub operands: [FormulaId; 2],
    pub order: Ordering,
    pub holds: bool,
}

impl Demand {
    pub fn equal(operands: [FormulaId; 2]) -> Self {
        Self { operands, order: Ordering::Equal, holds: true }
    }

    pub fn negated(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    fn is_met(&self, results: &[BigUint]) -> bool {
        let [a, b] = self.operands;
        (results[a].cmp(&results[b]) == self.order) == self.holds
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    Impossible,
    GaveUp,
}

/// The work that a search may still do, in the units of [`charge`].
struct Effort(u64);

impl Effort {
    fn spend(&mut self, work: u64) -> Result<(), Unsolved> {
        charge(work);
        self.0 = self.0.saturating_sub(work);
        if self.0 == 0 { Err(Unsolved::GaveUp) } else { Ok(()) }
    }
}

#[derive(Default)]
pub struct Problem {
    formulas: Vec<Formula>,
    demands: Vec<Demand>,
    /// A solution stays near these values of the unknowns, where it can.
    preferred: Vec<BigUint>,
}

impl Problem {
    /// The unknowns are numbered as they are made.
    pub fn unknown(&mut self, preferred: BigUint) -> FormulaId {
        self.preferred.push(preferred);
        self.add(Formula::Unknown(self.preferred.len() - 1))
    }

    pub fn number(&mut self, n: impl Into<BigUint>) -> FormulaId {
        self.add(Formula::Number(n.into()))
    }

    /// A loop that counts or takes digits off makes a long chain such as `h - 1 - 1`, which is folded.
    pub fn calculate(&mut self, calculation: Calculation, [a, b]: [FormulaId; 2]) -> FormulaId {
        let in_one_go = match calculation {
            Calculation::Sum | Calculation::Difference => Some(Calculation::Sum),
            Calculation::Product | Calculation::Quotient => Some(Calculation::Product),
            Calculation::Remainder => None,
        };
        match (&self.formulas[a], self.as_number(b), in_one_go) {
            (Formula::Number(n), Some(m), _) => self.number(calculation.of(n, m)),
            (&Formula::Of(earlier, [a, first]), Some(second), Some(both))
                if earlier == calculation
                    && let Some(first) = self.as_number(first) =>
            {
                let b = self.number(both.of(first, second));
                self.add(Formula::Of(calculation, [a, b]))
            }
            _ => self.add(Formula::Of(calculation, [a, b])),
        }
    }

    /// The latest demands should be those that are most likely to matter.
    pub fn demand(&mut self, demand: Demand) {
        self.demands.push(demand);
    }

    fn add(&mut self, formula: Formula) -> FormulaId {
        charge(WORK_OF_A_FORMULA);
        self.formulas.push(formula);
        self.formulas.len() - 1
    }

    fn as_number(&self, id: FormulaId) -> Option<&BigUint> {
        if let Formula::Number(n) = &self.formulas[id] { Some(n) } else { None }
    }

    /// A value for each unknown, within so much `work`. Most demands of a run are met by whatever meets
    /// the last, so one is taken into account only once a solution of the others has failed it.
    pub fn solve(&self, work: u64) -> Result<Vec<BigUint>, Unsolved> {
        let effort = &mut Effort(work + 4 * WORK_OF_A_FORMULA * self.formulas.len() as u64);
        let mut values = self.preferred.clone();
        let mut results = self.results(&values, effort)?;
        let mut heeded = Vec::new();
        loop {
            let unmet = self.demands.iter().rev().filter(|it| !it.is_met(&results));
            let before = heeded.len();
            heeded.extend(unmet.take(1 + before / 2));
            if heeded.len() == before {
                return Ok(values);
            }
            let for_trials = effort.0 / 2;
            effort.0 -= for_trials;
            let found = cases::solve(self, &heeded, effort);
            effort.0 += for_trials;
            values = match found {
                Err(Unsolved::GaveUp) => self.by_trial(&heeded, effort)?,
                found => found?,
            };
            results = self.results(&values, effort)?;
        }
    }

    /// The value of each formula.
    fn results(&self, values: &[BigUint], effort: &mut Effort) -> Result<Vec<BigUint>, Unsolved> {
        effort.spend(WORK_OF_A_FORMULA * self.formulas.len() as u64)?;
        let mut results: Vec<BigUint> = Vec::with_capacity(self.formulas.len());
        for formula in &self.formulas {
            results.push(match formula {
                Formula::Unknown(index) => values[*index].clone(),
                Formula::Number(n) => n.clone(),
                Formula::Of(calculation, [a, b]) => {
                    Some(calculation.of(&results[*a], &results[*b]))
                        .filter(|result| result.bits() <= MOST_BITS)
                        .ok_or(Unsolved::GaveUp)?
                }
            });
        }
        Ok(results)
    }

    /// For what is far from linear, as `h * h % 97 == 2` is: each unknown in turn counts upwards, and
    /// then all are drawn at random from below that count.
    fn by_trial(&self, heeded: &[Demand], effort: &mut Effort) -> Result<Vec<BigUint>, Unsolved> {
        let (mut rng, unknowns) = (fastrand::Rng::with_seed(0), self.preferred.len());
        for attempt in 0.. {
            let (count, mut values) = (attempt / (unknowns + 1), self.preferred.clone());
            match values.get_mut(attempt % (unknowns + 1)) {
                Some(one) => *one = count.into(),
                None => values.fill_with(|| rng.usize(..=4 + count.isqrt()).into()),
            }
            let results = self.results(&values, effort)?;
            if heeded.iter().all(|demand| demand.is_met(&results)) {
                return Ok(values);
            }
        }
        Err(Unsolved::GaveUp)
    }
}
