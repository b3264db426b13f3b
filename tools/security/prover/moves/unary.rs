//! Figure 9 on values.

use super::deduction::{Deduction, Move};
use super::tuples::{Component, parts};
use crate::security::prover::position::{
    Game, Goal, Link, Meaning, Query, Split, Symbols, Task, function, is_data,
};
use whr_relations::Sides;
use whr_spec::{Arrow, Expr, Layout, Policy, Shape, Term, Type, Var, deep};

/// The goal `(value, θ, m) ∈ ⌈ty⌉V`, unless it is plain.
pub fn well_formed(game: &Game<'_>, symbols: &Symbols, value: &Term, ty: &Type) -> Option<Goal> {
    (!is_plainly_well_formed(game, symbols, value, ty))
        .then(|| Goal::unary(value.clone(), ty, &Policy::top(), symbols))
}

pub fn each_well_formed(
    game: &Game<'_>,
    symbols: &Symbols,
    values: Sides<&Term>,
    ty: &Type,
) -> impl Iterator<Item = Goal> + use<> {
    [values.left, values.right]
        .map(|value| well_formed(game, symbols, value, ty))
        .into_iter()
        .flatten()
}

/// A constant, or a symbol that was chosen to be well-formed at this shape.
pub fn is_plainly_well_formed(game: &Game<'_>, symbols: &Symbols, value: &Term, ty: &Type) -> bool {
    match (game.layout(ty), value.expr(), symbols.meaning(value)) {
        (Layout::Unit, Expr::Unit, _)
        | (Layout::Nat, Expr::Nat(_), _)
        | (Layout::Nat, _, Some(Meaning::Number | Meaning::Computed(_))) => true,
        (Layout::Sum(ty, _), Expr::Inl(inner), _) | (Layout::Sum(_, ty), Expr::Inr(inner), _) => {
            *inner.expr() == Expr::Unit && *ty.shape() == Shape::Unit
        }
        (Layout::Ref(ty), ..) => game.cell(symbols, value).is_some_and(|cell| cell.ty == ty),
        (Layout::Sum(..), _, Some(Meaning::Sum(own))) => own == ty.shape(),
        (Layout::Arrow(arrow), _, Some(Meaning::Function(own))) => *own == arrow,
        _ => false,
    }
}

/// The clause of Figure 9 for the outermost type. `None` if the value has another form.
pub fn well_formed_value(
    game: &Game<'_>,
    goal: &Goal,
    ty: &Type,
) -> Result<Option<Deduction>, Split> {
    let (value, symbols, by) = (&goal.terms.left, &goal.symbols, Deduction::new(Move::WellFormed));
    Ok(Some(match (game.layout(ty), value.expr()) {
        _ if is_plainly_well_formed(game, symbols, value, ty) => by,
        (Layout::Product(..), Expr::Pair(..)) => {
            let is_plain =
                |(values, ty): &Component| is_plainly_well_formed(game, symbols, &values.left, ty);
            let parts = parts(game, (Sides::both(value.clone()), ty.clone()), is_plain);
            by.given(
                parts
                    .iter()
                    .filter_map(|(values, ty)| well_formed(game, symbols, &values.left, ty)),
            )
        }
        (Layout::Sum(ty, _), Expr::Inl(inner)) | (Layout::Sum(_, ty), Expr::Inr(inner)) => {
            by.given(well_formed(game, symbols, inner, &ty))
        }
        (Layout::Sum(..), Expr::Loc(symbol)) if goal.leaves_open(&Query::IsLeft(*symbol)) => {
            return Err(Split::Symbols(Query::IsLeft(*symbol)));
        }
        (Layout::Arrow(arrow), Expr::Lambda(x, body)) => {
            let mut with_argument = symbols.clone();
            let called =
                body.substitute(*x, &with_argument.any_value(game.signature, &arrow.argument));
            let in_itself = game.reading.is_strict().then(|| {
                call_of_both(
                    game,
                    in_the_identity_world(game, symbols),
                    Sides::both((*x, body)),
                    &arrow,
                )
            });
            by.given_later([Goal::unary(called, &arrow.result, &arrow.pc, &with_argument)])
                .given_later(in_itself)
        }
        _ => return Ok(None),
    }))
}

/// What Figure 8 asks of the calls of two functions. Figure 5 is monotone in low-equivalent lock
/// sets, so the arrow's own are the only ones to try.
pub fn call_of_both(
    game: &Game<'_>,
    mut symbols: Symbols,
    bodies: Sides<(Var, &Term)>,
    arrow: &Arrow,
) -> Goal {
    let arguments = symbols.any_related(game.signature, &arrow.argument);
    let terms = Sides::from_fn(|side| bodies[side].1.substitute(bodies[side].0, &arguments[side]));
    Goal::new(Task::Expressions { ty: arrow.result.clone(), locks: arrow.locks }, terms, symbols)
}

/// The symbols as they are in `(θ, θ, id)`. In the strict reading each well-formed value is related
/// to itself there, at any label: data is equal, `id` matches a cell with itself, and a function is
/// secure in itself.
fn in_the_identity_world(game: &Game<'_>, symbols: &Symbols) -> Symbols {
    let to_itself = symbols.meanings.iter().filter_map(|(symbol, meaning)| {
        let (value, shape) = match meaning {
            Meaning::Cell(cell) => (Term::loc(*symbol), Shape::Ref(cell.ty.clone())),
            Meaning::Function(arrow) => (function(*symbol), Shape::Arrow(arrow.clone())),
            Meaning::Sum(shape) if !is_data(shape) => {
                (Term::loc(*symbol), with_public_components(game, shape))
            }
            _ => return None,
        };
        Some(Link::certain(Sides::both(value), shape))
    });
    Symbols { links: to_itself.collect(), ..symbols.unlinked() }
}

/// The shape with every component of its sums and pairs made public.
pub fn with_public_components(game: &Game<'_>, shape: &Shape) -> Shape {
    let open = |ty: &Type| game.signature.public(deep(|| with_public_components(game, ty.shape())));
    match shape {
        Shape::Sum(left, right) => Shape::Sum(open(left), open(right)),
        Shape::Product(first, second) => Shape::Product(open(first), open(second)),
        other => other.clone(),
    }
}
