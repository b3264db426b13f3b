//! The order of play in Figure 9, where the defender has next to nothing to choose.

use super::Prover;
use super::line::{Line, Played};
use super::stretch::Stretch;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::moves::{self, Alone, Focus, Move, MoveKind, Next};
use crate::security::prover::position::{Goal, Split};
use whr_relations::Side;
use whr_spec::{LockSet, Policy};

impl Prover<'_> {
    pub(super) fn unary(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        pc: &Policy,
    ) -> Result<Played, Split> {
        self.around_loops(goal, line, LockSet::EMPTY, |prover, goal, line, _| {
            let term = goal.terms.left.clone();
            let focus = match prover.focus(goal, line, &term, LockSet::EMPTY) {
                Ok(focus) => focus,
                Err(split) => {
                    return prover.statement_by_itself(goal, line, LockSet::EMPTY).ok_or(split);
                }
            };
            if focus.is_stable(LockSet::EMPTY) {
                return Ok(prover.step_and_go_on(goal.clone(), line, &focus, pc));
            }
            let mut wins = Vec::new();
            for choice in
                lock_choices(prover.game.reading, &term, LockChoice::at_least(LockSet::EMPTY))
            {
                let (mut after, given) = (goal.clone(), prover.record.snapshot(goal, line));
                let focus = prover.focus(&mut after, line, &term, choice.open)?;
                match prover.step_and_go_on(after, line, &focus, pc) {
                    Ok(win) => wins.push(prover.record.about(given, win)),
                    lost => return Ok(lost),
                }
            }
            Ok(Ok(prover.record.win(|| Move::EachLockSet, wins)))
        })
    }

    /// Takes this step, and those after it until one needs thought.
    fn step_and_go_on(
        &mut self,
        mut goal: Goal,
        line: &Line,
        first: &Focus<'_>,
        pc: &Policy,
    ) -> Played {
        let mut stretch = Stretch::from(line);
        let mut step = moves::confined(&self.game, &mut goal.symbols, first, pc);
        loop {
            match step {
                Alone::Moves(one_run) => {
                    self.take(&mut stretch, &mut goal, Side::Left, one_run, Move::Confined)?
                }
                Alone::Sticks => {
                    let stuck = self.record.win(|| Move::Confined(MoveKind::Stick), []);
                    return Ok(self.conclude(stretch, stuck));
                }
                Alone::Cannot => return Err(line.loss()),
            }
            let term = goal.terms.left.clone();
            let focus = match stretch.is_at_a_landmark(&term) {
                true => None,
                false => self.focus(&mut goal, line, &term, LockSet::EMPTY).ok(),
            };
            let needs_no_thought = |focus: &Focus<'_>| {
                focus.is_stable(LockSet::EMPTY)
                    && !matches!(focus.next, Next::Value)
                    && !self.loops.heads.is_one(focus.redex.term)
            };
            let Some(focus) = focus.filter(needs_no_thought) else {
                return self.finish(stretch, goal);
            };
            step = moves::confined(&self.game, &mut goal.symbols, &focus, pc);
        }
    }
}
