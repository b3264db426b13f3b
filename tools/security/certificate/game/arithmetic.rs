//! Proofs by `lia`. It decides linear facts, and takes each product of unknowns for a new unknown.
//! So a goal is tried here in just that way, after whatever steps of its own it needs.

use super::script::{Argument, Tactic};
use crate::security::prover::arithmetic::{Fact, Monomial, Polynomial, Test, may_hold};
use std::collections::BTreeSet;
use whr_spec::Location;

const MOST_MULTIPLES: usize = 32;
const MOST_VALUES: u8 = 16;
const MOST_SPLITS: usize = 2;

pub fn at_least(a: &Polynomial, b: &Polynomial) -> Fact {
    Test::at_least(a, b).answered(true)
}

pub fn equal(a: &Polynomial, b: &Polynomial) -> Fact {
    Test::equal(a, b).answered(true)
}

pub fn natural(a: &Polynomial) -> Fact {
    at_least(a, &Polynomial::default())
}

/// Tactics that show all the `goals` from the `known` facts, given that each variable is natural.
pub fn prove(known: &[Fact], goals: &[Fact]) -> Option<Vec<Tactic>> {
    splitting(MOST_SPLITS, known, goals)
}

/// With `x < 2`, the product `x * y` is `0` or `y`, and both are linear. So if need be, this many
/// small factors are tried value by value.
fn splitting(splits: usize, known: &[Fact], goals: &[Fact]) -> Option<Vec<Tactic>> {
    if let Some(proof) = directly(known, goals) {
        return Some(proof);
    }
    let splits_left = splits.checked_sub(1)?;
    let mut problem = Problem { known: known.to_vec(), goals: goals.to_vec(), steps: Vec::new() };
    problem.substitute()?;
    let factors = BTreeSet::from_iter(problem.products().into_iter().flatten());
    let constant = |n: u8| Polynomial::constant(n.into());
    let is_small =
        |it: &Polynomial| directly(known, &[at_least(&constant(MOST_VALUES), it)]).is_some();
    let factor = factors.into_iter().map(Polynomial::variable).find(is_small)?;
    let (mut known, mut steps) = (known.to_vec(), Vec::new());
    for value in 0..=MOST_VALUES {
        let case = equal(&factor, &constant(value));
        let proof =
            splitting(splits_left, &[&known[..], std::slice::from_ref(&case)].concat(), goals)?;
        let split = Tactic::Run("split_zero", vec![Argument::Number(case.test.polynomial.clone())]);
        steps.extend([split, Tactic::Focus(1, proof)]);
        known.push(case.negated());
        if let Some(rest) = directly(&known, goals) {
            return Some([steps, rest].concat());
        }
    }
    None
}

/// Whether `lia` needs no help: the goal is known, or follows with no regard to any product.
pub fn is_linear(known: &[Fact], goal: &Fact) -> bool {
    let linear = || Vec::from_iter(known.iter().filter(|it| !it.test.is_nonlinear()).cloned());
    known.contains(goal)
        || !goal.test.is_nonlinear()
            && (is_natural_by_form(goal) || !may_hold(&linear(), &goal.negated()))
}

fn directly(known: &[Fact], goals: &[Fact]) -> Option<Vec<Tactic>> {
    if goals.iter().all(|goal| is_linear(known, goal)) {
        return Some(vec![Tactic::Run("lia", Vec::new())]);
    }
    let mut problem = Problem { known: known.to_vec(), goals: goals.to_vec(), steps: Vec::new() };
    if !problem.is_solved() {
        problem.substitute()?;
    }
    if !problem.is_solved() {
        problem.multiply();
        problem.is_solved().then_some(())?;
    }
    let products = problem.products().into_iter().map(as_polynomial);
    let signs = products.map(|it| Tactic::Run("product_is_natural", vec![Argument::Number(it)]));
    let signs = Vec::from_iter(signs);
    Some([problem.steps, signs, vec![Tactic::Run("lia", Vec::new())]].concat())
}

/// Whether the goal says only that a sum of products of naturals is one.
pub fn is_natural_by_form(goal: &Fact) -> bool {
    let mut coefficients = goal.test.polynomial.terms().map(|(_, coefficient)| coefficient);
    goal.answer && !goal.test.is_equation && coefficients.all(|it| *it > 0.into())
}

fn as_polynomial(monomial: Monomial) -> Polynomial {
    Polynomial::from_iter([(monomial, 1.into())])
}

struct Problem {
    known: Vec<Fact>,
    goals: Vec<Fact>,
    steps: Vec<Tactic>,
}

impl Problem {
    fn products(&self) -> BTreeSet<Monomial> {
        let all = self.known.iter().chain(&self.goals);
        let monomials = all.flat_map(|fact| fact.test.polynomial.terms()).map(|(it, _)| it);
        monomials.filter(|monomial| monomial.len() > 1).cloned().collect()
    }

    fn is_solved(&self) -> bool {
        let products = Vec::from_iter(self.products());
        let unknown = |monomial: &Monomial| match products.binary_search(monomial) {
            Ok(index) => vec![Location::new(u32::MAX - index as u32)],
            Err(_) => monomial.clone(),
        };
        let linear = |fact: &Fact| {
            let terms = fact.test.polynomial.terms();
            fact.about(terms.map(|(monomial, times)| (unknown(monomial), times.clone())).collect())
        };
        let known = Vec::from_iter(self.known.iter().map(linear));
        self.goals.iter().all(|goal| !may_hold(&known, &linear(goal).negated()))
    }

    /// Uses up each equation that can be solved for a variable.
    fn substitute(&mut self) -> Option<()> {
        let solution = |fact: &Fact| {
            (fact.test.is_equation && fact.answer).then(|| fact.test.polynomial.solve())?
        };
        while let Some((variable, value)) = self.known.iter().find_map(solution) {
            for fact in self.known.iter_mut().chain(&mut self.goals) {
                *fact = fact.about(fact.test.polynomial.substitute(variable, &value)?);
            }
            self.known.push(natural(&value));
            let equation = [Polynomial::variable(variable), value].map(Argument::Number);
            self.steps.push(Tactic::Run("put", equation.into()));
        }
        Some(())
    }

    /// Multiplies facts by variables, where that says something of a product and brings in no other.
    fn multiply(&mut self) {
        let products = self.products();
        let factors = BTreeSet::from_iter(products.iter().flatten().copied());
        let mut multiples = Vec::new();
        for fact in &self.known {
            let (fact, tactic) = match (fact.test.is_equation, fact.answer) {
                (true, false) => continue,
                (true, true) => (fact.clone(), "multiply_equation"),
                (false, true) => (fact.clone(), "multiply_bound"),
                (false, false) => (natural(&fact.test.polynomial.complement()), "multiply_bound"),
            };
            for factor in factors.iter().copied().map(Polynomial::variable) {
                let Some(multiple) = fact.test.polynomial.times(&factor) else { continue };
                let is_known = |(it, _): (&Monomial, _)| it.len() < 2 || products.contains(it);
                if multiple.degree() > 1
                    && multiple.terms().all(is_known)
                    && multiples.len() < MOST_MULTIPLES
                {
                    multiples.push(fact.about(multiple));
                    let operands = [factor, fact.test.polynomial.clone()].map(Argument::Number);
                    self.steps.push(Tactic::Run(tactic, operands.into()));
                }
            }
        }
        self.known.extend(multiples);
    }
}
