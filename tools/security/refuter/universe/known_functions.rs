//! Functions that are known to be related: by construction, or by the fundamental theorems.
//!
//! No sample of calls can show that two functions are related, and Figure 5 only plays on with
//! inputs and states that are. So the relation asks the universe.

use super::Finite;
use crate::execution::values::{Draft, Owner, typing_is_sound};
use crate::typing::infer;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Claim, Side, Sides, World, store_extends};
use whr_spec::{Arrow, Checker, Context, Location, Shape, StoreTyping, Term};

/// The functions that the universe has built, each with the worlds it was built for.
#[derive(Default)]
pub(super) struct Constructed {
    binary: FxHashMap<(Option<Attacker>, Sides<Term>, Arrow), Vec<World>>,
    unary: FxHashMap<(Term, Arrow), Vec<StoreTyping>>,
}

impl Constructed {
    pub fn contains(&self, claim: Claim<'_>) -> bool {
        match claim {
            Claim::Binary { attacker, functions, arrow, world } => {
                let built = self.binary.get(&(
                    Some(attacker),
                    functions.map(|function| Term::clone(function)),
                    arrow.clone(),
                ));
                built.is_some_and(|worlds| worlds.iter().any(|past| world.extends(past)))
            }
            Claim::Unary { function, arrow, store } => {
                let built = self.unary.get(&(function.clone(), arrow.clone()));
                built.is_some_and(|stores| stores.iter().any(|past| store_extends(store, past)))
            }
        }
    }
}

impl Finite<'_> {
    /// Notes the functions in a finished draft.
    pub(super) fn record(&self, draft: Draft) -> Draft {
        self.record_functions(draft.attacker, &draft.world, &draft.functions);
        draft
    }

    /// Notes functions that were built to be related for this attacker, in this world.
    pub fn record_functions(
        &self,
        attacker: Option<Attacker>,
        world: &World,
        built: &[(Sides<Term>, Arrow, Owner)],
    ) {
        let mut constructed = self.constructed.borrow_mut();
        for (functions, arrow, owner) in built {
            let needs_cells =
                Side::BOTH.into_iter().any(|side| functions[side].highest_location().is_some());
            let world = if needs_cells { world.clone() } else { World::default() };
            for side in Side::BOTH.into_iter().filter(|side| *owner != Owner::Only(side.other())) {
                let stores =
                    constructed.unary.entry((functions[side].clone(), arrow.clone())).or_default();
                stores.extend(
                    (!stores.contains(&world.stores[side])).then(|| world.stores[side].clone()),
                );
            }
            if *owner == Owner::Both {
                let worlds = constructed
                    .binary
                    .entry((attacker, functions.clone(), arrow.clone()))
                    .or_default();
                worlds.extend((!worlds.contains(&world)).then_some(world));
            }
        }
    }

    /// Whether the claim is an instance of Theorem 4.1 or 4.2.
    pub(super) fn is_typed(&self, claim: Claim<'_>) -> bool {
        let (function, arrow, store) = match claim {
            Claim::Unary { function, arrow, store } => (function, arrow, store),
            Claim::Binary { functions, arrow, world, .. } => {
                let mut all_matched = true;
                let as_on_the_right =
                    functions.left.replace_locations_from(Location::new(0), &mut |l| {
                        let partner = world.bijection.partner(Side::Left, l);
                        all_matched &= partner.is_some_and(|partner| {
                            world.stores.left.get(&l) == world.stores.right.get(&partner)
                        });
                        partner.map(Term::loc)
                    });
                if !all_matched || as_on_the_right != *functions.right {
                    return false;
                }
                (functions.left, arrow, &world.stores.left)
            }
        };
        let at = Context { store: store.clone(), ..Context::empty(self.signature) };
        let ty = self.signature.public(Shape::Arrow(arrow.clone()));
        typing_is_sound(self.reading)
            && infer(Checker::new(self.signature), &at, function, Some(&ty)).is_ok()
    }
}
