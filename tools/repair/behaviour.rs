//! The extraction check against Figure 2: do two terms behave alike on generated starts?
//!
//! Both run from one state, with the same inputs and locks, and must make the same observations
//! under the same active lock sets. Functions that they return or write are called, and compared in
//! the same way. In every other run the cells and the locks change after each observation, as the
//! logical relation lets them. Agreement is evidence, not a proof.

use crate::execution::machine::{Engine, Figure, Fuel};
use crate::execution::plain::{Comparison, Difference, Ending, Trace, UncomparedFunctions};
use crate::execution::values::types::{stated_types, with_components};
use crate::execution::values::{Values, at_random};
use crate::limits::Deadline;
use fastrand::Rng;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Judgment, PartialBijection, Side, Sides};
use whr_semantics::{Run, State};
use whr_spec::{Arrow, LockSet, Reading, Shape, Signature, Substitution, Term, Type, Var};

/// How many calls deep functions are compared.
const MOST_CALLS: usize = 16;
/// How many cells change between two observations.
const MOST_DISTURBED: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Agreement {
    pub runs: usize,
    /// Those that ran out of steps, and agreed until then.
    pub unfinished: usize,
}

/// Compares `other` with the judgment's term, `runs` times or until `deadline`.
pub fn compare(
    signature: &Signature,
    judgment: &Judgment,
    other: &Term,
    runs: usize,
    deadline: Deadline,
) -> Result<Agreement, Difference> {
    let terms = Sides::new(&judgment.term, other);
    let arguments = arguments(judgment);
    let mut context = judgment.context.clone();
    context.variables.extend(arguments.iter().map(|(arrow, x)| (*x, arrow.argument.clone())));
    let (reading, store) = (Reading::CORRECTED, &context.store);
    let mut values = Values::for_terms(signature, reading, store, &[terms.left, terms.right], 16);
    values.deadline = deadline;
    let (mut rng, mut agreement) = (Rng::with_seed(0), Agreement::default());
    let attackers = signature.actors().map(|actor| Attacker { actor, capability: LockSet::EMPTY });
    let mut earlier = Vec::new();
    for (index, attacker) in Vec::from_iter(attackers).into_iter().cycle().take(runs).enumerate() {
        let start = values.start(attacker, &context, &mut at_random(&mut rng, 0));
        if deadline.has_passed() {
            break;
        }
        let mut trial = RunsFromOneStart {
            signature,
            arguments: &arguments,
            inputs: &start.gamma.left,
            disturbances: if index % 2 == 1 { &earlier } else { &[] },
            rng: rng.fork(),
            steps_left: Sides::both(1000 + 5 * (terms.left.size() + terms.right.size()) as u64),
            deadline,
            is_unfinished: false,
        };
        let runs = terms.map(|term| start.run(Side::Left, reading, term));
        trial.compare(runs, &judgment.ty, MOST_CALLS)?;
        agreement.runs += 1;
        agreement.unfinished += usize::from(trial.is_unfinished);
        earlier.push(start.states.right);
    }
    Ok(agreement)
}

/// An input to call each type of function with, so that the start has the cells that it needs.
fn arguments(judgment: &Judgment) -> FxHashMap<Arrow, Var> {
    let mut arguments = FxHashMap::default();
    for ty in with_components(stated_types(judgment)) {
        if let Shape::Arrow(arrow) = ty.shape() {
            let name = Var::new(&format!("argument {}", arguments.len()));
            arguments.entry(arrow.clone()).or_insert(name);
        }
    }
    arguments
}

struct RunsFromOneStart<'a> {
    signature: &'a Signature,
    arguments: &'a FxHashMap<Arrow, Var>,
    inputs: &'a Substitution,
    /// States to take new contents from. With none, the cells are left alone.
    disturbances: &'a [State],
    rng: Rng,
    steps_left: Sides<u64>,
    deadline: Deadline,
    is_unfinished: bool,
}

impl RunsFromOneStart<'_> {
    fn compare(&mut self, runs: Sides<Run>, ty: &Type, calls: usize) -> Result<(), Difference> {
        let bijection = PartialBijection::identity(runs.left.state.cells().map(|(l, _)| l));
        // Both runs draw the same random numbers, and so are disturbed in the same way.
        let rng = self.rng.fork();
        let followed = Sides::from_fn(|side| self.follow(side, runs[side].clone(), rng.clone()));
        let mut comparison = Comparison::new(self.signature, bijection);
        if let Some(difference) = comparison.difference(followed.map(|(trace, _)| trace), ty) {
            return Err(difference);
        }
        for UncomparedFunctions { functions, arrow, position } in comparison.uncompared {
            let argument = self.arguments.get(&arrow).and_then(|x| self.inputs.get(x));
            let Some((argument, calls)) = argument.zip(calls.checked_sub(1)) else { continue };
            let call = Sides::from_fn(|side| Run {
                reading: Reading::CORRECTED,
                term: Term::app(functions[side].clone(), argument.clone()),
                locks: arrow.locks,
                state: followed[side].1[position].clone(),
            });
            self.compare(call, &arrow.result, calls)?;
        }
        Ok(())
    }

    /// One run's trace, and its state after each event and at the end.
    fn follow(&mut self, side: Side, mut run: Run, mut rng: Rng) -> (Trace, Vec<State>) {
        let (least, mut states) = (run.locks, Vec::new());
        run.locks = self.more_locks(least, &mut rng);
        let mut figure = Figure::new(run, Fuel::Trial(self.steps_left[side]));
        figure.meter().deadline = self.deadline;
        let between = |figure: &mut Figure| {
            let run = figure.run_mut();
            states.push(run.state.clone());
            if let Some(source) = rng.choice(self.disturbances) {
                run.locks = self.more_locks(least, &mut rng);
                if rng.bool() {
                    disturb(&mut run.state, source);
                }
            }
        };
        let trace = Trace::on(&mut figure, |_| true, between);
        states.push(figure.run().state.clone());
        self.steps_left[side] -= figure.meter().steps();
        self.is_unfinished |= trace.ending == Ending::Unfinished;
        (trace, states)
    }

    fn more_locks(&self, least: LockSet, rng: &mut Rng) -> LockSet {
        least.union(self.signature.locks().iter().filter(|_| rng.bool()).collect())
    }
}

/// Copies contents from `source`, but none with a location, which may mean nothing in `state`.
fn disturb(state: &mut State, source: &State) {
    for (l, cell) in source.cells().take(MOST_DISTURBED) {
        if cell.value.highest_location().is_none()
            && state.get(l).is_some_and(|own| own.ty == cell.ty)
        {
            *state = state.with(l, cell.value.clone(), cell.ty.clone());
        }
    }
}
