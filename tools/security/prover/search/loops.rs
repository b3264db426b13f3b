//! Closing loops by induction on the index.
//!
//! When a run comes to the head of a loop again, the position is compared with the earlier one.
//!
//! | the position | what is tried |
//! | --- | --- |
//! | is an instance of the earlier one | induction |
//! | has other numbers | a goal that covers both, which the next round should be an instance of |
//! | has the earlier one inside a larger context | the recursive call by itself, at a guessed type |
//!
//! If a guess is lost, the loop is unrolled: it may be one that ends after a fixed number of rounds.

use super::calls::{RecursiveCall, has_grown, is_bare};
use super::generalise::generalise;
use super::heads::Heads;
use super::line::{Line, Played};
use super::{Defender, Prover};
use crate::execution::values::numerals;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::position::{
    Column, Goal, Leaf, Meaning, Split, Task, align, location,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::{LockSet, Term};

/// A loop that tests nothing unknown is run for this many rounds before an invariant is guessed.
const ROUNDS_BEFORE_GUESSING: usize = 16;
/// If no guess holds, such a loop is given up after this many.
const MOST_ROUNDS: usize = 50_000;
/// The rounds that the attacker's choices may steer, for a hasty defender and a thorough one.
const MOST_STEERED: [usize; 2] = [4, 40];
const MOST_BAD_GUESSES: usize = 3;
/// How many visits are looked at, from the latest.
const MOST_COMPARED: usize = 32;
/// A loop that builds ever larger functions never comes back. This many visits end it.
const MOST_UNRELATED: usize = 200;

/// Which loop a visit is to: whether the goal is of Figure 9, and a hash of the loop that each run is
/// about to go round.
type Key = (bool, Sides<Option<u64>>);

/// The visits to loops on the line being played.
#[derive(Default)]
pub struct Loops {
    pub heads: Heads,
    visits: FxHashMap<Key, Vec<Rc<Visit>>>,
    count: usize,
    /// The guesses that have held, the most general of each loop first. Kept with a record of moves.
    pub invariants: Vec<Invariant>,
    /// Those of an earlier play of this game, to be tried before any loop is unrolled.
    pub hints: Rc<[Invariant]>,
    /// When the runs are in different loops: whether both go round, or the one with more left to do.
    pub keeps_in_step: bool,
    pub met_different_loops: bool,
}

pub struct Invariant {
    goal: Goal,
    skeletons: Sides<u64>,
}

struct Visit {
    goal: Rc<Goal>,
    skeletons: Sides<u64>,
    calls: Sides<Option<RecursiveCall>>,
    answers: usize,
    history: History,
}

/// What has happened to one loop so far on the line.
#[derive(Clone, Copy, Default)]
struct History {
    rounds: usize,
    steered: usize,
    bad_guesses: usize,
    /// Whether the position comes from a guess. If it is lost, so is the guess, and nothing is unrolled.
    is_guessed: bool,
}

impl Loops {
    pub fn is_inside_one(&self) -> bool {
        self.count > 0
    }
}

impl Prover<'_> {
    /// Plays `go_on`, unless a run is about to go round a loop that can be closed. `go_on` is told
    /// which runs should go round.
    pub(super) fn around_loops(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        base: LockSet,
        go_on: impl FnOnce(&mut Self, &mut Goal, &Line, Sides<bool>) -> Result<Played, Split>,
    ) -> Result<Played, Split> {
        let terms = goal.terms.clone();
        let redexes = terms.map(|term| self.unfolding_redex(term, base));
        if redexes == Sides::both(None) {
            return go_on(self, goal, line, Sides::both(false));
        }
        // An invariant puts a new symbol for `x + y`, and forgets whether `x` and `y` are equal in both
        // runs. So settle that first.
        let computed = goal.symbols.meanings.iter().filter_map(|(_, meaning)| match meaning {
            Meaning::Computed(polynomial) => Some(polynomial),
            _ => None,
        });
        goal.symbols.decide_guards_in(&Vec::from_iter(computed), &line.attackers)?;

        let skeletons = self.skeletons.of_both(&self.game, goal);
        if let Some(won) = self.by_a_hint(goal, skeletons, line) {
            return Ok(won);
        }
        let unfolding = self.who_goes_round(&terms, redexes, skeletons);
        let redexes = Sides::from_fn(|side| redexes[side].filter(|_| unfolding[side]));
        let is_unary = matches!(goal.task, Task::Unary { .. });
        let loops = redexes.map(|redex| self.loops.heads.loop_at((*redex)?).cloned());
        let key = (is_unary, loops.map(|it| Some(self.skeletons.of(&self.game, it.as_ref()?))));
        let visits = self.loops.visits.get(&key).map_or(&[][..], Vec::as_slice);
        let (count, recent) =
            (visits.len(), Vec::from_iter(visits.iter().rev().take(MOST_COMPARED).cloned()));
        let calls =
            Sides::from_fn(|side| unfolding[side].then(|| self.call_in(&terms[side], base)));
        let is_in_a_guess =
            line.guessed_call.is_some() && [key.1.left, key.1.right].contains(&line.guessed_call);
        let is_alike =
            |earlier: &Visit| earlier.skeletons == skeletons && earlier.goal.task == goal.task;
        let has_grown =
            |earlier: &Visit| Sides::from_fn(|side| has_grown(&earlier.calls[side], &calls[side]));
        let earlier = recent
            .iter()
            .map(Rc::as_ref)
            .find(|earlier| is_alike(earlier) || has_grown(earlier) != Sides::both(false));
        let mut history = earlier.map_or_else(History::default, |earlier| History {
            rounds: earlier.history.rounds + 1,
            steered: earlier.history.steered + usize::from(line.answers > earlier.answers),
            ..earlier.history
        });
        history.is_guessed |= line.is_an_invariant || is_in_a_guess;
        let to_bind = match earlier {
            _ if is_in_a_guess => {
                calls.map(|call| call.as_ref().is_some_and(|call| !call.context.is_empty()))
            }
            earlier => earlier.map_or(Sides::both(false), has_grown),
        };
        let mut visit =
            Visit { goal: Rc::new(goal.clone()), skeletons, calls, answers: line.answers, history };

        let History { rounds, steered, bad_guesses, is_guessed } = history;
        let is_ripe = is_guessed || steered > 0 || rounds >= ROUNDS_BEFORE_GUESSING;
        let played = if line.is_an_invariant || !is_ripe || bad_guesses >= MOST_BAD_GUESSES {
            None
        } else if let Some(side) = Side::BOTH.into_iter().find(|side| to_bind[*side]) {
            let is_a_call = |earlier: &&Rc<Visit>| is_in_a_guess && is_bare(&earlier.calls);
            let known = recent.iter().find(is_a_call).map(|earlier| &earlier.goal.task);
            let guessing = Line { guessed_call: key.1[side], ..line.clone() };
            self.bind_the_call(goal, [&guessing, line], &visit.calls, side, known)?
        } else {
            self.close_by_induction(&visit, &recent, &loops, line)
        };
        match played {
            Some(played) if played.is_ok() || is_guessed => return Ok(played),
            Some(_) => {
                (visit.history.bad_guesses, self.notes.left_a_loop_open) = (bad_guesses + 1, true)
            }
            None => {}
        }
        let most_steered =
            MOST_STEERED[usize::from(self.defender == Defender::Thorough || is_guessed)];
        if steered > most_steered
            || rounds > if is_guessed { most_steered } else { MOST_ROUNDS }
            || earlier.is_none() && count > MOST_UNRELATED && line.answers > recent[0].answers
        {
            (self.notes.left_a_loop_open, self.notes.passed_over_a_move) = (true, true);
            return Ok(Err(line.loss()));
        }

        self.loops.visits.entry(key).or_default().push(Rc::new(visit));
        self.loops.count += 1;
        let played = go_on(self, goal, line, unfolding);
        self.loops.count -= 1;
        self.loops.visits.entry(key).or_default().pop();
        played
    }

    fn by_a_hint(&mut self, goal: &Goal, skeletons: Sides<u64>, line: &Line) -> Option<Played> {
        let hints = (!line.is_an_invariant).then(|| self.loops.hints.clone())?;
        let line = Line { is_an_invariant: true, ..line.clone() };
        let mut alike = hints.iter().filter(|hint| hint.skeletons == skeletons);
        alike.find_map(|hint| self.as_instance(&hint.goal, goal, &line).filter(Result::is_ok))
    }

    /// The redex with which a run goes round a loop, under any lock set that the attacker may pick.
    fn unfolding_redex<'t>(&self, term: &'t Term, base: LockSet) -> Option<&'t Term> {
        let redex = |locks| Redex::find(self.game.reading, term, locks);
        let first = redex(base);
        if first.locks.tested.is_subset(base) {
            return Some(first.term).filter(|redex| self.loops.heads.is_one(redex));
        }
        let choices = lock_choices(self.game.reading, term, LockChoice::at_least(base));
        choices
            .iter()
            .map(|choice| redex(choice.open).term)
            .find(|redex| self.loops.heads.is_one(redex))
    }

    /// Loops that go round in step keep their numbers equal. But a run that is still in an earlier loop
    /// should catch up first. Where the terms differ it is not clear which this is, so both are tried.
    fn who_goes_round(
        &mut self,
        terms: &Sides<Term>,
        redexes: Sides<Option<&Term>>,
        skeletons: Sides<u64>,
    ) -> Sides<bool> {
        let rest = |side: Side| Some(terms[side].size() - redexes[side]?.size());
        match (rest(Side::Left), rest(Side::Right)) {
            (Some(left), Some(right)) if skeletons.left != skeletons.right && left != right => {
                self.loops.met_different_loops = true;
                let in_step = self.loops.keeps_in_step;
                Sides::new(in_step || left > right, in_step || right > left)
            }
            _ => redexes.map(Option::is_some),
        }
    }

    fn close_by_induction(
        &mut self,
        visit: &Visit,
        recent: &[Rc<Visit>],
        loops: &Sides<Option<Term>>,
        line: &Line,
    ) -> Option<Played> {
        let (goal, alike) = (&*visit.goal, || {
            recent.iter().filter(|earlier| earlier.skeletons == visit.skeletons).take(8)
        });
        if let Some(won @ Ok(_)) =
            alike().find_map(|earlier| self.as_instance(&earlier.goal, goal, line))
        {
            return Some(won);
        }
        // In the first rounds, generalise only booleans that are symbols already. So a flag that is `true`
        // or `false` keeps its value, and each value gets an invariant of its own.
        let keeps_flags = |columns: &Vec<Column>| {
            let is_unknown =
                |column: &Column| location(&column.earlier).and(location(&column.later)).is_some();
            visit.history.rounds > 6
                || columns.iter().all(|column| column.leaf != Leaf::Boolean || is_unknown(column))
        };
        let (earlier, columns) = alike().find_map(|earlier| {
            Some((&*earlier.goal, align(&self.game, &earlier.goal, goal).filter(keeps_flags)?))
        })?;
        let limits = numerals(&Vec::from_iter(loops.left.iter().chain(&loops.right)));
        let general =
            generalise(&self.game, &line.attackers, [earlier, goal], &columns, Some(&limits))?;
        let line = Line { is_an_invariant: true, ..line.clone() };
        let played = self.as_instance(&general, goal, &line)?;
        if played.is_ok() && self.record.is_kept {
            self.loops.invariants.push(Invariant { goal: general, skeletons: visit.skeletons });
        }
        Some(played)
    }
}
