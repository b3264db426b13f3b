//! The goals that have been played, or are being played. This is where induction happens.

use super::line::{Line, Loss};
use crate::security::prover::position::{Capabilities, Goal};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_spec::{Actor, LockSet};

#[derive(Default)]
pub struct Table {
    /// For each goal, its last entry.
    goals: FxHashMap<(Option<Actor>, Rc<Goal>), usize>,
    latest: Vec<Option<usize>>,
    entries: Vec<Entry>,
    wins_in_order: Vec<usize>,
    /// Lock sets of which it has mattered, long after the question was asked, whether the attacker
    /// holds them.
    lasting: Vec<LockSet>,
}

/// A loss this many goals away lies beyond the statement at hand.
const FAR: usize = 24;

/// One play of a goal, for some capabilities.
struct Entry {
    status: GoalStatus,
    previous: Option<usize>,
}

enum GoalStatus {
    /// Being played, since this many steps. `is_assumed` once a later position has come back to it.
    InPlay {
        capabilities: Capabilities,
        steps: usize,
        is_assumed: bool,
    },
    Won(Capabilities),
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
    pub fn number(&mut self, actor: Option<Actor>, goal: &Rc<Goal>) -> (usize, bool) {
        let fresh = self.latest.len();
        let number = *self.goals.entry((actor, goal.clone())).or_insert(fresh);
        self.latest.extend((number == fresh).then_some(None));
        (number, number == fresh)
    }

    /// A goal that is being played may be assumed once a step has been taken since: it is then needed
    /// only at a lower index, so this is induction on the index.
    pub fn look_up(&mut self, number: usize, line: &Line) -> Recalled {
        let (mut widest, mut lost, mut next) = (Capabilities::default(), None, self.latest[number]);
        while let Some(index) = next {
            next = self.entries[index].previous;
            match &mut self.entries[index].status {
                GoalStatus::Won(won) if line.capabilities().is_within(won) => {
                    return Recalled::Holds(index);
                }
                GoalStatus::InPlay { capabilities, steps, is_assumed }
                    if line.capabilities().is_within(capabilities) =>
                {
                    if line.steps <= *steps {
                        return Recalled::Lost(line.loss());
                    }
                    *is_assumed = true;
                    return Recalled::Holds(index);
                }
                GoalStatus::Lost(loss) => match line.capabilities().meet(&loss.capabilities) {
                    Ok(_) => lost = Some(loss.clone()),
                    Err(clash) => {
                        widest = line.capabilities().rule_out(clash, &widest);
                        if loss.distance >= FAR && !self.lasting.contains(&clash) {
                            self.lasting.push(clash);
                        }
                    }
                },
                _ => {}
            }
        }
        for locks in &self.lasting {
            if let Some(are_held) = line.capabilities().hold(*locks) {
                widest = widest.assuming(*locks, are_held);
            }
        }
        lost.map_or(Recalled::Unplayed(widest), Recalled::Lost)
    }

    pub fn open(&mut self, number: usize, line: &Line) -> Opened {
        let (capabilities, entry) = (line.capabilities().clone(), self.entries.len());
        let status = GoalStatus::InPlay { capabilities, steps: line.steps, is_assumed: false };
        self.entries.push(Entry { status, previous: self.latest[number].replace(entry) });
        Opened { entry, wins_before: self.wins_in_order.len() }
    }

    /// `None` is a play that was cut short. Unless it is won, what may rest on it is withdrawn.
    pub fn close(&mut self, opened: Opened, result: Option<Result<(), Rc<Loss>>>) {
        let status = &mut self.entries[opened.entry].status;
        let GoalStatus::InPlay { capabilities, is_assumed, .. } =
            std::mem::replace(status, GoalStatus::Withdrawn)
        else {
            return;
        };
        match result {
            Some(Ok(())) => {
                *status = GoalStatus::Won(capabilities);
                return self.wins_in_order.push(opened.entry);
            }
            Some(Err(loss)) => *status = GoalStatus::Lost(loss),
            None => {}
        }
        if is_assumed {
            for entry in self.wins_in_order.drain(opened.wins_before..) {
                self.entries[entry].status = GoalStatus::Withdrawn;
            }
        }
    }

    /// Lets the lost goals be played again, in another way.
    pub fn forget_losses(&mut self) {
        for entry in
            self.entries.iter_mut().filter(|entry| matches!(entry.status, GoalStatus::Lost(_)))
        {
            entry.status = GoalStatus::Withdrawn;
        }
    }
}
