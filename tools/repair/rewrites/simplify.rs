//! Rewrites of `let`, `;` and pairs.

use super::Site;
use super::effects::{is_droppable, is_pure, operands};
use super::statements::{as_let, clear_of, fresh};
use crate::surface::prelude::{Library, is_generated};
use whr_spec::{Expr, Term, Var};

/// The size up to which a pure term that is no value is copied to each of its uses.
const SMALL: usize = 16;

pub(super) fn may_drop(x: Var, bound: &Term, body: &Term) -> bool {
    // The `_` of a pattern stays while the rest of the pattern does.
    !body.mentions(x) && is_droppable(bound) && !(x == Var::wildcard() && keeps_its_name(bound))
}

pub(super) fn may_inline(x: Var, bound: &Term, body: &Term) -> bool {
    let uses = || {
        body.descendants_where(|part| part.mentions(x)).filter(|part| *part.expr() == Expr::Var(x))
    };
    body.mentions(x)
        && !keeps_its_name(bound)
        && is_pure(bound)
        && (bound.is_value() || bound.size() <= SMALL || uses().nth(1).is_none())
}

/// A recursive function, or a part of a pattern. Inlining either would only make it hard to read.
fn keeps_its_name(bound: &Term) -> bool {
    match bound.expr() {
        Expr::Fst(pair) | Expr::Snd(pair) => {
            matches!(pair.expr(), Expr::Var(p) if is_generated(*p))
        }
        _ => matches!(Library::applied_in(bound), Some((Library::Fix, _))),
    }
}

/// `e; e' = e'`, if `e` is silent and ends.
pub fn drop_unused(site: &Site) -> Option<Term> {
    let (x, bound, body) = as_let(&site.term)?;
    may_drop(x, bound, body).then(|| body.clone())
}

/// `let x = p in e = [p/x]e` for a pure `p`, and `let x = e in x = e`.
pub fn inline(site: &Site) -> Option<Term> {
    let (x, bound, body) = as_let(&site.term)?;
    (*body.expr() == Expr::Var(x) || may_inline(x, bound, body)).then(|| body.substitute(x, bound))
}

/// `F[let x = e in e'] = let x = e in F[e']`, where the construct `F` evaluates its hole first.
pub fn reassociate(Site { term, .. }: &Site) -> Option<Term> {
    let (position, operand) = operands(term).enumerate().find(|(_, inner)| !is_pure(inner))?;
    as_let(operand)?;
    let frame = term.with_subterm(position, Term::unit());
    let (mut moved, mut rest) = (Vec::new(), operand.clone());
    while let Some((x, bound, body)) = as_let(&rest) {
        let (x, body) = clear_of(x, body, &[&frame]);
        moved.push((x, bound.clone()));
        rest = body;
    }
    let last = frame.with_subterm(position, rest);
    Some(moved.into_iter().rev().fold(last, |body, (x, bound)| Term::let_in(x, bound, body)))
}

/// `let x = (p, e) in e' = let y = e in let x = (p, y) in e'`, and likewise for `inl` and `inr`.
pub fn name_component(Site { term, .. }: &Site) -> Option<Term> {
    let (x, bound, body) = as_let(term)?;
    let is_data = matches!(bound.expr(), Expr::Pair(..) | Expr::Inl(_) | Expr::Inr(_));
    let (position, part) =
        operands(bound).enumerate().find(|(_, part)| is_data && !is_pure(part))?;
    let y = fresh(Var::new("part"), &[term]);
    let rest = Term::let_in(x, bound.with_subterm(position, Term::var(y)), body.clone());
    Some(Term::let_in(y, part.clone(), rest))
}

/// `fst (e, e') = let x = e in e'; x` and `snd (e, e') = e; e'`.
pub fn project(Site { term, .. }: &Site) -> Option<Term> {
    let (Expr::Fst(pair) | Expr::Snd(pair)) = term.expr() else { return None };
    let Expr::Pair(first, second) = pair.expr() else { return None };
    if let Expr::Snd(_) = term.expr() {
        return Some(after(first, second.clone()));
    }
    let x = fresh(Var::new("first"), &[second]);
    Some(match is_droppable(second) {
        true => first.clone(),
        false => Term::let_in(x, first.clone(), Term::sequence(second.clone(), Term::var(x))),
    })
}

/// `e = e; ()`, if `e` has type `unit`. The second is public even if the first is not.
pub fn return_unit(site: &Site) -> Option<Term> {
    site.is_unit.then(|| after(&site.term, Term::unit()))
}

/// `effect; rest`, or just `rest` if nobody could tell.
pub(super) fn after(effect: &Term, rest: Term) -> Term {
    if is_droppable(effect) { rest } else { Term::sequence(effect.clone(), rest) }
}
