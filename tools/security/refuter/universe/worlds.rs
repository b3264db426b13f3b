//! The future worlds worth choosing, and states to fill them.

use super::{Finite, Owner};
use crate::execution::values::{Draft, simplest};
use whr_relations::{Attacker, Side, Sides, World};
use whr_semantics::State;
use whr_spec::{Location, Term, Type};

/// A cell of one run, or two matched cells.
pub(super) type Cells = Sides<Option<Location>>;

impl Finite<'_> {
    /// Unmatched cells are the defender's freedom. The attacker may match each with a new cell, so
    /// that nothing else can be; match them with each other, so that releasing them is no news; or wait.
    pub(super) fn future_worlds(&self, world: &World) -> Vec<World> {
        let (mut spoilt, mut paired) = (world.clone(), world.clone());
        for side in Side::BOTH {
            for (l, ty) in world.unmatched(side) {
                let decoy = self.values.unused_location(&spoilt);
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
        let mut draft = Draft::new(attacker, world, []);
        let states = self.values.states(&mut draft, &mut simplest);
        let filled = (self.record(draft).world, states);
        self.default_states.borrow_mut().insert(key, filled.clone());
        filled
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
