//! The prover as the literal relation's guide: it says which concrete moves can still win.

use super::Hunt;
use super::universe::{Advice, Guide, Question};
use crate::execution::values::{Hole, Template};
use crate::security::prover::Prover;
use crate::security::proving::prove;
use std::cell::RefCell;
use whr_kernel::{Assertion, Conjecture, Game, Known, Stand};
use whr_relations::{Attacker, Claim, Side, Sides, World};
use whr_spec::{Shape, Term, Type, Var};

pub struct Adviser<'a, 'h> {
    pub game: Game<'a>,
    pub prover: RefCell<Prover<'a>>,
    pub hunt: &'a Hunt<'h>,
}

impl Guide for Adviser<'_, '_> {
    fn advise(
        &self,
        attacker: Attacker,
        world: &World,
        holes: &[Hole],
        question: Question,
    ) -> Advice {
        if self.hunt.keep_pace() {
            return Advice::Hopeless;
        }
        let all = self.game.signature.locks();
        let (stand, read) = match question {
            Question::Expressions { terms, ty, locks } => {
                (Stand::binary(&ty, locks, terms), Sides::both(None))
            }
            Question::Round { terms, ty, locks, chosen, read } => {
                let chosen =
                    Some(chosen.map(|open| Known { open: *open, shut: all.difference(*open) }));
                (Stand { chosen, ..Stand::binary(&ty, locks, terms) }, read)
            }
            Question::Unary { term, ty, pc } => (Stand::unary(&ty, &pc, term), Sides::both(None)),
        };
        let played = self.prover.borrow_mut().advise(attacker, world, holes, stand, read);
        played.map_or_else(Advice::Promising, |()| Advice::Hopeless)
    }

    fn proves(&self, attacker: Attacker, claim: Claim<'_>) -> bool {
        match claim {
            Claim::Binary { functions, arrow, world, .. } => {
                let ty = self.game.signature.public(Shape::Arrow(arrow.clone()));
                let claim = Assertion::Values(ty, functions.map(|it| Term::clone(it)));
                self.has_a_proof(attacker, world.clone(), Vec::new(), claim)
            }
            Claim::Unary { function, arrow, store } => {
                let claim =
                    Assertion::Value(Side::Left, Shape::Arrow(arrow.clone()), function.clone());
                self.has_a_proof(attacker, World::identity(store), Vec::new(), claim)
            }
        }
    }

    fn proves_template(&self, attacker: Attacker, template: &Template, ty: &Type) -> bool {
        let claim = Assertion::Values(ty.clone(), Sides::both(template.term.clone()));
        self.has_a_proof(attacker, World::default(), template.holes.clone(), claim)
    }
}

impl Adviser<'_, '_> {
    /// Unlike advice, this has the kernel's word.
    fn has_a_proof(
        &self,
        attacker: Attacker,
        world: World,
        holes: Vec<(Var, Type)>,
        claim: Assertion,
    ) -> bool {
        let conjecture = Conjecture::InWorld { attacker, world, holes, claim };
        prove(&self.game, &conjecture, None, &mut self.prover.borrow_mut()).is_ok()
    }
}
