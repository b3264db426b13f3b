//! The machine against `whr_semantics`: the same term, state, observations, lock sets and steps.

use crate::support::{examples, program};
use crate::untyped::Untyped;
use std::collections::BTreeSet;
use whr::execution::machine::{self, Effect, Engine, Fuel, Halt, Machine, StepLabel, Stepper};
use whr::execution::values::{Values, at_random};
use whr::metatheory::generate::Generator;
use whr::surface::Program;
use whr_relations::Attacker;
use whr_semantics::{Cell, Observation, Redex, Reduction, Run, State, Step};
use whr_spec::{Expr, Location, LockSet, Printed, Reading, Rule, Substitution, Term, Var};

type Trace = Vec<(u64, Observation, LockSet)>;

fn drive(engine: &mut dyn Engine) -> (Trace, Halt) {
    let mut trace = Vec::new();
    loop {
        let event = match engine.advance() {
            Ok(event) => event,
            Err(halt) => return (trace, halt),
        };
        let observation = match event.effect {
            Effect::Other(observation) => observation,
            Effect::Write(location) => {
                let Cell { value, ty } = engine.cell(location).unwrap().unwrap();
                Observation::Write { location, ty, value }
            }
        };
        trace.push((engine.meter().steps(), observation, event.active));
    }
}

/// What the comparisons have met, so that a test can tell that they were not all trivial.
#[derive(Default)]
struct Met {
    rules: BTreeSet<Reduction>,
    values: usize,
    stuck: usize,
    unfinished: usize,
}

/// Compares at every fuel up to 24, at some beyond, and around the last step.
fn compare(run: &Run, most: usize, start: impl Fn(Fuel) -> Box<dyn Engine>, met: &mut Met) {
    let mut figure = run.clone();
    let small = |step: &Step| step.term.size() < 20_000;
    let steps: Vec<Step> = figure.by_ref().take(most).take_while(small).collect();
    let after = |taken: usize| match taken.checked_sub(1) {
        Some(last) => {
            Run { term: steps[last].term.clone(), state: steps[last].state.clone(), ..run.clone() }
        }
        None => run.clone(),
    };
    let has_ended = after(steps.len()).next().is_none();
    let is_sampled =
        |fuel: &usize| *fuel <= 24 || fuel.is_multiple_of(37) || fuel + 1 >= steps.len();
    for fuel in (0..=steps.len() + usize::from(has_ended)).filter(is_sampled) {
        let taken = fuel.min(steps.len());
        let expected = after(taken);
        let halt = match expected.clone().next() {
            Some(_) => Halt::OutOfFuel,
            None if run.reading.is_value(&expected.term) => Halt::Value,
            None => Halt::Stuck,
        };
        let seen = (1..).zip(&steps[..taken]).filter(|(_, s)| s.observation != Observation::Silent);
        let trace: Trace =
            seen.map(|(n, step)| (n, step.observation.clone(), step.active)).collect();

        let mut engine = start(Fuel::Steps(fuel as u64));
        assert_eq!(drive(&mut *engine), (trace, halt), "at fuel {fuel}: {run:?}");
        assert_eq!(engine.advance(), Err(halt), "a run that has halted stays so: {run:?}");
        assert_eq!(engine.meter().steps(), taken as u64, "at fuel {fuel}: {run:?}");
        assert_eq!(engine.term().as_ref(), Ok(&expected.term), "at fuel {fuel}: {run:?}");
        assert_eq!(engine.state().as_ref(), Ok(&expected.state), "at fuel {fuel}: {run:?}");
        if halt == Halt::Stuck {
            let redex = Redex::find(run.reading, &expected.term, run.locks).term;
            assert_eq!(engine.redex().as_ref(), Ok(redex), "{run:?}");
        }
    }
    for most_nodes in [usize::MAX, 3] {
        let mut stepper = Stepper::new(run.clone(), Fuel::Steps(steps.len() as u64), most_nodes);
        for step in &steps {
            let shown = stepper.step().unwrap();
            let expected = (&step.rules, step.active, StepLabel::of(step));
            assert_eq!((&shown.rules, shown.active, shown.label), expected, "{run:?}");
            let is_abridged = most_nodes == 3 && stepper.term().mentions(Var::new("…"));
            assert!(is_abridged || *stepper.term() == step.term, "{run:?}");
        }
        assert_eq!(stepper.step().err() != Some(Halt::OutOfFuel), has_ended, "{run:?}");
    }
    met.rules.extend(steps.iter().flat_map(|step| &step.rules));
    match (has_ended, figure.term.is_value()) {
        (true, true) => met.values += 1,
        (true, false) => met.stuck += 1,
        (false, _) => met.unfinished += 1,
    }
}

fn compare_machine(run: &Run, most: usize, met: &mut Met) {
    compare(run, most, |fuel| Box::new(Machine::new(run, fuel).expect("no fallback")), met);
}

/// `None` if a `var` or a `loc` has no value.
fn run_of(program: &Program) -> Option<Run> {
    let mut gamma = Substitution::new();
    for input in &program.inputs {
        gamma.insert(input.id, program.inline_semantic(input.value.as_ref()?).close(&gamma));
    }
    let close = |term: &Term| program.inline_semantic(term).close(&gamma);
    let cells = program.cells.iter().map(|cell| {
        Some((cell.id, Cell { value: close(cell.value.as_ref()?), ty: cell.ty.clone() }))
    });
    let (state, locks) = (cells.collect::<Option<State>>()?, program.context.locks);
    Some(Run { reading: Reading::CORRECTED, term: close(&program.main), locks, state })
}

fn run_text(text: &str) -> Run {
    run_of(&program(text)).unwrap()
}

#[test]
fn untyped_terms_end_get_stuck_and_loop_as_in_the_figure() {
    let mut met = Met::default();
    (0..2500).for_each(|seed| compare_machine(&Untyped::run(seed), 80, &mut met));
    // A rule that an extension adds is not the machine's.
    let known = Reduction::ALL.iter().filter(|rule| **rule <= Reduction::EArithmeticBeta);
    assert_eq!(met.rules, known.copied().collect());
    assert!(met.values > 300 && met.stuck > 300 && met.unfinished > 100);
}

#[test]
fn generated_typed_programs_run_as_in_the_figure() {
    let mut met = Met::default();
    for seed in 0..1200 {
        // The rules that an extension adds would send most programs to the figure.
        let added: Vec<Rule> =
            Rule::ALL.iter().copied().filter(|r| *r > Rule::Arithmetic).collect();
        let mut generator = Generator::new(seed).without(&added);
        let judgment = generator.judgment(10 + seed as usize % 50);
        let (signature, at) = (generator.signature(), &judgment.context);
        let values = Values::for_terms(signature, Reading::CORRECTED, &at.store, &[], 0);
        let attacker = Attacker::all(signature).next().unwrap();
        let start =
            values.start(attacker, at, &mut at_random(&mut fastrand::Rng::with_seed(seed), 0));
        let (term, state) = (judgment.term.close(&start.gamma.left), start.states.left);
        let run = Run { reading: Reading::CORRECTED, term, locks: at.locks, state };
        compare_machine(&run, 200, &mut met);
    }
    assert!(met.values > 900 && met.stuck == 0 && met.rules.len() >= 30);
}

#[test]
fn the_examples_run_as_in_the_figure() {
    let mut met = Met::default();
    for run in examples().iter().filter_map(|example| run_of(&program(&example.text))) {
        compare(&run, 300, |fuel| machine::start(run.clone(), fuel), &mut met);
    }
    assert!(met.values > 60);
}

/// Past 16 variables a closure follows links, which small terms never make it do.
#[test]
fn closures_with_many_variables_run_as_in_the_figure() {
    let mut met = Met::default();
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut text, mut arguments, mut names) = (String::new(), 0, vec!["0".to_string()]);
        for _ in 0..rng.usize(20..90) {
            let (x, earlier) = (format!("x{}", rng.usize(..70)), rng.choice(&names).unwrap());
            if rng.usize(..3) == 0 {
                text += &format!("let {x} = {earlier} + 1 in ");
            } else {
                text += &format!("fun {x} -> l := {earlier}; ");
                arguments += 1;
            }
            names.push(x);
        }
        rng.shuffle(&mut names);
        let given = (0..arguments - rng.usize(..3)).map(|n| format!(" {}", 100 * n));
        let (sum, given) = (names.join(" + "), given.collect::<String>());
        let run = run_text(&format!("loc l : nat = 0 main = let f = {text}{sum} in f{given}"));
        compare_machine(&run, 1000, &mut met);
    }
    assert_eq!(met.values, 40);
}

#[test]
fn a_def_that_is_shared_runs_as_in_the_figure() {
    let text = format!(
        "{} loc l : nat = 0 main = (two two two (fun u -> l := !l + 1) (), two)",
        crate::TWO
    );
    let mut met = Met::default();
    compare_machine(&run_text(&text), 1000, &mut met);
    assert_eq!(met.values, 1);
}

#[test]
fn what_the_machine_does_not_know_is_left_to_the_figure() {
    let known = run_text("loc l : nat = 0 main = l := fst (1, 2); (fun x -> fun y -> x) !l");
    let (y, ty) = (Term::var(Var::new("y")), known.state.get(Location::new(0)).unwrap().ty.clone());
    let with_cell = |l, value| Run {
        state: known.state.with(Location::new(l), value, ty.clone()),
        ..known.clone()
    };
    let unknown = [
        Run { reading: Reading::CORRECTED.with(Printed::ProjectionValues), ..known.clone() },
        Run { term: Term::pair(known.term.clone(), y), ..known.clone() },
        with_cell(0, Expr::Fst(Term::unit()).into()),
        with_cell(4_000_000_000, Term::unit()),
    ];
    assert!(Machine::new(&known, Fuel::Default).is_some());
    for run in unknown {
        assert!(Machine::new(&run, Fuel::Default).is_none());
        compare(&run, 100, |fuel| machine::start(run.clone(), fuel), &mut Met::default());
    }
}
