//! Three-valued logic, and the invariants of worlds.

use whr_relations::*;
use whr_spec::{Location, Policy, Shape, StoreTyping, Type};

fn fails() -> Truth {
    Truth::because(Cause::Finished)
}

#[test]
fn a_sample_with_a_gap_can_refute_but_not_prove() {
    let over = |sample: &[Offer<bool>]| {
        Truth::for_all(sample.to_vec(), |holds| if holds { Truth::Holds } else { fails() })
    };
    assert!(over(&[Offer::Item(true)]).holds());
    assert!(matches!(over(&[Offer::Item(true), Offer::Gap]), Truth::Unknown));
    assert!(over(&[Offer::Gap, Offer::Item(false)]).fails());
}

#[test]
fn an_unknown_premise_or_alternative_refutes_nothing() {
    assert!(Truth::Holds.implies(fails).fails());
    assert!(fails().implies(fails).holds());
    assert!(matches!(Truth::Unknown.implies(fails), Truth::Unknown));
    assert!(matches!(fails().or(|| Truth::Unknown), Truth::Unknown));
}

#[test]
fn a_location_is_matched_at_most_once() {
    let [a, b, c] = [0, 1, 2].map(Location::new);
    let beta = PartialBijection::default().with(a, b).unwrap();
    assert_eq!(
        (beta.with(a, c), beta.with(c, b), beta.with(a, b)),
        (None, None, Some(beta.clone()))
    );
    assert!(beta.with(b, a).is_some());
    assert!(serde_json::from_str::<PartialBijection>("[[0,1],[2,1]]").is_err());
}

#[test]
fn a_future_world_keeps_types_and_matches_and_survives_json() {
    let store = |shape| StoreTyping::unit(Location::new(0), Type::new(shape, Policy::top()));
    let world = World::identity(&store(Shape::Nat));
    assert!(world.extends(&World::default()) && !World::default().extends(&world));
    assert!(!World::identity(&store(Shape::Unit)).extends(&world));
    assert!(!World { bijection: PartialBijection::default(), ..world.clone() }.extends(&world));
    assert_eq!(
        serde_json::from_str::<World>(&serde_json::to_string(&world).unwrap()).unwrap(),
        world
    );
}
