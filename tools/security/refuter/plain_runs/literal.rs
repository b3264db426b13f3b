//! Two short plain runs, played again by the clauses of Figure 5 alone, in every order.

use crate::execution::cursor::Cursor;
use crate::security::refuter::PlainMove;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use whr_relations::{
    Attacker, Call, Challenge, Claim, Offer, Position, Sample, Side, Sides, StepIndex, Universe,
    World,
};
use whr_semantics::State;
use whr_spec::{Arrow, LockSet, Term};

/// The orders of `n` unseen steps are quadratic, and the ways to match `n` new cells exponential.
const MOST_MOVES: usize = 120;
const MOST_NEW_CELLS: usize = 3;
/// Offers times cells, since the relation looks at each cell at each step.
const MOST_WORK: usize = 20_000;

/// The attacker who leaves the states alone: a term meets the state that it met in its plain run.
pub struct AlongTheRuns<'a> {
    states: Sides<FxHashMap<Term, (State, LockSet)>>,
    calls: FxHashMap<Sides<Term>, Call>,
    /// Says which functions are related.
    others: &'a dyn Universe,
    offers_left: Cell<usize>,
}

impl<'a> AlongTheRuns<'a> {
    /// `None` if the runs are too long for that. `last` is where they stop.
    pub fn new(
        moves: &[PlainMove],
        last: (&Sides<Term>, &Challenge),
        first_world: &World,
        others: &'a dyn Universe,
    ) -> Option<Self> {
        let cells = last.1.world.stores.map(|store| store.len());
        let is_small =
            |side: &Side| cells[*side] <= first_world.stores[*side].len() + MOST_NEW_CELLS;
        (moves.len() <= MOST_MOVES && Side::BOTH.iter().all(is_small)).then_some(())?;
        let offers_left = Cell::new(MOST_WORK / (1 + cells.left));
        let mut universe =
            Self { states: Sides::default(), calls: FxHashMap::default(), others, offers_left };
        for step in moves {
            match step {
                PlainMove::Steps(round) => {
                    universe.note(&round.terms.map(Cursor::whole), &round.states, round.locks);
                }
                PlainMove::Call { functions, call } => {
                    universe.calls.insert(functions.clone(), Call::clone(call));
                }
                PlainMove::Results => {}
            }
        }
        universe.note(last.0, &last.1.states, last.1.locks);
        Some(universe)
    }

    fn note(&mut self, terms: &Sides<Term>, states: &Sides<State>, locks: Sides<LockSet>) {
        for side in Side::BOTH {
            let met = (states[side].clone(), locks[side]);
            self.states[side].insert(terms[side].clone(), met);
        }
    }

    fn only<T: 'static>(&self, item: Option<T>) -> Sample<'_, T> {
        let left = self.offers_left.replace(self.offers_left.get().saturating_sub(1));
        Box::new(item.filter(|_| left > 0).map(Offer::Item).into_iter().chain([Offer::Gap]))
    }
}

impl Universe for AlongTheRuns<'_> {
    fn challenges(&self, _: Attacker, at: &Position) -> Sample<'_, Challenge> {
        let met = Sides::from_fn(|side| self.states[side].get(&at.terms[side]));
        let challenge = met.left.zip(met.right).zip(at.index.below().next());
        self.only(challenge.map(|((left, right), index)| {
            let states = Sides::new(left.0.clone(), right.0.clone());
            let (locks, fresh) = (Sides::new(left.1, right.1), states.map(State::fresh));
            Challenge { locks, world: at.world.clone(), index, states, fresh }
        }))
    }

    fn calls(
        &self,
        _: Attacker,
        functions: Sides<&Term>,
        _: &Arrow,
        world: &World,
        index: StepIndex,
    ) -> Sample<'_, Call> {
        let call = self.calls.get(&functions.map(|function| Term::clone(function)));
        let call = call.zip(index.below().next());
        self.only(call.map(|(call, index)| Call { world: world.clone(), index, ..call.clone() }))
    }

    fn constructed(&self, claim: Claim<'_>) -> bool {
        self.others.constructed(claim)
    }

    fn certifies(&self, claim: Claim<'_>) -> bool {
        self.others.certifies(claim)
    }
}
