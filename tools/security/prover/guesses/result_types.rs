//! Guessing the type at which to prove a subterm by itself: from what uses its result, or from the
//! results that another type did not fit. A wrong guess only loses the game.

use super::Leaf;
use std::mem::discriminant;
use whr_kernel::{Game, Goal};
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Expr, LockSet, Policy, Shape, Term, Type, deep};

/// Types for a result that `user` is waiting for, the public one of each shape first.
pub fn result_types(game: &Game<'_>, user: Option<&Expr>) -> Vec<Type> {
    let signature = game.signature;
    let (unit, nat) = (signature.public(Shape::Unit), signature.public(Shape::Nat));
    let (secret, boolean) = (nat.with_policy(Policy::top()), signature.public(signature.boolean()));
    let sums =
        [signature.boolean(), Shape::Sum(nat.clone(), unit.clone()), Shape::Sum(unit, nat.clone())];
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

/// Puts `wider` first, public or not, and leaves out the types whose values are of another kind.
pub fn suggest(types: &mut Vec<Type>, wider: &Type) {
    types.retain(|it| discriminant(it.shape()) == discriminant(wider.shape()));
    types.splice(..0, [wider.clone(), wider.with_policy(Policy::top())]);
}

/// Small types of functions, those that promise most first.
fn arrows(game: &Game<'_>) -> impl Iterator<Item = Shape> {
    let [unit, nat] = [Shape::Unit, Shape::Nat].map(|it| game.signature.public(it));
    let secret = nat.with_policy(Policy::top());
    let ends = [(&nat, &nat), (&secret, &secret), (&nat, &unit), (&unit, &unit), (&unit, &nat)];
    let ends = ends.map(|(argument, result)| (argument.clone(), result.clone()));
    let pcs = [Policy::top(), game.signature.bot().clone()];
    ends.into_iter().flat_map(move |(argument, result)| {
        pcs.clone().map(|pc| {
            Shape::Arrow(Arrow {
                argument: argument.clone(),
                locks: LockSet::EMPTY,
                pc,
                result: result.clone(),
            })
        })
    })
}

/// A type that these results may have, given that they lack `ty`: its
/// shape is theirs, and it hides where they differ.
pub fn wider_type(
    game: &Game<'_>,
    goal: &Goal,
    values: Sides<&Term>,
    ty: Option<&Type>,
) -> Option<Type> {
    let shape = match (
        Leaf::of(game, goal, Side::Left, values.left),
        values.left.expr(),
        values.right.expr(),
    ) {
        (Some(Leaf::Number), ..) => Shape::Nat,
        (Some(Leaf::Boolean), ..) => game.signature.boolean(),
        (_, Expr::Unit, _) => Shape::Unit,
        (_, Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
            let mut parts = ty.into_iter().flat_map(|ty| ty.shape().components());
            let mut part = |a, b| deep(|| wider_type(game, goal, Sides::new(a, b), parts.next()));
            return Some(game.signature.public(Shape::Product(part(a1, a2)?, part(b1, b2)?)));
        }
        _ if let Some(known) = goal.shape_of(Side::Left, values.left) => known.clone(),
        _ if let Some(contents) = game.declared(values.left) => Shape::Ref(contents.clone()),
        (_, Expr::Lambda(..), _) => {
            let tried = arrows(game).position(|it| Some(&it) == ty.map(Type::shape));
            return Some(game.signature.public(arrows(game).nth(tried.map_or(0, |it| it + 1))?));
        }
        _ => return None,
    };
    let are_equal = values.left == values.right
        || goal
            .number(game, values.left)
            .is_some_and(|it| Some(it) == goal.number(game, values.right));
    let is_hidden =
        ty.is_some_and(|ty| *ty.shape() == shape && (!are_equal || *ty.policy() == Policy::top()));
    Some(if is_hidden { Type::new(shape, Policy::top()) } else { game.signature.public(shape) })
}
