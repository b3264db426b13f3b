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
    /// The entries that are being played, the outermost first.
    in_play: Vec<usize>,
    wins_in_order: Vec<usize>,
    /// Lock sets on which a loss has depended, [`FAR`] or more goals later. A new goal is not played at
    /// once for attackers who hold them and those who do not: it would lose again, after much work.
    lasting: Vec<LockSet>,
}

/// A loss at least this many goals later is taken to come from a later statement.
const FAR: usize = 24;

/// One play of a goal, for some capabilities.
struct Entry {
    status: GoalStatus,
    previous: Option<usize>,
    /// The goals, in play at the time, that its proof assumes with no step in between, and so at
    /// its own index.
    assumes_at_once: Vec<usize>,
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
    /// only at a lower index, so this is induction on the index. The same goes for a goal that was
    /// won by assuming it with no step in between, or the two would prove each other.
    pub fn look_up(&mut self, number: usize, line: &Line) -> Recalled {
        let (mut widest, mut lost, mut next) = (Capabilities::default(), None, self.latest[number]);
        while let Some(index) = next {
            next = self.entries[index].previous;
            match &self.entries[index].status {
                GoalStatus::Won(won) if line.capabilities().is_within(won) => {
                    let assumed = self.still_assumed_by(index);
                    if self.assume(&assumed, line) {
                        return Recalled::Holds(index);
                    }
                }
                GoalStatus::InPlay { capabilities, .. }
                    if line.capabilities().is_within(capabilities) =>
                {
                    return match self.assume(&[index], line) {
                        true => Recalled::Holds(index),
                        false => Recalled::Lost(line.loss()),
                    };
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

    /// Assumes goals that are in play, unless `line` has taken no step since one of them began.
    fn assume(&mut self, goals: &[usize], line: &Line) -> bool {
        if goals.iter().any(|goal| self.steps_at_opening(*goal) >= Some(line.steps)) {
            return false;
        }
        for goal in goals {
            if let GoalStatus::InPlay { is_assumed, .. } = &mut self.entries[*goal].status {
                *is_assumed = true;
            }
        }
        if let Some(&user) = self.in_play.last()
            && self.steps_at_opening(user) == Some(line.steps)
        {
            add_new(&mut self.entries[user].assumes_at_once, goals);
        }
        true
    }

    /// The steps that had been taken when the entry's play began. `None` if it is over.
    fn steps_at_opening(&self, entry: usize) -> Option<usize> {
        match self.entries[entry].status {
            GoalStatus::InPlay { steps, .. } => Some(steps),
            _ => None,
        }
    }

    pub fn open(&mut self, number: usize, line: &Line) -> Opened {
        let (capabilities, entry) = (line.capabilities().clone(), self.entries.len());
        let status = GoalStatus::InPlay { capabilities, steps: line.steps, is_assumed: false };
        let previous = self.latest[number].replace(entry);
        self.entries.push(Entry { status, previous, assumes_at_once: Vec::new() });
        self.in_play.push(entry);
        Opened { entry, wins_before: self.wins_in_order.len() }
    }

    /// `None` is a play that was cut short. Unless it is won, what may rest on it is withdrawn.
    pub fn close(&mut self, opened: Opened, result: Option<Result<(), Rc<Loss>>>) {
        self.in_play.pop();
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

fn add_new(list: &mut Vec<usize>, more: &[usize]) {
    for entry in more {
        if !list.contains(entry) {
            list.push(*entry);
        }
    }
}
