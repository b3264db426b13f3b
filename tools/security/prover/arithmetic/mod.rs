//! Symbolic numbers. Figure 1 only ever compares them for equality; the rest of this folder is
//! for the arithmetic extension. A number is a polynomial in the attacker's choices.

mod inequalities;
mod naturals;
mod polynomial;

pub use polynomial::Polynomial;

use super::goal::{Goal, Query, Split};
use super::line::Line;
use super::symbols::{Meaning, Symbols, location};
use num_bigint::{BigInt, BigUint};
use whr_spec::{Expr, Location, Operator, Term};

/// `polynomial = 0`, or `polynomial ≥ 0`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Test {
    pub polynomial: Polynomial,
    is_equation: bool,
}

/// A test and its answer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    test: Test,
    answer: bool,
}

impl Test {
    pub fn equal(a: &Polynomial, b: &Polynomial) -> Self {
        Self { polynomial: a.minus(b), is_equation: true }
    }

    fn at_least(a: &Polynomial, b: &Polynomial) -> Self {
        Self { polynomial: a.minus(b), is_equation: false }
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        Self { polynomial: self.polynomial.rename(rename), ..*self }
    }

    pub fn is_nonlinear(&self) -> bool {
        self.polynomial.degree() > 1
    }

    /// Numbers near which the answer changes.
    pub fn hints(&self) -> Vec<BigUint> {
        self.polynomial.rough_roots().flat_map(|root| [root.clone(), root + 1u8]).collect()
    }
}

impl Fact {
    pub fn variables(&self) -> impl Iterator<Item = Location> {
        self.test.polynomial.variables()
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        Self { test: self.test.rename(rename), answer: self.answer }
    }
}

impl Symbols {
    pub fn number(&self, term: &Term) -> Option<Polynomial> {
        match (term.expr(), self.meaning(term)) {
            (Expr::Nat(n), _) => Some(Polynomial::constant(n.clone().into())),
            (Expr::Loc(symbol), Some(Meaning::Number)) => Some(Polynomial::variable(*symbol)),
            (_, Some(Meaning::Computed(polynomial))) => Some(polynomial.clone()),
            _ => None,
        }
    }

    /// A term for a polynomial that is known not to be negative. `None` stands for any number.
    fn term_for(&mut self, polynomial: Option<Polynomial>) -> Term {
        let Some(polynomial) = polynomial else { return Term::loc(self.add(Meaning::Number)) };
        polynomial.as_term().unwrap_or_else(|| Term::loc(self.add(Meaning::Computed(polynomial))))
    }

    /// The answer, if the facts leave only one.
    pub fn answer(&self, test: &Test) -> Option<bool> {
        let is_possible =
            |answer| inequalities::may_hold(&self.numbers, &Fact { test: test.clone(), answer });
        [false, true].into_iter().find(|answer| !is_possible(!answer))
    }

    /// Values for the numbers, free and computed, that are likely to meet the facts.
    pub fn hints(&self) -> Vec<BigUint> {
        let Some(solution) = inequalities::example(&self.numbers) else { return Vec::new() };
        let value =
            |variable: &Location| solution.get([*variable].as_slice()).cloned().unwrap_or_default();
        let evaluate = |polynomial: Polynomial| {
            let terms = polynomial
                .terms()
                .map(|(monomial, c)| c * monomial.iter().map(value).product::<BigInt>());
            terms.sum::<BigInt>().to_biguint()
        };
        let numbers =
            self.meanings.iter().filter_map(|(symbol, _)| self.number(&Term::loc(*symbol)));
        numbers.filter_map(evaluate).filter(|n| *n > BigUint::from(1u8)).collect()
    }

    /// `test` in terms of the numbers that are still free.
    fn expand(&self, test: &Test) -> Option<Test> {
        let polynomial = test.polynomial.variables().try_fold(
            test.polynomial.clone(),
            |polynomial, variable| match self.meanings.get(&variable) {
                Some(Meaning::Computed(value)) => polynomial.substitute(variable, value),
                _ => Some(polynomial),
            },
        )?;
        Some(Test { polynomial, ..*test })
    }
}

impl Goal {
    /// The answer, or the split that would give one.
    pub fn test(&self, line: &Line, test: Test) -> Result<bool, Split> {
        if let Some(answer) = self.symbols.answer(&test) {
            return Ok(answer);
        }
        let variables: Vec<Location> = test.polynomial.variables().collect();
        let is_involved =
            |value: &Term| location(value).is_some_and(|symbol| variables.contains(&symbol));
        self.decide_guards(line, |link| {
            is_involved(&link.values.left) || is_involved(&link.values.right)
        })?;
        Err(Split::Symbols(Query::Number(test)))
    }

    /// EArithmeticBeta, if `redex` is an operation on two numbers.
    pub fn calculate(&mut self, line: &Line, redex: &Term) -> Result<Option<Term>, Split> {
        let Expr::Arithmetic(operator, a, b) = redex.expr() else { return Ok(None) };
        let (Some(a), Some(b)) = (self.symbols.number(a), self.symbols.number(b)) else {
            return Ok(None);
        };
        Ok(Some(match operator {
            Operator::Add => self.symbols.term_for(a.plus(&b).if_small()),
            Operator::Multiply => self.symbols.term_for(a.times(&b)),
            Operator::Subtract if self.test(line, Test::at_least(&a, &b))? => {
                self.symbols.term_for(a.minus(&b).if_small())
            }
            Operator::Subtract => Term::nat(0u8),
            Operator::Equal => Term::boolean(self.test(line, Test::equal(&a, &b))?),
            Operator::Less => Term::boolean(!self.test(line, Test::at_least(&a, &b))?),
            Operator::Greater => Term::boolean(!self.test(line, Test::at_least(&b, &a))?),
        }))
    }

    /// `None` if the answer is impossible. An equation that can be solved for a symbol replaces it.
    pub fn assume_number(&mut self, test: &Test, answer: bool) -> Option<()> {
        let Some(test) = self.symbols.expand(test) else { return Some(()) };
        let known = self.symbols.answer(&test);
        if known == Some(!answer) {
            return None;
        }
        let solved = test.polynomial.solve().filter(|_| test.is_equation && answer);
        if solved.and_then(|(symbol, value)| self.eliminate(symbol, &value)).is_none()
            && known.is_none()
        {
            self.symbols.numbers.push(Fact { test, answer });
        }
        Some(())
    }

    /// Changes nothing, and gives `None`, if some polynomial would grow too big.
    fn eliminate(&mut self, symbol: Location, value: &Polynomial) -> Option<()> {
        let mut computed = vec![(symbol, value.clone())];
        for (other, meaning) in self.symbols.meanings.iter() {
            if let Meaning::Computed(polynomial) = meaning
                && polynomial.variables().any(|variable| variable == symbol)
            {
                computed.push((*other, polynomial.substitute(symbol, value)?));
            }
        }
        let mut facts = vec![Fact {
            test: Test { polynomial: value.clone(), is_equation: false },
            answer: true,
        }];
        for Fact { test, answer } in &self.symbols.numbers {
            facts.push(Fact {
                test: Test { polynomial: test.polynomial.substitute(symbol, value)?, ..*test },
                answer: *answer,
            });
        }
        facts.retain(|fact| {
            inequalities::may_hold(&[], &Fact { answer: !fact.answer, ..fact.clone() })
        });
        self.symbols.numbers = facts;
        for (symbol, polynomial) in computed {
            polynomial.as_term().inspect(|simple| self.replace(symbol, simple));
            self.symbols.meanings.insert(symbol, Meaning::Computed(polynomial));
        }
        Some(())
    }
}
