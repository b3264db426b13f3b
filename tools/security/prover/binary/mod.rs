//! Figure 5, with symbols: the steps that need no thought, and then the attacker's move.

mod calls;
mod clauses;

use super::focus::{Focus, Next, is_landmark};
use super::goal::{Goal, Outcome, Split, Task};
use super::line::Line;
use super::search::Prover;
use crate::security::locks::{LockChoice, lock_choices};
use clauses::Alone;
use whr_relations::{Side, Sides};
use whr_semantics::{Action, Redex};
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
            loop {
                match self.step_ahead(goal, &mut line, side, locks) {
                    Ok(Alone::Continues(term)) => {
                        (goal.terms[side], moves) = (term, moves + 1);
                        if is_landmark(&goal.terms[side], moves) {
                            return Ok(self.solve(goal.clone(), &line));
                        }
                    }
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
        let lock_pairs = self.lock_pairs(&goal.terms, &line, locks)?;
        for &chosen in &lock_pairs {
            let mut round =
                goal.then(Task::Round { ty: ty.clone(), locks, chosen }, goal.terms.clone());
            self.choose_contents(&mut round, &line, chosen)?;
            if lock_pairs.len() == 1 && round.read == Sides::both(None) {
                return self.round(goal, &line, goal.task.clone(), chosen);
            }
            if let doubt @ Some(_) = self.solve(round, &line) {
                return Ok(doubt);
            }
        }
        Ok(None)
    }

    /// Takes a free step without waiting for the attacker's move, which can have no bearing on it.
    fn step_ahead(
        &mut self,
        goal: &mut Goal,
        line: &mut Line,
        side: Side,
        locks: LockSet,
    ) -> Result<Alone, Split> {
        let term = goal.terms[side].clone();
        let focus = self.focus(goal, line, &term, locks)?;
        if !focus.is_stable(locks) {
            return self.step_ahead_in_a_branch(goal, line, &term, locks);
        }
        let read = match &focus.next {
            _ if !self.is_free(line, &focus, locks)? => return Ok(Alone::Cannot),
            Next::Read { ty, .. } => Some(goal.symbols.any_value(self.signature, ty)),
            _ => None,
        };
        Ok(match self.alone(goal, line, &focus, read, locks)? {
            // If this run fails here, the other may yet save the game by never ending.
            Alone::Settles(Some(_)) => Alone::Cannot,
            alone => alone,
        })
    }

    /// The defender will take an unseen step inside a `when` whenever the attacker goes there, so
    /// the game may count it as taken. Not so a read: that would tell the defender the value early.
    fn step_ahead_in_a_branch(
        &mut self,
        goal: &mut Goal,
        line: &mut Line,
        term: &Term,
        locks: LockSet,
    ) -> Result<Alone, Split> {
        for choice in lock_choices(self.reading, term, LockChoice::at_least(locks)) {
            let redex = Redex::find(self.reading, term, choice.open);
            if let Some(Action::Become(..)) =
                redex.action().filter(|_| !redex.axiom_tests_a_lock(self.reading))
            {
                let focus = self.focus(goal, line, term, choice.open)?;
                // The attacker need never go there, so the step costs no index, and must not loop.
                if let Alone::Continues(next) =
                    self.alone(goal, &mut line.clone(), &focus, None, locks)?
                    && next.size() < term.size()
                {
                    return Ok(Alone::Continues(next));
                }
            }
        }
        Ok(Alone::Cannot)
    }

    /// Whether the defender can gain nothing by waiting to take this step by C_Par.
    fn is_free(&self, line: &Line, focus: &Focus<'_>, base: LockSet) -> Result<bool, Split> {
        Ok(match &focus.next {
            Next::Value => false,
            Next::Become(..) if focus.redex.axiom_tests_a_lock(self.reading) => {
                let mut extra = focus.redex.locks.tested.difference(base).iter();
                !extra.try_fold(false, |seen, lock| {
                    Ok(seen || line.sees(self.signature.lock_policy(lock))?)
                })?
            }
            Next::Stuck | Next::Undefined | Next::Become(..) => true,
            Next::Read { ty, .. } => !says_something(line, ty)? && !self.reads_anything(),
            Next::Write { cell, .. } => cell.is_some(),
            Next::Call(call) => {
                !line.sees(&call.arrow.pc)? && !says_something(line, &call.arrow.result)?
            }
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
        Ok(crate::security::locks::lock_pairs(self.reading, terms, Sides::both(base), visible))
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
