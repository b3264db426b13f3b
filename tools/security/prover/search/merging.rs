//! Letting branches join again, so that independent parts of a program cost their sum.
//!
//! After `k` secret tests the game reaches one statement along `2^k` lines, each with its own facts
//! and numbers. Once a statement has been won a few times, the prover tries what those positions have
//! in common. If nothing later depends on the rest, that one proof serves every later arrival.

use super::Prover;
use super::generalise::generalise;
use super::line::{Line, Played};
use crate::security::prover::moves::instance;
use crate::security::prover::position::{Attackers, Goal, align};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_relations::Sides;

/// Small games are left alone: a guess costs as much as a position, and may be wrong.
const WINS_BEFORE_MERGING: usize = 3;
const WORK_BEFORE_MERGING: usize = 500;
const MOST_KEPT: usize = 4;

#[derive(Default)]
pub struct Merges(FxHashMap<(Attackers, Sides<u64>), Arrivals>);

/// The goals with one skeleton.
#[derive(Default)]
struct Arrivals {
    /// The last few that were won, the latest last.
    won: Vec<Rc<Goal>>,
    wins: usize,
    good_guesses: usize,
    bad_guesses: usize,
}

impl Prover<'_> {
    pub(super) fn merge_or_play(&mut self, goal: &Rc<Goal>, line: &Line) -> Played {
        if self.budget.remembered < WORK_BEFORE_MERGING || line.answers == 0 && line.steps < 64 {
            return self.play(Goal::clone(goal), line);
        }
        let key = (line.attackers.clone(), self.skeletons.of_both(&self.game, goal));
        let ripe = self.merges.0.get(&key).filter(|arrivals| arrivals.wins >= WINS_BEFORE_MERGING);
        let may_guess =
            ripe.is_some_and(|arrivals| arrivals.bad_guesses <= 1 + arrivals.good_guesses);
        let won = ripe.map(|arrivals| arrivals.won.clone()).unwrap_or_default();
        if let Some(Ok(win)) =
            won.iter().rev().find_map(|general| self.as_instance(general, goal, line))
        {
            return Ok(win);
        }
        let guess = won.last().filter(|_| may_guess).and_then(|last| {
            let columns = align(&self.game, last, goal)?;
            generalise(&self.game, &line.attackers, [last, goal], &columns, None)
        });
        // A guess that is the goal over again would be refused as circular.
        let is_wider =
            |general: &Goal| instance(&self.game, &line.attackers, goal, general).is_none();
        if let Some(general) = guess.filter(is_wider) {
            let played = self.as_instance(&general, goal, line);
            let arrivals = self.merges.0.entry(key.clone()).or_default();
            if let Some(Ok(win)) = played {
                arrivals.good_guesses += 1;
                arrivals.won.pop();
                arrivals.won.push(Rc::new(general));
                return Ok(win);
            }
            arrivals.bad_guesses += 1;
        }
        let win = self.play(Goal::clone(goal), line)?;
        let arrivals = self.merges.0.entry(key).or_default();
        arrivals.wins += 1;
        arrivals.won.drain(..(arrivals.won.len() + 1).saturating_sub(MOST_KEPT));
        arrivals.won.push(goal.clone());
        Ok(win)
    }

    /// `None` if `goal` is no instance of `general`.
    pub(super) fn as_instance(
        &mut self,
        general: &Goal,
        goal: &Goal,
        line: &Line,
    ) -> Option<Played> {
        let deduction = instance(&self.game, &line.attackers, general, goal)?;
        let played = self.apply(deduction, line);
        Some(played.map(|win| self.record.about(self.record.snapshot(goal, line), win)))
    }
}
