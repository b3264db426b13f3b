//! The attacker's move in Figure 5: two lock sets, a world, and two states.
//!
//! A goal holds in every future world, and a step uses the state only through the cell that it
//! reads. So all that is left to choose is the redexes, and what they read.

use super::focus::Next;
use crate::security::locks::{self, LockChoice, lock_choices};
use crate::security::prover::position::{Attackers, Game, Goal, Split};
use whr_relations::Sides;
use whr_spec::{LockSet, Shape, Term};

/// One pair of low-equivalent lock sets for each pair of redexes that the attacker can bring about.
/// Any other extra lock could only excuse a difference.
pub fn lock_pairs(
    game: &Game<'_>,
    attackers: &Attackers,
    terms: &Sides<Term>,
    base: LockSet,
) -> Result<Vec<Sides<LockSet>>, Split> {
    let choices = terms.map(|term| lock_choices(game.reading, term, LockChoice::at_least(base)));
    let extra = choices.left.iter().chain(&choices.right).flat_map(|choice| choice.open.iter());
    let mut visible = LockSet::EMPTY;
    for lock in extra.collect::<LockSet>().difference(base).iter() {
        if game.is_visible(lock, attackers)? {
            visible = visible.with(lock);
        }
    }
    Ok(locks::lock_pairs(game.reading, terms, Sides::both(base), visible))
}

/// By Definition 4.1, two reads of matched cells in one step give related values, and any other read
/// gives a well-formed one.
pub fn choose_contents(
    game: &Game<'_>,
    attackers: &Attackers,
    round: &mut Goal,
    next: Sides<Next>,
) -> Result<(), Split> {
    if let (Next::Read { cell: a, ty }, Next::Read { cell: b, .. }) = (&next.left, &next.right) {
        let cells = Sides::new(a.clone(), b.clone());
        if game.is_linked(&round.symbols, attackers, &cells, &Shape::Ref(ty.clone()))? {
            round.read =
                round.symbols.any_related(game.signature, ty).map(|value| Some(value.clone()));
            return Ok(());
        }
    }
    round.read = next.map(|next| match next {
        Next::Read { ty, .. } => Some(round.symbols.any_value(game.signature, ty)),
        _ => None,
    });
    Ok(())
}
