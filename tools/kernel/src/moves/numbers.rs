//! Arithmetic: `Moves/Numbers.v`. A side condition on numbers comes with its evidence.

use super::*;
use rustc_hash::FxHashMap;

/// What decides `a ⊕ b`: a fact to be tested, and the operation that gives the result if it holds.
/// Where there is none, the result is the answer. Where the test fails, a difference is 0.
pub fn calculation(
    operator: Operator,
    [a, b]: &[Polynomial; 2],
) -> (Option<Fact>, Option<Operation>) {
    match operator {
        Operator::Add => (None, Some(Operation::Sum)),
        Operator::Multiply => (None, Some(Operation::Product)),
        Operator::Subtract => (Some(Fact::at_least(a, b)), Some(Operation::Difference)),
        Operator::Equal => (Some(Fact::equal(a, b)), None),
        Operator::Less => (Some(Fact::at_least(a, b).negated()), None),
        Operator::Greater => (Some(Fact::at_least(b, a).negated()), None),
    }
}

/// What must be shown for this answer to the test. A difference is 0 where `a ≤ b` too, so that needs no split.
pub fn ground_for(operator: Operator, operands: &[Polynomial; 2], answer: bool) -> Option<Fact> {
    match (operator, answer) {
        (Operator::Subtract, false) => Some(Fact::at_least(&operands[1], &operands[0])),
        _ => calculation(operator, operands).0.map(|test| test.answered(answer)),
    }
}

impl Operation {
    /// The result as a polynomial, if it is one and is small. For a difference, `a ≥ b` must hold.
    pub fn exactly(self, [a, b]: &[Polynomial; 2]) -> Option<Polynomial> {
        match self {
            Self::Sum => a.plus(b).if_small(),
            Self::Difference => a.minus(b).if_small(),
            Self::Product => a.times(b),
            Self::Quotient => None,
        }
    }
}

impl Fact {
    /// `0 ≤ r < b`
    pub fn is_a_remainder(r: &Polynomial, b: &Polynomial) -> [Self; 2] {
        [Self::natural(r.clone()), Self::at_least(r, b).negated()]
    }
}

impl Game<'_> {
    fn numbers_in(&self, goal: &Goal, [a, b]: [&Term; 2]) -> Met<[Polynomial; 2]> {
        let number = |term| goal.number(self, term).ok_or(Unmet("numbers"));
        Ok([number(a)?, number(b)?])
    }

    /// ```text
    /// P ⊢ c     ¬P ⊢ c
    /// ──────────────── split_number
    ///        c
    /// ```
    pub(super) fn split_number(&self, goal: Goal, test: &Fact) -> Premises {
        goal.has_numbers(self, test.polynomial.variables())?;
        let given = |mut goal: Goal, answer| {
            goal.numbers_mut().facts.push(test.answered(answer));
            now(goal)
        };
        Ok(vec![given(goal.clone(), true), given(goal, false)])
    }

    /// ```text
    /// no numbers meet the facts                 P follows     P ⊢ c
    /// ───────────────────────── impossible      ─────────────────── infer
    ///             c                                      c
    /// ```
    pub(super) fn impossible(&self, goal: &Goal, evidence: &Refutation) -> Premises {
        axiom(goal.numbers.are_refuted_by(evidence).is_ok(), "evidence of a contradiction")
    }

    pub(super) fn infer(&self, mut goal: Goal, fact: &Fact, evidence: &Refutation) -> Premises {
        goal.has_numbers(self, fact.polynomial.variables())?;
        goal.numbers.show(fact, evidence)?;
        goal.numbers_mut().facts.push(fact.clone());
        Ok(vec![now(goal)])
    }

    /// ```text
    /// p ≥ 0     ∀x. x names p ⊢ c                 x = p     x names p ⊢ c
    /// ─────────────────────────── name_number     ─────────────────────── solve_for
    ///              c                                         c
    /// ```
    pub(super) fn name_number(&self, mut goal: Goal, (value, why): &Shown) -> Premises {
        goal.has_numbers(self, value.variables())?;
        goal.numbers.show(&Fact::natural(value.clone()), why)?;
        goal.term_for(self, value.clone());
        Ok(vec![now(goal)])
    }

    pub(super) fn solve_for(&self, mut goal: Goal, x: Location, (value, why): &Shown) -> Premises {
        goal.has_numbers(self, value.variables().chain([x]))?;
        goal.numbers.show(&Fact::equal(&Polynomial::variable(x), value), why)?;
        goal.numbers_mut().solve_for(x, value)?;
        Ok(vec![now(goal)])
    }

    /// ```text
    /// x = n     [n/x](Φ ⊢ c)
    /// ────────────────────── equate, for any number of symbols at once
    ///         Φ ⊢ c
    /// ```
    pub(super) fn equate(&self, mut goal: Goal, all: &[(Location, Term, Refutation)]) -> Premises {
        let mut values = FxHashMap::default();
        for (symbol, value, evidence) in all {
            goal.has(self, value.highest_location())?;
            let [a, b] = self.numbers_in(&goal, [&Term::loc(*symbol), value])?;
            goal.numbers.show(&Fact::equal(&a, &b), evidence)?;
            values.insert(*symbol, value.clone());
        }
        let lowest = all.iter().map(|(symbol, ..)| *symbol).min().ok_or(Unmet("an equation"))?;
        goal.replace(lowest, &|symbol| values.get(&symbol).cloned());
        Ok(vec![now(goal)])
    }

    /// ```text
    /// ∀r. r = a ⊕ b ⊢ c               b ≠ 0     ∀q. q = a / b, 0 ≤ a − b·q < b ⊢ c
    /// ───────────────── name_result   ──────────────────────────────────────────── name_result
    ///         c                                            c
    /// ```
    pub(super) fn name_result(
        &self,
        mut goal: Goal,
        operation: Operation,
        operands: &[Term; 2],
        evidence: &Refutation,
    ) -> Premises {
        goal.has(self, operands.iter().filter_map(Term::highest_location))?;
        let operands = self.numbers_in(&goal, operands.each_ref())?;
        let value = Polynomial::variable(goal.fresh(self, Kind::Number));
        if let (Operation::Quotient, [a, b]) = (operation, &operands) {
            goal.numbers.show(&Fact::zero(b.clone()).negated(), evidence)?;
            let remainder = a.minus(&b.times(&value).ok_or(Unmet("a small divisor"))?);
            goal.numbers_mut().facts.extend(Fact::is_a_remainder(&remainder, b));
        }
        goal.numbers_mut().results.push(NamedResult { operation, operands, value });
        Ok(vec![now(goal)])
    }

    /// ```text
    /// r = a ⊕ b     r' = a ⊕ b     r = r' ⊢ c
    /// ─────────────────────────────────────── same_result
    ///                    c
    /// ```
    pub(super) fn same_result(&self, mut goal: Goal, [a, b]: &[NamedResult; 2]) -> Premises {
        require([a, b].iter().all(|it| goal.numbers.results.contains(it)), "named results")?;
        require((a.operation, &a.operands) == (b.operation, &b.operands), "one calculation")?;
        goal.numbers_mut().facts.push(Fact::equal(&a.value, &b.value));
        Ok(vec![now(goal)])
    }

    /// ```text
    /// ⟦⊕⟧(a, b) = r     ▷ K[r]
    /// ──────────────────────── alone_arithmetic
    ///         K[a ⊕ b]
    /// ```
    pub(super) fn alone_arithmetic(
        &self,
        mut goal: Goal,
        side: Side,
        answer: bool,
        named: Option<&Term>,
        evidence: &Refutation,
    ) -> Premises {
        let stand = goal.stand()?;
        let redex = stand.redex(self, side)?;
        let Expr::Arithmetic(operator, a, b) = redex.term.expr() else {
            return Err(Unmet("an operation on numbers"));
        };
        let operands = self.numbers_in(&goal, [a, b])?;
        let (test, operation) = calculation(*operator, &operands);
        let holds = answer || test.is_none();
        if let Some(fact) = ground_for(*operator, &operands, answer) {
            goal.numbers.show(&fact, evidence)?;
        }
        let result = match (operation, named) {
            (None, _) => Term::boolean(answer),
            (Some(_), _) if !holds => Term::nat(0u8),
            (Some(operation), None) => {
                goal.term_for(self, operation.exactly(&operands).ok_or(Unmet("a small result"))?)
            }
            (Some(operation), Some(named)) => {
                let [value, _] = self.numbers_in(&goal, [named; 2])?;
                let result = NamedResult { operation, operands, value };
                require(goal.numbers.results.contains(&result), "a named result")?;
                named.clone()
            }
        };
        Ok(vec![later(goal.claiming(stand.with_term(side, redex.plug(result))))])
    }

    /// The library's division is silent, and ends (`Moves/Divide.v`). So its steps are taken as one,
    /// in any branch of a `when`, as by `ahead`.
    /// ```text
    /// b = q = 0, or 0 ≤ a − b·q < b     K[q]          the same     K[a − b·q]
    /// ──────────────────────────────────────          ─────────────────────── take_division
    ///                K[a / b]                                 K[a % b]
    /// ```
    pub(super) fn take_division(
        &self,
        mut goal: Goal,
        side: Side,
        open: LockSet,
        quotient: &Term,
        evidence: &[Refutation; 2],
    ) -> Premises {
        let stand = goal.unchosen()?;
        require(self.reading.is_corrected(), "a reading in which the library divides")?;
        goal.has(self, quotient.highest_location())?;
        let redex = stand.redex_under(self, side, open)?;
        let (library, operands) = Library::division_in(redex.term).ok_or(Unmet("a division"))?;
        let ([a, b], [q, _]) =
            (self.numbers_in(&goal, operands)?, self.numbers_in(&goal, [quotient; 2])?);
        let remainder = a.minus(&b.times(&q).ok_or(Unmet("a small quotient"))?);
        if !q.is_zero() || goal.numbers.show(&Fact::zero(b.clone()), &evidence[0]).is_err() {
            let bounds = Fact::is_a_remainder(&remainder, &b);
            bounds.iter().zip(evidence).try_for_each(|(fact, why)| goal.numbers.show(fact, why))?;
        }
        let result = match library {
            Library::Remainder => goal.term_for(self, remainder),
            _ => quotient.clone(),
        };
        Ok(vec![now(goal.claiming(stand.with_term(side, redex.plug(result))))])
    }
}
