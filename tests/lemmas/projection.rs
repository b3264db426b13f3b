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

/// Definition 4.1 as printed implies Definition 4.4 on the matched cells, and on no others. The
/// corrected definition asks for Definition 4.4 outright, so of that there is nothing to test.
#[test]
fn related_states_are_well_formed_on_their_matched_cells() {
    let floors = [
        ("related", 200),
        ("a matched cell is ill-formed", 5),
        ("related, with another cell ill-formed", 5),
    ];
    survey("matched cells are well-formed", &floors, |seed, tally| {
        let mut scene = Scene::new(seed);
        let Claim { terms, ty, .. } = scene.any_claim(true);
        let cells = Sides::from_fn(|side| scene.add_cell(side, &ty));
        scene.match_cells(cells);
        let Scene { signature, attacker, index, .. } = &scene;
        let reading = Reading::CORRECTED.with(Printed::StateTyping);
        let universe =
            Finite::new(signature, reading, Bounds::finite_model(4), &Default::default(), &[]);
        let instance = Instance {
            attacker: *attacker,
            index: *index,
            world: scene.world.clone(),
            gamma: Sides::default(),
        };
        let mut given =
            Sides::from_fn(|side| State::new().with(cells[side], terms[side].clone(), ty.clone()));
        if let Some((l, ty)) = scene.world.unmatched(Side::Left).next().filter(|_| seed % 2 == 0) {
            given.left = given.left.with(l, Term::pair(Term::unit(), Term::unit()), ty.clone());
        }
        let start = universe.start_with(&instance, &scene.world, given);
        let (relation, unary) =
            (Binary::new(universe.model(), *attacker), Unary::new(universe.model()));
        let are_related =
            relation.states(start.states.map(|state| state), &start.world, *index).holds();
        let has_ill_formed_cell = |is_matched: bool| {
            Side::BOTH.into_iter().any(|side| {
                let store = &start.world.stores[side];
                start.states[side].cells().any(|(l, cell)| {
                    start.world.bijection.partner(side, l).is_some() == is_matched
                        && unary.value(&cell.value, &cell.ty, store, *index).fails()
                })
            })
        };
        assert!(!(are_related && has_ill_formed_cell(true)), "{start:?}");
        tally.count_if(are_related, "related");
        tally.count_if(has_ill_formed_cell(true), "a matched cell is ill-formed");
        tally.count_if(
            are_related && has_ill_formed_cell(false),
            "related, with another cell ill-formed",
        );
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
