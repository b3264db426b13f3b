//! Symbolic numbers. A number is a polynomial in the attacker's choices.

use super::attackers::Attackers;
use super::questions::{Query, Split};
use super::symbols::{Definition, Meaning, Operation, Symbols, location};
use crate::security::prover::arithmetic::{Fact, Polynomial, Test, example, may_hold};
use num_bigint::{BigInt, BigUint};
use whr_relations::Sides;
use whr_spec::{Expr, Location, Operator, Term};

const MOST_DEFINITIONS: usize = 128;

impl Symbols {
    pub fn number(&self, term: &Term) -> Option<Polynomial> {
        match (term.expr(), self.meaning(term)) {
            (Expr::Nat(n), _) => Some(Polynomial::constant(n.clone().into())),
            (Expr::Loc(symbol), Some(Meaning::Number)) => Some(Polynomial::variable(*symbol)),
            (_, Some(Meaning::Computed(polynomial))) => Some(polynomial.clone()),
            _ => None,
        }
    }

    /// Whether the two are numbers, and equal whatever the facts.
    pub fn are_one_number(&self, values: Sides<&Term>) -> bool {
        self.number(values.left).is_some_and(|n| Some(n) == self.number(values.right))
    }

    /// The answer, if the facts leave only one.
    pub fn answer(&self, test: &Test) -> Option<bool> {
        [false, true].into_iter().find(|answer| self.entails(&test.clone().answered(*answer)))
    }

    pub fn entails(&self, fact: &Fact) -> bool {
        !may_hold(&self.facts, &fact.negated())
    }

    /// The answer, or the split that would give one.
    pub fn test(&self, attackers: &Attackers, test: Test) -> Result<bool, Split> {
        if let Some(answer) = self.answer(&test) {
            return Ok(answer);
        }
        self.decide_guards_in(&[&test.polynomial], attackers)?;
        Err(Split::Symbols(Query::Number(test)))
    }

    pub fn decide_guards_in(
        &self,
        numbers: &[&Polynomial],
        attackers: &Attackers,
    ) -> Result<(), Split> {
        let mut variables = Vec::from_iter(numbers.iter().flat_map(|number| number.variables()));
        variables.sort_unstable();
        let is_involved =
            |value: &Term| location(value).is_some_and(|x| variables.binary_search(&x).is_ok());
        self.decide_guards(attackers, |link| {
            is_involved(&link.values.left) || is_involved(&link.values.right)
        })
    }

    /// `⟦⊕⟧(a, b)`
    pub fn calculate(
        &mut self,
        attackers: &Attackers,
        operator: Operator,
        a: Polynomial,
        b: Polynomial,
    ) -> Result<Term, Split> {
        let (operation, exact) = match operator {
            Operator::Add => (Operation::Sum, a.plus(&b).if_small()),
            Operator::Multiply => (Operation::Product, a.times(&b)),
            Operator::Subtract if self.test(attackers, Test::at_least(&a, &b))? => {
                (Operation::Difference, a.minus(&b).if_small())
            }
            Operator::Subtract => return Ok(Term::nat(0u8)),
            Operator::Equal => return self.test(attackers, Test::equal(&a, &b)).map(Term::boolean),
            Operator::Less => return self.is_below(attackers, &a, &b),
            Operator::Greater => return self.is_below(attackers, &b, &a),
        };
        let value = match exact {
            Some(value) => value,
            None => self.define(attackers, operation, [a, b])?,
        };
        Ok(self.term_for(value))
    }

    fn is_below(
        &self,
        attackers: &Attackers,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Result<Term, Split> {
        Ok(Term::boolean(!self.test(attackers, Test::at_least(a, b))?))
    }

    /// `a / b` and `a % b`, where `a / 0 = 0` and `a % 0 = a`.
    pub fn divide(
        &mut self,
        attackers: &Attackers,
        a: Polynomial,
        b: Polynomial,
    ) -> Result<Option<[Term; 2]>, Split> {
        let zero = Polynomial::default();
        if self.test(attackers, Test::equal(&b, &zero))? {
            return Ok(Some([Term::nat(0u8), self.term_for(a)]));
        }
        let quotient = match a.quotient(&b) {
            Some(quotient) => quotient,
            None => self.define(attackers, Operation::Quotient, [a.clone(), b.clone()])?,
        };
        let Some(remainder) = b.times(&quotient).map(|product| a.minus(&product)) else {
            return Ok(None);
        };
        let in_range = [
            Test::at_least(&remainder, &zero).answered(true),
            Test::at_least(&remainder, &b).answered(false),
        ];
        for fact in in_range {
            if !self.entails(&fact) {
                self.facts.push(fact);
            }
        }
        Ok(Some([self.term_for(quotient), self.term_for(remainder)]))
    }

    /// A name for the result of an operation: the same name each time.
    fn define(
        &mut self,
        attackers: &Attackers,
        operation: Operation,
        operands: [Polynomial; 2],
    ) -> Result<Polynomial, Split> {
        self.decide_guards_in(&[&operands[0], &operands[1]], attackers)?;
        let is_same =
            |known: &&Definition| known.operation == operation && known.operands == operands;
        if let Some(known) = self.definitions.iter().find(is_same) {
            return Ok(known.value.clone());
        }
        let value = Polynomial::variable(self.add(Meaning::Number));
        if self.definitions.len() < MOST_DEFINITIONS {
            self.definitions.push(Definition { operation, operands, value: value.clone() });
        }
        Ok(value)
    }

    /// A term for a polynomial that is known not to be negative.
    fn term_for(&mut self, polynomial: Polynomial) -> Term {
        polynomial.as_term().unwrap_or_else(|| Term::loc(self.add(Meaning::Computed(polynomial))))
    }

    /// `None` if the answer is impossible. An equation that can be solved for a symbol makes it a
    /// computed one. Those that are now a numeral or another symbol are returned, to be replaced.
    pub fn assume_number(&mut self, test: &Test, answer: bool) -> Option<Vec<(Location, Term)>> {
        let (mut pending, mut simple) = (vec![test.clone().answered(answer)], Vec::new());
        while let Some(fact) = pending.pop() {
            let Some(fact) = self.in_free_numbers(&fact) else { continue };
            let known = self.answer(&fact.test);
            if known == Some(!fact.answer) {
                return None;
            }
            let fact = if known.is_none() { self.sharpened(fact) } else { fact };
            let solved = (fact.test.is_equation && fact.answer)
                .then(|| fact.test.polynomial.primitive().solve());
            match solved.flatten().and_then(|(symbol, value)| self.eliminate(symbol, &value)) {
                Some(changed) => simple.extend(changed),
                None if known.is_none() => self.add_fact(fact),
                None => {}
            }
            pending.extend(self.take_congruence());
        }
        let as_term = |symbol| Some((symbol, self.number(&Term::loc(symbol))?.as_term()?));
        Some(simple.into_iter().filter_map(as_term).collect())
    }

    /// The fact in its most useful form. Where `i ≤ n` is known, `i ≥ n` is `i = n`, which can replace
    /// a symbol; and `i ≠ n` is `i < n`, which can replace a weaker bound.
    fn sharpened(&self, fact: Fact) -> Fact {
        let (zero, own) = (Polynomial::default(), &fact.test.polynomial);
        let is_natural = |p: &Polynomial| self.entails(&Test::at_least(p, &zero).answered(true));
        let bound = match fact.as_bound() {
            Some(bound) => bound,
            None if fact.answer || fact.test.is_nonlinear() => return fact,
            None if is_natural(own) => zero.minus(own).complement(),
            None if is_natural(&zero.minus(own)) => own.complement(),
            None => return fact,
        };
        let is_tight = is_natural(&zero.minus(&bound));
        Test { polynomial: bound, is_equation: is_tight }.answered(true)
    }

    /// Adds a fact that is news. A bound replaces those that differ from it only in their constant.
    fn add_fact(&mut self, fact: Fact) {
        if let Some(bound) = fact.as_bound() {
            let is_weaker = |old: Polynomial| {
                old.minus(&bound).as_term().is_some_and(|by| matches!(by.expr(), Expr::Nat(_)))
            };
            self.facts.retain(|old| !old.as_bound().is_some_and(is_weaker));
        }
        self.facts.push(fact);
    }

    /// Two definitions whose operands have become equal say that their values are.
    fn take_congruence(&mut self) -> Option<Fact> {
        self.definitions.sort();
        self.definitions.dedup();
        let index = self.definitions.windows(2).position(|pair| {
            pair[0].operation == pair[1].operation && pair[0].operands == pair[1].operands
        })?;
        let twin = self.definitions.remove(index + 1);
        Some(Test::equal(&self.definitions[index].value, &twin.value).answered(true))
    }

    /// `fact`, with no computed number in it.
    fn in_free_numbers(&self, fact: &Fact) -> Option<Fact> {
        let value_of = |variable| match self.meanings.get(&variable) {
            Some(Meaning::Computed(value)) => Some(value.clone()),
            _ => Some(Polynomial::variable(variable)),
        };
        Some(fact.about(fact.test.polynomial.evaluate(&value_of)?))
    }

    /// The symbols whose meaning this changes. It changes nothing, and gives `None`, if some
    /// polynomial would grow too big.
    fn eliminate(&mut self, symbol: Location, value: &Polynomial) -> Option<Vec<Location>> {
        let substitute = |polynomial: &Polynomial| polynomial.substitute(symbol, value);
        let mut computed = vec![(symbol, value.clone())];
        for (other, meaning) in self.meanings.iter() {
            if let Meaning::Computed(polynomial) = meaning
                && polynomial.variables().any(|variable| variable == symbol)
            {
                computed.push((*other, substitute(polynomial)?));
            }
        }
        let mut facts = vec![Test::at_least(value, &Polynomial::default()).answered(true)];
        for fact in &self.facts {
            facts.push(fact.about(substitute(&fact.test.polynomial)?));
        }
        facts.retain(|fact| self.facts.contains(fact) || may_hold(&[], &fact.negated()));
        self.facts = facts;
        self.definitions =
            self.definitions.iter().filter_map(|known| known.map(substitute)).collect();
        let changed = computed.iter().map(|(symbol, _)| *symbol).collect();
        for (symbol, polynomial) in computed {
            self.meanings.insert(symbol, Meaning::Computed(polynomial));
        }
        Some(changed)
    }

    /// Values for the numbers, free and computed, that are likely to meet the facts.
    pub fn hints(&self) -> Vec<BigUint> {
        let Some(solution) = example(&self.facts) else { return Vec::new() };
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
}
