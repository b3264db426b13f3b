//! Figures 2, 3 and 4 together: progress, preservation, and what typing is monotone in.

use crate::harness::{Scene, Tally, derivation, source, survey};
use whr::execution::values::at_random;
use whr::metatheory::generate::Generator;
use whr::relations::{Attacker, Judgment, store_extends};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::semantics::{Reduction, State, step};
use whr::spec::{Checker, Condition, Context, Printed, Reading, Signature, Type};

const FUEL: usize = 40;

/// A generated program with values for its variables, and a state of its `θ`.
pub fn configuration(generator: &mut Generator) -> (Judgment, State) {
    let size = generator.rng.usize(4..=24);
    let Judgment { context, term, ty } = generator.judgment(size);
    let (mut rng, signature) = (generator.rng.fork(), generator.signature());
    let bounds = Bounds::finite_model(4);
    let universe = Finite::new(signature, Reading::CORRECTED, bounds, &context.store, &[&term]);
    let attacker = Attacker::all(signature).next().unwrap();
    let start = universe.values().start(attacker, &context, &mut at_random(&mut rng, 0));
    let store = start.states.left.typing();
    let context = Context { variables: Default::default(), store, ..context };
    (Judgment { context, term: term.close(&start.gamma.left), ty }, start.states.left)
}

fn is_typed(signature: &Signature, judgment: &Judgment, state: &State) -> bool {
    let cells = state.cells().map(|(_, cell)| (cell.value.clone(), cell.ty.clone()));
    cells.chain([(judgment.term.clone(), judgment.ty.clone())]).all(|(term, ty)| {
        derivation(signature, &Judgment { context: judgment.context.clone(), term, ty }).is_some()
    })
}

#[derive(Debug, PartialEq, Eq)]
enum Broken {
    Progress,
    Preservation,
    /// An observation is below the pc.
    Confinement,
}

/// Runs a typed program, under other extra locks at each step. Gives the step that goes wrong.
fn run(seed: u64, reading: Reading, tally: &mut Tally) -> Option<(Broken, String)> {
    let mut generator = Generator::new(seed);
    let (mut now, mut state) = configuration(&mut generator);
    let signature = generator.signature().clone();
    assert!(is_typed(&signature, &now, &state), "{}", source(&signature, &now));
    for _ in 0..FUEL {
        if reading.is_value(&now.term) {
            tally.count("ended in a value");
            break;
        }
        let broken = |what| Some((what, source(&signature, &now)));
        let locks = now.context.locks.union(generator.locks());
        let Some(step) = step(reading, &now.term, locks, &state) else {
            return broken(Broken::Progress);
        };
        let context = Context { store: step.state.typing(), ..now.context.clone() };
        let grows = store_extends(&context.store, &now.context.store);
        let next = Judgment { context, term: step.term, ty: now.ty.clone() };
        if !(grows && is_typed(&signature, &next, &step.state)) {
            return broken(Broken::Preservation);
        }
        if step.observation.policy(&signature).is_some_and(|p| !now.context.pc.flows_to(p)) {
            return broken(Broken::Confinement);
        }
        step.rules.iter().for_each(|rule| tally.count(rule.name()));
        (now, state) = (next, step.state);
    }
    None
}

#[test]
fn progress_and_preservation() {
    let rules = Reduction::ALL.iter().map(|rule| (rule.name(), 30));
    let floors = Vec::from_iter(rules.chain([("ended in a value", 2000)]));
    survey("progress and preservation", &floors, |seed, tally| {
        if let Some((what, program)) = run(seed, Reading::CORRECTED, tally) {
            panic!("{what:?} fails of\n{program}");
        }
    });
}

#[test]
fn both_fail_of_figure_2_as_printed() {
    for (place, expected) in [
        (Printed::DerefCongruence, Broken::Progress),
        (Printed::CaseRightVariable, Broken::Preservation),
    ] {
        survey(place.name(), &[("broken", 3)], |seed, tally| {
            let outcome = run(seed, Reading::CORRECTED.with(place), &mut Tally::default());
            tally.count_if(outcome.is_some_and(|(what, _)| what == expected), "broken");
        });
    }
}

/// The very same derivation goes through, which is more than that some derivation does.
#[test]
fn typing_is_monotone_in_the_locks() {
    let floors = [("more locks", 2000), ("untyped with fewer", 20)];
    survey("typing is monotone in the locks", &floors, |seed, tally| {
        let mut generator = Generator::new(seed);
        let (judgment, signature) = (generator.judgment(16), generator.signature());
        let (derived, at) = (derivation(signature, &judgment).unwrap(), &judgment.context);
        for locks in signature.locks().subsets().filter(|locks| *locks != at.locks) {
            if at.locks.is_subset(locks) {
                let replayed = Checker::new(signature).check(&at.under(locks), &derived);
                assert_eq!(replayed, Ok(()), "under {locks:?}:\n{}", source(signature, &judgment));
                tally.count("more locks");
            } else {
                let fewer = Judgment { context: at.under(locks), ..judgment.clone() };
                tally.count_if(derivation(signature, &fewer).is_none(), "untyped with fewer");
            }
        }
    });
}

/// Figure 3 has no rule for transitivity, and the checker takes reflexivity for granted.
#[test]
fn subtyping_is_a_partial_order() {
    let floors = [("strict chain", 300), ("no chain", 300)];
    survey("subtyping is a partial order", &floors, |seed, tally| {
        let mut scene = Scene::new(seed);
        let b = scene.ty();
        for _ in 0..8 {
            let (a, c) = (scene.relabel(&b), scene.relabel(&b));
            let checker = Checker::new(&scene.signature);
            let below = |a: &Type, b: &Type| checker.subtype(Condition::SubType, a, b).is_ok();
            assert_eq!(below(&a, &b) && below(&b, &a), a == b, "{a:?} {b:?}");
            if below(&a, &b) && below(&b, &c) {
                assert!(below(&a, &c), "{a:?} {b:?} {c:?}");
                tally.count_if(a != b && b != c, "strict chain");
            } else {
                tally.count("no chain");
            }
        }
    });
}
