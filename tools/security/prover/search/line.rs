//! A line of play.

use crate::security::prover::guesses::Skeleton;
use whr_relations::{Side, Sides};

/// How far the game has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Line {
    /// The steps of Figure 2 taken so far. Each costs the attacker an index.
    pub steps: usize,
    /// The queries about symbols answered so far.
    pub answers: usize,
    /// Whether the goal is a guess at a loop's invariant, and no move has been made since.
    pub is_an_invariant: bool,
    /// The skeleton of a loop, if the line is inside a call of it whose type is a guess.
    pub guessed_call: Option<Skeleton>,
    /// The rounds that a run has yet to make of this loop, before it is level with the other.
    pub owed: Option<(Side, Skeleton, usize)>,
    /// The right run's term, if it is waiting at a head until the left is through with its loops.
    pub right_waits: Option<Skeleton>,
    /// The loops of the two runs, once one has been given its lead.
    pub has_led: Sides<Option<Skeleton>>,
}

impl Line {
    /// The line at a premise that is needed only at a lower index, or at one that is not.
    pub fn after(self, is_later: bool) -> Self {
        if is_later { Self { steps: self.steps + 1, is_an_invariant: false, ..self } } else { self }
    }
}
