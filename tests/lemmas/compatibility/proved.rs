//! The lemmas again, with premises that the solver has proved. No finite model stands behind these:
//! each premise is one term, secure by Definition 4.3 for every attacker, world and index.

use super::lemma::{Skeleton, Subject, plug, skeleton};
use crate::harness::{Goal, Scene, derivation, is_secure, source, survey};
use whr::limits::{Allowance, Deadline};
use whr::relations::{Judgment, Side, Sides};
use whr::security::solver::Solver;
use whr::spec::{Reading, Rule, Signature, Term, Waivers};

fn judgment(scene: &Scene, goal: &Goal, term: &Term) -> Judgment {
    let mut context = scene.context_for(goal);
    context.variables = context.variables.into_iter().filter(|(x, _)| term.mentions(*x)).collect();
    Judgment { context, term: term.clone(), ty: goal.ty.clone() }
}

/// Stepping over typed subterms would assume the lemmas under test.
fn is_proved(signature: &Signature, judgment: &Judgment) -> bool {
    let deadline = Deadline::after(Allowance::work(600.0));
    Solver { signature, reading: Reading::CORRECTED, step_over_typed: false, deadline }
        .proves(judgment)
}

#[test]
fn secure_parts_make_a_secure_whole() {
    use Rule::*;
    let rules = [Lambda, Open, Opened, Close, Closed, Prod, Fst, Snd, Inl, Inr, Case, Sub, App];
    for rule in rules.into_iter().chain([Deref, New, Assign, When, Arithmetic]) {
        let floors = [("proved", 30), ("ill-typed", 15)];
        survey(&format!("{}, proved premises", rule.name()), &floors, |seed, tally| {
            let mut scene = Scene::new(seed);
            scene.locks = Sides::both(scene.locks.left);
            let drawn = skeleton(&mut scene, Subject::Typing(rule), Waivers::NONE, None);
            let Some(Skeleton { step, goals }) = drawn else { return };
            let parts = Vec::from_iter(goals.iter().map(|goal| {
                let is_careless = scene.one_in(4);
                let term = scene.open_term(goal, is_careless);
                if scene.one_in(2) { scene.disguise(&term, Side::Left) } else { term }
            }));
            let signature = &scene.signature;
            let premises =
                goals.iter().zip(&parts).map(|(goal, part)| judgment(&scene, goal, part));
            if !premises.clone().all(|premise| is_proved(signature, &premise)) {
                return tally.count("a premise was not proved");
            }
            let goal = scene.goal(step.ty.clone(), false);
            let whole = judgment(&scene, &goal, &plug(rule, &step.term, parts.iter()));
            let is_refuted = is_secure(signature, Reading::CORRECTED, &whole, false).fails();
            assert!(!is_refuted, "the parts are secure:\n{}", source(signature, &whole));
            let is_ill_typed = |premise| derivation(signature, &premise).is_none();
            tally.count_if(is_proved(signature, &whole), "proved");
            tally.count_if(premises.into_iter().any(is_ill_typed), "ill-typed");
        });
    }
}
