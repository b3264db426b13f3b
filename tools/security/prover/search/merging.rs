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

/// Comparing goals costs more than a move, so lines are compared only at one skeleton in four.
fn is_a_meeting_place(Sides { left, right }: Sides<u64>) -> bool {
    (left ^ right.rotate_left(17)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 62 == 0
}

impl Prover<'_> {
    pub(super) fn merge_or_play(&mut self, goal: &Rc<Goal>, line: &Line) -> Played {
        if self.budget.remembered < WORK_BEFORE_MERGING || line.answers == 0 && line.steps < 64 {
            return self.play(Goal::clone(goal), line);
        }
        let skeletons = self.skeletons.of_both(&self.game, goal);
        if !is_a_meeting_place(skeletons) {
            return self.play(Goal::clone(goal), line);
        }
        let key = (line.attackers.clone(), skeletons);
        let ripe = self.merges.0.get(&key).filter(|arrivals| arrivals.wins >= WINS_BEFORE_MERGING);
        let won = ripe.map(|arrivals| arrivals.won.clone()).unwrap_or_default();
        // Taking in all the wins at once saves guesses. After a bad guess, they are taken in one by one.
        let to_take_in = match ripe {
            Some(Arrivals { bad_guesses: 0, .. }) => won.len(),
            Some(Arrivals { bad_guesses, good_guesses, .. })
                if *bad_guesses <= 2 + good_guesses =>
            {
                1
            }
            _ => 0,
        };
        if let Some(Ok(win)) =
            won.iter().rev().find_map(|general| self.as_instance(general, goal, line))
        {
            return Ok(win);
        }
        let guess =
            won.iter().rev().take(to_take_in).try_fold(Goal::clone(goal), |later, earlier| {
                let columns = align(&self.game, earlier, &later)?;
                generalise(&self.game, &line.attackers, [earlier, &later], &columns, None)
            });
        // A guess that is the goal over again would be refused as circular.
        let is_wider = |general: &Goal| {
            to_take_in > 0 && instance(&self.game, &line.attackers, goal, general).is_none()
        };
        if let Some(general) = guess.filter(is_wider) {
            let played = self.as_instance(&general, goal, line);
            let arrivals = self.merges.0.entry(key.clone()).or_default();
            if let Some(Ok(win)) = played {
                arrivals.good_guesses += 1;
                arrivals.won.truncate(arrivals.won.len().saturating_sub(to_take_in));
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
}
