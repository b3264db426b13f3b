//! Taking nested pairs apart in one move, so that a wide tuple does not cost its width squared.

use crate::security::prover::position::Game;
use whr_relations::Sides;
use whr_spec::{Expr, Layout, Shape, Term, Type};

const MOST_PARTS: usize = 16;

/// Two values, and the type at which they are to be related.
pub type Component = (Sides<Term>, Type);

/// The components of two pairs, and of the public pairs within them, but for those that are `plain`.
/// Many components are regrouped as two halves, each a public tuple.
pub fn parts(
    game: &Game<'_>,
    whole: Component,
    is_plain: impl Fn(&Component) -> bool,
) -> Vec<Component> {
    let public = |shape| game.signature.public(shape);
    let (mut pending, mut parts) = (vec![(whole.0, public(whole.1.shape().clone()))], Vec::new());
    while let Some(part) = pending.pop() {
        let (Sides { left, right }, ty) = &part;
        match (game.layout(ty), left.expr(), right.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2))
                if ty.policy() == game.signature.bot() =>
            {
                pending.push((Sides::new(b1.clone(), b2.clone()), t2));
                pending.push((Sides::new(a1.clone(), a2.clone()), t1));
            }
            _ if is_plain(&part) => {}
            _ => parts.push(part),
        }
    }
    if parts.len() <= MOST_PARTS {
        return parts;
    }
    let pair = |(rest, t2): Component, (first, t1): Component| {
        let pairs = Sides::from_fn(|side| Term::pair(first[side].clone(), rest[side].clone()));
        (pairs, public(Shape::Product(t1, t2)))
    };
    let halves = parts.chunks(parts.len().div_ceil(2));
    halves.filter_map(|half| half.iter().cloned().rev().reduce(pair)).collect()
}
