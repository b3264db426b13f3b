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
use super::line::Line;
use super::losses::{Loss, Played};
use super::{Defender, Prover};
use crate::execution::values::numerals;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::guesses::{Column, Heads, Leaf, Skeleton, align};
use crate::security::prover::reading::{Asking, Split};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_kernel::{Goal, Stand, location};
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

/// Which loop a visit is to: whether the goal is of Figure 5, and the loop that each run is about to go round.
type Key = (bool, Sides<Option<Skeleton>>);

/// The visits to loops on the line being played.
#[derive(Default)]
pub struct Loops {
    pub heads: Heads,
    visits: FxHashMap<Key, Vec<Rc<Visit>>>,
    count: usize,
    /// The guesses that have held. Of one loop's, the most general is the first to.
    invariants: Vec<(Sides<Skeleton>, Rc<Goal>)>,
    /// When the runs are in different loops: whether both go round, or the one with more left to do.
    pub keeps_in_step: bool,
    pub met_different_loops: bool,
}

struct Visit {
    goal: Goal,
    stand: Stand,
    skeletons: Sides<Skeleton>,
    calls: Sides<Option<RecursiveCall>>,
    answers: usize,
    history: History,
}

/// What has happened to one loop so far on the line.
#[derive(Clone, Copy, Default)]
struct History {
    rounds: usize,
    /// The rounds in which the attacker's choices decided a test.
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

impl History {
    fn is_time_to_guess(self) -> bool {
        (self.is_guessed || self.steered > 0 || self.rounds >= ROUNDS_BEFORE_GUESSING)
            && self.bad_guesses < MOST_BAD_GUESSES
    }

    fn is_time_to_give_up(self, defender: Defender) -> bool {
        let most_steered =
            MOST_STEERED[usize::from(defender == Defender::Thorough || self.is_guessed)];
        self.steered > most_steered
            || self.rounds > if self.is_guessed { most_steered } else { MOST_ROUNDS }
    }
}

impl Visit {
    fn is_like(&self, other: &Self) -> bool {
        self.skeletons == other.skeletons && self.stand.asks_the_same(&other.stand)
    }

    /// The runs whose call is like that of an `earlier` visit, in a larger context.
    fn grown_since(&self, earlier: &Self) -> Sides<bool> {
        Sides::from_fn(|side| has_grown(&earlier.calls[side], &self.calls[side]))
    }
}

impl Prover<'_> {
    /// Plays `go_on`, unless a run is about to go round a loop that can be closed. `go_on` is told
    /// which runs should go round.
    pub(super) fn around_loops(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
        go_on: impl FnOnce(&mut Self, Sides<bool>) -> Result<Played, Split>,
    ) -> Result<Played, Split> {
        let redexes = stand.terms.map(|term| self.unfolding_redex(term, stand.base()));
        if redexes == Sides::both(None) {
            return go_on(self, Sides::both(false));
        }
        // An invariant puts a new symbol for `x + y`, and forgets whether `x` and `y` are equal in both
        // runs. So settle that first.
        goal.decide_guards_in(goal.numbers.named.values())?;

        let skeletons = stand.terms.map(|term| self.skeletons.of(&self.game, term));
        let unfolding = self.who_goes_round(&stand.terms, redexes, skeletons);
        let loop_at = |side: Side| {
            self.loops.heads.loop_at(redexes[side].filter(|_| unfolding[side])?).cloned()
        };
        let loops = Sides::from_fn(loop_at);
        let key =
            (stand.is_binary(), loops.map(|it| Some(self.skeletons.of(&self.game, it.as_ref()?))));
        let calls = Sides::from_fn(|side| {
            unfolding[side].then(|| self.call_in(&stand.terms[side], stand.base()))
        });
        let (answers, history) = (line.answers, History::default());
        let mut visit =
            Visit { goal: goal.clone(), stand: stand.clone(), skeletons, calls, answers, history };
        if let Some(played) = self.close_or_give_up(&mut visit, key, &loops, line)? {
            return Ok(played);
        }

        let (moves_before, invariants_before) = (self.script.len(), self.loops.invariants.len());
        self.loops.visits.entry(key).or_default().push(Rc::new(visit));
        self.loops.count += 1;
        let played = go_on(self, unfolding);
        self.loops.count -= 1;
        self.loops.visits.entry(key).or_default().pop();
        // The search reaches an invariant by way of rounds and narrower guesses. The proof need not.
        let found =
            self.loops.invariants[invariants_before..].iter().find(|(own, _)| *own == skeletons);
        if let (Ok(Ok(())), Some((_, invariant))) = (&played, found.cloned())
            && let (Some(Ok(())), shorter) = self.aside(|it| it.as_instance(&invariant, goal, line))
        {
            self.script.splice(moves_before.., shorter);
        }
        played
    }

    /// `None` if the runs should go round. Fills in the visit's history.
    fn close_or_give_up(
        &mut self,
        visit: &mut Visit,
        key: Key,
        loops: &Sides<Option<Term>>,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        let visits = self.loops.visits.get(&key).map_or(&[][..], Vec::as_slice);
        let (count, recent) =
            (visits.len(), Vec::from_iter(visits.iter().rev().take(MOST_COMPARED).cloned()));
        let is_in_a_guess =
            line.guessed_call.is_some() && [key.1.left, key.1.right].contains(&line.guessed_call);
        let earlier = recent
            .iter()
            .find(|it| visit.is_like(it) || visit.grown_since(it) != Sides::both(false));
        if let Some(earlier) = earlier {
            let steered = earlier.history.steered + usize::from(line.answers > earlier.answers);
            visit.history =
                History { rounds: earlier.history.rounds + 1, steered, ..earlier.history };
        }
        visit.history.is_guessed |= line.is_an_invariant || is_in_a_guess;
        let to_bind = match earlier {
            _ if is_in_a_guess => {
                visit.calls.map(|it| it.as_ref().is_some_and(|it| !it.context.is_empty()))
            }
            earlier => earlier.map_or(Sides::both(false), |it| visit.grown_since(it)),
        };
        let played = if line.is_an_invariant || !visit.history.is_time_to_guess() {
            None
        } else if let Some(side) = Side::BOTH.into_iter().find(|side| to_bind[*side]) {
            let known =
                recent.iter().find(|it| is_in_a_guess && is_bare(&it.calls)).map(|it| &it.stand.ty);
            let lines = [Line { guessed_call: key.1[side], ..line }, line];
            self.bind_the_call(&visit.goal, &visit.stand, lines, &visit.calls, side, known)?
        } else {
            self.close_by_induction(visit, &recent, loops, line)
        };
        match played {
            Some(played) if played.is_ok() || visit.history.is_guessed => return Ok(Some(played)),
            Some(_) => {
                visit.history.bad_guesses += 1;
                self.notes.left_a_loop_open = true;
            }
            None => {}
        }
        let never_comes_back =
            earlier.is_none() && count > MOST_UNRELATED && line.answers > recent[0].answers;
        if visit.history.is_time_to_give_up(self.defender) || never_comes_back {
            (self.notes.left_a_loop_open, self.notes.passed_over_a_move) = (true, true);
            return Ok(Some(Err(Loss::of(&visit.goal))));
        }
        Ok(None)
    }

    /// The redex with which a run goes round a loop, under any lock set that the attacker may pick.
    fn unfolding_redex<'t>(&self, term: &'t Term, base: LockSet) -> Option<&'t Term> {
        let redex = |locks| Redex::find(self.game.reading, term, locks);
        let first = redex(base);
        if first.locks.tested.is_subset(base) {
            return Some(first.term).filter(|redex| self.loops.heads.is_one(redex));
        }
        let choices = lock_choices(self.game.reading, term, LockChoice::at_least(base));
        choices.iter().map(|choice| redex(choice.open).term).find(|it| self.loops.heads.is_one(it))
    }

    /// Loops that go round in step keep their numbers equal. But a run that is still in an earlier loop
    /// should catch up first. Where the terms differ it is not clear which this is, so both are tried.
    fn who_goes_round(
        &mut self,
        terms: &Sides<Term>,
        redexes: Sides<Option<&Term>>,
        skeletons: Sides<Skeleton>,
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
        line: Line,
    ) -> Option<Played> {
        let (goal, alike) =
            (&visit.goal, || recent.iter().filter(|it| it.skeletons == visit.skeletons).take(8));
        if let Some(Ok(())) =
            alike().find_map(|earlier| self.as_instance(&earlier.goal, goal, line))
        {
            return Some(Ok(()));
        }
        // In the first rounds, generalise only booleans that are symbols already. So a flag that is `true`
        // or `false` keeps its value, and each value gets an invariant of its own.
        let keeps_flags = |columns: &Vec<Column>| {
            let is_unknown = |it: &Column| location(&it.earlier).and(location(&it.later)).is_some();
            visit.history.rounds > 6
                || columns.iter().all(|it| it.leaf != Leaf::Boolean || is_unknown(it))
        };
        let (earlier, columns) = alike().find_map(|it| {
            Some((&it.goal, align(&self.game, &it.goal, goal).filter(keeps_flags)?))
        })?;
        let limits = numerals(&Vec::from_iter(loops.left.iter().chain(&loops.right)));
        let general = self.guess([earlier, goal], &columns, Some(&limits))?;
        let played = self.as_instance(&general, goal, Line { is_an_invariant: true, ..line })?;
        self.loops.invariants.extend(played.is_ok().then(|| (visit.skeletons, Rc::new(general))));
        Some(played)
    }
}
