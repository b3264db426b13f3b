//! Extraction: the search of the e-graph for a term that has a type.
//!
//! A cost for each node will not do, because typing depends on the pc, the locks and the variables
//! around a term. So the search goes from the root down, with a [`Goal`]. It keeps a term that meets
//! its goal; failing that it improves the subterms; failing that it turns to the rest of the class.
//! Where it meets a term that has not been rewritten yet, it puts it on the agenda and waits.

use super::goal::{Goal, Typing, Typist, Want};
use super::graph::{self, Graph, Offer};
use super::rewrites::{Branching, Rewrite, Role, Site, as_let};
use super::simplest::Simplest;
use crate::limits::Deadline;
use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Expr, Term, deep};

/// How many members of one class are looked at: of those that come from the term, and of the rest.
const MOST_DERIVED: usize = 48;
const MOST_OTHERS: usize = 4;

/// The answer needs another iteration of saturation.
#[derive(Clone, Copy, Debug)]
pub struct Waiting;

pub type Found = Result<Candidate, Waiting>;

#[derive(Clone, Debug)]
pub struct Candidate {
    pub term: Term,
    pub typing: Typing,
    /// The first of its statements that fails, or else the last.
    pub culprit: Term,
}

/// Where a term stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Alone,
    /// A `let` in the body of another. Inferring or simplifying each would take quadratic time.
    InChain,
}

type Question = (Goal, Term, Place);

pub struct Extractor {
    pub graph: Graph,
    pub(super) typist: Typist,
    simplest: Simplest,
    may_copy: bool,
    deadline: Deadline,
    iteration: usize,
    answers: FxHashMap<Question, Candidate>,
    pub(super) assembled: FxHashMap<(Question, bool), Candidate>,
    /// The iteration from which on the graph has the rewrites of a term.
    asked: FxHashMap<Question, usize>,
    /// The classes that the search is in. A class can contain itself.
    entered: FxHashSet<Id>,
}

impl Extractor {
    pub fn new(typist: Typist, may_copy: bool, deadline: Deadline) -> Self {
        let (graph, simplest, answers, assembled, asked, entered) = Default::default();
        let iteration = 0;
        Self {
            graph,
            typist,
            simplest,
            may_copy,
            deadline,
            iteration,
            answers,
            assembled,
            asked,
            entered,
        }
    }

    /// One pass, between two iterations.
    pub fn extract(&mut self, goal: &Goal, term: &Term) -> Found {
        self.iteration += 1;
        self.best(goal, term, Place::Alone)
    }

    pub(super) fn best(&mut self, goal: &Goal, term: &Term, place: Place) -> Found {
        let place = if as_let(term).is_some() { place } else { Place::Alone };
        let question = (goal.clone(), term.clone(), place);
        if let Some(known) = self.answers.get(&question) {
            return Ok(known.clone());
        }
        if self.deadline.has_passed() {
            return Err(Waiting);
        }
        let as_it_is = (place == Place::Alone).then(|| self.judge(goal, term));
        let mut best = match as_it_is.filter(|it| self.typist.is_met(goal, &it.typing)) {
            Some(met) => met,
            None => deep(|| self.assemble(goal, term, place, false))?,
        };
        let will_do = place == Place::InChain && best.typing.fits;
        if !will_do && !self.typist.is_met(goal, &best.typing) {
            let id = graph::add(&mut self.graph, term);
            let class = self.graph.find(id);
            if !self.entered.insert(class) {
                return Ok(best);
            }
            let found = deep(|| self.best_in_class(goal, class, best, place));
            self.entered.remove(&class);
            best = found?;
        }
        self.answers.insert(question, best.clone());
        Ok(best)
    }

    pub(super) fn judge(&mut self, goal: &Goal, term: &Term) -> Candidate {
        Candidate {
            term: term.clone(),
            typing: self.typist.judge(goal, term),
            culprit: term.clone(),
        }
    }

    /// Depth first through the members that `best` leads to, and then a few of the others.
    fn best_in_class(
        &mut self,
        goal: &Goal,
        class: Id,
        mut best: Candidate,
        place: Place,
    ) -> Found {
        let variables = best.term.free_variables();
        let mut seen = FxHashSet::from_iter([best.term.clone()]);
        let mut pending = self.rewritten(goal, class, &best, place)?;
        let in_scope = |offer: &&Offer| offer.term.free_variables().is_subset(&variables);
        let others = self.graph[class].data.iter().rev().take(MOST_DERIVED).filter(in_scope);
        let mut others = Vec::from_iter(others.take(MOST_OTHERS).cloned());
        while let Some((offer, is_derived)) =
            pending.pop().map(|offer| (offer, true)).or_else(|| Some((others.pop()?, false)))
        {
            if seen.len() > MOST_DERIVED || !seen.insert(offer.term.clone()) {
                continue;
            }
            let is_narrowed = offer.by.is_some_and(|rule| rule.role() == Role::Narrows);
            let member = self.assemble(goal, &offer.term, place, is_narrowed)?;
            // `return-unit` may have been applied to the same text where its variables were units.
            if (best.typing.is_unit(), member.typing.is_unit()) == (Some(false), Some(true)) {
                continue;
            }
            if self.typist.is_met(goal, &member.typing) {
                return Ok(member);
            }
            // An inlining that did not help alone is kept, or every set of them would be tried.
            let is_kept = is_derived && offer.by == Some(Rewrite::Inline) && !best.typing.fits;
            if is_kept && (member.typing.is_typed || !best.typing.is_typed)
                || self.typist.is_better(&member.typing, &best.typing)
            {
                best = member.clone();
            }
            if is_narrowed && member.typing.fits {
                break;
            }
            if is_derived && !is_narrowed {
                pending.extend(self.rewritten(goal, class, &member, place)?);
            }
        }
        Ok(best)
    }

    /// What the rules have made of a member of `class`, the most promising last.
    fn rewritten(
        &mut self,
        goal: &Goal,
        class: Id,
        member: &Candidate,
        place: Place,
    ) -> Result<Vec<Offer>, Waiting> {
        let question = (goal.clone(), member.term.clone(), place);
        let ready = match self.asked.get(&question) {
            Some(iteration) => *iteration,
            None => self.iteration + usize::from(self.schedule(goal, member, place)),
        };
        self.asked.insert(question, ready);
        if ready > self.iteration {
            return Err(Waiting);
        }
        let offers = self.graph[class].data.iter().filter(|offer| offer.from == member.term);
        let mut offers = Vec::from_iter(offers.cloned());
        offers.sort_by_key(|offer| (offer.by.is_none(), offer.by));
        offers.reverse();
        Ok(offers)
    }

    /// Puts the rules that are worth applying to `member` on the agenda. Says if there are any.
    fn schedule(&mut self, goal: &Goal, member: &Candidate, place: Place) -> bool {
        let Candidate { term, typing, culprit } = member;
        let is_alone = place == Place::Alone || as_let(term).is_none();
        let simpler = is_alone.then(|| self.schedule_simplest(term)).flatten();
        let case = Branching::of(term);
        // A test that simplifying does away with is not worth moving.
        let is_moot = case.as_ref().zip(simpler.as_ref()).is_some_and(|(case, simpler)| {
            !simpler
                .descendants()
                .any(|part| matches!(part.expr(), Expr::Case(test, ..) if *test == case.test))
        });
        let site = Site {
            term: term.clone(),
            may_stay: case
                .filter(|_| !is_moot)
                .map_or([0; 2], |case| self.typist.may_stay(goal, &case)),
            is_unit: typing.is_typed && typing.is_unit() == Some(true),
        };
        let is_suspect = as_let(term).is_some_and(|(x, bound, _)| {
            goal.want != Want::LowestType && culprit.mentions(x)
                || culprit == term
                || culprit == bound
        });
        let mut is_any = simpler.is_some();
        for rule in Rewrite::ALL.iter().copied() {
            let is_wanted = (rule.suits_any_term() || is_alone && simpler.is_none())
                && !(is_moot && rule.role() == Role::Narrows)
                && (self.may_copy || !rule.copies())
                && (is_suspect || rule != Rewrite::Inline);
            if is_wanted && !rule.apply(&site).is_empty() {
                graph::schedule(&mut self.graph, rule, site.clone(), true);
                is_any = true;
                // What may stay under a test loses nothing by staying, so no other way is tried.
                if rule == Rewrite::SplitBranches {
                    break;
                }
            }
        }
        is_any
    }

    /// The term's simplest form, if that is another term.
    fn schedule_simplest(&mut self, term: &Term) -> Option<Term> {
        let plan = self.simplest.plan(term, self.deadline);
        for (rule, redex) in &plan.steps {
            graph::schedule(&mut self.graph, *rule, Site::of(redex), false);
        }
        let simpler = Some(plan.result).filter(|result| result != term)?;
        graph::offer(
            &mut self.graph,
            Offer { term: simpler.clone(), from: term.clone(), by: None },
        );
        Some(simpler)
    }
}
