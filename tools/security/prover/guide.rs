//! The prover as the literal relation's guide: it says which concrete moves can still win.

use super::goal::{Goal, Outcome, Task};
use super::line::Line;
use super::links::Link;
use super::search::Prover;
use super::symbols::{Cell, Meaning, Symbols};
use crate::security::refuter::universe::{Advice, Guide, Hole, Owner, Question};
use crate::security::solver::Solver;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use whr_relations::{Attacker, Claim, Judgment, Side, Sides, World};
use whr_spec::{Location, Policy, Shape, Substitution, Term};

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
        let outcome = self.0.borrow_mut().solve_concrete(attacker, world, holes, task, terms, read);
        outcome.map_or(Advice::Hopeless, |doubt| Advice::Promising(doubt.hints.clone()))
    }

    fn proves(&self, claim: Claim<'_>) -> bool {
        let mut prover = self.0.borrow_mut();
        let (attacker, world, task, terms) = match claim {
            Claim::Binary { attacker, functions, arrow, world } => {
                let ty = prover.signature.public(Shape::Arrow(arrow.clone()));
                (
                    Some(attacker),
                    world.clone(),
                    Task::Values(ty),
                    functions.map(|function| Term::clone(function)),
                )
            }
            Claim::Unary { function, arrow, store } => {
                let task = Task::Unary {
                    ty: prover.signature.public(Shape::Arrow(arrow.clone())),
                    pc: Policy::top(),
                };
                (None, World::identity(store), task, Sides::new(function.clone(), Term::unit()))
            }
        };
        prover.solve_concrete(attacker, &world, &[], task, terms, Sides::both(None)).is_none()
    }

    fn proves_secure(&self, judgment: &Judgment) -> bool {
        let Prover { signature, reading, deadline, .. } = *self.0.borrow();
        Solver { signature, reading, step_over_typed: false, deadline }.proves(judgment)
    }
}

impl Prover<'_> {
    /// Solves a position of the literal game, with symbols for its undeclared cells and its holes.
    fn solve_concrete(
        &mut self,
        attacker: Option<Attacker>,
        world: &World,
        holes: &[Hole],
        task: Task,
        terms: Sides<Term>,
        read: Sides<Option<Term>>,
    ) -> Outcome {
        // Many holes are the program's inputs, which are worth pinning.
        let mut symbols = Symbols::starting_at(if holes.len() > 4 {
            self.first_symbol
        } else {
            self.first_unpinned
        });
        let mut cells: Sides<FxHashMap<Location, Term>> = Sides::default();
        let mut with_symbols = |side: Side, term: &Term| {
            term.replace_locations_from(self.first_symbol, &mut |l| {
                let cell = |ty: &whr_spec::Type| Cell {
                    ty: ty.clone(),
                    is_distinct: true,
                    is_matched: world.bijection.partner(side, l).is_some(),
                };
                let symbol = || {
                    Term::loc(
                        symbols.add(
                            world.stores[side]
                                .get(&l)
                                .map(cell)
                                .map_or(Meaning::Dangling, Meaning::Cell),
                        ),
                    )
                };
                Some(cells[side].entry(l).or_insert_with(symbol).clone())
            })
        };
        let terms = Sides::from_fn(|side| with_symbols(side, &terms[side]));
        let read =
            Sides::from_fn(|side| read[side].as_ref().map(|value| with_symbols(side, value)));
        for (left, right) in world.bijection.pairs().filter(|_| !cells.left.is_empty()) {
            if let (Some(a), Some(b), Some(ty)) =
                (cells.left.get(&left), cells.right.get(&right), world.stores.left.get(&left))
            {
                symbols
                    .links
                    .push(Link::certain(Sides::new(a.clone(), b.clone()), Shape::Ref(ty.clone())));
            }
        }
        let mut gamma = Sides::both(Substitution::new());
        for Hole { var, ty, owner } in holes {
            let values = match owner {
                Owner::Both => symbols.any_related(self.signature, ty),
                Owner::Only(_) => Sides::both(symbols.any_value(self.signature, ty)),
            };
            gamma = Sides::from_fn(|side| gamma[side].update(*var, values[side].clone()));
        }
        let terms = Sides::from_fn(|side| terms[side].close(&gamma[side]));
        let read =
            Sides::from_fn(|side| read[side].as_ref().map(|value| value.close(&gamma[side])));
        let goal = match task {
            Task::Unary { ty, pc } => Goal::unary(terms.left, &ty, &pc, &symbols),
            task => Goal { task, terms, read, symbols },
        };
        self.solve(goal, &self.line_for(attacker))
    }

    fn line_for(&self, attacker: Option<Attacker>) -> Line {
        let mut line = Line::start(attacker.map(|attacker| attacker.actor));
        for lock in self.signature.locks().iter() {
            let is_held = attacker.is_some_and(|attacker| attacker.capability.contains(lock));
            line.capabilities = line.capabilities.assuming([lock].into_iter().collect(), is_held);
        }
        line
    }
}
