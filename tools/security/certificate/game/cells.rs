//! Which cells can be partners in `β`: `Moves/Cells.v`.
//!
//! The prover marks a cell as distinct, or as matched. The proof says the same with a fact for each
//! two cells that differ, and a link to each matched cell's partner.

use super::script::{Argument, CoqClaim, Partner, Sequent};
use super::state::{ARITHMETIC, ProofState, Shown};
use super::symbols::SymbolKind;
use super::together::cells_link;
use crate::security::certificate::Missing;
use crate::security::prover::position::{Goal, Meaning, location};
use whr_relations::{Side, Sides};
use whr_spec::{Location, Shape, Term, Type};

pub const BIJECTION: Missing = Missing::Move("a contradiction in which cells are matched");

fn differ(a: Location, b: Location) -> CoqClaim {
    CoqClaim::Differ(Sides::new(Term::loc(a), Term::loc(b)))
}

pub fn is_a_cell(side: Side, cell: Location, ty: &Type) -> CoqClaim {
    CoqClaim::Value(side, Shape::Ref(ty.clone()), Term::loc(cell))
}

/// The run, the location and the type, if the fact says that much of a cell.
fn as_cell(fact: &CoqClaim) -> Option<(Side, Location, &Type)> {
    let CoqClaim::Value(side, Shape::Ref(ty), cell) = fact else { return None };
    Some((*side, location(cell)?, ty))
}

fn as_match(fact: &CoqClaim) -> Option<(Sides<Location>, &Type)> {
    let CoqClaim::Link(_, Shape::Ref(ty), cells) = fact else { return None };
    Some((Sides::new(location(&cells.left)?, location(&cells.right)?), ty))
}

impl ProofState<'_> {
    fn declared_at(&self, ty: &Type) -> Vec<Location> {
        self.strategy.game.store.iter().filter(|(_, own)| *own == ty).map(|(l, _)| *l).collect()
    }

    /// Before an allocation at `ty`: the places of the facts about cells that the new one is not.
    pub fn older_cells(&mut self, sides: &[Side], ty: &Type) -> Shown<Vec<usize>> {
        if !self.tracks_cells {
            return Ok(Vec::new());
        }
        for cell in self.declared_at(ty) {
            sides.iter().try_for_each(|side| self.have(&is_a_cell(*side, cell, ty)).map(drop))?;
        }
        let is_older = |at: &usize| {
            as_cell(&self.facts[*at].0)
                .is_some_and(|(side, _, own)| sides.contains(&side) && own == ty)
        };
        Ok((0..self.facts.len()).filter(is_older).collect())
    }

    /// Those places as Coq counts them, once there are `more` facts.
    pub fn ages(&self, older: &[usize], more: usize) -> Argument {
        Argument::Counts(older.iter().rev().map(|at| self.age(*at) + more).collect())
    }

    /// That each run's `new` cell differs from its `older` ones: `with_new` of `Moves/Cells.v`.
    pub fn learn_differences(&mut self, older: &[usize], new: Sides<Location>) {
        for at in older {
            let fact = as_cell(&self.facts[*at].0).map(|(side, old, _)| differ(new[side], old));
            self.learn(fact.unwrap_or(CoqClaim::Trivial));
        }
    }

    pub fn differ_either_way(&mut self, cells: Sides<Term>) -> Shown {
        let reversed = CoqClaim::Differ(Sides::new(cells.right, cells.left));
        self.find(&reversed).ok_or(BIJECTION)?;
        self.run("apply differ_symmetric", []);
        self.show(reversed, &[])
    }

    /// The pairs of cells that these attackers know to be matched, from the oldest.
    fn matches(&self) -> Vec<(Sides<Location>, Type)> {
        let linked = self.facts.iter().filter_map(|(fact, _)| as_match(fact));
        let known = linked.filter(|(cells, ty)| self.find(&cells_link(*cells, ty)).is_some());
        known.map(|(cells, ty)| (cells, ty.clone())).collect()
    }

    pub fn partner_of(&self, side: Side, cell: &Term) -> Shown<Term> {
        let own = self.matches().into_iter().find(|(cells, _)| Some(cells[side]) == location(cell));
        Ok(Term::loc(own.ok_or(BIJECTION)?.0[side.other()]))
    }

    /// Closes a goal that the prover found contradictory, and that no link refutes by itself.
    pub fn refute_a_match(&mut self) -> Shown {
        let linked = self.matches();
        let declared = self.strategy.game.store.iter().map(|(l, ty)| (Sides::both(*l), ty.clone()));
        let all = Vec::from_iter(linked.iter().cloned().chain(declared));
        for ((cells, ty), side) in linked.iter().flat_map(|it| Side::BOTH.map(|side| (it, side))) {
            let (link, on) = (cells_link(*cells, ty), Argument::Side(side));
            for (rival, _) in all.iter().filter(|(it, own)| it[side] == cells[side] && own == ty) {
                let (a, b) = (cells[side.other()], rival[side.other()]);
                if let Ok(difference) = self.branch(|state| state.show(differ(a, b), &[])) {
                    let three = [cells[side], a, b].map(Argument::Cell);
                    self.apply(
                        "two_partners",
                        [&[on, Argument::Type(ty.clone())][..], &three].concat(),
                    );
                    self.show(link, &[])?;
                    self.show(cells_link(*rival, ty), &[])?;
                    self.proof.extend(difference);
                    return Ok(());
                }
            }
        }
        Err(if linked.is_empty() { ARITHMETIC } else { BIJECTION })
    }

    /// Adds what the prover knows of the `goal`'s cells to its statement, where a symbol is called `own`.
    pub fn state_cells(
        &self,
        goal: &Goal,
        own: &impl Fn(Location) -> Location,
        statement: &mut Sequent,
    ) {
        let marks = |cell: Location| {
            goal.symbols.meanings.iter().find_map(|(symbol, meaning)| match meaning {
                Meaning::Cell(marks) if own(*symbol) == cell && marks.is_distinct => Some(marks),
                _ => None,
            })
        };
        let facts = statement.facts.clone();
        let cells = Vec::from_iter(facts.iter().filter_map(as_cell));
        let mut distinct = Vec::from_iter(cells.iter().copied().filter(|it| marks(it.1).is_some()));
        let mut matched = Vec::from_iter(facts.iter().filter_map(as_match).map(|it| it.0));
        matched.retain(|pair| marks(pair.left).and(marks(pair.right)).is_some());
        for (side, cell, ty) in distinct.clone() {
            if marks(cell).is_some_and(|it| it.is_matched)
                && matched.iter().all(|it| it[side] != cell)
            {
                let serial = goal.symbols.next.index() + statement.partners.len() as u32;
                let partner = self.names.symbol(SymbolKind::Cell, serial);
                let pair = Sides::both(partner).with(side, cell);
                statement.symbols.push(partner);
                statement.partners.push(Partner { side, cell, partner });
                statement
                    .facts
                    .extend([cells_link(pair, ty), is_a_cell(side.other(), partner, ty)]);
                distinct.push((side.other(), partner, ty));
                matched.push(pair);
            }
        }
        for (at, (side, cell, ty)) in distinct.iter().enumerate() {
            let alike = distinct[..at].iter().filter(|other| (other.0, other.2) == (*side, *ty));
            let others = alike.map(|other| other.1).chain(self.declared_at(ty));
            statement.facts.extend(others.map(|other| differ(*cell, other)));
        }
        for [new, older] in goal.symbols.never_matched.iter().map(|pair| pair.map(own)) {
            for (side, ..) in cells.iter().filter(|(_, cell, _)| *cell == older) {
                let pair = matched.iter().find(|pair| pair[side.other()] == new);
                statement.facts.extend(pair.map(|pair| differ(pair[*side], older)));
            }
        }
    }
}
