//! Recursive calls whose context grows, as in `n * go (n - 1)`. The call is proved by itself, at a
//! guessed type, so that the calls inside it are the same goal again.

use super::Prover;
use super::line::Line;
use super::losses::{Loss, Played};
use crate::security::prover::guesses::{Skeleton, result_types};
use crate::security::prover::reading::Split;
use whr_kernel::{Frames, Goal, Move, Stand};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, LockSet, Policy, Term, Type};

/// The redex of a run, with the arguments that it is applied to.
pub struct RecursiveCall {
    skeleton: Skeleton,
    /// The skeleton of each frame around that, from the outermost.
    pub context: Vec<Skeleton>,
    /// The innermost of those frames.
    user: Option<Term>,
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
        let is_an_argument =
            |(outer, hole): &(&Term, usize)| matches!(outer.expr(), Expr::App(..)) && *hole == 0;
        let depth =
            frames.around().len() - frames.around().rev().take_while(is_an_argument).count();
        let context = || frames.around().take(depth);
        RecursiveCall {
            skeleton: self.skeletons.of(&self.game, frames.subterms[depth].0),
            context: context()
                .map(|(outer, hole)| self.skeletons.of_frame(&self.game, outer, Some(hole)))
                .collect(),
            user: context().next_back().map(|(outer, _)| outer.clone()),
        }
    }

    /// Tries the calls of both runs together, and then that of the one `side`: at the `known` type of
    /// the goal that they repeat, or else at each small type that the context could use.
    pub(super) fn bind_the_call(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        [inside, line]: [Line; 2],
        calls: &Sides<Option<RecursiveCall>>,
        side: Side,
        known: Option<&Type>,
    ) -> Result<Option<Played>, Split> {
        let depths = calls.map(|call| Some(call.as_ref()?.context.len()));
        let user = calls[side].as_ref().and_then(|call| call.user.as_ref()).map(Term::expr);
        let types = known.map_or_else(|| result_types(&self.game, user), |ty| vec![ty.clone()]);
        let pair = depths.left.zip(depths.right).map(|(left, right)| Sides::new(left, right));
        let of_both = types.iter().filter_map(|ty| Some(Move::BindBoth(pair?, ty.clone())));
        let hidden = types
            .iter()
            .filter(|ty| pair.is_none() && known.is_some() || *ty.policy() == Policy::top());
        let of_one = hidden.filter_map(|ty| match stand.is_binary() {
            true => Some(Move::BindAlone(side, depths[side]?, ty.clone())),
            false => Some(Move::BindUnary(depths[side]?, ty.with_policy(Policy::top()))),
        });
        let mut losses = Vec::new();
        for by in of_both.chain(of_one) {
            let played = self.attempt(|prover| {
                let [call, rest] = prover.make_with(goal.clone(), by).map_err(|_| None)?;
                prover.solve(call, inside).and_then(|()| prover.solve(rest, line)).map_err(Some)
            });
            let Err(loss) = played else { return Ok(Some(Ok(()))) };
            losses.extend(loss);
        }
        (!losses.is_empty()).then(|| Loss::of_all(&self.game, goal, &losses).map(Err)).transpose()
    }
}
