//! Letting branches join again, so that independent parts of a program cost their sum.
//!
//! After `k` secret tests the game reaches one statement along `2^k` lines, each with its own facts
//! and numbers. Once a statement has been won a few times, the prover tries what those positions have
//! in common. If nothing later depends on the rest, that one proof serves every later arrival.

use super::Prover;
use super::line::Line;
use super::losses::Played;
use super::order::is_ordering;
use crate::security::prover::guesses::{Skeleton, align};
use rustc_hash::FxHashMap;
use whr_kernel::{Assertion, Attackers, Goal};
use whr_relations::Sides;

/// Small games are left alone: a guess costs as much as a position, and may be wrong.
const WINS_BEFORE_MERGING: usize = 3;
const WORK_BEFORE_MERGING: usize = 500;
const MOST_KEPT: usize = 4;

#[derive(Default)]
pub struct Merges(FxHashMap<(Attackers, Sides<Skeleton>, usize), Arrivals>);

/// The goals with one skeleton, and perhaps one count of rounds.
#[derive(Default)]
struct Arrivals {
    /// The last few that were won, the latest last.
    won: Vec<Goal>,
    wins: usize,
    good_guesses: usize,
    bad_guesses: usize,
}

impl Arrivals {
    /// How many of the wins a guess should cover. Taking in all at once saves guesses. After a bad
    /// guess they are taken in one by one, and after too many, not at all.
    fn to_take_in(&self) -> usize {
        match self.bad_guesses {
            0 => self.won.len(),
            bad => usize::from(bad <= 2 + self.good_guesses),
        }
    }
}

impl Prover<'_> {
    /// Comparing goals costs more than a move, so lines are compared only where the two runs are at the
    /// same place in the program, or where the left has been played to its end.
    fn meeting_place(&mut self, goal: &Goal, line: Line) -> Option<Sides<Skeleton>> {
        let Assertion::At(stand) = &goal.claim else { return None };
        let is_worth_it =
            self.budget.remembered >= WORK_BEFORE_MERGING && (line.answers > 0 || line.steps >= 64);
        let skeletons =
            is_worth_it.then(|| stand.terms.map(|term| self.skeletons.of(&self.game, term)))?;
        let has_gone_first = stand.terms.left.is_value() && is_ordering(goal);
        (!stand.is_binary()
            || skeletons.left == skeletons.right
            || self.has_two_programs
            || has_gone_first)
            .then_some(skeletons)
    }

    pub(super) fn merge_or_play(&mut self, goal: Goal, line: Line) -> Played {
        let Some(skeletons) = self.meeting_place(&goal, line) else { return self.play(goal, line) };
        let mut key = (goal.attackers.clone(), skeletons, 0);
        // In a loop that is unrolled, what different rounds have in common may be too little.
        if self.merges.0.get(&key).is_some_and(|it| it.bad_guesses > it.good_guesses) {
            key.2 = self.loops.count;
        }
        let earlier =
            self.merges.0.get(&key).filter(|arrivals| arrivals.wins >= WINS_BEFORE_MERGING);
        let (won, to_take_in) =
            earlier.map(|it| (it.won.clone(), it.to_take_in())).unwrap_or_default();
        if let Some(Ok(())) =
            won.iter().rev().find_map(|general| self.as_instance(general, &goal, line))
        {
            return Ok(());
        }
        let guess = won.iter().rev().take(to_take_in).try_fold(goal.clone(), |later, earlier| {
            self.guess([earlier, &later], &align(&self.game, earlier, &later)?, None)
        });
        // A guess that is the goal over again would go round in a circle.
        if let Some(general) = guess.filter(|it| to_take_in > 0 && !self.is_an_instance(&goal, it))
        {
            let played = self.as_instance(&general, &goal, line);
            let arrivals = self.merges.0.entry(key.clone()).or_default();
            if let Some(Ok(())) = played {
                arrivals.good_guesses += 1;
                arrivals.won.truncate(arrivals.won.len().saturating_sub(to_take_in));
                arrivals.won.push(general);
                return Ok(());
            }
            arrivals.bad_guesses += 1;
        }
        self.play(goal.clone(), line)?;
        let arrivals = self.merges.0.entry(key).or_default();
        arrivals.wins += 1;
        arrivals.won.drain(..(arrivals.won.len() + 1).saturating_sub(MOST_KEPT));
        arrivals.won.push(goal);
        Ok(())
    }
}
