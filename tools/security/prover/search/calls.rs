//! Recursive calls whose context grows, as in `n * go (n - 1)`. The call is proved by itself, at a
//! guessed type, so that the calls inside it are the same goal again.

use super::Prover;
use super::line::Line;
use super::losses::{Loss, Played};
use super::summaries::{Depths, StudiedCalls};
use crate::security::prover::arithmetic::evidence;
use crate::security::prover::guesses::{Skeleton, depth_of_call, result_types, suggest};
use crate::security::prover::reading::Split;
use crate::security::prover::study::{is_small, leaves, leaves_like};
use std::rc::Rc;
use std::sync::Arc;
use whr_kernel::{Assertion, Fact, Frames, Goal, Move, Stand, location};
use whr_relations::{Side, Sides};
use whr_spec::{LockSet, Policy, Shape, Term, Type};

/// After so many, no loss suggests another.
const MOST_TYPES: usize = 12;

/// The redex of a run, with the arguments that it is applied to.
pub struct RecursiveCall {
    skeleton: Skeleton,
    /// The skeleton of each frame around that, from the outermost.
    pub context: Vec<Skeleton>,
    /// The innermost of those frames.
    user: Option<Term>,
    is_pure: bool,
    /// If not, the redex only makes the recursive function, for a later call.
    pub has_an_argument: bool,
}

/// A position in which the call of one `side` is to be proved by itself.
#[derive(Clone, Copy)]
pub struct CallVisit<'v> {
    pub goal: &'v Goal,
    pub stand: &'v Stand,
    pub calls: &'v Sides<Option<RecursiveCall>>,
    pub side: Side,
    pub own_loop: Option<Skeleton>,
    pub known: Option<&'v Type>,
    /// The calls to try out, if any.
    pub to_study: Option<Depths>,
}

/// Whether the later call is like the earlier one, and inside the context of that and more.
pub fn has_grown(earlier: &Option<RecursiveCall>, later: &Option<RecursiveCall>) -> bool {
    earlier.as_ref().zip(later.as_ref()).is_some_and(|(earlier, later)| {
        later.skeleton == earlier.skeleton
            && later.context.len() > earlier.context.len()
            && later.context.starts_with(&earlier.context)
    })
}

/// Whether the calls are the whole terms.
pub fn is_bare(calls: &Sides<Option<RecursiveCall>>) -> bool {
    calls.left.iter().chain(&calls.right).all(|call| call.context.is_empty())
}

impl Prover<'_> {
    pub(super) fn call_in(&mut self, term: &Term, base: LockSet) -> RecursiveCall {
        let frames = Frames::of(&self.game, term, base);
        let depth = depth_of_call(&frames);
        let context = || frames.around().take(depth);
        RecursiveCall {
            skeleton: self.skeletons.of(&self.game, frames.subterms[depth].0),
            context: context()
                .map(|(outer, hole)| self.skeletons.of_frame(&self.game, outer, Some(hole)))
                .collect(),
            is_pure: self.habits.has_trials() && self.game.is_pure(frames.subterms[depth].0),
            has_an_argument: frames
                .subterms
                .last()
                .is_some_and(|(it, _)| self.loops.heads.loop_at(it) != Some(it))
                || depth < frames.around().len(),
            user: context().next_back().map(|(outer, _)| outer.clone()),
        }
    }

    /// `None` unless a call at these depths has been made before, or is like one that is being summarised.
    pub(super) fn by_what_is_known(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        depths: Depths,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        if line.is_an_invariant || !self.habits.has_trials() || stand.chosen.is_some() {
            return Ok(None);
        }
        let mut calls = Side::BOTH.into_iter().filter_map(|side| Some((side, depths[side]?)));
        match calls.find_map(|(side, depth)| self.same_call(goal, stand, side, depth)) {
            Some(rest) => Ok(Some(self.solve(rest, line))),
            None => self.by_an_open_summary(goal, stand, depths, line),
        }
    }

    /// The goal with a pure call's result in its place, if it has been made before.
    fn same_call(&mut self, goal: &Goal, stand: &Stand, side: Side, depth: usize) -> Option<Goal> {
        let own =
            [Frames::of(&self.game, &stand.terms[side], stand.base()).subterms[depth].0.clone()];
        goal.facts.iter().enumerate().find_map(|(place, fact)| {
            let Assertion::Yields(call, _) = fact else { return None };
            let call = Some([call.clone()]).filter(|it| is_small(it))?;
            let pairs =
                leaves(&self.game, &call).into_iter().zip(leaves_like(&self.game, &call, &own)?);
            let mut equations = Vec::<(_, _, _)>::new();
            for (earlier, later) in pairs.filter(|(a, b)| a != b) {
                let equal = Fact::equal(
                    &goal.number(&self.game, &later)?,
                    &goal.number(&self.game, &earlier)?,
                );
                if equations.iter().all(|(symbol, ..)| Some(*symbol) != location(&later)) {
                    equations.push((
                        location(&later)?,
                        earlier,
                        evidence(&goal.numbers.facts, &equal)?,
                    ));
                }
            }
            let made = self.attempt(|prover| {
                let goal = if equations.is_empty() {
                    goal.clone()
                } else {
                    prover.advance(goal.clone(), Move::Equate(equations))?
                };
                prover.advance(goal, Move::SameCall(place, side, depth))
            });
            made.ok()
        })
    }

    /// Tries what says most first: a summary that gives the result of the one `side`, or relates the two.
    /// Then come the calls at a type, and then any other summary. A type most often does for Figure 9,
    /// and for the same call in both runs, so there it goes first.
    pub(super) fn bind_the_call(
        &mut self,
        visit: CallVisit<'_>,
        line: Line,
    ) -> Result<Option<Played>, Split> {
        let CallVisit { goal, stand, side, to_study, .. } = visit;
        let (mut losses, mut own) = (Vec::new(), None);
        let early = to_study.filter(|it| stand.is_binary() && !self.are_one_call(stand, *it));
        let one = to_study.map(|it| Sides::both(None).with(side, it[side]));
        if let Some((both, one)) = early.zip(one) {
            own = self.study_calls(goal, stand, one)?;
            if self.wins_by(goal, own.take_if(|it| it.guess.is_exact()), line, &mut losses) {
                return Ok(Some(Ok(())));
            }
            let pair = if both == one { None } else { self.study_calls(goal, stand, both)? };
            if self.wins_by(
                goal,
                pair.filter(|it| it.guess.relates_the_runs(&self.game)),
                line,
                &mut losses,
            ) {
                return Ok(Some(Ok(())));
            }
        }
        if self.wins_at_a_type(visit, line, &mut losses) {
            return Ok(Some(Ok(())));
        } else if let (None, Some(one)) = (early, one) {
            own = self.study_calls(goal, stand, one)?;
        }
        if self.wins_by(goal, own.filter(|it| it.guess.says_something()), line, &mut losses) {
            return Ok(Some(Ok(())));
        }
        (!losses.is_empty()).then(|| Loss::of_all(&self.game, goal, &losses).map(Err)).transpose()
    }

    fn wins_by(
        &mut self,
        goal: &Goal,
        study: Option<StudiedCalls>,
        line: Line,
        losses: &mut Vec<Rc<Loss>>,
    ) -> bool {
        let played = study.and_then(|it| self.by_a_summary(goal, it, line));
        played.is_some_and(|it| it.map_err(|loss| losses.push(loss)).is_ok())
    }

    /// The calls of both runs together, and then that of the one. The type is the `known` one of the goal
    /// that they repeat. Or else it is each that the context could use, and each that a loss suggests.
    fn wins_at_a_type(
        &mut self,
        visit: CallVisit<'_>,
        line: Line,
        losses: &mut Vec<Rc<Loss>>,
    ) -> bool {
        let CallVisit { stand, calls, side, known, .. } = visit;
        let depths = calls.map(|call| Some(call.as_ref()?.context.len()));
        let (Some(depth), pair) = (depths[side], depths.left.zip(depths.right)) else {
            return false;
        };
        let user = calls[side].as_ref().and_then(|call| call.user.as_ref()).map(Term::expr);
        let mut types = known.map_or_else(|| result_types(&self.game, user), |ty| vec![ty.clone()]);
        for is_alone in [false, true].into_iter().skip(usize::from(pair.is_none())) {
            let mut tried = Vec::new();
            let is_hidden =
                |ty: &Type| *ty.policy() == Policy::top() || pair.is_none() && known.is_some();
            while let Some(ty) = types
                .iter()
                .find(|it| !tried.contains(*it) && (!is_alone || is_hidden(it)))
                .cloned()
            {
                let by = match pair {
                    Some((left, right)) if !is_alone => {
                        Move::BindBoth(Sides::new(left, right), ty.clone())
                    }
                    _ if stand.is_binary() => Move::BindAlone(side, depth, ty.clone()),
                    _ => Move::BindUnary(depth, ty.with_policy(Policy::top())),
                };
                match self.at_a_type(visit, by, line) {
                    Some(Ok(())) => return true,
                    Some(Err(loss)) => {
                        if let Some(wider) = loss
                            .result_type
                            .as_ref()
                            .filter(|_| known.is_none() && tried.len() < MOST_TYPES)
                        {
                            suggest(&mut types, wider);
                        }
                        losses.push(loss);
                    }
                    None => {}
                }
                tried.push(ty);
            }
        }
        false
    }

    /// A pure loop with no invariant may still be one that the game meets again.
    pub(super) fn remembering_the_result(&mut self, visit: CallVisit<'_>, line: Line) -> bool {
        let depth = visit.calls[visit.side]
            .as_ref()
            .filter(|it| it.is_pure)
            .map_or(0, |it| it.context.len());
        let number = Type::new(Shape::Nat, Policy::top());
        depth > 0
            && matches!(
                self.at_a_type(visit, Move::BindAlone(visit.side, depth, number), line),
                Some(Ok(()))
            )
    }

    /// Only a loss in the call says anything of its type.
    fn at_a_type(&mut self, visit: CallVisit<'_>, by: Move, line: Line) -> Option<Played> {
        let played = self.attempt(|prover| {
            let [mut call, mut rest] =
                prover.make_with(visit.goal.clone(), by).map_err(|_| None)?;
            forget_results(&mut call);
            if line.guessed_call.is_some() || !prover.habits.has_trials() {
                forget_results(&mut rest);
            }
            prover.solve(call, Line { guessed_call: visit.own_loop, ..line })?;
            let untyped =
                |loss| Some(Rc::new(Loss { result_type: None, ..Rc::unwrap_or_clone(loss) }));
            prover.solve(rest, line).map_err(|loss| {
                if line.guessed_call.is_some() { Some(loss) } else { untyped(loss) }
            })
        });
        played.map_or_else(|loss| loss.map(Err), |()| Some(Ok(())))
    }
}

/// A goal that remembers what calls have returned is like no other.
pub fn forget_results(goal: &mut Goal) {
    if goal.facts.iter().any(|it| matches!(it, Assertion::Yields(..))) {
        let results = Arc::make_mut(&mut goal.facts)
            .iter_mut()
            .filter(|it| matches!(it, Assertion::Yields(..)));
        results.for_each(|it| *it = Assertion::Trivial);
    }
}
