//! Lemma 4.2: two terms that are confined to a hidden pc are related at any hidden type.

use crate::harness::{Implication, Relation, Scene, Source, survey};
use whr::relations::{PartialBijection, Side, Sides};
use whr::spec::{Policy, Printed, Reading};

/// Two terms drawn apart, where the attacker sees the type and the pc or not, as asked.
fn instance(seed: u64, sees_type: bool, sees_pc: bool, source: Source) -> Option<Implication> {
    let mut scene = Scene::new(seed);
    let mut policy = |is_seen| -> Option<Policy> {
        let attacker = scene.attacker;
        (0..20).map(|_| scene.generator.policy()).find(|policy| attacker.sees(policy) == is_seen)
    };
    let (p, pc) = (policy(sees_type)?, policy(sees_pc)?);
    scene.pc = pc;
    let ty = scene.ty().with_policy(p);
    let goal = scene.goal(ty, false);
    let terms = Sides::from_fn(|side| scene.pair(&goal, source)[side].clone());
    // The lemma is about every β. Unmatched cells are costly, so few are made.
    let pairs = Vec::from_iter(scene.world.bijection.pairs());
    let dropped = scene.generator.rng.usize(..2 * pairs.len());
    let kept = pairs.into_iter().enumerate().filter(|(position, _)| *position != dropped);
    scene.world.bijection =
        PartialBijection::try_from(Vec::from_iter(kept.map(|(_, pair)| pair))).unwrap();
    let conclusion = scene.claim(&goal, terms);
    let premises = Side::BOTH.map(|side| conclusion.in_relation(Relation::Unary(side)));
    Some(scene.implication(premises.into(), conclusion))
}

#[test]
fn lemma_4_2() {
    let floors = [
        ("held", 300),
        ("ill-typed", 40),
        ("a premise failed", 10),
        ("unmatched cells", 50),
        ("Σ ≠ Σ'", 20),
        ("C_L", 20),
        ("C_R", 20),
    ];
    let tally = survey("Lemma 4.2", &floors, |seed, tally| {
        if let Some(instance) = instance(seed, false, false, Source::Any) {
            instance.confirm(tally);
        }
    });
    assert_eq!(tally.get("relevant declassification"), 0, "a confined term shows nothing");
}

#[test]
fn lemma_4_2_strictly() {
    survey("Lemma 4.2, strictly", &[("held", 300), ("ill-typed", 40)], |seed, tally| {
        if let Some(instance) = instance(seed, false, false, Source::Any) {
            Implication { reading: Reading::STRICT, ..instance }.confirm(tally);
        }
    });
}

#[test]
fn the_type_and_the_pc_must_both_be_hidden() {
    for (name, sees_type, sees_pc) in [("type", true, false), ("pc", false, true)] {
        survey(&format!("Lemma 4.2 with a visible {name}"), &[("refuted", 3)], |seed, tally| {
            let instance = instance(seed, sees_type, sees_pc, Source::Typed);
            tally.count_if(instance.is_some_and(|instance| instance.is_refuted()), "refuted");
        });
    }
}

/// As printed, an unmatched cell may hold a value of the wrong form, and reading it spoils the run.
#[test]
fn false_of_definition_4_1_as_printed() {
    survey("Lemma 4.2 as printed", &[("refuted", 1)], |seed, tally| {
        let Some(corrected) = instance(seed, false, false, Source::Any) else { return };
        tally.count_if(corrected.with_printed(Printed::StateTyping).is_refuted(), "refuted");
    });
}
