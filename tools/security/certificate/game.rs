//! A proof of the kernel's, held to what Coq can state and can check in good time.

use super::{MOST_BITS, Missing, has_a_huge_number, stated_derivation};
use std::sync::Arc;
use whr_kernel::{Assertion, Lemma, Move, Operation, Proved};
use whr_spec::{Derivation, Signature};

/// Coq takes a few milliseconds over each move, and more in a long file.
const MOST_MOVES: usize = 6_000;

#[derive(Clone, Debug)]
pub struct GameProof {
    pub proved: Arc<Proved>,
    /// For each typed part, by Figure 4 and the fixed-point combinator alone.
    pub derivations: Vec<Derivation>,
}

impl GameProof {
    pub fn of(signature: &Signature, proved: &Arc<Proved>) -> Result<Self, Missing> {
        let strategy = proved.strategy();
        let lemmas = || proved.order().iter().filter_map(|number| strategy.lemmas.get(number));
        let moves = || lemmas().flat_map(|lemma| lemma.moves.iter()).chain(&strategy.start);
        // Any other result gets a name because it is too big to write out.
        let is_huge =
            |by: &Move| matches!(by, Move::NameResult(it, ..) if *it != Operation::Quotient);
        if moves().count() > MOST_MOVES
            || moves().any(is_huge)
            || lemmas().any(states_a_huge_number)
        {
            return Err(Missing::TooLarge);
        }
        let derivations =
            proved.parts().iter().map(|it| stated_derivation(signature, &it.derivation));
        Ok(Self { proved: proved.clone(), derivations: derivations.collect::<Result<_, _>>()? })
    }
}

fn states_a_huge_number(Lemma { goal, .. }: &Lemma) -> bool {
    let mut coefficients = goal.numbers.polynomials().flat_map(|it| it.terms());
    coefficients.any(|(_, it)| it.bits() > MOST_BITS)
        || goal.facts.iter().chain([&goal.claim]).flat_map(Assertion::terms).any(has_a_huge_number)
}
