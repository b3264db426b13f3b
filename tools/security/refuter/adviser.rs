//! The prover as the literal relation's guide: it says which concrete moves can still win.

use super::universe::{Advice, Guide, Question};
use crate::execution::values::{Hole, Owner, Template};
use crate::security::prover::Prover;
use crate::security::prover::position::Task;
use std::cell::RefCell;
use whr_relations::{Attacker, Claim, Sides, World};
use whr_spec::{Arrow, Policy, Shape, Term, Type};

pub struct Adviser<'a>(pub RefCell<Prover<'a>>);

impl Guide for Adviser<'_> {
    fn advise(
        &self,
        attacker: Attacker,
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
        let played =
            self.0.borrow_mut().solve_concrete(Some(attacker), world, holes, task, terms, read);
        played.map_or_else(Advice::Promising, |()| Advice::Hopeless)
    }

    fn proves(&self, attacker: Attacker, claim: Claim<'_>) -> bool {
        let signature = self.0.borrow().game().signature;
        let at = |arrow: &Arrow| signature.public(Shape::Arrow(arrow.clone()));
        match claim {
            Claim::Binary { functions, arrow, world, .. } => {
                let functions = functions.map(|function| Term::clone(function));
                self.wins(attacker, world, &[], Task::Values(at(arrow)), functions)
            }
            Claim::Unary { function, arrow, store } => {
                let task = Task::Unary { ty: at(arrow), pc: Policy::top() };
                let terms = Sides::new(function.clone(), Term::unit());
                self.wins(attacker, &World::identity(store), &[], task, terms)
            }
        }
    }

    fn proves_template(&self, attacker: Attacker, template: &Template, ty: &Type) -> bool {
        let hole = |(var, ty): &(_, Type)| Hole { var: *var, ty: ty.clone(), owner: Owner::Both };
        let (holes, terms) =
            (Vec::from_iter(template.holes.iter().map(hole)), Sides::both(template.term.clone()));
        self.wins(attacker, &World::default(), &holes, Task::Values(ty.clone()), terms)
    }
}

impl Adviser<'_> {
    fn wins(
        &self,
        attacker: Attacker,
        world: &World,
        holes: &[Hole],
        task: Task,
        terms: Sides<Term>,
    ) -> bool {
        let no_reads = Sides::both(None);
        self.0
            .borrow_mut()
            .solve_concrete(Some(attacker), world, holes, task, terms, no_reads)
            .is_ok()
    }
}
