//! What the universe may ask of a solver. Wrong advice can hide a refutation, but never fake one.

use crate::execution::values::{Hole, Template};
use num_bigint::BigUint;
use whr_relations::{Attacker, Claim, Sides, World};
use whr_spec::{LockSet, Policy, Term, Type, Var};

/// A place in the game. Its terms may have holes.
#[derive(Clone, Debug)]
pub enum Question {
    /// Figure 5, before the attacker's move.
    Expressions { terms: Sides<Term>, ty: Type, locks: LockSet },
    /// Figure 5, after it: with these lock sets, and these values in the cells about to be read.
    Round {
        terms: Sides<Term>,
        ty: Type,
        locks: LockSet,
        chosen: Sides<LockSet>,
        read: Sides<Option<Term>>,
    },
    /// Figure 9, for one run's term.
    Unary { term: Term, ty: Type, pc: Policy },
}

impl Question {
    pub fn mentions(&self, x: Var) -> bool {
        match self {
            Self::Expressions { terms, .. } => terms.left.mentions(x) || terms.right.mentions(x),
            Self::Round { read, .. } => {
                read.left.iter().chain(&read.right).any(|value| value.mentions(x))
            }
            Self::Unary { term, .. } => term.mentions(x),
        }
    }
}

pub enum Advice {
    /// However the holes are filled, the relation holds.
    Hopeless,
    /// It may fail. These numbers are worth a try.
    Promising(Vec<BigUint>),
}

pub trait Guide {
    fn advise(
        &self,
        attacker: Attacker,
        world: &World,
        holes: &[Hole],
        question: Question,
    ) -> Advice;

    /// Whether the claim holds against this attacker. Unlike advice, this is trusted.
    fn proves(&self, attacker: Attacker, claim: Claim<'_>) -> bool;

    /// Whether Figure 8 relates a template to itself, whatever related values fill its holes.
    /// This too is trusted.
    fn proves_template(&self, attacker: Attacker, template: &Template, ty: &Type) -> bool;
}
