//! Positions of the literal game, as goals. This is how the prover advises the refuter.

use super::Prover;
use super::line::Line;
use crate::execution::values::{Hole, Owner};
use crate::security::prover::position::{Goal, Link, Meaning, SymbolicCell, Symbols, Task};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Side, Sides, World};
use whr_spec::{Location, Shape, Substitution, Term, Type};

impl Prover<'_> {
    /// Solves a position, with symbols for its undeclared cells and its holes: for one attacker, or
    /// for all. If it is lost, the error has numbers that are worth a try.
    pub fn solve_concrete(
        &mut self,
        attacker: Option<Attacker>,
        world: &World,
        holes: &[Hole],
        task: Task,
        terms: Sides<Term>,
        read: Sides<Option<Term>>,
    ) -> Result<(), Vec<BigUint>> {
        let game = &self.game;
        // Many holes are the program's inputs, which are worth keeping under one name.
        let mut symbols = Symbols::starting_at(if holes.len() > 4 {
            game.first_symbol
        } else {
            game.first_local
        });
        let mut cells: Sides<FxHashMap<Location, Term>> = Sides::default();
        let mut with_symbols = |side: Side, term: &Term| {
            term.replace_locations_from(game.first_symbol, &mut |l| {
                let is_matched = world.bijection.partner(side, l).is_some();
                let cell = |ty: &Type| {
                    Meaning::Cell(SymbolicCell {
                        ty: ty.clone(),
                        is_distinct: true,
                        is_matched,
                        is_stored: false,
                    })
                };
                let symbol = || {
                    Term::loc(
                        symbols.add(world.stores[side].get(&l).map_or(Meaning::Dangling, cell)),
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
            let Sides { left, right } = match owner {
                Owner::Both => symbols.any_related(game.signature, ty),
                Owner::Only(_) => Sides::both(symbols.any_value(game.signature, ty)),
            };
            gamma.left.insert(*var, left);
            gamma.right.insert(*var, right);
        }
        symbols.next = symbols.next.max(game.first_local);
        let terms = Sides::from_fn(|side| terms[side].close(&gamma[side]));
        let read =
            Sides::from_fn(|side| read[side].as_ref().map(|value| value.close(&gamma[side])));
        let goal = match task {
            Task::Unary { ty, pc } => Goal::unary(terms.left, &ty, &pc, &symbols),
            task => Goal { task, terms, read, symbols },
        };
        for (_, line) in Line::starts(game.signature, attacker) {
            self.solve(goal.clone(), &line).map_err(|loss| loss.hints.clone())?;
        }
        Ok(())
    }
}
