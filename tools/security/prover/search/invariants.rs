//! Invariants that come from trials, with products, multiples and the loop's own tests in them.
//!
//! All that the trials suggest is assumed at first. When a round comes back to a position of which some of
//! it cannot be shown, that part is banned, and the loop is begun again.

use super::Prover;
use super::calls::forget_results;
use super::line::Line;
use super::losses::{Loss, Played};
use crate::security::prover::guesses::{Manner, Skeleton, continuation};
use crate::security::prover::reading::{Asking, Split};
use crate::security::prover::study::{
    Bench, CallStudy, Generalised, LoopStudy, Sightings, Summarised, is_small, leaves, leaves_like,
    studied_terms, study_a_loop, values_in, with_leaves,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::slice::from_ref;
use std::sync::Arc;
use whr_kernel::{Assertion, Fact, Game, Goal, Kind, Polynomial, Stand};
use whr_relations::Sides;
use whr_spec::{Location, Term};

const MOST_AMENDMENTS: usize = 12;
const MOST_NESTED: usize = 8;

/// The guesses that the line being played is inside, the outermost first.
#[derive(Default)]
pub struct Studies {
    pub open: Vec<OpenStudy>,
    /// The outermost of them that has been amended.
    pub amended: Option<usize>,
}

pub enum OpenStudy {
    Loop(Box<Sightings>, Box<Stand>),
    /// With the goal that each call is to be an instance of.
    Calls(Box<CallStudy>, Rc<Summarised>, Rc<Goal>),
}

impl Studies {
    pub fn has_room(&self) -> bool {
        self.open.len() < MOST_NESTED
    }

    pub fn note_amendment(&mut self, place: usize) {
        self.amended = Some(self.amended.map_or(place, |it| it.min(place)));
    }
}

impl Prover<'_> {
    /// Whether some play is to begin again, so that until then no line is worth playing.
    pub(super) fn is_starting_over(&self) -> bool {
        self.studies.amended.is_some() || self.habits.is_cut_short
    }

    pub(super) fn bench(&mut self, manner: Manner, rounds: Sides<usize>) -> Bench<'_> {
        let (game, heads, deadline) = (&self.game, &mut self.loops.heads, self.budget.deadline);
        Bench { game, heads, deadline, manner, rounds }
    }

    /// A guess puts new symbols for the numbers, and would forget a link between two.
    pub(super) fn decide_guards_for(&self, goal: &Goal, terms: &[Term]) -> Result<(), Split> {
        let numbers =
            leaves(&self.game, terms).into_iter().filter_map(|it| goal.number(&self.game, &it));
        goal.decide_guards_in(&Vec::from_iter(numbers))
    }

    /// Plays a guess until it is won, or is lost with nothing learnt. `guess` makes it from the study, and
    /// `None` is for one that cannot be made or played.
    pub(super) fn until_unamended<G>(
        &mut self,
        mut study: OpenStudy,
        mut guess: impl FnMut(&mut Self, &mut OpenStudy) -> Option<G>,
        mut play: impl FnMut(&mut Self, G) -> Option<Played>,
    ) -> Option<Played> {
        let mut played = None;
        for _ in 0..MOST_AMENDMENTS {
            let (before, place) = (self.table.entries_so_far(), self.studies.open.len());
            let Some(own) = guess(self, &mut study) else { break };
            self.studies.open.push(study);
            played = play(self, own);
            study = self.studies.open.pop()?;
            let was_amended = self.studies.amended.take_if(|it| *it == place).is_some();
            if was_amended {
                self.table.forget_losses_since(before);
            }
            if !was_amended || matches!(played, Some(Ok(()))) {
                break;
            }
        }
        played
    }

    /// `None` if trials have nothing to say.
    pub(super) fn close_by_trials(
        &mut self,
        (goal, stand): (&Goal, &Stand),
        skeletons: Sides<Skeleton>,
        manner: Manner,
        may_begin: bool,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        if !is_small(goal.claim.terms()) {
            return Ok(None);
        }
        let terms = studied_terms(&self.game, goal);
        self.decide_guards_for(goal, &terms)?;
        for (place, study) in self.studies.open.iter_mut().enumerate().rev() {
            if let OpenStudy::Loop(seen, first) = study
                && first.asks_the_same(stand)
                && let Some(leaves) = leaves_like(&self.game, &seen.pattern, &terms)
                && passes((&self.game, goal), seen.phase.as_slice(), &leaves)?
            {
                let is_amended = seen.amend((&self.game, goal), &terms);
                is_amended.then(|| self.studies.note_amendment(place));
                return Ok(is_amended.then(|| Err(Loss::of(goal))));
            }
        }
        if !may_begin || !self.studies.has_room() || stand.chosen.is_some() {
            return Ok(None);
        }
        let rounds = self.rounds_of(skeletons);
        let LoopStudy { sightings: mut seen, pace, is_short } =
            study_a_loop(&mut self.bench(manner, rounds), goal);
        let played = self.by_an_invariant((goal, stand), seen.clone(), line);
        if !matches!(played, Some(Err(_))) || self.is_starting_over() {
            return Ok(played);
        }
        let general = seen.generalised(&mut self.bench(manner, rounds), goal);
        if let Some(test) = seen.test_of_a_phase(&general) {
            seen.phase =
                Some(test.answered(passes((&self.game, goal), from_ref(&test), &seen.leaves)?));
            if let Some(Ok(())) = self.by_an_invariant((goal, stand), seen, line) {
                return Ok(Some(Ok(())));
            }
        }
        self.note_pace(skeletons, pace);
        self.loops.short.extend(is_short.then_some(skeletons));
        Ok(played)
    }

    fn by_an_invariant(
        &mut self,
        (goal, stand): (&Goal, &Stand),
        seen: Sightings,
        line: Line,
    ) -> Option<Played> {
        let guess = |prover: &mut Self, study: &mut OpenStudy| {
            let OpenStudy::Loop(seen, _) = study else { return None };
            let general = seen.has_come_round().then(|| {
                seen.generalised(&mut prover.bench(Manner::InStep, Sides::both(1)), goal)
            })?;
            let (mut own, leaves) = prover.with_unknowns(goal, seen, &general);
            let mut terms = with_leaves(&prover.game, &seen.pattern, &leaves).into_iter();
            let known =
                continuation(&prover.game, goal).map(|it| &mut Arc::make_mut(&mut own.facts)[it]);
            let places =
                own.claim.terms_mut().chain(known.into_iter().flat_map(Assertion::terms_mut));
            places.zip(&mut terms).for_each(|(place, term)| *place = term);
            prover.assuming(own, &general, &leaves)
        };
        let play = |prover: &mut Self, general: Goal| {
            let played =
                prover.as_instance(&general, goal, Line { is_an_invariant: true, ..line })?;
            played.is_ok().then(|| prover.note_invariant(general));
            Some(played)
        };
        self.until_unamended(OpenStudy::Loop(Box::new(seen), Box::new(stand.clone())), guess, play)
    }

    /// The goal with nothing known of its numbers, and the leaves with a new symbol for each variable.
    pub(super) fn with_unknowns(
        &self,
        goal: &Goal,
        seen: &Sightings,
        general: &Generalised,
    ) -> (Goal, Vec<Term>) {
        let mut own = Goal { numbers: Arc::default(), ..goal.clone() };
        let symbols = general
            .variables
            .iter()
            .map(|name| (*name, Term::loc(own.fresh(&self.game, Kind::Number))));
        let symbols = FxHashMap::from_iter(symbols);
        forget_results(&mut own);
        (own, general.leaves(&seen.leaves, |name| symbols[&name].clone()))
    }

    /// The canonical form of `general`, given that the laws hold of these leaves.
    pub(super) fn assuming(
        &mut self,
        mut general: Goal,
        guess: &Generalised,
        leaves: &[Term],
    ) -> Option<Goal> {
        let (settled, _) = self.aside(|prover| {
            for law in &guess.laws {
                let value_of = |name: Location| -> Option<Polynomial> {
                    general.number(&prover.game, leaves.get(name.index() as usize)?)
                };
                let own = law.said_of(&value_of)?;
                // A bound on a product is rarely needed, and would slow every question down.
                let is_a_burden = !law.is_an_equation()
                    && !guess.clues.is_tested(law)
                    && own.polynomial().degree() > law.polynomial().degree();
                if !is_a_burden && !own.follows_from(&general.numbers.facts) {
                    let fact = own.stated(|| general.fresh(&prover.game, Kind::Number));
                    general = prover.learn_each(general, vec![fact]).ok()??;
                }
            }
            Some(general)
        });
        self.as_a_guess(settled?)
    }
}

/// Whether these leaves pass each test.
pub fn passes(at: (&Game<'_>, &Goal), tests: &[Fact], leaves: &[Term]) -> Result<bool, Split> {
    tests.iter().try_fold(true, |so_far, test| {
        let own = test.polynomial.evaluate(&values_in(at, leaves)).filter(|_| so_far);
        own.map_or(Ok(false), |it| Ok(at.1.test(&test.about(it))?.0))
    })
}
