//! What one run does next: Figure 2's step, with the symbols that it gets stuck on looked into.

use super::questions::{Asking, Query, Split};
use crate::security::prover::arithmetic::{Algebra, evidence};
use whr_kernel::{
    Assertion, Fact, Game, Goal, Kind, Library, Operation, Polynomial, Refutation, Writing,
    calculation, ground_for,
};
use whr_relations::Side;
use whr_semantics::{Action, Observation, Redex};
use whr_spec::{Expr, Layout, LockSet, Operator, Policy, Printed, Shape, Term, Type};

#[derive(Clone)]
pub struct Focus<'t> {
    pub redex: Redex<'t>,
    pub next: Next,
}

#[derive(Clone)]
pub enum Next {
    Value,
    Stuck,
    /// No rule of the kernel's applies, as to a location that the world lacks.
    Undefined,
    /// A step of Figure 2 that uses neither the state nor a symbol: its result, and what it shows.
    Become(Term, Observation),
    /// An operation on numbers that Figure 2 cannot work out, or should not: the answer to its test
    /// with the evidence, and the operation again if its result is too big to write out.
    Calculate(bool, Refutation, Option<Operation>),
    /// A division: the evidence that the divisor is 0, or else that it is not.
    Divide(bool, Refutation),
    Read {
        cell: Term,
        ty: Type,
    },
    Write(Writing),
    /// Code that the game does not look into, with the type and the pc at which it is in Figure 9.
    Opaque(Option<(Type, Policy)>),
}

impl Focus<'_> {
    /// Whether the attacker's extra locks cannot send the step elsewhere.
    pub fn is_stable(&self, base: LockSet) -> bool {
        self.redex.locks.tested.is_subset(base)
    }

    /// The policy of what the step shows, or the least that opaque code may.
    pub fn policy<'p>(&'p self, game: &Game<'p>) -> Option<&'p Policy> {
        match &self.next {
            Next::Become(_, observation) => observation.policy(game.signature),
            Next::Write(write) => Some(write.ty.policy()),
            Next::Opaque(Some((_, pc))) => Some(pc),
            _ => None,
        }
    }

    /// Whether the defender can gain nothing by waiting to take this step by C_Par.
    pub fn is_free(&self, game: &Game<'_>, goal: &Goal, base: LockSet) -> Result<bool, Split> {
        // Whether being related at `ty` says more of two values than Figure 9 says of each.
        let says_something = |ty: &Type| Ok(*ty.shape() != Shape::Unit && goal.sees(ty.policy())?);
        Ok(match &self.next {
            Next::Value | Next::Opaque(None) => false,
            Next::Become(..) if self.redex.axiom_tests_a_lock(game.reading) => {
                let extra = self.redex.locks.tested.difference(base).iter();
                let mut policies = extra.map(|lock| game.signature.lock_policy(lock));
                !policies.try_fold(false, |is_seen, policy| Ok(is_seen || goal.sees(policy)?))?
            }
            Next::Read { ty, .. } => {
                !says_something(ty)? && !game.reading.is_printed(Printed::StateTyping)
            }
            Next::Write(write) => write.cell.is_some(),
            Next::Opaque(Some((ty, pc))) => !goal.sees(pc)? && !says_something(ty)?,
            _ => true,
        })
    }
}

/// What `term`, which is one run's in `goal`, does with these locks open.
pub fn focus<'t>(
    game: &Game<'_>,
    goal: &Goal,
    side: Side,
    term: &'t Term,
    open: LockSet,
) -> Result<Focus<'t>, Split> {
    let redex = Redex::find(game.reading, term, open);
    let next = if game.is_stuck(term, &redex) {
        Next::Stuck
    } else if let Some(next) = opaque(game, goal, side, redex.term) {
        next
    } else if let Some(next) = on_numbers(game, goal, &redex)? {
        next
    } else {
        match redex.action() {
            Some(Action::Become(result, observation)) => {
                Next::Become(result.clone(), observation.clone())
            }
            Some(Action::Read(cell)) => {
                let cell = Term::loc(*cell);
                goal.contents(game, side, &cell)
                    .map_or(Next::Undefined, |ty| Next::Read { cell, ty })
            }
            Some(_) => game.writing(goal, side, &redex).map_or(Next::Undefined, Next::Write),
            None if game.reading.is_value(term) => Next::Value,
            None => look_into(game, goal, redex.term)?,
        }
    };
    Ok(Focus { redex, next })
}

fn opaque(game: &Game<'_>, goal: &Goal, side: Side, redex: &Term) -> Option<Next> {
    let formed = if let Some((number, _)) = game.part_in(redex) {
        Some((game.parts[number].derivation.ty.clone(), game.parts[number].pc.clone()))
    } else if let Some(call) = game.call_in(redex) {
        match goal.shape_of(side, &call.function).map(|shape| game.layout(shape)) {
            Some(Layout::Arrow(arrow)) => Some((arrow.result, arrow.pc)),
            _ => None,
        }
    } else {
        game.as_symbol(Kind::Running, redex)?;
        goal.facts.iter().find_map(|fact| match fact {
            Assertion::Term(own, ty, pc, it) if *own == side && it == redex => {
                Some((ty.clone(), pc.clone()))
            }
            _ => None,
        })
    };
    Some(Next::Opaque(formed))
}

fn on_numbers(game: &Game<'_>, goal: &Goal, redex: &Redex<'_>) -> Result<Option<Next>, Split> {
    let numbers = |a, b| Some([goal.number(game, a)?, goal.number(game, b)?]);
    let most = Polynomial::MOST_PRODUCT_BITS;
    let is_huge = |result: &Term| matches!(result.expr(), Expr::Nat(n) if n.bits() > most);
    match (redex.term.expr(), redex.action()) {
        (Expr::Arithmetic(..), Some(Action::Become(result, _))) if !is_huge(result) => Ok(None),
        (Expr::Arithmetic(operator, a, b), _) => {
            let Some(operands) = numbers(a, b) else { return Ok(None) };
            let (test, operation) = calculation(*operator, &operands);
            let (answer, evidence) = match test {
                None => (true, Refutation::Unneeded),
                // `a ≥ b` is played first, which in most loops is the way out.
                Some(test) if matches!(operator, Operator::Less | Operator::Greater) => {
                    goal.test(&test.negated()).map(|(answer, evidence)| (!answer, evidence))?
                }
                Some(test)
                    if *operator == Operator::Subtract
                        && !test.is_plain()
                        && let Some(ground) = ground_for(*operator, &operands, false)
                        && let Some(why) = evidence(&goal.numbers.facts, &ground) =>
                {
                    (false, why)
                }
                Some(test) => goal.test(&test)?,
            };
            let too_big = operation.filter(|it| answer && it.exactly(&operands).is_none());
            if too_big.is_some() {
                goal.decide_guards_in(&operands)?;
            }
            Ok(Some(Next::Calculate(answer, evidence, too_big)))
        }
        _ => {
            let division = Library::division_in(redex.term).filter(|_| game.reading.is_corrected());
            let Some([a, b]) = division.and_then(|(_, [a, b])| numbers(a, b)) else {
                return Ok(None);
            };
            let (is_by_zero, evidence) = goal.test(&Fact::zero(b.clone()))?;
            if !is_by_zero && a.quotient(&b).is_none() {
                goal.decide_guards_in([&a, &b])?;
            }
            Ok(Some(Next::Divide(is_by_zero, evidence)))
        }
    }
}

/// No rule applies to `redex`, because an unknown sum is in the way.
fn look_into(game: &Game<'_>, goal: &Goal, redex: &Term) -> Result<Next, Split> {
    for (_, operand) in redex.expr().subterms() {
        if let Some(symbol) = game.as_symbol(Kind::Sum, operand) {
            goal.decide_guards_of(operand)?;
            return Err(Split::Symbols(Query::IsLeft(symbol)));
        }
    }
    Ok(Next::Undefined)
}
