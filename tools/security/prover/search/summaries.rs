//! Recursive calls whose results matter. Trials suggest a summary, and the calls are proved by themselves
//! for all arguments like theirs. Each call inside is then an instance of that goal.

use super::Prover;
use super::invariants::{OpenStudy, passes};
use super::line::Line;
use super::losses::{Loss, Played};
use crate::security::prover::arithmetic::{Algebra, Law, evidence};
use crate::security::prover::guesses::{Manner, continuation};
use crate::security::prover::reading::{Asking, Query, Split};
use crate::security::prover::study::{
    CallStudy, Provenance, ResultForm, Summarised, SummaryCase, is_small, leaves, leaves_like,
    values_in, with_leaves,
};
use std::rc::Rc;
use std::sync::Arc;
use whr_kernel::{Assertion, Frames, Goal, Kind, Move, Resumption, Stand};
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::Term;

/// How many frames down each run's call is, if it takes part.
pub type Depths = Sides<Option<usize>>;

/// A study of some calls, and its first guess.
pub struct StudiedCalls {
    depths: Depths,
    /// The goal that is about the calls alone.
    bare: Goal,
    study: CallStudy,
    pub guess: Rc<Summarised>,
}

impl Prover<'_> {
    fn calls_at(&self, stand: &Stand, depths: Depths) -> [Term; 2] {
        Side::BOTH.map(|side| {
            let frames = Frames::of(&self.game, &stand.terms[side], stand.base());
            depths[side]
                .and_then(|it| frames.subterms.get(it))
                .map_or_else(Term::unit, |it| it.0.clone())
        })
    }

    /// Such calls need no summary to have one result.
    pub(super) fn are_one_call(&self, stand: &Stand, depths: Depths) -> bool {
        let [left, right] = self.calls_at(stand, depths);
        left == right
    }

    /// An unknown sum is split first, since trials say nothing of its tag.
    fn ask_about_sums(&self, goal: &Goal, terms: &[Term]) -> Result<(), Split> {
        for leaf in leaves(&self.game, terms) {
            if let Some(sum) = self.game.as_symbol(Kind::Sum, &leaf) {
                goal.decide_guards_of(&leaf)?;
                return Err(Split::Symbols(Query::IsLeft(sum)));
            }
        }
        Ok(())
    }

    pub(super) fn study_calls(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        depths: Depths,
    ) -> Result<Option<StudiedCalls>, Split> {
        let calls = self.calls_at(stand, depths);
        if self.is_starting_over() || !self.studies.has_room() || !is_small(&calls) {
            return Ok(None);
        }
        self.decide_guards_for(goal, &calls)?;
        self.ask_about_sums(goal, &calls)?;
        let [left, right] = calls;
        let bare = goal.then(stand.with_terms(Sides::new(left, right)));
        let bench = &mut self.bench(Manner::InStep, Sides::both(1));
        let mut study = CallStudy::of(bench, &bare, depths.map(Option::is_some));
        Ok(study.guess(bench, &bare).map(|it| StudiedCalls {
            depths,
            bare,
            study,
            guess: Rc::new(it),
        }))
    }

    /// Proves the summary, and plays the rest of the game from it.
    pub(super) fn by_a_summary(
        &mut self,
        goal: &Goal,
        candidate: StudiedCalls,
        line: Line,
    ) -> Option<Played> {
        let StudiedCalls { depths, bare, study, guess: first } = candidate;
        let (mut unused, mut rests) = (Some(first.clone()), Vec::new());
        let guess = |prover: &mut Self, study: &mut OpenStudy| {
            let OpenStudy::Calls(study, guess, general) = study else { return None };
            let next = || {
                study.guess(&mut prover.bench(Manner::InStep, Sides::both(1)), &bare).map(Rc::new)
            };
            *guess = unused.take().or_else(next)?;
            *general = Rc::new(prover.for_any_arguments(goal, depths, study, guess)?);
            Some(())
        };
        let play = |prover: &mut Self, ()| {
            let played = prover.summarise(goal, depths, prover.studies.open.len() - 1, line)?;
            Some(played.map(|own| rests = own))
        };
        let before = self.script.len();
        let study = OpenStudy::Calls(Box::new(study), first, Rc::new(goal.clone()));
        let played = self
            .until_unamended(study, guess, play)?
            .and_then(|()| self.after_calls(rests, goal, line));
        Some(played.inspect_err(|_| self.script.truncate(before)))
    }

    /// The first premise of `summarise`, with an unknown for each argument.
    fn for_any_arguments(
        &mut self,
        goal: &Goal,
        depths: Depths,
        study: &CallStudy,
        guess: &Summarised,
    ) -> Option<Goal> {
        let (mut general, leaves) = self.with_unknowns(goal, &study.calls, &guess.calls);
        let (stand, calls) =
            (goal.stand().ok()?, with_leaves(&self.game, &study.calls.pattern, &leaves));
        general.claim = stand.with_terms(Sides::from_fn(|side| match depths[side] {
            Some(depth) => Frames::of(&self.game, &stand.terms[side], stand.base())
                .plug(depth, calls[side as usize].clone()),
            None => stand.terms[side].clone(),
        }));
        let by = summarising(depths, guess, &leaves);
        let general = self.game.premises(general, &by).ok()?.swap_remove(0).goal;
        self.assuming(general, &guess.calls, &leaves)
    }

    /// Makes the move, by the open study at `place`, and shows its first premise. The others are left.
    fn summarise(
        &mut self,
        goal: &Goal,
        depths: Depths,
        place: usize,
        line: Line,
    ) -> Option<Played<Vec<Goal>>> {
        let OpenStudy::Calls(study, guess, general) = &self.studies.open[place] else {
            return None;
        };
        let (calls, general) = (self.calls_at(&goal.stand().ok()?, depths), general.clone());
        let by =
            summarising(depths, guess, &leaves_like(&self.game, &study.calls.pattern, &calls)?);
        let before = self.script.len();
        let mut premises = self.make(goal.clone(), by).ok()?.into_iter().map(|it| it.goal);
        let inside = Line { is_an_invariant: true, guessed_call: None, ..line };
        let played = self.as_instance(&general, &premises.next()?, inside).or_else(|| {
            let OpenStudy::Calls(study, ..) = &mut self.studies.open[place] else { return None };
            study
                .calls
                .amend((&self.game, goal), &calls)
                .then(|| self.studies.note_amendment(place))?;
            Some(Err(Loss::of(goal)))
        });
        if !matches!(played, Some(Ok(()))) {
            self.script.truncate(before);
        }
        Some(played?.map(|()| premises.collect()))
    }

    /// Plays on from each outcome.
    fn after_calls(&mut self, rests: Vec<Goal>, before: &Goal, line: Line) -> Played {
        rests.into_iter().try_for_each(|mut rest| {
            let news = rest.numbers_mut().facts.split_off(before.numbers.facts.len());
            self.learn_each(rest, news)?.map_or(Ok(()), |rest| self.solve(rest, line))
        })
    }

    /// `None` unless some of the calls at these depths are like those that an open study is about.
    pub(super) fn by_an_open_summary(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        depths: Depths,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        for place in (0..self.studies.open.len()).rev() {
            let OpenStudy::Calls(study, _, general) = &self.studies.open[place] else { continue };
            let own = Sides::from_fn(|side| depths[side].filter(|_| study.runs[side]));
            let calls = self.calls_at(stand, own);
            if own.map(Option::is_some) == study.runs
                && general.stand().is_ok_and(|it| it.asks_the_same(stand))
                && leaves_like(&self.game, &study.calls.pattern, &calls).is_some()
            {
                self.decide_guards_for(goal, &calls)?;
                let played = self.attempt(|prover| {
                    let rests = prover.summarise(goal, own, place, line).ok_or(None)?;
                    rests.and_then(|rests| prover.after_calls(rests, goal, line)).map_err(Some)
                });
                return Ok(played.map_or_else(|loss| loss.map(Err), |()| Some(Ok(()))));
            }
        }
        Ok(None)
    }

    /// `None` unless the calls that the goal's continuation waits for have ended.
    pub(super) fn resume(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        let Some(at) = continuation(&self.game, goal) else { return Ok(None) };
        let Assertion::Continues(known) = &goal.facts[at] else { return Ok(None) };
        let open = self.studies.open.iter().enumerate().rev().find_map(|(place, it)| match it {
            OpenStudy::Calls(study, guess, _) if guess.summary == known.summary => Some((
                place,
                study.runs,
                guess.clone(),
                guess.leaves_for(&study.calls.leaves, &known.arguments),
            )),
            _ => None,
        });
        let Some((place, runs, guess, calls)) = open else { return Ok(None) };
        let result = |side: Side| match runs[side] {
            true => self
                .game
                .surrounded(Redex::find(self.game.reading, &stand.terms[side], stand.base()).term)
                .map(|it| it.1.clone()),
            false => Some(Term::unit()),
        };
        let (Some(left), Some(right)) = (result(Side::Left), result(Side::Right)) else {
            return Ok(None);
        };
        let (own, results) = ([left.clone(), right.clone()], Sides::new(left, right));
        if !is_small(&own) {
            return Ok(None);
        }
        self.ask_about_sums(goal, &own)?;
        self.decide_guards_for(goal, &own)?;
        let form = ResultForm::of((&self.game, goal), &calls, &results);
        let all = [&calls[..], &leaves(&self.game, &own)].concat();
        let mut found = None;
        for (number, case) in guess.cases.iter().enumerate() {
            if found.is_none()
                && form.as_ref().is_some_and(|it| it.is_like(&self.game, &case.form))
                && passes((&self.game, goal), &case.tests, &all)?
            {
                found = Some((number, case));
            }
        }
        let played = self.attempt(|prover| {
            let (number, case) = found.ok_or(())?;
            let (goal, ending) =
                prover.ending(goal.clone(), number, case, &all[calls.len()..], &all).ok_or(())?;
            prover.apply(goal, Move::Resume(at, Box::new(ending)), line).map_err(drop)
        });
        if let (Err(()), OpenStudy::Calls(study, ..)) = (played, &mut self.studies.open[place])
            && study.amend((&self.game, goal), &calls, &results, found.map(|it| it.1))
        {
            self.studies.note_amendment(place);
        }
        Ok(Some(played.map_err(|()| Loss::of(goal))))
    }

    /// The values and the evidence for a case. `all` are the leaves of the calls and of the results.
    fn ending(
        &mut self,
        mut goal: Goal,
        outcome: usize,
        case: &SummaryCase,
        results: &[Term],
        all: &[Term],
    ) -> Option<(Goal, Resumption)> {
        let unknowns = results
            .iter()
            .zip(&case.form.leaves)
            .filter(|it| !matches!(it.1, Provenance::Argument(_)));
        let (mut values, mut proofs) =
            (Vec::from_iter(unknowns.map(|it| it.0.clone())), Vec::new());
        for law in case.tests.iter().cloned().map(Law::Holds).chain(case.laws.iter().cloned()) {
            let own = law.said_of(&values_in((&self.game, &goal), all))?;
            proofs.push(match own {
                Law::Holds(fact) => evidence(&goal.numbers.facts, &fact)?,
                Law::Multiple(own, of) => {
                    let quotient;
                    (goal, quotient) = self.term_for(goal, own.divided_by(&of.into())?).ok()?;
                    values.push(quotient);
                    whr_kernel::Refutation::Unneeded
                }
            });
        }
        Some((goal, Resumption { outcome, values, evidence: proofs }))
    }
}

fn summarising(depths: Depths, guess: &Summarised, leaves: &[Term]) -> Move {
    let arguments = guess.parameters.iter().map(|at| leaves[*at].clone()).collect();
    Move::Summarise(depths, Arc::clone(&guess.summary), arguments)
}
