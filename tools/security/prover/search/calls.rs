//! Recursive calls whose context grows, as in `n * go (n - 1)`. The call is proved by itself, at a
//! guessed type, so that the calls inside it are the same goal again.

use super::Prover;
use super::line::{Line, Played};
use crate::security::prover::moves::{self, BindPremises, Frames, Move};
use crate::security::prover::position::{Goal, Split, Task};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, LockSet, Policy, Term};

/// The redex of a run, with the arguments that it is applied to.
pub struct RecursiveCall {
    skeleton: u64,
    /// The skeleton of each frame around that, from the outermost.
    pub context: Vec<u64>,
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

    /// Tries the calls of both runs together, and then that of the one `side`: at the type of the
    /// `known` goal that they repeat, or else at each small type that the context could use.
    pub(super) fn bind_the_call(
        &mut self,
        goal: &Goal,
        [inside, line]: [&Line; 2],
        calls: &Sides<Option<RecursiveCall>>,
        side: Side,
        known: Option<&Task>,
    ) -> Result<Option<Played>, Split> {
        let both = calls.map(|call| Some(call.as_ref()?.context.len()));
        let types = match known {
            Some(Task::Expressions { ty, .. } | Task::Unary { ty, .. }) => vec![ty.clone()],
            _ => self.result_types(
                calls[side].as_ref().and_then(|call| call.user.as_ref()).map(Term::expr),
            ),
        };
        let is_pair = both.left.is_some() && both.right.is_some();
        let of_both = types.iter().filter(|_| is_pair).map(|ty| (both, ty));
        let hidden =
            types.iter().filter(|ty| !is_pair && known.is_some() || *ty.policy() == Policy::top());
        let of_one = hidden.map(|ty| (both.with(side.other(), None), ty));
        let mut losses = Vec::new();
        for (depths, ty) in of_both.chain(of_one) {
            let Some(BindPremises { subterms, rest }) = moves::bind(&self.game, goal, depths, ty)
            else {
                continue;
            };
            match self.solve(subterms, inside).and_then(|call| Ok([call, self.solve(rest, line)?]))
            {
                Ok(wins) => return Ok(Some(Ok(self.record.win(|| Move::Bind(depths), wins)))),
                Err(loss) => losses.push(loss),
            }
        }
        (!losses.is_empty()).then(|| self.all_lost(goal, line, &losses)).transpose()
    }
}
