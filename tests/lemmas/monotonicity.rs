//! The relations survive a future world, a smaller index and more open locks.
//!
//! Each test also sees the converse fail, so that the change it makes is one that matters.

use crate::harness::{Claim, Relation, Scene, survey};
use whr::relations::{Side, Sides, StepIndex};

/// `change` gives the same claim in a place where it should be no harder to meet.
fn is_monotone(
    name: &str,
    relations: &[Relation],
    change: impl Fn(&mut Scene, &mut Claim) -> Claim,
) {
    for relation in relations {
        let mut floors = vec![("held", 150), ("ill-typed", 5), ("converse refuted", 2)];
        floors.extend((*relation == Relation::Expressions).then_some(("different terms", 50)));
        survey(&format!("monotone in {name}, {relation:?}"), &floors, |seed, tally| {
            let mut scene = Scene::new(seed);
            let is_value = *relation == Relation::Values || scene.one_in(5);
            let mut before = scene.any_claim(is_value).in_relation(*relation);
            let after = change(&mut scene, &mut before);
            if !scene.implication(vec![before.clone()], after.clone()).confirm(tally) {
                let converse = scene.implication(vec![after], before);
                tally.count_if(converse.is_refuted(), "converse refuted");
            }
        });
    }
}

const EVERY_RELATION: [Relation; 3] =
    [Relation::Expressions, Relation::Values, Relation::Unary(Side::Left)];

#[test]
fn in_the_world() {
    is_monotone("the world", &EVERY_RELATION, |scene, before| {
        // The present may lack the last cells that were added for the terms, or only their match.
        if scene.one_in(3) {
            let mut pairs = Vec::from_iter(scene.world.bijection.pairs());
            let (left, right) = pairs.swap_remove(scene.generator.rng.usize(..pairs.len()));
            before.world.bijection = pairs.try_into().unwrap();
            if scene.one_in(2) {
                before.world.stores.left.remove(&left);
                before.world.stores.right.remove(&right);
            }
        }
        let (ty, side) = (scene.ty(), scene.side());
        let unmatched = scene.world.unmatched(side).next().map(|(l, ty)| (l, ty.clone()));
        match unmatched {
            Some((l, ty)) => {
                let partner = scene.add_cell(side.other(), &ty);
                scene.match_cells(Sides::both(partner).with(side, l));
            }
            None if scene.one_in(2) => _ = scene.add_cell(side, &ty),
            None => _ = scene.add_matched(&ty),
        }
        assert!(scene.world.extends(&before.world) && !before.world.extends(&scene.world));
        Claim { world: scene.world.clone(), ..before.clone() }
    });
}

#[test]
fn in_the_index() {
    is_monotone("the index", &EVERY_RELATION, |scene, before| {
        let after = before.clone();
        before.index = StepIndex::new(after.index.get() + scene.generator.rng.u32(1..=4));
        after
    });
}

/// Figures 8 and 9 have no lock set.
#[test]
fn in_the_locks() {
    is_monotone("the locks", &[Relation::Expressions], |scene, before| {
        let after = Claim { locks: scene.more_locks(before.locks), ..before.clone() };
        // The terms were drawn for the scene's locks, and may well need them.
        if scene.one_in(2) || after.locks == before.locks {
            before.locks = Sides::default();
        }
        after
    });
}

/// Section 4.1 says "any supersets". A lock that the attacker sees must be added to both.
#[test]
fn not_in_locks_that_the_attacker_can_tell_apart() {
    survey("one visible lock more", &[("refuted", 20)], |seed, tally| {
        let mut scene = Scene::new(seed);
        let before = scene.any_claim(false);
        let locks = Sides::new(before.locks.left.with(scene.lock()), before.locks.right);
        let differ = !scene.attacker.low_equivalent(&scene.signature, locks.left, locks.right);
        let after = Claim { locks, ..before.clone() };
        tally.count_if(differ && scene.implication(vec![before], after).is_refuted(), "refuted");
    });
}
