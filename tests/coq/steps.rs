//! `whr_semantics::step` against the step function of `Semantics/Step.v`.

use crate::extracted::{Case, compare, seeds};
use crate::support::{examples, program};
use crate::untyped::Untyped;
use crate::wire::put;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use whr::execution::values::{Values, at_random};
use whr::metatheory::generate::Generator;
use whr_relations::Attacker;
use whr_semantics::{Reduction, State, Step, step};
use whr_spec::{Context, LockSet, Policy, Printed, Reading, Signature, Term};

/// The places where Figures 1 and 2 can be read as printed.
const MISPRINTS: [Printed; 3] =
    [Printed::ProjectionValues, Printed::DerefCongruence, Printed::CaseRightVariable];

#[derive(Debug)]
struct RunCase {
    signature: Signature,
    term: Term,
    state: State,
    /// `Σ` for each step. It changes now and then, as it may in Figure 5.
    locks: Vec<LockSet>,
}

impl RunCase {
    fn new(signature: Signature, term: Term, state: State, most: usize, rng: &mut Rng) -> Self {
        let mut open = LockSet::EMPTY;
        let mut next = |step: usize| {
            if step == 0 || rng.u8(..6) == 0 {
                open = signature.locks().iter().filter(|_| rng.bool()).collect();
            }
            open
        };
        let locks = (0..most).map(&mut next).collect();
        let mut run = Self { signature, term, state, locks };
        // A term can double at each step.
        let too_large = run.steps(Reading::CORRECTED).position(|step| step.term.size() > 5_000);
        run.locks.truncate(too_large.unwrap_or(most));
        run
    }

    /// From random inputs and contents of their types.
    fn at(signature: &Signature, at: &Context, term: &Term, most: usize, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let values = Values::for_terms(signature, Reading::CORRECTED, &at.store, &[term], 2);
        let attacker = Attacker::all(signature).next().unwrap();
        let start = values.start(attacker, at, &mut at_random(&mut rng, 1));
        let term = term.close(&start.gamma.left);
        Self::new(signature.clone(), term, start.states.left, most, &mut rng)
    }

    /// In turn: typed, typed but for its policies, and with no regard for types.
    fn random(seed: u64) -> Self {
        let mut generator = match seed % 3 {
            0 => Generator::new(seed),
            1 => Generator::new(seed).careless(),
            _ => {
                let (run, mut rng) = (Untyped::run(seed), Rng::with_seed(seed));
                let public = Signature::new(1, Vec::new()).unwrap().bot().clone();
                let signature = Signature::new(1, vec![public, Policy::top(), Policy::top()]);
                return Self::new(signature.unwrap(), run.term, run.state, 30, &mut rng);
            }
        };
        let judgment = generator.judgment(5 + seed as usize % 40);
        Self::at(generator.signature(), &judgment.context, &judgment.term, 30, seed)
    }

    fn steps(&self, reading: Reading) -> impl Iterator<Item = Step> {
        let (mut term, mut state) = (self.term.clone(), self.state.clone());
        self.locks.iter().map_while(move |locks| {
            let taken = step(reading, &term, *locks, &state)?;
            (term, state) = (taken.term.clone(), taken.state.clone());
            Some(taken)
        })
    }
}

impl Case for RunCase {
    type Switches = Reading;

    fn question(&self) -> String {
        let mut line = String::new();
        put!(&mut line; "run", self.signature, self.term, self.state, self.locks);
        line
    }

    fn answer(&self, reading: Reading) -> String {
        let (mut line, mut last, mut taken) = (String::new(), self.term.clone(), 0);
        for Step { term, state, observation, active, .. } in self.steps(reading) {
            let policy = Vec::from_iter(observation.policy(&self.signature));
            put!(&mut line; term, state, observation, policy, active, ";");
            (last, taken) = (term, taken + 1);
        }
        if taken < self.locks.len() {
            put!(&mut line; if reading.is_value(&last) { "value" } else { "stuck" });
        }
        line
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn the_examples_step_alike() {
    let programs: Vec<_> = examples().iter().map(|example| program(&example.text)).collect();
    let runs = programs.iter().flat_map(|program| {
        let (at, term) = (program.inlined_context(), program.inline_semantic(&program.main));
        (0..4).map(move |seed| RunCase::at(&program.signature, &at, &term, 200, seed))
    });
    let (mut all, mut steps) = (0, 0);
    compare(runs, |_, answer| (all, steps) = (all + 1, steps + answer.matches(';').count()));
    println!("{all} runs of {} examples, {steps} steps", programs.len());
    assert!(steps > 10 * programs.len());
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn random_programs_step_alike_and_each_misprint_shows() {
    let (mut all, mut steps, mut stuck, mut used) = (0, 0, 0, BTreeSet::new());
    let mut differences = BTreeMap::from(MISPRINTS.map(|place| (place.name(), 0)));
    compare(seeds().map(RunCase::random), |run, coq| {
        (all, steps) = (all + 1, steps + coq.matches(';').count());
        stuck += usize::from(coq.ends_with("stuck "));
        used.extend(run.steps(Reading::CORRECTED).flat_map(|step| step.rules));
        for place in MISPRINTS {
            let differs = run.answer(Reading::CORRECTED.with(place)) != coq;
            *differences.entry(place.name()).or_default() += usize::from(differs);
        }
    });
    println!(
        "{all} runs, {steps} steps, {stuck} stuck; runs that differ as printed: {differences:?}"
    );
    let in_coq = Reduction::ALL.iter().filter(|rule| **rule <= Reduction::EArithmeticBeta);
    let unused = Vec::from_iter(in_coq.filter(|rule| !used.contains(*rule)));
    assert!(unused.is_empty(), "no run used {unused:?}");
    assert!(stuck > all / 20 && differences.values().all(|count| *count > 0));
}
