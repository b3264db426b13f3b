//! Making a move, and taking it back.
//!
//! The script lists the moves in the order in which the kernel will make them again: each is on the
//! first goal left. A function that is given a goal and wins leaves a whole proof of it there.

use super::Prover;
use super::line::Line;
use super::losses::{Loss, Played};
use whr_kernel::{Goal, Move, Subgoal};

impl Prover<'_> {
    /// The premises of a move. The line is lost if the kernel refuses it.
    pub(super) fn make(&mut self, goal: Goal, by: Move) -> Played<Vec<Subgoal>> {
        let capabilities = goal.attackers.capabilities.clone();
        let premises =
            (self.rules)(&self.game, goal, &by).map_err(|_| Loss::against(&capabilities))?;
        self.script.push(by);
        Ok(premises)
    }

    /// The same, of a move that has this many.
    pub(super) fn make_with<const N: usize>(&mut self, goal: Goal, by: Move) -> Played<[Goal; N]> {
        let premises = <[Subgoal; N]>::try_from(self.make(goal, by)?);
        Ok(premises.map_err(|_| Loss::against(&Default::default()))?.map(|it| it.goal))
    }

    /// The one premise of a move.
    pub(super) fn advance(&mut self, goal: Goal, by: Move) -> Played<Goal> {
        self.make_with(goal, by).map(|[next]| next)
    }

    /// Makes a move, and solves each premise.
    pub(super) fn apply(&mut self, goal: Goal, by: Move, line: Line) -> Played {
        let premises = self.make(goal, by)?;
        self.solve_each(premises, line)
    }

    pub(super) fn solve_each(&mut self, premises: Vec<Subgoal>, line: Line) -> Played {
        premises.into_iter().try_for_each(|it| self.solve(it.goal, line.after(it.is_later)))
    }

    /// Takes back the moves of `play` if it fails.
    pub(super) fn attempt<T, E>(
        &mut self,
        play: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let before = self.script.len();
        play(self).inspect_err(|_| self.script.truncate(before))
    }

    /// What `play` gives, and its moves, which are no part of the script.
    pub(super) fn aside<T>(&mut self, play: impl FnOnce(&mut Self) -> T) -> (T, Vec<Move>) {
        let outer = std::mem::take(&mut self.script);
        (play(self), std::mem::replace(&mut self.script, outer))
    }
}
