//! Theorems 4.1, 4.2 and 4.3: what is typed is related to itself, confined, and secure.

use crate::harness::{
    CLAUSES, Claim, Half, Implication, Relation, Scene, Source, Tally, derivation, is_secure,
    source, survey,
};
use whr::limits::Deadline;
use whr::metatheory::generate::Generator;
use whr::relations::{Attacker, Binary, Judgment, Sides, StepIndex, Truth, World};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::spec::{Derivation, Reading, Rule, Substitution};

fn count_rules(derivation: &Derivation, tally: &mut Tally) {
    tally.count(derivation.rule.name());
    derivation.premises.iter().for_each(|premise| count_rules(premise, tally));
}

fn every_rule() -> impl Iterator<Item = (&'static str, u64)> {
    Rule::ALL.iter().map(|rule| (rule.name(), 20))
}

/// A typed term that the model cannot decide, or wrongly refutes, is one that the test says nothing of.
fn assert_nearly_all_are_decided(name: &str, tally: &Tally) {
    for (kind, one_in) in [("artefact", 500), ("too big", 20)] {
        assert!(tally.get(kind) * one_in <= tally.get("drawn"), "{name}: {tally}");
    }
}

/// The judgment's term under a substitution that is only semantically suitable, in a world with
/// more cells than `θ`.
fn instance(scene: &mut Scene, judgment: &Judgment, half: Half) -> Implication {
    let Judgment { context, term, ty } = judgment;
    for (l, cell) in &context.store {
        scene.world.stores.left.insert(*l, cell.clone());
        scene.world.stores.right.insert(*l, cell.clone());
        scene.match_cells(Sides::both(*l));
    }
    (scene.locks, scene.pc) = (Sides::both(context.locks), context.pc.clone());
    let inputs = Vec::from_iter(context.variables.iter().map(|(x, ty)| {
        let goal = scene.goal(ty.clone(), true);
        (*x, scene.pair(&goal, Source::Any), goal)
    }));
    let terms = Sides::from_fn(|side| {
        let gamma: Substitution =
            inputs.iter().map(|(x, pair, _)| (*x, pair[side].clone())).collect();
        term.close(&gamma)
    });
    let side = scene.side();
    let in_half = |claim: Claim| match half {
        Half::Binary => claim,
        Half::Unary => claim.in_relation(Relation::Unary(side)),
    };
    let premises = inputs.into_iter().map(|(_, pair, goal)| in_half(scene.claim(&goal, pair)));
    let conclusion = in_half(scene.claim(&scene.goal(ty.clone(), false), terms));
    scene.implication(premises.collect(), conclusion)
}

fn fundamental(name: &str, reading: Reading, half: Half, floors: &[(&'static str, u64)]) {
    let common = [("held", 1000), ("ill-typed", 5), ("unmatched cells", 100)];
    let floors = Vec::from_iter(every_rule().chain(common).chain(floors.iter().copied()));
    let tally = survey(name, &floors, |seed, tally| {
        let mut scene = Scene::in_reading(reading, seed);
        let size = scene.generator.rng.usize(3..=14);
        let judgment = scene.generator.judgment(size);
        let derivation = derivation(&scene.signature, &judgment).expect("a typed term");
        if instance(&mut scene, &judgment, half).confirm(tally) {
            count_rules(&derivation, tally);
        }
    });
    assert_nearly_all_are_decided(name, &tally);
    survey(&format!("{name} without typing"), &[("refuted", 5)], |seed, tally| {
        let mut scene = Scene::in_reading(reading, seed);
        let judgment = scene.generator.clone().careless().judgment(8);
        tally.count_if(instance(&mut scene, &judgment, half).is_refuted(), "refuted");
    });
}

#[test]
fn theorem_4_1() {
    fundamental(
        "Theorem 4.1",
        Reading::CORRECTED,
        Half::Binary,
        &CLAUSES.map(|clause| (clause, 3)),
    );
}

#[test]
fn theorem_4_2() {
    fundamental("Theorem 4.2", Reading::CORRECTED, Half::Unary, &[]);
}

fn typed_is_secure(name: &str, reading: Reading) {
    let floors = Vec::from_iter(every_rule().chain([("held", 300)]));
    let tally = survey(name, &floors, |seed, tally| {
        let mut generator = Generator::new(seed);
        let (judgment, signature) = (generator.judgment(10), generator.signature());
        match is_secure(signature, reading, &judgment, true) {
            Truth::Holds => {
                tally.count("held");
                count_rules(&derivation(signature, &judgment).expect("a typed term"), tally);
            }
            Truth::Fails(_) if is_secure(signature, reading, &judgment, false).fails() => {
                panic!("typed and insecure:\n{}", source(signature, &judgment))
            }
            Truth::Fails(_) => tally.count("artefact"),
            Truth::Unknown => tally.count("too big"),
        }
    });
    assert_nearly_all_are_decided(name, &tally);
    survey(&format!("{name} without typing"), &[("refuted", 5)], |seed, tally| {
        let mut generator = Generator::new(seed).careless();
        let (judgment, signature) = (generator.judgment(10), generator.signature());
        let fails = |closed| is_secure(signature, reading, &judgment, closed).fails();
        tally.count_if(fails(true) && fails(false), "refuted");
    });
}

#[test]
fn theorem_4_3() {
    typed_is_secure("Theorem 4.3", Reading::CORRECTED);
}

#[test]
fn theorem_4_1_strictly() {
    let floors = CLAUSES.map(|clause| (clause, 3));
    fundamental("Theorem 4.1, strictly", Reading::STRICT, Half::Binary, &floors);
}

#[test]
fn theorem_4_2_strictly() {
    fundamental("Theorem 4.2, strictly", Reading::STRICT, Half::Unary, &[]);
}

#[test]
fn theorem_4_3_strictly() {
    typed_is_secure("Theorem 4.3, strictly", Reading::STRICT);
}

/// The refuter may take a typed function for related. A test of the theorems must not.
#[test]
fn the_model_does_not_assume_the_theorems() {
    let file = crate::support::program("main : nat -> nat = fun x -> (fun y -> y + 1) x");
    let (signature, ty) = (&file.signature, file.ty.as_ref().unwrap());
    let with_no_offers = |bounds| {
        let universe = Finite::new(signature, Reading::CORRECTED, bounds, &file.context.store, &[])
            .limited_to(0);
        let relation = Binary::new(universe.model(), Attacker::all(signature).next().unwrap());
        relation.values(&file.main, &file.main, ty, &World::default(), StepIndex::new(8))
    };
    let sampled = Bounds::sampled(4, Deadline::NEVER);
    assert!(with_no_offers(sampled).holds());
    for bounds in [sampled.without_theorems(), Bounds::finite_model(4)] {
        assert!(matches!(with_no_offers(bounds), Truth::Unknown), "{bounds:?}");
    }
}
