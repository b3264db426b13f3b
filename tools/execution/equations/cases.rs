//! From demands on formulas to linear facts.
//!
//! A quotient, a difference and a product of two unknowns each get a variable, with what is linear
//! about them. The rest is an [`Unsettled`] condition, and is split into cases only if a solution breaks it.

use super::omega::{IntegerPoint, integer_point, value_at};
use super::{Calculation, Demand, Effort, Formula, FormulaId, Problem, Unsolved};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use whr_kernel::{Fact, Monomial, Polynomial};
use whr_spec::{Location, deep};

const MOST_DIVISORS: usize = 48;
const GREATEST_DIVISOR: u64 = 1 << 16;
const SMALL_FACTORS: u8 = 6;
const WORK_OF_A_POLYNOMIAL: u64 = 60;

enum Unsettled {
    NonZero(Polynomial),
    /// `result = max(0, difference)`, where it is known to be no less.
    Difference {
        result: Polynomial,
        difference: Polynomial,
    },
    Product {
        result: Polynomial,
        factors: [Polynomial; 2],
    },
}

struct Linearised<'p> {
    problem: &'p Problem,
    /// For the unknowns, and then for the added variables.
    preferred: IntegerPoint,
    polynomials: FxHashMap<FormulaId, Polynomial>,
    /// `a / b` and `a % b` share their variable.
    divisions: FxHashMap<[Polynomial; 2], [Polynomial; 2]>,
    /// A variable `x` that has been divided by `b`, as `b·q + r`.
    in_digits: FxHashMap<Location, Polynomial>,
    greatest: FxHashMap<Location, BigInt>,
    facts: Vec<Fact>,
    unsettled: Vec<Unsettled>,
    /// Whether the facts leave out some solutions.
    is_narrower: bool,
}

pub(super) fn solve(
    problem: &Problem,
    demands: &[Demand],
    effort: &mut Effort,
) -> Result<Vec<BigUint>, Unsolved> {
    let preferred = Vec::from_iter(problem.preferred.iter().cloned().map(BigInt::from));
    let (polynomials, divisions, in_digits, greatest, facts, unsettled, is_narrower) =
        Default::default();
    let mut linear = Linearised {
        problem,
        preferred,
        polynomials,
        divisions,
        in_digits,
        greatest,
        facts,
        unsettled,
        is_narrower,
    };
    demands.iter().for_each(|demand| linear.demand(demand));
    effort.spend(WORK_OF_A_POLYNOMIAL * linear.polynomials.len() as u64)?;
    let point = linear.settle(linear.facts.clone(), effort);
    let point = point.map_err(|why| if linear.is_narrower { Unsolved::GaveUp } else { why })?;
    Ok(point.into_iter().take(problem.preferred.len()).map(|n| n.into_parts().1).collect())
}

impl Linearised<'_> {
    fn demand(&mut self, Demand { operands, order, holds }: &Demand) {
        let [a, b] = operands.map(|id| self.polynomial(id));
        let fact = match order {
            Ordering::Equal if !holds => {
                return self.unsettled.push(Unsettled::NonZero(a.minus(&b)));
            }
            Ordering::Equal => Fact::equal(&a, &b),
            Ordering::Less => Fact::at_least(&a, &b).answered(!holds),
            Ordering::Greater => Fact::at_least(&b, &a).answered(!holds),
        };
        self.facts.push(fact);
    }

    fn polynomial(&mut self, id: FormulaId) -> Polynomial {
        if let Some(known) = self.polynomials.get(&id) {
            return known.clone();
        }
        let polynomial = match &self.problem.formulas[id] {
            Formula::Unknown(index) => self.natural(*index),
            Formula::Number(n) => Polynomial::constant(n.clone()),
            Formula::Of(calculation, operands) => {
                let [a, b] = operands.map(|operand| deep(|| self.polynomial(operand)));
                match calculation {
                    Calculation::Sum => a.plus(&b),
                    Calculation::Difference => self.difference(a.minus(&b)),
                    Calculation::Product => self.product(a, b),
                    Calculation::Quotient => self.division([a, b])[0].clone(),
                    Calculation::Remainder => self.division([a, b])[1].clone(),
                }
            }
        };
        self.polynomials.insert(id, polynomial.clone());
        polynomial
    }

    fn natural(&mut self, index: usize) -> Polynomial {
        let variable = Polynomial::variable(Location::new(index as u32));
        self.facts.push(Fact::natural(variable.clone()));
        variable
    }

    fn added_variable(&mut self, preferred: BigInt) -> Polynomial {
        self.preferred.push(preferred);
        self.natural(self.preferred.len() - 1)
    }

    fn preferred_value(&self, polynomial: &Polynomial) -> BigInt {
        value_at(polynomial, &self.preferred)
    }

    fn difference(&mut self, difference: Polynomial) -> Polynomial {
        if difference.is_natural_by_form() {
            return difference;
        }
        let result = self.added_variable(self.preferred_value(&difference).max(BigInt::ZERO));
        self.facts.push(Fact::at_least(&result, &difference));
        self.unsettled.push(Unsettled::Difference { result: result.clone(), difference });
        result
    }

    fn product(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        match (a.degree(), b.degree()) {
            (0, _) => b.scaled(a.coefficient(&[])),
            (_, 0) => a.scaled(b.coefficient(&[])),
            _ => {
                let result =
                    self.added_variable(self.preferred_value(&a) * self.preferred_value(&b));
                self.unsettled.push(Unsettled::Product { result: result.clone(), factors: [a, b] });
                result
            }
        }
    }

    /// The quotient and the remainder.
    fn division(&mut self, operands: [Polynomial; 2]) -> [Polynomial; 2] {
        let [a, b] = &operands;
        let results = match self.divisions.get(&operands) {
            Some(known) => return known.clone(),
            None if b.is_zero() => [Polynomial::ZERO, a.clone()],
            None if b.degree() == 0 => self.division_by(&self.expanded(a), b.coefficient(&[])),
            None => self.new_division(a, b),
        };
        self.divisions.entry(operands).or_insert(results).clone()
    }

    /// `h % 10`, `h / 10 % 10` and `h / 1000` come out as digits of `h`, each a variable with bounds of its
    /// own. Unrelated quotients would leave the same solutions, among far more near misses.
    fn division_by(&mut self, a: &Polynomial, b: &BigInt) -> [Polynomial; 2] {
        let whole: Polynomial = a.terms().map(|(it, c)| (it.clone(), c / b)).collect();
        let mut rest = a.minus(&whole.scaled(b));
        if self.greatest_of(&rest).is_some_and(|greatest| greatest < *b) {
            return [whole, rest];
        }
        let (mut dividend, mut unit) = (std::mem::take(&mut rest), BigInt::from(1));
        let highest = dividend.terms().filter(|(it, _)| !it.is_empty()).max_by_key(|(_, c)| c);
        if let Some((x, c)) = highest.map(|(it, c)| (Polynomial::variable(it[0]), c.clone()))
            && let lower = dividend.minus(&x.scaled(&c))
            && b.is_multiple_of(&c)
            && self.greatest_of(&lower).is_some_and(|greatest| greatest < c)
        {
            (dividend, rest, unit) = (x, lower, c);
        }
        let divisor = b / &unit;
        let [quotient, remainder] =
            self.new_division(&dividend, &Polynomial::constant(divisor.clone()));
        let greatest = [self.greatest_of(&dividend).map(|it| it / &divisor), Some(&divisor - 1)];
        for (part, greatest) in [&quotient, &remainder].into_iter().zip(greatest) {
            self.greatest.extend(part.as_variable().zip(greatest));
        }
        let digits = quotient.scaled(&divisor).plus(&remainder);
        self.in_digits.extend(dividend.as_variable().map(|x| (x, digits)));
        [whole.plus(&quotient), rest.plus(&remainder.scaled(&unit))]
    }

    /// A variable for each. A divisor that varies is kept above 0.
    fn new_division(&mut self, a: &Polynomial, b: &Polynomial) -> [Polynomial; 2] {
        self.is_narrower |= b.degree() > 0;
        let (q, r) = self.preferred_value(a).div_rem(&self.preferred_value(b).max(1.into()));
        let [quotient, remainder] = [q, r].map(|preferred| self.added_variable(preferred));
        let product = self.product(b.clone(), quotient.clone());
        self.facts.push(Fact::equal(a, &product.plus(&remainder)));
        self.facts.push(Fact::at_least(&remainder, b).negated());
        [quotient, remainder]
    }

    fn expanded(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.variables().fold(polynomial.clone(), |sum, x| match self.in_digits.get(&x) {
            Some(digits) => {
                let change = deep(|| self.expanded(digits)).minus(&Polynomial::variable(x));
                sum.plus(&change.scaled(polynomial.coefficient(&[x])))
            }
            None => sum,
        })
    }

    /// Of a polynomial with no negative term, as that of every formula is.
    fn greatest_of(&self, polynomial: &Polynomial) -> Option<BigInt> {
        let term = |(monomial, c): &(Monomial, BigInt)| match monomial.first() {
            Some(x) => Some(c * self.greatest.get(x)?),
            None => Some(c.clone()),
        };
        polynomial.terms().map(term).sum()
    }

    /// A point that meets `facts` and every unsettled condition. Each case settles one for good.
    fn settle(&self, facts: Vec<Fact>, effort: &mut Effort) -> Result<IntegerPoint, Unsolved> {
        let point = integer_point(&facts, self.preferred.clone(), effort)?;
        let Some(broken) = self.unsettled.iter().find(|it| !it.holds_at(&point)) else {
            return Ok(point);
        };
        let mut failure = match broken {
            Unsettled::Product { .. } => Unsolved::GaveUp,
            _ => Unsolved::Impossible,
        };
        for case in broken.cases(&point, &self.preferred, effort)? {
            effort.spend(WORK_OF_A_POLYNOMIAL)?;
            match deep(|| self.settle([&facts[..], &case].concat(), effort)) {
                Ok(point) => return Ok(point),
                Err(Unsolved::GaveUp) => failure = Unsolved::GaveUp,
                Err(Unsolved::Impossible) => {}
            }
        }
        Err(failure)
    }
}

impl Unsettled {
    fn holds_at(&self, point: &IntegerPoint) -> bool {
        let at = |polynomial| value_at(polynomial, point);
        match self {
            Self::NonZero(own) => !at(own).is_zero(),
            Self::Difference { result, difference } => at(result) == at(difference).max(0.into()),
            Self::Product { result, factors: [a, b] } => at(result) == at(a) * at(b),
        }
    }

    /// Linear facts that each make it hold. Those for a product fix one factor, and are only guesses.
    fn cases(
        &self,
        point: &IntegerPoint,
        preferred: &IntegerPoint,
        effort: &mut Effort,
    ) -> Result<Vec<Vec<Fact>>, Unsolved> {
        let (result, factors) = match self {
            Self::NonZero(own) => {
                let above = Fact::at_least(own, &Polynomial::constant(1));
                return Ok(vec![vec![above], vec![Fact::natural(own.complement())]]);
            }
            Self::Difference { result, difference } => {
                let (whole, none) = (Fact::equal(result, difference), Fact::zero(result.clone()));
                return Ok(vec![vec![whole], vec![none]]);
            }
            Self::Product { result, factors } => (result, factors),
        };
        let wanted = value_at(result, point).abs();
        let roots =
            (2..=4).map(|degree| wanted.nth_root(degree)).flat_map(|it| [it.clone(), it + 1]);
        let small = (1..=SMALL_FACTORS).chain([0]).map(BigInt::from);
        let for_either = roots.chain(divisors(&wanted, effort)?).chain(small);
        let near = [point, preferred].map(|at| [0, 1].map(|it| (it, value_at(&factors[it], at))));
        let mut guesses = Vec::new();
        for guess in
            near.into_iter().flatten().chain(for_either.flat_map(|n| [(0, n.clone()), (1, n)]))
        {
            let is_a_twin = guess.0 == 1 && factors[0] == factors[1];
            guesses.extend((!is_a_twin && !guesses.contains(&guess)).then_some(guess));
        }
        let fixing = |(which, n): (usize, BigInt)| {
            let product = Fact::equal(result, &factors[1 - which].scaled(&n));
            vec![Fact::equal(&factors[which], &Polynomial::constant(n)), product]
        };
        Ok(guesses.into_iter().map(fixing).collect())
    }
}

/// The first few from 2 up to the square root.
fn divisors(n: &BigInt, effort: &mut Effort) -> Result<Vec<BigInt>, Unsolved> {
    let n = n.to_u64().unwrap_or(0);
    let greatest = n.isqrt().min(GREATEST_DIVISOR);
    effort.spend(greatest / 4)?;
    Ok((2..=greatest)
        .filter(|d| n.is_multiple_of(*d))
        .take(MOST_DIVISORS)
        .map(BigInt::from)
        .collect())
}
