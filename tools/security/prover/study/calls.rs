//! The trials for a summary: each call like the first, in one run or in both at once, and what it returns.

use super::endings::{Endings, Provenance, ResultForm, SummaryCase};
use super::leaves::{kind_of, leaves, leaves_like, place_of, with_leaves};
use super::sightings::{Generalised, Sightings, follows};
use super::trial::{Bench, TrialRun, Watcher, examples, small};
use crate::security::prover::arithmetic::Algebra;
use crate::security::prover::guesses::depth_of_call;
use std::sync::Arc;
use whr_kernel::{CallSummary, Frames, Game, Goal, Kind, Outcome};
use whr_relations::{Side, Sides};
use whr_spec::{Location, Term};

const MOST_FORMS: usize = 8;
const MOST_LEAVES_IN_A_RESULT: usize = 24;

pub struct CallStudy {
    /// Which runs make a call. The others have `()` in the pattern.
    pub runs: Sides<bool>,
    pub calls: Sightings,
    endings: Vec<Endings>,
    /// Whether the results have taken more forms, or larger ones, than a summary should list.
    is_unruly: bool,
    /// The calls of this trial that have yet to end, the outermost first.
    pending: Vec<PendingCall>,
    is_first: bool,
}

struct PendingCall {
    leaves: Vec<Term>,
    /// The way down to it in each run's term.
    paths: Sides<Vec<usize>>,
    results: Sides<Option<Term>>,
}

/// A summary, and what it was made from.
pub struct Summarised {
    pub summary: Arc<CallSummary>,
    pub calls: Generalised,
    /// The leaf of the calls that each parameter stands for.
    pub parameters: Vec<usize>,
    /// One for each outcome.
    pub cases: Vec<SummaryCase>,
}

impl Watcher for CallStudy {
    fn begin(&mut self) {
        (self.pending, self.is_first) = (Vec::new(), true);
    }

    fn at_heads(&mut self, trial: &TrialRun<'_, '_>, going: Sides<bool>) -> bool {
        let (game, stand) = (trial.bench.game, &trial.stand);
        let frames = stand.terms.map(|it| Frames::of(game, it, stand.base()));
        let depths = frames.map(depth_of_call);
        let calls = Side::BOTH.map(|side| frames[side].subterms[depths[side]].0.clone());
        let Some(leaves) =
            leaves_like(game, &self.calls.pattern, &calls).filter(|_| going == self.runs)
        else {
            return true;
        };
        let paths = Sides::from_fn(|side| {
            frames[side].around().take(depths[side]).map(|it| it.1).collect()
        });
        let fits = self.calls.add(&leaves, std::mem::take(&mut self.is_first));
        self.pending.push(PendingCall {
            leaves,
            paths,
            results: self.runs.map(|it| (!it).then(Term::unit)),
        });
        fits && !self.is_unruly
    }

    fn after_a_step(&mut self, trial: &TrialRun<'_, '_>, side: Side) {
        for call in self.pending.iter_mut().rev().filter(|it| it.results[side].is_none()) {
            let mut path = call.paths[side].iter();
            let own = path.try_fold(&trial.stand.terms[side], |it, at| {
                Some(it.expr().subterms().nth(*at)?.1)
            });
            let Some(result) = own.filter(|it| it.is_value()) else { break };
            call.results[side] = Some(result.clone());
        }
        while let Some(call) =
            self.pending.pop_if(|it| it.results.left.is_some() && it.results.right.is_some())
        {
            let results = call.results.map(|it| it.clone().unwrap_or_else(Term::unit));
            if let Some((endings, all)) =
                self.endings_for((trial.bench.game, &trial.goal), &call.leaves, &results)
            {
                endings.points.extend(all.iter().map(small).collect::<Option<Vec<_>>>());
            }
        }
    }
}

impl CallStudy {
    /// `goal` is about the calls alone.
    pub fn of(bench: &mut Bench<'_>, goal: &Goal, runs: Sides<bool>) -> Self {
        let terms = Vec::from_iter(goal.claim.terms().cloned());
        let (calls, (endings, is_unruly, pending, is_first)) =
            (Sightings::of(bench.game, terms.clone()), Default::default());
        let mut study = Self { runs, calls, endings, is_unruly, pending, is_first };
        bench.try_out(goal, &terms, &mut study);
        study
    }

    /// The endings of this form, which may be new, and the leaves of the calls and of the results.
    fn endings_for(
        &mut self,
        at: (&Game<'_>, &Goal),
        calls: &[Term],
        results: &Sides<Term>,
    ) -> Option<(&mut Endings, Vec<Term>)> {
        (!self.is_unruly).then_some(())?;
        let form = ResultForm::of(at, calls, results)
            .filter(|it| it.leaves.len() <= MOST_LEAVES_IN_A_RESULT);
        let known = form
            .as_ref()
            .and_then(|own| self.endings.iter().position(|it| it.form.is_like(at.0, own)));
        self.is_unruly |= form.is_none() || known.is_none() && self.endings.len() == MOST_FORMS;
        let form = form.filter(|_| !self.is_unruly)?;
        let (all, place) =
            ([calls, &leaves(at.0, &form.pattern)].concat(), known.unwrap_or(self.endings.len()));
        self.endings.extend(known.is_none().then(|| Endings {
            form,
            points: Vec::new(),
            banned: Default::default(),
        }));
        Some((&mut self.endings[place], all))
    }

    /// `None` if no call has been seen to end, or no summary could list the results.
    pub fn guess(&mut self, bench: &mut Bench<'_>, goal: &Goal) -> Option<Summarised> {
        (!self.is_unruly && !self.endings.is_empty()).then_some(())?;
        let (game, calls) = (bench.game, self.calls.generalised(bench, goal));
        let seen = self.endings.iter().filter(|it| !it.points.is_empty());
        let cases = Vec::from_iter(seen.flat_map(|it| it.cases(&calls, self.endings.len() == 1)));
        let is_returned =
            |at: &usize| cases.iter().any(|it| it.form.leaves.contains(&Provenance::Argument(*at)));
        let parameters =
            Vec::from_iter(calls.places().chain((0..calls.names.len()).filter(is_returned)));
        let symbol =
            |at: usize| Some(game.symbol(kind_of(game, &self.calls.leaves[at])?, at as u32));
        let summary = CallSummary {
            parameters: parameters.iter().copied().map(symbol).collect::<Option<_>>()?,
            outcomes: cases
                .iter()
                .map(|it| outcome(game, it, calls.names.len(), symbol))
                .collect::<Option<_>>()?,
        };
        Some(Summarised { summary: Arc::new(summary), calls, parameters, cases })
    }

    /// Learns from results that were to be in the summary. `case` is the one whose tests they pass, if any.
    /// `false` if there is nothing to learn.
    pub fn amend(
        &mut self,
        at: (&Game<'_>, &Goal),
        calls: &[Term],
        results: &Sides<Term>,
        case: Option<&SummaryCase>,
    ) -> bool {
        let Some((endings, all)) = self.endings_for(at, calls, results) else { return false };
        let before = (endings.banned.len(), endings.points.is_empty());
        let believed = case.into_iter().flat_map(|it| &it.believed);
        endings.banned.extend(believed.filter(|it| !follows(it, at, &all)).cloned());
        endings.points.extend(examples(at, &all));
        before != (endings.banned.len(), endings.points.is_empty())
    }
}

/// Each symbol has its leaf's place for a serial number. The quotients of multiples come after all.
fn outcome(
    game: &Game<'_>,
    case: &SummaryCase,
    first: usize,
    parameter: impl Fn(usize) -> Option<Location>,
) -> Option<Outcome> {
    let (mut unknowns, mut formed, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
    let number = |at: usize| game.symbol(Kind::Number, at as u32);
    for (at, leaf) in (first..).zip(&case.form.leaves) {
        let symbol = match leaf {
            Provenance::Number => number(at),
            Provenance::Argument(place) => parameter(*place)?,
            Provenance::New(side, kind, shape) => {
                let own = game.symbol(*kind, at as u32);
                formed.push((*side, shape.clone(), kind.term(own)));
                own
            }
        };
        unknowns.extend((!matches!(leaf, Provenance::Argument(_))).then_some(symbol));
        leaves.push(Term::loc(symbol));
    }
    let (mut numbers, mut next) = (case.tests.clone(), first + leaves.len());
    for law in &case.laws {
        numbers.push(law.stated(|| {
            unknowns.push(number(next));
            next += 1;
            super::leaves::name_of(next - 1)
        }));
    }
    let numbers =
        numbers.iter().map(|it| it.about(it.polynomial.rename(&|x| number(place_of(x))))).collect();
    let results = with_leaves(game, &case.form.pattern, &leaves);
    Some(Outcome {
        unknowns,
        results: Sides::from_fn(|side| results[side as usize].clone()),
        numbers,
        formed,
    })
}

impl Summarised {
    /// The leaves of calls that have these arguments. `own` are those of the first calls.
    pub fn leaves_for(&self, own: &[Term], arguments: &[Term]) -> Vec<Term> {
        let given =
            |place: usize| Some(&arguments[self.parameters.iter().position(|it| *it == place)?]);
        let leaf =
            |at: usize| given(self.calls.names[at].unwrap_or(at)).unwrap_or(&own[at]).clone();
        (0..own.len()).map(leaf).collect()
    }

    pub fn is_exact(&self) -> bool {
        self.cases.iter().all(|it| it.is_exact)
    }

    /// Whether it says more than a small type could.
    pub fn says_something(&self) -> bool {
        self.cases.len() > 1
            || self.cases.iter().any(|it| {
                !it.laws.is_empty()
                    || it
                        .form
                        .pattern
                        .iter()
                        .any(|it| it.size() > 1 || it.highest_location().is_some())
            })
    }

    /// Whether it says more than a summary of each run's call could.
    pub fn relates_the_runs(&self, game: &Game<'_>) -> bool {
        let relates = |outcome: &Outcome| {
            let symbols =
                outcome.results.map(|it| Vec::from_iter(it.locations_from(game.first_symbol)));
            let mentions = |fact: &whr_kernel::Fact, side: Side| {
                fact.polynomial.variables().any(|x| symbols[side].contains(&x))
            };
            outcome.numbers.iter().any(|it| mentions(it, Side::Left) && mentions(it, Side::Right))
        };
        self.cases.len() > 1 || self.summary.outcomes.iter().any(relates)
    }
}
