//! The future worlds worth choosing, and states to fill them.

use super::Finite;
use crate::execution::values::{Draft, Owner, simplest};
use whr_relations::{Attacker, Side, Sides, World};
use whr_semantics::State;
use whr_spec::{Location, Term, Type};

/// A cell of one run, or two matched cells.
pub(super) type Cells = Sides<Option<Location>>;

impl Finite<'_> {
    /// The defender may yet match a cell that `β` leaves out with one of the other run's. The attacker
    /// has three answers, in this order:
    /// 1. match each with a new cell, so that the defender can match it with nothing;
    /// 2. match them with each other, so that two released references are related and the play goes on;
    /// 3. leave the world as it is.
    pub(super) fn future_worlds(&self, world: &World) -> Vec<World> {
        let (mut with_decoys, mut paired) = (world.clone(), world.clone());
        for side in Side::BOTH {
            for (l, ty) in world.unmatched(side) {
                let decoy = self.values.unused_location(&with_decoys);
                with_decoys.stores[side.other()].insert(decoy, ty.clone());
                pair(&mut with_decoys, Sides::both(decoy).with(side, l));
            }
        }
        for (left, ty) in world.unmatched(Side::Left) {
            let partner = paired
                .unmatched(Side::Right)
                .find(|(_, other)| *other == ty)
                .map(|(right, _)| right);
            partner.into_iter().for_each(|right| pair(&mut paired, Sides::new(left, right)));
        }
        let mut worlds = vec![with_decoys, paired, world.clone()];
        worlds.dedup();
        worlds
    }

    /// What must be chosen together with the contents of `l`. If the attacker sees the cell, its
    /// partner in the other run must hold a related value; otherwise `l` is chosen alone.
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
