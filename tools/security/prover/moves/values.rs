//! Figure 8.

use super::deduction::{Deduction, Move};
use super::tuples::{Component, parts};
use super::unary::{call_of_both, each_well_formed, is_plainly_well_formed};
use crate::security::prover::arithmetic::Test;
use crate::security::prover::position::{
    Attackers, Game, Goal, Query, Split, Symbols, Task, is_data, location,
};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Printed, Term, Type};

/// The goal `(left, right, W, m) ∈ ⟦ty⟧V`, unless it is plain.
pub fn related(
    game: &Game<'_>,
    symbols: &Symbols,
    values: Sides<&Term>,
    ty: &Type,
) -> Option<Goal> {
    (!are_plainly_related(game, symbols, values, ty)).then(|| {
        Goal::new(Task::Values(ty.clone()), values.map(|value| Term::clone(value)), symbols.clone())
    })
}

/// Well-formed data is related to itself, and at `⊤` any well-formed values are related.
fn are_plainly_related(
    game: &Game<'_>,
    symbols: &Symbols,
    values: Sides<&Term>,
    ty: &Type,
) -> bool {
    Side::BOTH.iter().all(|side| is_plainly_well_formed(game, symbols, values[*side], ty))
        && (ty.policy().clauses().is_empty() || values.left == values.right && is_data(ty.shape()))
}

/// `⟦τ⟧E` includes `⟦τ⟧V`.
pub fn results(game: &Game<'_>, goal: &Goal, ty: &Type) -> Deduction {
    Deduction::new(Move::Return).given(related(
        game,
        &goal.symbols,
        goal.terms.map(|value| value),
        ty,
    ))
}

/// The clause of Figure 8 for the outermost type. `None` if it does not hold.
pub fn compare(
    game: &Game<'_>,
    attackers: &Attackers,
    goal: &Goal,
    ty: &Type,
) -> Result<Option<Deduction>, Split> {
    let (symbols, by) = (&goal.symbols, Deduction::new(Move::Compare));
    let values = goal.terms.map(|value| value);
    if !attackers.see(ty.policy())? {
        return Ok(Some(by.given(each_well_formed(game, symbols, values, ty))));
    } else if game.is_linked(symbols, attackers, &goal.terms, ty.shape())? {
        return Ok(Some(by));
    }
    Ok(match (game.layout(ty), values.left.expr(), values.right.expr()) {
        _ if are_plainly_related(game, symbols, values, ty) => Some(by),
        (Layout::Nat, ..) => match symbols.number(values.left).zip(symbols.number(values.right)) {
            Some((left, right)) => {
                symbols.test(attackers, Test::equal(&left, &right))?.then_some(by)
            }
            None => None,
        },
        (Layout::Product(..), Expr::Pair(..), Expr::Pair(..)) => {
            let is_plain = |(values, ty): &Component| {
                are_plainly_related(game, symbols, values.map(|v| v), ty)
            };
            let parts = parts(game, (goal.terms.clone(), ty.clone()), is_plain);
            Some(
                by.given(parts.into_iter().map(|(values, ty)| goal.then(Task::Values(ty), values))),
            )
        }
        (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
        | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
            Some(by.given(related(game, symbols, Sides::new(a, b), &ty)))
        }
        (Layout::Sum(..), ..) => {
            let symbols = Side::BOTH.into_iter().filter_map(|side| location(values[side]));
            let open = symbols.map(Query::IsLeft).find(|query| goal.leaves_open(query));
            return open.map_or(Ok(None), |query| Err(Split::Symbols(query)));
        }
        (Layout::Arrow(arrow), Expr::Lambda(x1, e1), Expr::Lambda(x2, e2)) => {
            let call =
                call_of_both(game, symbols.clone(), Sides::new((*x1, e1), (*x2, e2)), &arrow);
            // As printed, a call may have lock sets that are not low-equivalent, which Figure 5 refuses.
            if game.reading.is_printed(Printed::FunctionLocks) && !game.are_values(&call.terms) {
                for lock in game.signature.locks().difference(arrow.locks).iter() {
                    if game.is_visible(lock, attackers)? {
                        return Ok(None);
                    }
                }
            }
            Some(by.given_later([call]).given(each_well_formed(game, symbols, values, ty)))
        }
        _ => None,
    })
}
