//! Recursive calls whose context grows, as in `n * go (n - 1)`. The call is proved by itself, at a
//! guessed type, so that the calls inside it are the same goal again.

use super::Prover;
use super::line::{Line, Played};
use crate::security::prover::moves::{self, Deduction, Frames};
use crate::security::prover::position::{Goal, Split, Task};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, LockSet, Policy, Shape, Term, Type};

/// The redex of a run, with the arguments that it is applied to.
pub struct Call {
    skeleton: u64,
    /// The skeleton of each frame around that, from the outermost.
    pub context: Vec<u64>,
    /// The innermost of those frames.
    user: Option<Term>,
}

/// Whether the later call is like the earlier one, and inside the context of that and more.
pub fn has_grown(earlier: &Option<Call>, later: &Option<Call>) -> bool {
    earlier.as_ref().zip(later.as_ref()).is_some_and(|(earlier, later)| {
        later.skeleton == earlier.skeleton
            && later.context.len() > earlier.context.len()
            && later.context.starts_with(&earlier.context)
    })
}

/// Whether the calls are the whole terms.
pub fn is_bare(calls: &Sides<Option<Call>>) -> bool {
    calls.left.iter().chain(&calls.right).all(|call| call.context.is_empty())
}

impl Prover<'_> {
    pub(super) fn call_in(&mut self, term: &Term, base: LockSet) -> Call {
        let frames = Frames::of(&self.game, term, base);
        let is_an_argument =
            |(outer, hole): &(&Term, usize)| matches!(outer.expr(), Expr::App(..)) && *hole == 0;
        let depth =
            frames.around().len() - frames.around().rev().take_while(is_an_argument).count();
        let context = || frames.around().take(depth);
        Call {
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
        calls: &Sides<Option<Call>>,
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
            let Some(Deduction { by, premises }) = moves::bind(&self.game, goal, depths, ty) else {
                continue;
            };
            let played = premises
                .into_iter()
                .zip([inside, line])
                .map(|(premise, line)| self.solve(premise.goal, line));
            match played.collect::<Result<Vec<_>, _>>() {
                Ok(wins) => return Ok(Some(Ok(self.record.win(|| by, wins)))),
                Err(loss) => losses.push(loss),
            }
        }
        (!losses.is_empty()).then(|| self.all_lost(goal, line, &losses)).transpose()
    }

    /// Types for a result that `user` is waiting for, the public one of each shape first.
    fn result_types(&self, user: Option<&Expr>) -> Vec<Type> {
        let signature = self.game.signature;
        let (unit, nat) = (signature.public(Shape::Unit), signature.public(Shape::Nat));
        let (secret, boolean) =
            (nat.with_policy(Policy::top()), signature.public(signature.boolean()));
        let sums = [
            signature.boolean(),
            Shape::Sum(nat.clone(), unit.clone()),
            Shape::Sum(unit, nat.clone()),
        ];
        let pairs =
            [(&nat, &nat), (&nat, &secret), (&secret, &nat), (&nat, &boolean), (&boolean, &nat)]
                .map(|(first, second)| Shape::Product(first.clone(), second.clone()));
        let shapes = match user {
            Some(Expr::Arithmetic(..)) => vec![Shape::Nat],
            Some(Expr::Case(..)) => sums.to_vec(),
            Some(Expr::Fst(_) | Expr::Snd(_)) => pairs.to_vec(),
            _ => [Shape::Unit, Shape::Nat].into_iter().chain(sums).chain(pairs).collect(),
        };
        let labelled =
            |shape: Shape| [signature.public(shape.clone()), Type::new(shape, Policy::top())];
        shapes.into_iter().flat_map(labelled).collect()
    }
}
