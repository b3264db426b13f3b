//! The goals that have been played, or are being played. Each play that is won is a lemma.
//!
//! A goal in play may be assumed once a step has been taken since. The kernel will insist on that
//! step. It is watched for here too, so that a circle costs one line of play and not the whole proof.

use super::losses::{Loss, Played, meet};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use whr_kernel::{Capabilities, Goal, Lemma, Move};
use whr_spec::LockSet;

/// A loss at least this many goals later is taken to come from a later statement.
const GOALS_TO_A_LATER_STATEMENT: usize = 24;

#[derive(Default)]
pub struct Table {
    numbers: FxHashMap<Arc<Goal>, usize>,
    /// For each goal by its number: the goal for all capabilities, and its last entry.
    goals: Vec<(Arc<Goal>, Option<usize>)>,
    entries: Vec<Entry>,
    /// The entries that are being played, the outermost first.
    in_play: Vec<usize>,
    wins_in_order: Vec<usize>,
    /// Lock sets on which the loss of a later statement has turned. A new goal is not played at once
    /// for attackers who hold them and those who do not: it would lose again, after much work.
    decisive_locks: Vec<LockSet>,
}

/// One play of a goal, for some capabilities.
struct Entry {
    goal: Arc<Goal>,
    status: GoalStatus,
    previous: Option<usize>,
    /// The goals, in play at the time, that its proof assumes with no step in between.
    assumes_at_once: Vec<usize>,
}

enum GoalStatus {
    /// Being played, since this many steps. `is_assumed` once a later position has come back to it.
    InPlay {
        steps: usize,
        is_assumed: bool,
    },
    Won(Arc<[Move]>),
    Lost(Rc<Loss>),
    /// Left unfinished, or won from an assumption that then failed.
    Withdrawn,
}

pub enum Recalled {
    /// The goal holds, by this entry.
    Holds(usize),
    Lost(Rc<Loss>),
    /// Nothing is known. These are the most capabilities that it is worth playing for.
    Unplayed(Capabilities),
}

/// A play that has begun.
pub struct Opened {
    pub entry: usize,
    wins_before: usize,
}

impl Table {
    /// The goal's number, and whether it is new.
    pub fn number(&mut self, goal: Arc<Goal>) -> (usize, bool) {
        let fresh = self.goals.len();
        let number = *self.numbers.entry(goal.clone()).or_insert(fresh);
        self.goals.extend((number == fresh).then_some((goal, None)));
        (number, number == fresh)
    }

    pub fn goal(&self, entry: usize) -> &Arc<Goal> {
        &self.entries[entry].goal
    }

    /// What is known of a goal, for these capabilities, on a line that has taken this many steps.
    pub fn look_up(&mut self, number: usize, own: &Capabilities, steps: usize) -> Recalled {
        let (mut widest, mut lost, mut next) =
            (Capabilities::default(), None, self.goals[number].1);
        while let Some(index) = next {
            let Entry { goal, status, previous, .. } = &self.entries[index];
            let is_covered = own.is_within(&goal.attackers.capabilities);
            next = *previous;
            match status {
                GoalStatus::Won(_) if is_covered => {
                    let assumed = self.still_assumed_by(index);
                    if self.assume(&assumed, steps) {
                        return Recalled::Holds(index);
                    }
                }
                GoalStatus::InPlay { .. } if is_covered => {
                    let may_assume = self.assume(&[index], steps);
                    return if may_assume {
                        Recalled::Holds(index)
                    } else {
                        Recalled::Lost(Loss::against(own))
                    };
                }
                GoalStatus::Lost(loss) => match meet(own, &loss.capabilities) {
                    Ok(_) => lost = Some(loss.clone()),
                    // It was lost for others. What these know of the difference will avoid that loss.
                    Err(clash) => {
                        widest = widest.assuming(own.held.intersection(clash), true);
                        if own.lacked.contains(&clash) {
                            widest = widest.assuming(clash, false);
                        }
                        if loss.distance >= GOALS_TO_A_LATER_STATEMENT {
                            add_new(&mut self.decisive_locks, &[clash]);
                        }
                    }
                },
                _ => {}
            }
        }
        for locks in &self.decisive_locks {
            if locks.is_subset(own.held) || own.exclude(*locks) {
                widest = widest.assuming(*locks, locks.is_subset(own.held));
            }
        }
        lost.map_or(Recalled::Unplayed(widest), Recalled::Lost)
    }

    /// The goals still in play that a won entry assumes at its own index, directly or through
    /// goals that have since been won.
    fn still_assumed_by(&self, won: usize) -> Vec<usize> {
        let (mut met, mut next) = (self.entries[won].assumes_at_once.clone(), 0);
        while let Some(&entry) = met.get(next) {
            next += 1;
            if matches!(self.entries[entry].status, GoalStatus::Won(_)) {
                add_new(&mut met, &self.entries[entry].assumes_at_once);
            }
        }
        met.retain(|entry| self.steps_at_opening(*entry).is_some());
        met
    }

    /// Assumes goals that are in play, unless no step has been taken since one of them began.
    fn assume(&mut self, goals: &[usize], steps: usize) -> bool {
        if goals.iter().any(|goal| self.steps_at_opening(*goal) >= Some(steps)) {
            return false;
        }
        for goal in goals {
            if let GoalStatus::InPlay { is_assumed, .. } = &mut self.entries[*goal].status {
                *is_assumed = true;
            }
        }
        if let Some(&user) = self.in_play.last()
            && self.steps_at_opening(user) == Some(steps)
        {
            add_new(&mut self.entries[user].assumes_at_once, goals);
        }
        true
    }

    /// The steps that had been taken when the entry's play began. `None` if it is over.
    fn steps_at_opening(&self, entry: usize) -> Option<usize> {
        if let GoalStatus::InPlay { steps, .. } = self.entries[entry].status {
            Some(steps)
        } else {
            None
        }
    }

    pub fn open(&mut self, number: usize, capabilities: Capabilities, steps: usize) -> Opened {
        let (entry, (goal, latest)) = (self.entries.len(), &mut self.goals[number]);
        let (previous, mut goal) = (latest.replace(entry), goal.clone());
        if capabilities != goal.attackers.capabilities {
            Arc::make_mut(&mut goal).attackers.capabilities = capabilities;
        }
        let status = GoalStatus::InPlay { steps, is_assumed: false };
        self.entries.push(Entry { goal, status, previous, assumes_at_once: Vec::new() });
        self.in_play.push(entry);
        Opened { entry, wins_before: self.wins_in_order.len() }
    }

    /// `None` is a play that was cut short. Unless it is won, what may rest on it is withdrawn.
    pub fn close(&mut self, opened: Opened, result: Option<Played<Vec<Move>>>) {
        self.in_play.pop();
        let status = &mut self.entries[opened.entry].status;
        let was_assumed = matches!(status, GoalStatus::InPlay { is_assumed: true, .. });
        *status = match result {
            Some(Ok(moves)) => GoalStatus::Won(moves.into()),
            Some(Err(loss)) => GoalStatus::Lost(loss),
            None => GoalStatus::Withdrawn,
        };
        if matches!(status, GoalStatus::Won(_)) {
            self.wins_in_order.push(opened.entry);
        } else if was_assumed {
            for entry in self.wins_in_order.drain(opened.wins_before..) {
                self.entries[entry].status = GoalStatus::Withdrawn;
            }
        }
    }

    pub fn entries_so_far(&self) -> usize {
        self.entries.len()
    }

    /// Lets the lost goals be played again, in another way, but for so many of the first entries.
    pub fn forget_losses_since(&mut self, first: usize) {
        for entry in
            self.entries[first..].iter_mut().filter(|it| matches!(it.status, GoalStatus::Lost(_)))
        {
            entry.status = GoalStatus::Withdrawn;
        }
    }

    /// The lemmas that these moves lead to.
    pub fn lemmas_behind(&self, start: &[Move]) -> FxHashMap<usize, Lemma> {
        let (mut lemmas, mut pending) = (FxHashMap::default(), vec![start]);
        while let Some(moves) = pending.pop() {
            for by in moves {
                if let Move::Recall(it) = by
                    && let Entry { goal, status: GoalStatus::Won(moves), .. } =
                        &self.entries[it.lemma]
                    && lemmas
                        .insert(it.lemma, Lemma { goal: goal.clone(), moves: moves.clone() })
                        .is_none()
                {
                    pending.push(moves);
                }
            }
        }
        lemmas
    }
}

fn add_new<T: Copy + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(*item);
        }
    }
}
