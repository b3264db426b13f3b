//! A line of play, and how it can end.

use crate::security::prover::position::{Attackers, Capabilities, Query};
use num_bigint::BigUint;
use std::rc::Rc;
use whr_relations::Attacker;
use whr_spec::{Actor, LockSet, Signature, Type};

/// The attackers in question, and how far the game has come.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub attackers: Attackers,
    /// The steps of Figure 2 taken so far. Each costs the attacker an index.
    pub steps: usize,
    /// The queries about symbols answered so far.
    pub answers: usize,
    /// Whether the goal is a guess at a loop's invariant, and no step has been taken since.
    pub is_an_invariant: bool,
    /// The skeleton of a loop, if the line is inside a call of it whose type is a guess.
    pub guessed_call: Option<u64>,
}

/// A proof: its last move in the record of the strategy, if one is kept.
#[derive(Clone, Copy, Debug, Default)]
pub struct Win(pub usize);

/// For which attackers and symbols no proof was found. It shows nothing, but guides the refuter.
#[derive(Clone, Debug, Default)]
pub struct Loss {
    pub capabilities: Capabilities,
    pub answers: Vec<(Query, bool)>,
    /// Numbers that are likely to give those answers.
    pub hints: Vec<BigUint>,
    /// How many goals later the game is lost.
    pub distance: usize,
    /// If it is lost because the results lack their type, one that they may have.
    pub result_type: Option<Type>,
}

pub type Played = Result<Win, Rc<Loss>>;

impl Line {
    /// A line for each actor, with any capability; or for `only` one attacker.
    pub fn starts(signature: &Signature, only: Option<Attacker>) -> Vec<(Actor, Self)> {
        let mut capabilities = Capabilities::default();
        for (lock, attacker) in signature.locks().iter().filter_map(|lock| Some((lock, only?))) {
            capabilities = capabilities
                .assuming(LockSet::EMPTY.with(lock), attacker.capability.contains(lock));
        }
        let actors =
            signature.actors().filter(|actor| only.is_none_or(|only| only.actor == *actor));
        let attackers =
            |actor| Attackers { actor: Some(actor), capabilities: capabilities.clone() };
        actors
            .map(|actor| (actor, Self { attackers: attackers(actor), ..Self::default() }))
            .collect()
    }

    pub fn stepped(&self) -> Self {
        Self { steps: self.steps + 1, is_an_invariant: false, ..self.clone() }
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.attackers.capabilities
    }

    pub fn with_capabilities(&self, capabilities: Capabilities) -> Self {
        Self { attackers: Attackers { capabilities, ..self.attackers }, ..*self }
    }

    pub fn loss(&self) -> Rc<Loss> {
        Rc::new(Loss { capabilities: self.capabilities().clone(), ..Loss::default() })
    }
}
