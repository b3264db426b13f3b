//! The future worlds worth choosing, and states to fill them.

use super::draft::Draft;
use super::{Finite, Owner};
use whr_relations::{Attacker, Side, Sides, World};
use whr_semantics::State;
use whr_spec::{Location, Term, Type};

/// A cell of one run, or two matched cells.
pub(super) type Cells = Sides<Option<Location>>;

impl Finite<'_> {
    fn unused(&self, world: &World) -> Location {
        let last =
            |side: Side| world.stores[side].get_max().map(|(l, _)| Location::new(l.index() + 1));
        self.first_added.max(last(Side::Left).max(last(Side::Right)).unwrap_or(self.first_added))
    }

    /// Adds a matched pair of cells, at one location in both runs.
    pub(super) fn add_cell(&self, world: &mut World, ty: &Type) -> Location {
        let l = self.unused(world);
        Side::BOTH.into_iter().for_each(|side| drop(world.stores[side].insert(l, ty.clone())));
        pair(world, Sides::both(l));
        l
    }

    /// Unmatched cells are the defender's freedom. The attacker may match each with a new cell, so
    /// that nothing else can be; match them with each other, so that releasing them is no news; or wait.
    pub(super) fn future_worlds(&self, world: &World) -> Vec<World> {
        let (mut spoilt, mut paired) = (world.clone(), world.clone());
        for side in Side::BOTH {
            for (l, ty) in world.unmatched(side) {
                let decoy = self.unused(&spoilt);
                spoilt.stores[side.other()].insert(decoy, ty.clone());
                pair(&mut spoilt, Sides::both(decoy).with(side, l));
            }
        }
        for (left, ty) in world.unmatched(Side::Left) {
            let partner = paired
                .unmatched(Side::Right)
                .find(|(_, other)| *other == ty)
                .map(|(right, _)| right);
            partner.into_iter().for_each(|right| pair(&mut paired, Sides::new(left, right)));
        }
        let mut worlds = vec![spoilt, paired, world.clone()];
        worlds.dedup();
        worlds
    }

    /// `l` with its partner if the attacker would see a difference between them, and its type.
    pub(super) fn cells_at(
        &self,
        attacker: Option<Attacker>,
        world: &World,
        side: Side,
        l: Location,
    ) -> Option<(Cells, Type, Owner)> {
        let ty = world.stores[side].get(&l)?;
        let partner = world
            .bijection
            .partner(side, l)
            .filter(|_| attacker.is_some_and(|attacker| attacker.sees(ty.policy())));
        let owner = if partner.is_some() { Owner::Both } else { Owner::Only(side) };
        Some((Sides::both(partner).with(side, Some(l)), ty.clone(), owner))
    }

    /// Related states with the simplest contents, in `world` or the least future one that has them.
    pub(super) fn default_states(
        &self,
        attacker: Option<Attacker>,
        world: &World,
    ) -> (World, Sides<State>) {
        let key = (attacker, world.clone());
        if let Some(known) = self.default_states.borrow().get(&key) {
            return known.clone();
        }
        let filled = self
            .states_by(attacker, world, Sides::default(), |draft| self.finish_one(draft, |_| 0));
        self.default_states.borrow_mut().insert(key, filled.clone());
        filled
    }

    /// Gives each cell of `world` that `states` lacks a value, and so each cell that those refer to.
    pub(super) fn states_by(
        &self,
        attacker: Option<Attacker>,
        world: &World,
        mut states: Sides<State>,
        mut finish: impl FnMut(Draft) -> Draft,
    ) -> (World, Sides<State>) {
        let mut world = world.clone();
        loop {
            let listed = world.stores.clone();
            for side in Side::BOTH {
                for l in listed[side].keys() {
                    if let (None, Some((cells, ty, owner))) =
                        (states[side].get(*l), self.cells_at(attacker, &world, side, *l))
                    {
                        let draft = finish(Draft::new(attacker, &world, [(ty.clone(), owner)]));
                        write(&mut states, cells, &draft.slots[0], &ty);
                        world = draft.world;
                    }
                }
            }
            if world.stores == listed || self.bounds.deadline.has_passed() {
                return (world, states);
            }
        }
    }
}

fn pair(world: &mut World, cells: Sides<Location>) {
    world.bijection =
        world.bijection.with(cells.left, cells.right).unwrap_or_else(|| world.bijection.clone());
}

pub(super) fn write(states: &mut Sides<State>, cells: Cells, values: &Sides<Term>, ty: &Type) {
    for side in Side::BOTH {
        if let Some(l) = cells[side] {
            states[side] = states[side].with(l, values[side].clone(), ty.clone());
        }
    }
}

/// The least location that neither the state nor the term has.
pub(super) fn fresh(state: &State, term: &Term) -> Location {
    let is_free =
        |l: &Location| state.get(*l).is_none() && term.locations_from(*l).all(|other| other != *l);
    (0..).map(Location::new).find(is_free).unwrap_or_else(|| state.fresh())
}
