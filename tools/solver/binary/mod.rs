//! Figure 5, with symbols: the steps that need no thought, and then the attacker's move.

mod calls;
mod clauses;

use super::focus::{Focus, Next, STRIDE};
use super::goal::{Goal, Outcome, Split, Task};
use super::search::{Line, Prover};
use crate::universe::{LockChoice, lock_choices};
use clauses::Alone;
use whr_relations::{Side, Sides};
use whr_spec::{LockSet, Shape, Term, Type};

impl Prover<'_> {
    pub fn expressions(
        &mut self,
        goal: &mut Goal,
        start: &Line,
        ty: &Type,
        locks: LockSet,
    ) -> Result<Outcome, Split> {
        let (mut line, mut moves) = (start.clone(), 0);
        for side in Side::BOTH {
            while moves < STRIDE {
                match self.free_step(goal, &mut line, side, locks) {
                    Ok(Alone::Continues(term)) => (goal.terms[side], moves) = (term, moves + 1),
                    Ok(Alone::Settles(outcome)) => return Ok(outcome),
                    Ok(Alone::Cannot) => break,
                    Err(_) if moves > 0 => return Ok(self.solve(goal.clone(), &line)),
                    Err(split) => return Err(split),
                }
            }
        }
        if moves > 0 {
            return Ok(self.solve(goal.clone(), &line));
        }
        if Side::BOTH.iter().all(|side| self.reading.is_value(&goal.terms[*side])) {
            return Ok(self.related(goal, &line, goal.terms.map(|value| value), ty));
        }
        for chosen in self.lock_pairs(&goal.terms, &line, locks)? {
            let mut round =
                goal.then(Task::Round { ty: ty.clone(), locks, chosen }, goal.terms.clone());
            self.choose_contents(&mut round, &line, chosen)?;
            if let doubt @ Some(_) = self.solve(round, &line) {
                return Ok(doubt);
            }
        }
        Ok(None)
    }

    /// Takes a step by C_L or C_R if the defender can gain nothing by waiting to take it by C_Par.
    fn free_step(
        &mut self,
        goal: &mut Goal,
        line: &mut Line,
        side: Side,
        locks: LockSet,
    ) -> Result<Alone, Split> {
        let term = goal.terms[side].clone();
        if !whr_semantics::Redex::find(self.reading, &term, locks).locks.tested.is_subset(locks) {
            return Ok(Alone::Cannot);
        }
        let focus = self.focus(goal, line, &term, locks)?;
        let is_free = match &focus.next {
            Next::Value => false,
            Next::Stuck | Next::Undefined | Next::Become(..) => true,
            Next::Read { ty, .. } => !says_something(line, ty)? && !self.reads_anything(),
            Next::Write { cell, .. } => cell.is_some(),
            Next::Call(call) => {
                !line.sees(&call.arrow.pc)? && !says_something(line, &call.arrow.result)?
            }
        };
        let read = match &focus.next {
            _ if !is_free => return Ok(Alone::Cannot),
            Next::Read { ty, .. } => Some(goal.symbols.any_value(self.signature, ty)),
            _ => None,
        };
        Ok(match self.alone(goal, line, &focus, read, locks)? {
            // If this run fails here, the other may yet save the game by never ending.
            Alone::Settles(Some(_)) => Alone::Cannot,
            alone => alone,
        })
    }

    /// One pair of low-equivalent lock sets for each pair of redexes that the attacker can bring about.
    fn lock_pairs(
        &self,
        terms: &Sides<Term>,
        line: &Line,
        base: LockSet,
    ) -> Result<Vec<Sides<LockSet>>, Split> {
        let choices =
            terms.map(|term| lock_choices(self.reading, term, LockChoice::at_least(base)));
        let extra = choices
            .left
            .iter()
            .chain(&choices.right)
            .fold(LockSet::EMPTY, |all, choice| all.union(choice.open));
        let mut visible = LockSet::EMPTY;
        for lock in extra.difference(base).iter() {
            visible = if line.sees(self.signature.lock_policy(lock))? {
                visible.with(lock)
            } else {
                visible
            };
        }
        Ok(crate::universe::lock_pairs(self.reading, terms, Sides::both(base), visible))
    }

    /// Two reads of matched cells in one step give related values. Any other read gives any value.
    fn choose_contents(
        &mut self,
        round: &mut Goal,
        line: &Line,
        chosen: Sides<LockSet>,
    ) -> Result<(), Split> {
        let terms = round.terms.clone();
        let left = self.focus(round, line, &terms.left, chosen.left)?;
        let right = self.focus(round, line, &terms.right, chosen.right)?;
        if let (Next::Read { cell: a, ty }, Next::Read { cell: b, .. }) = (&left.next, &right.next)
            && self.is_linked(
                round,
                line,
                &Sides::new(a.clone(), b.clone()),
                &Shape::Ref(ty.clone()),
            )?
        {
            round.read =
                round.symbols.any_related(self.signature, ty).map(|value| Some(value.clone()));
            return Ok(());
        }
        round.read = Sides::new(left, right).map(|focus: &Focus<'_>| match &focus.next {
            Next::Read { ty, .. } => Some(round.symbols.any_value(self.signature, ty)),
            _ => None,
        });
        Ok(())
    }
}

/// Whether being related at `ty` says more of two values than Figure 9 says of each.
fn says_something(line: &Line, ty: &Type) -> Result<bool, Split> {
    Ok(*ty.shape() != Shape::Unit && line.sees(ty.policy())?)
}
