//! What the search remembers of loops: the visits to their heads on the line being played, and what
//! earlier lines have found out.

use super::calls::{CallVisit, RecursiveCall, has_grown};
use super::pace::AtHeads;
use super::summaries::Depths;
use crate::security::prover::guesses::{Heads, Manner, Skeleton};
use crate::security::prover::study::Pace;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use whr_kernel::{Goal, Stand};
use whr_relations::{Side, Sides};

/// A loop that tests nothing unknown is run for this many rounds before an invariant is guessed.
const ROUNDS_BEFORE_GUESSING: usize = 16;
/// If no guess holds, such a loop is given up after this many.
const MOST_ROUNDS: usize = 50_000;
/// The rounds that the attacker's choices may steer, for a hasty defender and a thorough one.
const MOST_STEERED: [usize; 2] = [4, 40];
const MOST_BAD_GUESSES: usize = 3;

/// Which loop a visit is to: whether the goal is of Figure 5, and the loop that each run is about to go round.
pub type LoopKey = (bool, AtHeads);

/// The visits to loops on the line being played.
#[derive(Default)]
pub struct Loops {
    pub heads: Heads,
    pub visits: FxHashMap<LoopKey, Vec<Rc<Visit>>>,
    /// How many there are in all.
    pub count: usize,
    /// The guesses that have held. Of one loop's, the most general is the first to.
    pub invariants: Vec<(Sides<Skeleton>, Rc<Goal>)>,
    /// By the skeletons of the two terms.
    pub paces: FxHashMap<Sides<Skeleton>, Pace>,
    /// Where trials have found no invariant, but only a few rounds.
    pub short: FxHashSet<Sides<Skeleton>>,
    /// The loops that have been seen to call themselves inside a larger context.
    pub growing: FxHashSet<Skeleton>,
    /// Those in which the attacker's choices have decided a test.
    pub steered: FxHashSet<Skeleton>,
}

pub struct Visit {
    pub goal: Goal,
    pub stand: Stand,
    pub skeletons: Sides<Skeleton>,
    pub calls: Sides<Option<RecursiveCall>>,
    /// Where the call of each run that is at a head is, if there are to be trials.
    pub depths: Depths,
    pub manner: Manner,
    pub answers: usize,
    pub history: History,
}

/// What has happened to one loop so far on the line.
#[derive(Clone, Copy, Default)]
pub struct History {
    pub rounds: usize,
    /// The rounds in which the attacker's choices decided a test.
    pub steered: usize,
    pub bad_guesses: usize,
    /// Whether the position comes from a guess. If it is lost, so is the guess, and nothing is unrolled.
    pub is_guessed: bool,
}

impl Loops {
    pub fn is_inside_one(&self) -> bool {
        self.count > 0
    }
}

impl History {
    pub fn is_time_to_guess(self) -> bool {
        (self.is_guessed || self.steered > 0 || self.rounds >= ROUNDS_BEFORE_GUESSING)
            && self.bad_guesses < MOST_BAD_GUESSES
    }

    pub fn is_time_to_give_up(self, is_patient: bool) -> bool {
        let most_steered = MOST_STEERED[usize::from(is_patient || self.is_guessed)];
        self.steered > most_steered
            || self.rounds > if self.is_guessed { most_steered } else { MOST_ROUNDS }
    }
}

impl Visit {
    pub fn is_like(&self, other: &Self) -> bool {
        self.skeletons == other.skeletons && self.stand.asks_the_same(&other.stand)
    }

    pub fn of_a_call(&self, key: LoopKey, side: Side) -> CallVisit<'_> {
        let Self { goal, stand, calls, .. } = self;
        CallVisit { goal, stand, calls, side, own_loop: key.1[side], known: None, to_study: None }
    }

    /// The runs whose call is like that of an `earlier` visit, in a larger context.
    pub fn grown_since(&self, earlier: &Self) -> Sides<bool> {
        Sides::from_fn(|side| has_grown(&earlier.calls[side], &self.calls[side]))
    }
}
