//! The binary relation implies the unary one for values and states, and not for expressions.

use crate::harness::{Claim, Relation, Scene, survey};
use crate::support::program;
use whr::limits::Deadline;
use whr::relations::{
    Attacker, Binary, Instance, Position, Side, Sides, StepIndex, Unary, UnaryPosition, World,
};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::semantics::State;
use whr::spec::{Printed, Reading, Term};

#[test]
fn related_values_are_each_in_the_unary_relation() {
    let floors =
        [("held", 4000), ("ill-typed", 100), ("different terms", 500), ("converse refuted", 50)];
    survey("binary implies unary", &floors, |seed, tally| {
        let mut scene = Scene::new(seed);
        let (binary, side) = (scene.any_claim(true), scene.side());
        let unary = |side| -> Claim { binary.in_relation(Relation::Unary(side)) };
        if !scene.implication(vec![binary.clone()], unary(side)).confirm(tally) {
            let converse = scene.implication(Side::BOTH.map(unary).into(), binary);
            tally.count_if(converse.is_refuted(), "converse refuted");
        }
    });
}

/// Definition 4.1 as printed implies Definition 4.4 on the matched cells alone. The correction
/// adds the rest.
#[test]
fn related_states_are_each_well_formed() {
    let floors = [("related", 200), ("unrelated", 20), ("as printed, related and ill-formed", 5)];
    survey("related states are well-formed", &floors, |seed, tally| {
        let mut scene = Scene::new(seed);
        let Claim { terms, ty, .. } = scene.any_claim(true);
        let cells = Sides::from_fn(|side| scene.add_cell(side, &ty));
        scene.match_cells(cells);
        let Scene { signature, attacker, index, .. } = &scene;
        let universe = |reading| {
            Finite::new(signature, reading, Bounds::finite_model(4), &Default::default(), &[])
        };
        let corrected = universe(Reading::CORRECTED);
        let instance = Instance {
            attacker: *attacker,
            index: *index,
            world: scene.world.clone(),
            gamma: Sides::default(),
        };
        let mut given =
            Sides::from_fn(|side| State::new().with(cells[side], terms[side].clone(), ty.clone()));
        let spoilt = scene.world.unmatched(Side::Left).next().filter(|_| seed % 2 == 0);
        if let Some((l, ty)) = spoilt {
            given.left = given.left.with(l, Term::pair(Term::unit(), Term::unit()), ty.clone());
        }
        let start = corrected.start_with(&instance, &scene.world, given);
        let are_related = |universe: &Finite<'_>| {
            let states = start.states.map(|state| state);
            Binary::new(universe.model(), *attacker).states(states, &start.world, *index).holds()
        };
        let is_well_formed = |side: Side| {
            let (state, store) = (&start.states[side], &start.world.stores[side]);
            Unary::new(corrected.model()).state(state, store, *index).holds()
        };
        let (related, well_formed) =
            (are_related(&corrected), Side::BOTH.into_iter().all(is_well_formed));
        assert!(well_formed || !related, "{start:?}");
        tally.count(if related { "related" } else { "unrelated" });
        if !well_formed && are_related(&universe(Reading::CORRECTED.with(Printed::StateTyping))) {
            assert!(spoilt.is_some(), "a matched cell is ill-formed: {start:?}");
            tally.count("as printed, related and ill-formed");
        }
    });
}

/// After a relevant declassification Figure 5 asks for nothing, not even progress. So Definition 4.3
/// has to ask for Figure 9 apart.
#[test]
fn related_expressions_need_not_be_in_the_unary_relation() {
    let releasing =
        |n| program(&format!("lock s loc l : nat main : unit = (open s in l := {n}); () ()"));
    let (left, right) = (releasing(0), releasing(1));
    let (signature, store, ty) = (&left.signature, &left.context.store, left.ty.clone().unwrap());
    let universe = |bounds| Finite::new(signature, Reading::CORRECTED, bounds, store, &[]);
    let (index, weakest) = (StepIndex::new(30), Attacker::all(signature).next().unwrap());

    let terms = Sides::new(left.main.clone(), right.main);
    let (world, locks) = (World::identity(store), Sides::default());
    let at = Position { terms, world, locks, index, ty: ty.clone() };
    assert!(
        Binary::new(universe(Bounds::finite_model(4)).model(), weakest).expressions(&at).holds()
    );

    let (term, pc) = (left.main.clone(), signature.bot().clone());
    let at = UnaryPosition { term, store: store.clone(), index, ty, pc };
    assert!(
        Unary::new(universe(Bounds::sampled(4, Deadline::NEVER)).model()).expression(&at).fails()
    );
}
