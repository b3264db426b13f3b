//! The order of play: first the steps that need no thought, then a question or a loop if one is in the
//! way, and then the attacker's move and the defender's reply.

use super::Prover;
use super::alone::{Stretch, Went};
use super::line::Line;
use super::losses::{Loss, Played};
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::guesses::wider_type;
use crate::security::prover::reading::{Asking, Focus, Next, Split, focus};
use std::rc::Rc;
use whr_kernel::{Fact, Goal, Move, Stand, Subgoal};
use whr_relations::{Side, Sides};
use whr_semantics::{Action, Redex};
use whr_spec::{Expr, LockSet, Term};

const COMPARISONS_THAT_PART_THE_RUNS: usize = 3;

/// A move that one run can make before the attacker's, which can have no bearing on it.
enum FreeMove<'t> {
    Step(Focus<'t>),
    /// A step in the branch of a `when` that these locks lead to.
    InABranch(LockSet, Focus<'t>),
}

impl Prover<'_> {
    /// Figure 5.
    pub(super) fn binary(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
    ) -> Result<Played, Split> {
        if let Some(played) = self.run_ahead(goal, stand, line, Sides::both(false))? {
            return Ok(played);
        } else if Side::BOTH.iter().all(|side| self.game.reading.is_value(&stand.terms[*side])) {
            return Ok(self.results(goal, stand, Move::ReturnBoth, line));
        } else if let Some(played) = self.resume(goal, stand, line)? {
            return Ok(played);
        }
        self.around_loops(goal, stand, line, |prover, unfolding, line| {
            if unfolding != Sides::both(false)
                && let Some(played) = prover.run_ahead(goal, stand, line, unfolding)?
            {
                return Ok(played);
            }
            prover.challenge(goal, stand, line)
        })
    }

    /// Figure 9, where the defender has next to nothing to choose.
    pub(super) fn unary(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
    ) -> Result<Played, Split> {
        if self.game.reading.is_value(&stand.terms.left) {
            return Ok(self.results(goal, stand, Move::ReturnOne, line));
        } else if let Some(played) = self.resume(goal, stand, line)? {
            return Ok(played);
        }
        self.around_loops(goal, stand, line, |prover, _, line| {
            let played = prover.attempt(|prover| prover.challenge(goal, stand, line));
            played.or_else(|split| prover.statement_by_itself(goal, stand, line).ok_or(split))
        })
    }

    /// The runs have ended. A loss comes with a type to try in place of theirs.
    fn results(&mut self, goal: &Goal, stand: &Stand, by: Move, line: Line) -> Played {
        self.apply(goal.clone(), by, line).map_err(|loss| {
            let values = if stand.is_binary() {
                stand.terms.map(|it| it)
            } else {
                Sides::both(&stand.terms.left)
            };
            let result_type = wider_type(&self.game, goal, values, Some(&stand.ty));
            Rc::new(Loss { result_type, ..Rc::unwrap_or_clone(loss) })
        })
    }

    /// Takes each run as far as it goes by itself, and into a loop only if it is `unfolding`.
    /// `None` if neither moves.
    fn run_ahead(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
        mut unfolding: Sides<bool>,
    ) -> Result<Option<Played>, Split> {
        let (mut stretch, mut questions) = (Stretch::from(goal, line), Sides::both(None));
        for side in Side::BOTH {
            loop {
                let (term, may_unfold) = (stretch.term(side), std::mem::take(&mut unfolding[side]));
                let went = match self.free_move(&stretch.goal, stand, side, &term, may_unfold) {
                    Ok(Some(FreeMove::Step(focus))) => self.go_alone(stretch, stand, side, focus),
                    Ok(Some(FreeMove::InABranch(open, focus))) => {
                        self.go_ahead(stretch, side, open, focus)
                    }
                    Ok(None) => break,
                    Err(split) => {
                        questions[side] = Some(split);
                        break;
                    }
                };
                stretch = match went {
                    Went::On(stretch) => stretch,
                    // The goal may still hold: if the other run takes unseen steps for ever, C_L or C_R
                    // always applies to that one.
                    Went::Nowhere(same, _) => {
                        stretch = same;
                        break;
                    }
                    Went::ToTheEnd(played) => return Ok(Some(played)),
                };
                // While the right run has yet to go round its loop, to stop would leave the left a round ahead.
                if unfolding.right && stretch.is_long() {
                    break;
                } else if !unfolding.right && stretch.is_at_a_landmark(side, &term) {
                    return Ok(Some(self.finish(stretch)));
                }
            }
        }
        if stretch.moves > 0 {
            return Ok(Some(self.finish(stretch)));
        } else if (questions.left.is_some() || questions.right.is_some())
            && let Some(played) = self.statement_by_itself(goal, stand, line)
        {
            return Ok(Some(played));
        }
        // The run with more left to do is behind. Letting it go first keeps the two at one statement,
        // where lines that took different branches can meet again.
        match questions {
            Sides { right: Some(split), .. }
                if stand.terms.right.size() > stand.terms.left.size() && !is_ordering(goal) =>
            {
                Err(split)
            }
            Sides { left, right } => left.or(right).map_or(Ok(None), Err),
        }
    }

    /// `None` if the run is about to go round a loop, or its move depends on the attacker's or the other run's.
    fn free_move<'t>(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        side: Side,
        term: &'t Term,
        may_unfold: bool,
    ) -> Result<Option<FreeMove<'t>>, Split> {
        let focus = self.focus(goal, side, term, stand.base())?;
        if !focus.is_stable(stand.base()) {
            return self.step_in_a_branch(goal, side, term, stand.base());
        }
        let is_free = (may_unfold || !self.is_a_head(&focus))
            && focus.is_free(&self.game, goal, stand.base())?
            && self.can_go_alone(goal, stand, side, &focus)?;
        Ok(is_free.then_some(FreeMove::Step(focus)))
    }

    /// An unseen step that needs no state. It costs no index, so it must shrink the term, or it might loop.
    fn step_in_a_branch<'t>(
        &mut self,
        goal: &Goal,
        side: Side,
        term: &'t Term,
        base: LockSet,
    ) -> Result<Option<FreeMove<'t>>, Split> {
        let reading = self.game.reading;
        for LockChoice { open, .. } in lock_choices(reading, term, LockChoice::at_least(base)) {
            let redex = Redex::find(reading, term, open);
            if matches!(redex.action(), Some(Action::Become(..)))
                && !redex.axiom_tests_a_lock(reading)
            {
                let focus = focus(&self.game, goal, side, term, open)?;
                let shrinks = match &focus.next {
                    Next::Become(result, _) => result.size() < redex.term.size(),
                    next => matches!(next, Next::Divide(..)),
                };
                if shrinks && focus.policy(&self.game).map_or(Ok(true), |it| goal.is_quiet(it))? {
                    return Ok(Some(FreeMove::InABranch(open, focus)));
                }
            }
        }
        Ok(None)
    }

    fn go_ahead(&mut self, stretch: Stretch, side: Side, open: LockSet, focus: Focus<'_>) -> Went {
        let (line, moves) = (stretch.line, stretch.moves);
        let next = match focus.next {
            Next::Divide(is_by_zero, why) => {
                self.divide(stretch.goal, side, open, focus.redex.term, is_by_zero, why)
            }
            _ => self
                .advance(stretch.goal, Move::Ahead(side, open))
                .map(|goal| Subgoal { goal, is_later: false }),
        };
        next.map_or_else(
            |loss| Went::ToTheEnd(Err(loss)),
            |next| Went::On(Stretch::then(line, moves, next)),
        )
    }

    /// Splits on each lock that a run tests on the way to its redex, and then replies.
    pub(super) fn challenge(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
    ) -> Result<Played, Split> {
        let undecided = |side: Side| {
            let known = stand.known(side);
            let redex = Redex::find(self.game.reading, &stand.terms[side], known.open);
            let tested = redex.locks.tested.difference(known.all());
            // In the order of the tests: once an earlier lock is open, a later one is not asked about.
            let on_the_way = redex.congruences().map(|(_, outer)| outer).chain([redex.term]);
            let in_order = on_the_way.filter_map(|it| {
                if let Expr::When(lock, ..) = it.expr() { Some(*lock) } else { None }
            });
            Some((side, in_order.chain(tested.iter()).find(|lock| tested.contains(*lock))?))
        };
        let by = match Side::BOTH.into_iter().find_map(undecided) {
            None if stand.is_binary() => return self.round(goal, stand, line, &Sides::both(None)),
            None => return self.unary_steps(goal, stand, line),
            Some((_, lock))
                if stand.is_binary() && goal.sees(self.game.signature.lock_policy(lock))? =>
            {
                Move::ChallengeBoth(lock)
            }
            Some((side, lock)) => Move::Challenge(side, lock),
        };
        let cases = self.make_with::<2>(goal.clone(), by);
        Ok(cases.and_then(|cases| cases.into_iter().try_for_each(|case| self.play(case, line))))
    }

    /// In Figure 9: takes the step, and those after it until one needs thought.
    fn unary_steps(&mut self, goal: &Goal, stand: &Stand, line: Line) -> Result<Played, Split> {
        let (mut stretch, mut open) = (Stretch::from(goal, line), stand.known(Side::Left).open);
        loop {
            let term = stretch.term(Side::Left);
            let focus =
                match self.focus(&stretch.goal, Side::Left, &term, std::mem::take(&mut open)) {
                    first if stretch.moves == 0 => first?,
                    Ok(it)
                        if it.is_stable(LockSet::EMPTY)
                            && !matches!(it.next, Next::Value | Next::Stuck)
                            && !self.is_a_head(&it) =>
                    {
                        it
                    }
                    _ => return Ok(self.finish(stretch)),
                };
            if !self.can_go_alone(&stretch.goal, stand, Side::Left, &focus)? {
                return Ok(Err(Loss::of(goal)));
            }
            stretch = match self.go_alone(stretch, stand, Side::Left, focus) {
                Went::On(stretch) if stretch.is_at_a_landmark(Side::Left, &term) => {
                    return Ok(self.finish(stretch));
                }
                Went::On(stretch) => stretch,
                Went::Nowhere(_, loss) => return Ok(Err(loss)),
                Went::ToTheEnd(played) => return Ok(played),
            };
        }
    }

    fn is_a_head(&self, focus: &Focus<'_>) -> bool {
        self.loops.heads.is_one(focus.redex.term)
    }
}

/// Whether the goal knows of many numbers how they compare, as in a sort. Such lines do not meet again, so to
/// keep the runs at one statement would play each line of one against each of the other.
pub fn is_ordering(goal: &Goal) -> bool {
    let compares = |it: &&Fact| it.polynomial.variables().nth(1).is_some();
    goal.numbers.facts.iter().filter(compares).count() >= COMPARISONS_THAT_PART_THE_RUNS
}
