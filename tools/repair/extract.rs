//! Extraction: the search of the e-graph for a term that has a type.
//!
//! A cost for each node will not do, because typing depends on the pc, the locks and the variables
//! around a term. So the search goes from the root down, with a [`TypingGoal`]. It keeps a term that meets
//! its goal; failing that it improves the subterms; failing that it turns to the rest of the class.
//! Where it meets a term that has not been rewritten yet, it puts it on the agenda and waits.

use super::goal::{PartTyping, TypingGoal, Typist, Want};
use super::graph::{self, Graph, OfferedTerm};
use super::rewrites::{Branching, Rewrite, Role, Site, as_let};
use super::simplest::Simplest;
use crate::limits::Deadline;
use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Expr, Term, deep};

/// How many members of one class are looked at: of those that rewriting this term leads to, and of
/// those that are in the class because some other term was rewritten.
const MOST_DERIVED: usize = 48;
const MOST_OTHERS: usize = 4;

/// The answer needs another iteration of saturation.
#[derive(Clone, Copy, Debug)]
pub struct NeedsSaturation;

pub type MaybeExtracted = Result<Extraction, NeedsSaturation>;

#[derive(Clone, Debug)]
pub struct Extraction {
    pub term: Term,
    pub typing: PartTyping,
    /// The first of its statements that fails, or else the last.
    pub culprit: Term,
}

/// Whether a term is typed by itself, or as the rest of a chain of `let`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LetPosition {
    Alone,
    /// A `let` in the body of another. Typing or simplifying every such tail of a long program
    /// would take quadratic time, so its type is put together from those of its parts.
    InChain,
}

type Request = (TypingGoal, Term, LetPosition);

pub struct Extractor {
    pub graph: Graph,
    pub(super) typist: Typist,
    simplest: Simplest,
    may_copy: bool,
    deadline: Deadline,
    iteration: usize,
    answers: FxHashMap<Request, Extraction>,
    pub(super) assembled: FxHashMap<(Request, bool), Extraction>,
    /// For each term on the agenda, the first iteration in which the graph has its rewrites.
    asked: FxHashMap<Request, usize>,
    /// The classes that the search is inside now. A member of a class can have that same class as a
    /// subterm, as `e; ()` has `e`, so this keeps the search from going round.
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
    pub fn extract(&mut self, goal: &TypingGoal, term: &Term) -> MaybeExtracted {
        self.iteration += 1;
        self.best(goal, term, LetPosition::Alone)
    }

    pub(super) fn best(
        &mut self,
        goal: &TypingGoal,
        term: &Term,
        place: LetPosition,
    ) -> MaybeExtracted {
        let place = if as_let(term).is_some() { place } else { LetPosition::Alone };
        let question = (goal.clone(), term.clone(), place);
        if let Some(known) = self.answers.get(&question) {
            return Ok(known.clone());
        }
        if self.deadline.has_passed() {
            return Err(NeedsSaturation);
        }
        let as_it_is = (place == LetPosition::Alone).then(|| self.judge(goal, term));
        let mut best = match as_it_is.filter(|it| self.typist.is_met(goal, &it.typing)) {
            Some(met) => met,
            None => deep(|| self.assemble(goal, term, place, false))?,
        };
        let will_do = place == LetPosition::InChain && best.typing.fits;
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

    pub(super) fn judge(&mut self, goal: &TypingGoal, term: &Term) -> Extraction {
        Extraction {
            term: term.clone(),
            typing: self.typist.judge(goal, term),
            culprit: term.clone(),
        }
    }

    /// Depth first through the members that `best` leads to, and then a few of the others.
    fn best_in_class(
        &mut self,
        goal: &TypingGoal,
        class: Id,
        mut best: Extraction,
        place: LetPosition,
    ) -> MaybeExtracted {
        let variables = best.term.free_variables();
        let mut seen = FxHashSet::from_iter([best.term.clone()]);
        let mut pending = self.rewritten(goal, class, &best, place)?;
        let in_scope = |offer: &&OfferedTerm| offer.term.free_variables().is_subset(&variables);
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
            // `x` equals `x; ()` only where `x` is a unit. The graph has one class for `x` in every
            // scope, so it may offer that where `x` is a number.
            if (best.typing.is_unit(), member.typing.is_unit()) == (Some(false), Some(true)) {
                continue;
            }
            if self.typist.is_met(goal, &member.typing) {
                return Ok(member);
            }
            // An inlining is kept even if it does not give a type by itself. Otherwise a term that needs
            // several would have every subset of them tried.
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
        goal: &TypingGoal,
        class: Id,
        member: &Extraction,
        place: LetPosition,
    ) -> Result<Vec<OfferedTerm>, NeedsSaturation> {
        let question = (goal.clone(), member.term.clone(), place);
        let ready = match self.asked.get(&question) {
            Some(iteration) => *iteration,
            None => self.iteration + usize::from(self.schedule(goal, member, place)),
        };
        self.asked.insert(question, ready);
        if ready > self.iteration {
            return Err(NeedsSaturation);
        }
        let offers = self.graph[class].data.iter().filter(|offer| offer.from == member.term);
        let mut offers = Vec::from_iter(offers.cloned());
        offers.sort_by_key(|offer| (offer.by.is_none(), offer.by));
        offers.reverse();
        Ok(offers)
    }

    /// Puts the rules that are worth applying to `member` on the agenda. Says if there are any.
    fn schedule(&mut self, goal: &TypingGoal, member: &Extraction, place: LetPosition) -> bool {
        let Extraction { term, typing, culprit } = member;
        let is_alone = place == LetPosition::Alone || as_let(term).is_none();
        let simpler = is_alone.then(|| self.schedule_simplest(term)).flatten();
        let case = Branching::of(term);
        // If simplifying removes this term's test altogether, no rule need move the test about.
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
                // It leaves under the test only statements that have a type there. Hoisting those
                // could not help, so the other rules are not tried.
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
            OfferedTerm { term: simpler.clone(), from: term.clone(), by: None },
        );
        Some(simpler)
    }
}
