//! What the universal quantifiers of Figures 5, 8 and 9 range over.
//!
//! A universe may offer anything: each clause checks its own premises. It is trusted only in this:
//! that a sample with no gap is complete, that the functions it calls related are, and that
//! any shortcut it takes is sound.

use crate::{
    Attacker, Binary, Offer, Position, Sample, Sides, StepIndex, Truth, UnaryPosition, World,
};
use whr_semantics::State;
use whr_spec::{Arrow, Location, LockSet, Reading, Signature, StoreTyping, Term};

/// Figure 5's `∀Σ₁, Σ₂, W', m', S₁, S₂`, and the location that each side's ENewBeta would pick.
#[derive(Clone, Debug)]
pub struct Challenge {
    pub locks: Sides<LockSet>,
    pub world: World,
    pub index: StepIndex,
    pub states: Sides<State>,
    pub fresh: Sides<Location>,
}

/// Figure 8's `∀W', m', v₁, v₂, Σ₁, Σ₂`.
#[derive(Clone, Debug)]
pub struct Call {
    pub world: World,
    pub index: StepIndex,
    pub arguments: Sides<Term>,
    pub locks: Sides<LockSet>,
}

/// Figure 9's `∀S, θ', m', Σ`, and the location that ENewBeta would pick.
#[derive(Clone, Debug)]
pub struct UnaryChallenge {
    pub state: State,
    pub store: StoreTyping,
    pub index: StepIndex,
    pub locks: LockSet,
    pub fresh: Location,
}

/// Figure 9's `∀θ', v, m'`.
#[derive(Clone, Debug)]
pub struct UnaryCall {
    pub store: StoreTyping,
    pub argument: Term,
    pub index: StepIndex,
}

/// That functions are in the value relation at an arrow, at every index. In the strict reading the
/// unary claim includes that the function is secure in itself, against whichever attacker is playing.
#[derive(Clone, Copy, Debug)]
pub enum Claim<'a> {
    Binary { attacker: Attacker, functions: Sides<&'a Term>, arrow: &'a Arrow, world: &'a World },
    Unary { function: &'a Term, arrow: &'a Arrow, store: &'a StoreTyping },
}

/// By default a universe offers nothing, and says so with a gap.
pub trait Universe {
    fn challenges(&self, _attacker: Attacker, _at: &Position) -> Sample<'_, Challenge> {
        Box::new(std::iter::once(Offer::Gap))
    }

    fn calls(
        &self,
        _attacker: Attacker,
        _functions: Sides<&Term>,
        _arrow: &Arrow,
        _world: &World,
        _index: StepIndex,
    ) -> Sample<'_, Call> {
        Box::new(std::iter::once(Offer::Gap))
    }

    fn unary_challenges(&self, _at: &UnaryPosition) -> Sample<'_, UnaryChallenge> {
        Box::new(std::iter::once(Offer::Gap))
    }

    fn unary_calls(
        &self,
        _function: &Term,
        _arrow: &Arrow,
        _store: &StoreTyping,
        _index: StepIndex,
    ) -> Sample<'_, UnaryCall> {
        Box::new(std::iter::once(Offer::Gap))
    }

    /// Whether the universe itself built these functions so that the claim holds.
    /// No sample can show that, and without it a function could be no input to a refutation.
    fn constructed(&self, _claim: Claim<'_>) -> bool {
        false
    }

    /// The outcome of a round of Figure 5 by some derived rule, in place of its three clauses.
    fn shortcut(
        &self,
        _relation: &Binary<'_>,
        _at: &Position,
        _challenge: &Challenge,
    ) -> Option<Truth> {
        None
    }

    /// Whether the universe has a proof of a claim that its sample left unknown.
    fn certifies(&self, _claim: Claim<'_>) -> bool {
        false
    }
}

/// The universe that offers nothing. It is enough for values without functions.
pub struct NoOffers;

impl Universe for NoOffers {}

/// All that the relations depend on but the attacker.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    pub universe: &'a dyn Universe,
}

impl Model<'_> {
    /// The arrow clause, unless the universe knows the answer.
    pub(crate) fn unless_known(&self, claim: Claim<'_>, clause: impl FnOnce() -> Truth) -> Truth {
        if self.universe.constructed(claim) {
            return Truth::Holds;
        }
        match clause() {
            Truth::Unknown if self.universe.certifies(claim) => Truth::Holds,
            truth => truth,
        }
    }
}
