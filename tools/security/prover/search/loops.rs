//! Closing loops by induction on the index.
//!
//! When a run comes to the head of a loop again, the position is compared with the earlier one.
//!
//! | the position | what is tried |
//! | --- | --- |
//! | is an instance of the earlier one | induction |
//! | has other numbers | a goal that covers both, which the next round should be an instance of |
//! | has the earlier one inside a larger context | the recursive call by itself, with a summary or at a guessed type |
//!
//! Where the guesses come from, and what is done if they are lost, is a matter of `habits`.

use super::calls::{CallVisit, is_bare};
use super::habits::Guessing;
use super::invariants::OpenStudy;
use super::line::Line;
use super::losses::{Loss, Played};
use super::visits::{History, LoopKey, Visit};
use super::{Defender, Prover};
use crate::execution::values::numerals;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::guesses::{
    Column, Leaf, Manner, align, depth_of_call, who_goes_round,
};
use crate::security::prover::reading::{Asking, Split};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use whr_kernel::{Frames, Goal, Stand, location};
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::{LockSet, Term};

/// So many of a loop's guesses may come from trials.
const MOST_STUDIES: usize = 2;
const MOST_VISITS_TO_BEGIN_A_STUDY: usize = 8;
/// How many visits are looked at, from the latest.
const MOST_COMPARED: usize = 32;
/// A loop that builds ever larger functions never comes back. This many visits end it.
const MOST_UNRELATED: usize = 200;

impl Prover<'_> {
    /// Plays `go_on`, unless a run is about to go round a loop that can be closed. `go_on` is told
    /// which runs should go round.
    pub(super) fn around_loops(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
        go_on: impl FnOnce(&mut Self, Sides<bool>, Line) -> Result<Played, Split>,
    ) -> Result<Played, Split> {
        let redexes = stand.terms.map(|term| self.unfolding_redex(term, stand.base()));
        if redexes == Sides::both(None) {
            return go_on(self, Sides::both(false), line);
        }
        // An invariant puts a new symbol for `x + y`, and forgets whether `x` and `y` are equal in both
        // runs. So settle that first.
        goal.decide_guards_in(goal.numbers.named.values())?;

        let skeletons = stand.terms.map(|term| self.skeletons.of(&self.game, term));
        let loops = redexes.map(|it| self.loops.heads.loop_at((*it)?).cloned());
        let at_heads =
            Sides::from_fn(|side| Some(self.skeletons.of(&self.game, loops[side].as_ref()?)));
        let frames = Sides::from_fn(|side| {
            let frames = || Frames::of(&self.game, &stand.terms[side], stand.base());
            redexes[side].filter(|_| self.habits.has_trials()).map(|_| frames())
        });
        let depths = frames.map(|it| it.as_ref().map(depth_of_call));
        if self.is_starting_over() {
            return Ok(Err(Loss::of(goal)));
        } else if let Some((unfolding, line)) = self.behind(skeletons, at_heads, line) {
            return go_on(self, unfolding, line);
        } else if let Some(played) = self.by_what_is_known(goal, stand, depths, line)? {
            return Ok(played);
        }
        let going = |manner| {
            who_goes_round(&stand.terms, redexes, || skeletons.left == skeletons.right, manner)
        };
        let manner = match self.studies.open.last() {
            Some(OpenStudy::Calls(..)) if line.is_an_invariant => Manner::InStep,
            _ if line.right_waits == Some(skeletons.right) => Manner::LeftFirst,
            _ => self.manner(
                goal,
                Sides::from_fn(|it| Some(frames[it].as_ref()?.subterms[depths[it]?].0)),
                going(Manner::CatchingUp) == Sides::both(true),
            ),
        };
        let unfolding = going(manner);
        let line =
            Line { right_waits: (manner == Manner::LeftFirst).then_some(skeletons.right), ..line };
        self.habits.had_a_choice |= unfolding != going(Manner::InStep);
        let loops = Sides::from_fn(|side| loops[side].clone().filter(|_| unfolding[side]));
        let key =
            (stand.is_binary(), Sides::from_fn(|side| at_heads[side].filter(|_| unfolding[side])));
        let calls = Sides::from_fn(|side| {
            unfolding[side].then(|| self.call_in(&stand.terms[side], stand.base()))
        });
        let (answers, history) = (line.answers, History::default());
        let mut visit = Visit {
            goal: goal.clone(),
            stand: stand.clone(),
            skeletons,
            calls,
            depths,
            manner,
            answers,
            history,
        };
        if let Some(played) = self.close_or_give_up(&mut visit, key, &loops, line)? {
            return Ok(played);
        }

        let (moves_before, invariants_before) = (self.script.len(), self.loops.invariants.len());
        self.loops.visits.entry(key).or_default().push(Rc::new(visit));
        self.loops.count += 1;
        let played = go_on(self, unfolding, self.after_a_round(skeletons, key.1, line));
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
        key: LoopKey,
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
        let has_grown = match earlier {
            _ if is_in_a_guess => {
                visit.calls.map(|it| it.as_ref().is_some_and(|it| !it.context.is_empty()))
            }
            earlier => earlier.map_or(Sides::both(false), |it| visit.grown_since(it)),
        };
        for (own, side) in Side::BOTH.into_iter().filter_map(|it| Some((key.1[it]?, it))) {
            self.loops.growing.extend((has_grown[side] && !is_in_a_guess).then_some(own));
            self.loops.steered.extend((visit.history.steered > 0).then_some(own));
        }
        // Trials need no round to go by, so they begin at once on a loop that has been met before.
        let uses_trials =
            self.habits.has_trials() && !is_in_a_guess && visit.history.bad_guesses < MOST_STUDIES;
        let are_calls =
            visit.calls.left.iter().chain(&visit.calls.right).all(|it| it.has_an_argument);
        let is_among = |all: &FxHashSet<_>| {
            key.1.map(|it| uses_trials && are_calls && it.is_some_and(|it| all.contains(&it)))
        };
        let (grows, is_steered) = (is_among(&self.loops.growing), is_among(&self.loops.steered));
        let is_time = visit.history.is_time_to_guess() || is_steered != Sides::both(false);
        let is_unrolled = self.loops.short.contains(&visit.skeletons) && !visit.history.is_guessed;
        let played = if line.is_an_invariant || !is_time || is_unrolled {
            None
        } else if let Some(side) = Side::BOTH.into_iter().find(|it| has_grown[*it] || grows[*it]) {
            let known =
                recent.iter().find(|it| is_in_a_guess && is_bare(&it.calls)).map(|it| &it.stand.ty);
            let to_study = Some(visit.depths).filter(|_| uses_trials);
            self.bind_the_call(CallVisit { known, to_study, ..visit.of_a_call(key, side) }, line)?
        } else {
            let to_study = Some(key).filter(|_| uses_trials);
            self.close_by_induction(visit, &recent, loops, to_study, line)?
        };
        match played {
            Some(played) if played.is_ok() || visit.history.is_guessed => return Ok(Some(played)),
            Some(_) => {
                visit.history.bad_guesses += 1;
                self.notes.left_a_loop_open = true;
                self.habits.note_a_lost_guess();
            }
            None => {}
        }
        let has_had_its_trials = self.habits.guessing() == Guessing::ByTrials
            && visit.history.bad_guesses >= MOST_STUDIES;
        if self.is_starting_over() || has_had_its_trials {
            return Ok(Some(Err(Loss::of(&visit.goal))));
        }
        let never_comes_back =
            earlier.is_none() && count > MOST_UNRELATED && line.answers > recent[0].answers;
        if visit.history.is_time_to_give_up(self.defender == Defender::Thorough || is_unrolled)
            || never_comes_back
        {
            (self.notes.left_a_loop_open, self.notes.passed_over_a_move) = (true, true);
            self.habits.note_a_lost_guess();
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

    fn close_by_induction(
        &mut self,
        visit: &Visit,
        recent: &[Rc<Visit>],
        loops: &Sides<Option<Term>>,
        to_study: Option<LoopKey>,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        let (goal, alike) =
            (&visit.goal, || recent.iter().filter(|it| it.skeletons == visit.skeletons).take(8));
        if let Some(Ok(())) =
            alike().find_map(|earlier| self.as_instance(&earlier.goal, goal, line))
        {
            return Ok(Some(Ok(())));
        } else if let Some(key) = to_study {
            let may_begin = recent.len() < MOST_VISITS_TO_BEGIN_A_STUDY;
            let played = self.close_by_trials(
                (goal, &visit.stand),
                visit.skeletons,
                visit.manner,
                may_begin,
                line,
            )?;
            let is_first_loss = matches!(played, Some(Err(_))) && recent.is_empty();
            let mut sides = Side::BOTH.into_iter().filter(|_| is_first_loss);
            if sides.any(|side| self.remembering_the_result(visit.of_a_call(key, side), line)) {
                return Ok(Some(Ok(())));
            } else if played.is_some() {
                return Ok(played);
            }
        }
        let is_time = visit.history.is_time_to_guess();
        Ok(is_time.then(|| self.close_by_comparing(visit, alike(), loops, line)).flatten())
    }

    fn close_by_comparing<'v>(
        &mut self,
        visit: &Visit,
        mut alike: impl Iterator<Item = &'v Rc<Visit>>,
        loops: &Sides<Option<Term>>,
        line: Line,
    ) -> Option<Played> {
        let goal = &visit.goal;
        // In the first rounds, generalise only booleans that are symbols already. So a flag that is `true`
        // or `false` keeps its value, and each value gets an invariant of its own.
        let keeps_flags = |columns: &Vec<Column>| {
            let is_unknown = |it: &Column| location(&it.earlier).and(location(&it.later)).is_some();
            visit.history.rounds > 6
                || columns.iter().all(|it| it.leaf != Leaf::Boolean || is_unknown(it))
        };
        let (earlier, columns) = alike.find_map(|it| {
            Some((&it.goal, align(&self.game, &it.goal, goal).filter(keeps_flags)?))
        })?;
        let limits = numerals(&Vec::from_iter(loops.left.iter().chain(&loops.right)));
        let general = self.guess([earlier, goal], &columns, Some(&limits))?;
        let played = self.as_instance(&general, goal, Line { is_an_invariant: true, ..line })?;
        played.is_ok().then(|| self.note_invariant(general));
        Some(played)
    }

    pub(super) fn note_invariant(&mut self, general: Goal) {
        let skeletons =
            general.stand().map(|it| it.terms.map(|term| self.skeletons.of(&self.game, term)));
        self.loops.invariants.extend(skeletons.map(|it| (it, Rc::new(general))));
    }
}
