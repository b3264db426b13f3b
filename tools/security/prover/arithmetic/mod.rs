//! Finding evidence about numbers, for the kernel to check. It knows nothing of terms or games.

mod affine;
mod algebra;
mod elimination;
mod laws;
mod linear;
mod models;
mod nonlinear;
mod null_space;
mod points;
mod products;
mod simplex;

pub use affine::affine_equations;
pub use algebra::Algebra;
pub use laws::{Clues, HIGHEST_DEGREE, Law, Point, distinct, holds_of, laws};
pub use models::model;
pub use nonlinear::refute;
pub use null_space::equations;
pub use points::{Valued, corrected, value_at};

use whr_kernel::{Fact, Refutation};

/// Evidence that `fact` follows from the `known` ones.
pub fn evidence(known: &[Fact], fact: &Fact) -> Option<Refutation> {
    if fact.is_plain() || known.contains(fact) {
        return Some(Refutation::Unneeded);
    }
    refute(known, &fact.negated())
}

pub fn entails(known: &[Fact], fact: &Fact) -> bool {
    evidence(known, fact).is_some()
}

/// Whether `fact` holds, with the evidence, if the `known` ones leave only one answer.
pub fn answer(known: &[Fact], fact: &Fact) -> Option<(bool, Refutation)> {
    let is_at_hand = |answer: &bool| {
        let fact = fact.answered(*answer);
        fact.is_plain() || known.contains(&fact)
    };
    let at_hand = [false, true].into_iter().find(is_at_hand).map(|it| (it, Refutation::Unneeded));
    at_hand.or_else(|| {
        [false, true].into_iter().find_map(|it| Some((it, refute(known, &fact.answered(!it))?)))
    })
}
