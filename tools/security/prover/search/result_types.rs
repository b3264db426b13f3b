//! Guessing the type at which to prove a subterm by itself: from what uses its result, or from the
//! results that another type did not fit. A wrong guess only loses the game.

use super::Prover;
use super::line::Loss;
use crate::security::prover::position::{Game, Goal, Leaf, Symbols, Task};
use std::rc::Rc;
use whr_relations::Sides;
use whr_spec::{Expr, Policy, Shape, Term, Type, deep};

impl Prover<'_> {
    /// Types for a result that `user` is waiting for, the public one of each shape first.
    pub(super) fn result_types(&self, user: Option<&Expr>) -> Vec<Type> {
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

    /// The loss of a goal whose terms are values, with a type to try in place of `ty`.
    pub(super) fn with_a_wider_type(&self, loss: Rc<Loss>, goal: &Goal, ty: &Type) -> Rc<Loss> {
        let is_unary = matches!(goal.task, Task::Unary { .. });
        let values =
            if is_unary { Sides::both(&goal.terms.left) } else { goal.terms.map(|value| value) };
        let result_type = wider_type(&self.game, &goal.symbols, values, Some(ty));
        Rc::new(Loss { result_type, ..Rc::unwrap_or_clone(loss) })
    }
}

/// A type of numbers, booleans and pairs that these results may have, given that they lack `ty`: its
/// shape is theirs, and it hides where they differ.
fn wider_type(
    game: &Game<'_>,
    symbols: &Symbols,
    values: Sides<&Term>,
    ty: Option<&Type>,
) -> Option<Type> {
    let shape =
        match (Leaf::of(game, symbols, values.left), values.left.expr(), values.right.expr()) {
            (Some(Leaf::Number), ..) => Shape::Nat,
            (Some(Leaf::Boolean), ..) => game.signature.boolean(),
            (_, Expr::Unit, _) => Shape::Unit,
            (_, Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                let mut parts = ty.into_iter().flat_map(|ty| ty.shape().components());
                let mut part =
                    |a, b| deep(|| wider_type(game, symbols, Sides::new(a, b), parts.next()));
                return Some(game.signature.public(Shape::Product(part(a1, a2)?, part(b1, b2)?)));
            }
            _ => return None,
        };
    let are_equal = values.left == values.right || symbols.are_one_number(values);
    let is_hidden =
        ty.is_some_and(|ty| *ty.shape() == shape && (!are_equal || *ty.policy() == Policy::top()));
    Some(if is_hidden { Type::new(shape, Policy::top()) } else { game.signature.public(shape) })
}
