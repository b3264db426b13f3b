//! Operations on unknown numbers. A result that is no small polynomial gets a name, the same one for the
//! same operands.

use super::Prover;
use super::losses::{Loss, Played};
use crate::security::prover::arithmetic::{Algebra, entails, evidence};
use std::collections::BTreeSet;
use whr_kernel::{Fact, Goal, Library, Move, Operation, Polynomial, Refutation, Subgoal};
use whr_relations::Side;
use whr_spec::{Expr, LockSet, Term};

const LARGEST_MODULUS: u8 = 4;

fn is_natural(goal: &Goal, value: &Polynomial) -> bool {
    entails(&goal.numbers.facts, &Fact::natural(value.clone()))
}

impl Prover<'_> {
    /// A numeral or a symbol for `value`. `None` if that is not known to be natural.
    pub(super) fn term_for(&mut self, goal: Goal, value: Polynomial) -> Played<(Goal, Term)> {
        if let Some(term) = value.as_term() {
            return Ok((goal, term));
        }
        let why = evidence(&goal.numbers.facts, &Fact::natural(value.clone()))
            .ok_or_else(|| Loss::of(&goal))?;
        self.introduce(goal, Move::NameNumber(Box::new((value, why))))
    }

    /// Makes a move that brings in one symbol.
    fn introduce(&mut self, goal: Goal, by: Move) -> Played<(Goal, Term)> {
        let goal = self.advance(goal, by)?;
        let symbol = Term::loc(*goal.introduced.first().ok_or_else(|| Loss::of(&goal))?);
        Ok((goal, symbol))
    }

    fn known_result(
        &self,
        goal: &Goal,
        operation: Operation,
        operands: [&Term; 2],
    ) -> Option<Polynomial> {
        let operands =
            [goal.number(&self.game, operands[0])?, goal.number(&self.game, operands[1])?];
        let known = goal
            .numbers
            .results
            .iter()
            .find(|it| it.operation == operation && it.operands == operands);
        known.map(|it| it.value.clone()).filter(|it| is_natural(goal, it))
    }

    pub(super) fn calculate(
        &mut self,
        mut goal: Goal,
        side: Side,
        redex: &Term,
        (answer, why): (bool, Refutation),
        too_big: Option<Operation>,
    ) -> Played<Subgoal> {
        let mut named = None;
        if let (Some(operation), Expr::Arithmetic(_, a, b)) = (too_big, redex.expr()) {
            let by =
                Move::NameResult(operation, [a.clone(), b.clone()], Box::new(Refutation::Unneeded));
            let (next, result) = match self.known_result(&goal, operation, [a, b]) {
                Some(value) => self.term_for(goal, value)?,
                None => self.introduce(goal, by)?,
            };
            (goal, named) = (next, Some(result));
        }
        let goal = self.advance(goal, Move::AloneArithmetic(side, answer, named, Box::new(why)))?;
        Ok(Subgoal { goal, is_later: true })
    }

    /// What a product leaves when divided by a small number depends on what its factors leave.
    fn with_remainders(
        &mut self,
        mut goal: Goal,
        dividend: &Polynomial,
        divisor: &Term,
    ) -> Played<Goal> {
        let is_small = matches!(divisor.expr(), Expr::Nat(n) if (2u8.into()..=LARGEST_MODULUS.into()).contains(n));
        let products = dividend.terms().filter(|(it, _)| is_small && it.len() > 1);
        let factors = BTreeSet::from_iter(products.flat_map(|(it, _)| it).copied());
        for factor in factors.iter().filter(|_| factors.len() <= 2) {
            let factor = &Term::loc(*factor);
            if self.known_result(&goal, Operation::Quotient, [factor, divisor]).is_none() {
                let operands = [factor.clone(), divisor.clone()];
                goal = self.advance(
                    goal,
                    Move::NameResult(Operation::Quotient, operands, Box::new(Refutation::Unneeded)),
                )?;
            }
        }
        Ok(goal)
    }

    /// `why` is the evidence that the divisor is 0, or that it is not.
    pub(super) fn divide(
        &mut self,
        goal: Goal,
        side: Side,
        open: LockSet,
        redex: &Term,
        is_by_zero: bool,
        why: Refutation,
    ) -> Played<Subgoal> {
        let lost = Loss::of(&goal);
        let (_, operands) = Library::division_in(redex).ok_or_else(|| lost.clone())?;
        let [Some(a), Some(b)] = operands.map(|it| goal.number(&self.game, it)) else {
            return Err(lost);
        };
        let goal = if is_by_zero { goal } else { self.with_remainders(goal, &a, operands[1])? };
        let bounds = |goal: &Goal, quotient: &Polynomial| {
            let [first, second] = Fact::is_a_remainder(&a.minus(&b.times(quotient)?), &b);
            Some([evidence(&goal.numbers.facts, &first)?, evidence(&goal.numbers.facts, &second)?])
        };
        let known = || {
            let exact =
                a.quotient(&b).or_else(|| self.known_result(&goal, Operation::Quotient, operands));
            exact.or_else(|| a.long_division(&b).filter(|it| b.degree() > 0 && !it.is_zero()))
        };
        let ((goal, quotient), bounds) = if is_by_zero {
            ((goal, Term::nat(0u8)), [why, Refutation::Unneeded])
        } else if let Some((bounds, quotient)) = known()
            .filter(|it| is_natural(&goal, it))
            .and_then(|it| Some((bounds(&goal, &it)?, it)))
        {
            (self.term_for(goal, quotient)?, bounds)
        } else {
            let by =
                Move::NameResult(Operation::Quotient, operands.map(Term::clone), Box::new(why));
            (self.introduce(goal, by)?, [Refutation::Unneeded, Refutation::Unneeded])
        };
        let goal =
            self.advance(goal, Move::TakeDivision(side, open, quotient, Box::new(bounds)))?;
        Ok(Subgoal { goal, is_later: false })
    }
}
