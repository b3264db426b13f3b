//! The record of the moves that win a game. It is kept only on request.

use super::line::{Line, Win};
use crate::security::prover::moves::Move;
use crate::security::prover::position::{Attackers, Goal};
use rustc_hash::FxHashMap;

/// One move of a winning strategy.
#[derive(Clone, Debug)]
pub struct ProofStep {
    pub goal: Goal,
    pub attackers: Attackers,
    /// A [`Move::Recall`] names the step that shows the same goal, for these attackers and maybe more.
    pub by: Move,
    /// The steps that show its premises, in the order in which the move lists them.
    pub premises: Vec<usize>,
}

/// A goal as it was before a move changed it. Empty unless a record is kept.
pub struct Snapshot(Option<Box<(Goal, Attackers)>>);

#[derive(Default)]
pub struct Record {
    pub is_kept: bool,
    moves: Vec<(Snapshot, Move, Vec<Win>)>,
    of_entry: FxHashMap<usize, Win>,
}

impl Record {
    pub fn snapshot(&self, goal: &Goal, line: &Line) -> Snapshot {
        Snapshot(self.is_kept.then(|| Box::new((goal.clone(), line.attackers.clone()))))
    }

    /// A move whose goal is yet to be given, by [`Record::about`].
    pub fn win(
        &mut self,
        by: impl FnOnce() -> Move,
        premises: impl IntoIterator<Item = Win>,
    ) -> Win {
        if self.is_kept {
            self.moves.push((Snapshot(None), by(), premises.into_iter().collect()));
        }
        Win(self.moves.len().saturating_sub(1))
    }

    pub fn about(&mut self, goal: Snapshot, win: Win) -> Win {
        if let Some((own @ Snapshot(None), ..)) = self.moves.get_mut(win.0) {
            *own = goal;
        }
        win
    }

    pub fn note_entry(&mut self, entry: usize, win: Win) {
        if self.is_kept {
            self.of_entry.insert(entry, win);
        }
    }

    /// The steps that the `roots` rest on, the roots first.
    pub fn steps_from(&self, roots: &[Win]) -> Option<Vec<ProofStep>> {
        let mut order = roots.to_vec();
        let mut numbers: FxHashMap<usize, usize> =
            roots.iter().map(|root| root.0).zip(0..).collect();
        let mut steps = Vec::new();
        while let Some(win) = order.get(steps.len()) {
            let (Snapshot(position), by, premises) = self.moves.get(win.0)?;
            let mut number = |win: &Win| {
                *numbers.entry(win.0).or_insert_with(|| {
                    order.push(*win);
                    order.len() - 1
                })
            };
            let by = match by {
                Move::Recall(entry) => Move::Recall(number(self.of_entry.get(entry)?)),
                other => other.clone(),
            };
            let (goal, attackers) = position.as_deref()?.clone();
            steps.push(ProofStep {
                goal,
                attackers,
                by,
                premises: premises.iter().map(number).collect(),
            });
        }
        Some(steps)
    }
}
