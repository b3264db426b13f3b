//! The prover as the literal relation's guide: it says which concrete moves can still win.

use super::universe::{Advice, Guide, Question};
use crate::execution::values::Hole;
use crate::security::prover::position::{Game, Task};
use crate::security::prover::{Defender, Prover};
use std::cell::RefCell;
use whr_relations::{Attacker, Claim, Judgment, Sides, World};
use whr_spec::{Policy, Shape, Term};

pub struct Adviser<'a>(pub RefCell<Prover<'a>>);

impl Guide for Adviser<'_> {
    fn advise(
        &self,
        attacker: Option<Attacker>,
        world: &World,
        holes: &[Hole],
        question: Question,
    ) -> Advice {
        let none = || Sides::both(None);
        let (task, terms, read) = match question {
            Question::Expressions { terms, ty, locks } => {
                (Task::Expressions { ty, locks }, terms, none())
            }
            Question::Round { terms, ty, locks, chosen, read } => {
                (Task::Round { ty, locks, chosen }, terms, read)
            }
            Question::Unary { term, ty, pc } => {
                (Task::Unary { ty, pc }, Sides::new(term, Term::unit()), none())
            }
        };
        let played = self.0.borrow_mut().solve_concrete(attacker, world, holes, task, terms, read);
        played.map_or_else(Advice::Promising, |()| Advice::Hopeless)
    }

    fn proves(&self, claim: Claim<'_>) -> bool {
        let mut prover = self.0.borrow_mut();
        let at =
            |arrow: &whr_spec::Arrow| prover.game().signature.public(Shape::Arrow(arrow.clone()));
        let (attacker, world, task, terms) = match claim {
            Claim::Binary { attacker, functions, arrow, world } => {
                let functions = functions.map(|function| Term::clone(function));
                (Some(attacker), world.clone(), Task::Values(at(arrow)), functions)
            }
            Claim::Unary { function, arrow, store } => {
                let task = Task::Unary { ty: at(arrow), pc: Policy::top() };
                (None, World::identity(store), task, Sides::new(function.clone(), Term::unit()))
            }
        };
        prover.solve_concrete(attacker, &world, &[], task, terms, Sides::both(None)).is_ok()
    }

    fn proves_secure(&self, judgment: &Judgment) -> bool {
        let prover = self.0.borrow();
        let game =
            Game::new(prover.game().signature, prover.game().reading, &judgment.context.store);
        Prover::new(game, Defender::Thorough, prover.deadline()).suspect(judgment).is_none()
    }
}
