//! The head of a loop: the step at which one round is compared with the next.
//!
//! Without a type, a loop goes round by applying a function to something that contains it, as `x x`
//! does in a fixed-point combinator. That step is the head, unless the recursive function has several
//! parameters. In `go (i + 1) (yes + 1) no` it comes before `yes + 1` is worked out, so each call
//! would look like a loop of its own. The head is then the step that takes the last argument.

use super::alignment::is_truth_value;
use rustc_hash::FxHashMap;
use whr_kernel::Frames;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Term, Var, deep};

/// Of the loops whose last parameters have one name, only so many are remembered: the latest.
const MOST_NAMESAKES: usize = 8;

/// The recursive functions of several parameters that have been met, by their last parameter.
#[derive(Default)]
pub struct Heads(FxHashMap<Var, Vec<Curried>>);

struct Curried {
    /// Its `x x`.
    unfolding: Term,
    /// The λ of its last parameter, in which the other parameters are free.
    innermost: Term,
}

impl Heads {
    /// To be told of each redex before it is asked about.
    pub fn meet(&mut self, redex: &Term) {
        let Some((x, innermost)) = last_parameter(redex) else { return };
        let known = self.0.entry(x).or_default();
        if !known.iter().any(|it| is_filled_in(&it.innermost, innermost)) {
            known.insert(0, Curried { unfolding: redex.clone(), innermost: innermost.clone() });
            known.truncate(MOST_NAMESAKES);
        }
    }

    pub fn is_one(&self, redex: &Term) -> bool {
        self.loop_at(redex).is_some()
    }

    /// If `redex` is the head of a loop, the `x x` of that loop.
    pub fn loop_at<'t>(&'t self, redex: &'t Term) -> Option<&'t Term> {
        let Expr::App(function, argument) = redex.expr() else { return None };
        let Expr::Lambda(x, _) = function.expr() else { return None };
        if contains(argument, function) {
            let is_the_head =
                last_parameter(redex).is_none() && !is_delayed_unfolding(argument, function);
            return is_the_head.then_some(redex);
        }
        let curried = self.0.get(x)?.iter().find(|it| is_filled_in(&it.innermost, function))?;
        Some(&curried.unfolding)
    }
}

/// Loops that go round in step keep their numbers equal. But a run that is still in an earlier loop should
/// catch up first, and loops that have nothing in common are simpler one after the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    InStep,
    /// If the terms differ, the run with more left to do goes round.
    CatchingUp,
    LeftFirst,
}

/// Which runs go round, of those that are at these `heads`.
pub fn who_goes_round(
    terms: &Sides<Term>,
    heads: Sides<Option<&Term>>,
    are_alike: impl FnOnce() -> bool,
    manner: Manner,
) -> Sides<bool> {
    let rest = |side: Side| Some(terms[side].size() - heads[side]?.size());
    match (manner, rest(Side::Left), rest(Side::Right)) {
        (Manner::LeftFirst, Some(_), _) => Sides::new(true, false),
        (Manner::CatchingUp, Some(left), Some(right)) if left != right && !are_alike() => {
            Sides::new(left > right, right > left)
        }
        _ => heads.map(Option::is_some),
    }
}

/// How many frames down the redex is, with the arguments that it is applied to.
pub fn depth_of_call(frames: &Frames<'_>) -> usize {
    let is_an_argument =
        |(outer, hole): &(&Term, usize)| matches!(outer.expr(), Expr::App(..)) && *hole == 0;
    frames.around().len() - frames.around().rev().take_while(is_an_argument).count()
}

fn contains(whole: &Term, function: &Term) -> bool {
    let large_parts = || whole.descendants_where(|part| part.size() >= function.size());
    whole.size() >= function.size() && large_parts().take(32).any(|part| part == function)
}

/// The binder, the whole λ, and its body.
fn as_lambda(term: &Term) -> Option<(Var, &Term, &Term)> {
    if let Expr::Lambda(x, body) = term.expr() { Some((*x, term, body)) } else { None }
}

/// `F`, if `term` is `w w` and `w` is `λx. F (…)`.
fn functional_of(term: &Term) -> Option<&Term> {
    let Expr::App(w, argument) = term.expr() else { return None };
    let body = as_lambda(w).filter(|_| w == argument)?.2;
    if let Expr::App(functional, _) = body.expr() { Some(functional) } else { None }
}

/// Whether `term` is the `λv. w w v` that `functional` is given just after `w w`, in the same round.
fn is_delayed_unfolding(term: &Term, functional: &Term) -> bool {
    as_lambda(term).is_some_and(|(.., body)| {
        matches!(body.expr(), Expr::App(unfolding, _) if functional_of(unfolding) == Some(functional))
    })
}

/// If `redex` unfolds `λgo. λa. … λz. e`: the last parameter after `a` that has a name, and its λ.
fn last_parameter(redex: &Term) -> Option<(Var, &Term)> {
    let outermost = as_lambda(functional_of(redex)?);
    let lambdas = std::iter::successors(outermost, |(.., body)| as_lambda(body));
    let named = lambdas.skip(2).filter(|(x, ..)| *x != Var::wildcard());
    named.last().map(|(x, lambda, _)| (x, lambda))
}

/// Whether `term` is `pattern` with other terms for its variables and constants.
fn is_filled_in(pattern: &Term, term: &Term) -> bool {
    match pattern.expr() {
        Expr::Var(_) | Expr::Nat(_) | Expr::Loc(_) => true,
        _ if is_truth_value(pattern) || pattern == term => true,
        construct => {
            let mut parts = construct.subterms().zip(term.expr().subterms());
            std::mem::discriminant(construct) == std::mem::discriminant(term.expr())
                && parts.all(|((x, a), (y, b))| x == y && deep(|| is_filled_in(a, b)))
        }
    }
}
