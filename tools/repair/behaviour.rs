//! The extraction check against Figure 2: do two terms behave alike on generated starts?
//!
//! Both run from one state, with the same inputs and locks, and must make the same observations
//! under the same active lock sets. Functions that they return or write are called, and compared in
//! the same way. In every other run the cells and the locks change after each observation, as the
//! logical relation lets them. Agreement is evidence, not a proof.

use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite};
use fastrand::Rng;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Judgment};
use whr_semantics::{Observation, Run, State, Step};
use whr_spec::{
    Arrow, Expr, Layout, LockSet, Reading, Shape, Signature, Substitution, Term, Type, Var, deep,
};

/// How many calls deep functions are compared.
const MOST_CALLS: usize = 16;
/// How many cells change between two observations.
const MOST_DISTURBED: usize = 64;

/// What tells two runs apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    Observation,
    ActiveLocks,
    Value,
    /// One has ended or is stuck, and the other is not.
    Ending,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Agreement {
    pub runs: usize,
    /// Those that ran out of steps, and agreed until then.
    pub unfinished: usize,
}

/// Compares `other` with the judgment's term, `runs` times or until `deadline`, but at least once.
pub fn compare(
    signature: &Signature,
    judgment: &Judgment,
    other: &Term,
    runs: usize,
    deadline: Deadline,
) -> Result<Agreement, Difference> {
    let terms = [&judgment.term, other];
    let arguments = arguments(judgment);
    let mut context = judgment.context.clone();
    context.variables.extend(arguments.iter().map(|(arrow, x)| (*x, arrow.argument.clone())));
    let bounds = Bounds::sampled(64, Deadline::NEVER);
    let universe = Finite::new(signature, Reading::CORRECTED, bounds, &context.store, &terms);
    let (mut rng, mut agreement) = (Rng::with_seed(0), Agreement::default());
    let size = terms[0].size() + terms[1].size();
    let attackers = signature.actors().map(|actor| Attacker { actor, capability: LockSet::EMPTY });
    let mut earlier = Vec::new();
    for (index, attacker) in Vec::from_iter(attackers).into_iter().cycle().take(runs).enumerate() {
        let start = universe.random_start(attacker, &context, false, &mut rng);
        let mut trial = Trial {
            signature,
            arguments: &arguments,
            inputs: &start.gamma.left,
            disturbances: if index % 2 == 1 { &earlier } else { &[] },
            rng: rng.fork(),
            fuel: 2000 + 10 * size,
            largest: 20_000 + 10 * size,
        };
        let runs = terms.map(|term| Run {
            reading: Reading::CORRECTED,
            term: term.close(&start.gamma.left),
            locks: context.locks,
            state: start.states.left.clone(),
        });
        trial.runs(runs, &judgment.ty, MOST_CALLS)?;
        agreement.runs += 1;
        agreement.unfinished += usize::from(trial.fuel == 0);
        earlier.push(start.states.right);
        if deadline.has_passed() {
            break;
        }
    }
    Ok(agreement)
}

/// An input to call each type of function with, so that the start has the cells that it needs.
fn arguments(Judgment { context, term, ty }: &Judgment) -> FxHashMap<Arrow, Var> {
    let allocated = term.descendants().filter_map(|part| match part.expr() {
        Expr::New(_, cell) => Some(cell),
        _ => None,
    });
    let declared = context.store.values().chain(context.variables.values());
    let mut pending = Vec::from_iter(declared.chain(allocated).chain([ty]));
    let mut arguments = FxHashMap::default();
    while let Some(ty) = pending.pop() {
        if let Shape::Arrow(arrow) = ty.shape() {
            let name = Var::new(&format!("argument {}", arguments.len()));
            arguments.entry(arrow.clone()).or_insert(name);
        }
        pending.extend(ty.shape().components());
    }
    arguments
}

struct Trial<'a> {
    signature: &'a Signature,
    arguments: &'a FxHashMap<Arrow, Var>,
    inputs: &'a Substitution,
    /// States to take new contents from. With none, the cells are left alone.
    disturbances: &'a [State],
    rng: Rng,
    fuel: usize,
    /// The size of term at which a run counts as out of fuel.
    largest: usize,
}

impl Trial<'_> {
    /// The next step that is not silent, if the run gets there.
    fn next_event(&mut self, run: &mut Run) -> Option<Step> {
        while self.fuel > 0 {
            let step = run.next()?;
            self.fuel = if step.term.size() > self.largest { 0 } else { self.fuel - 1 };
            if step.observation != Observation::Silent {
                return Some(step);
            }
        }
        None
    }

    fn runs(&mut self, mut runs: [Run; 2], ty: &Type, calls: usize) -> Result<(), Difference> {
        let least = runs[0].locks;
        self.choose_locks(&mut runs, least);
        loop {
            match runs.each_mut().map(|run| self.next_event(run)) {
                _ if self.fuel == 0 => return Ok(()),
                [Some(a), Some(b)] if a.active != b.active => return Err(Difference::ActiveLocks),
                [Some(a), Some(b)] => {
                    self.observations([a.observation, b.observation], &runs, calls)?
                }
                [None, None] => break,
                _ => return Err(Difference::Ending),
            }
            if !self.disturbances.is_empty() {
                self.choose_locks(&mut runs, least);
                if self.rng.bool() {
                    self.disturb_cells(&mut runs);
                }
            }
        }
        match runs.each_ref().map(|run| run.term.is_value()) {
            [true, true] => self.values([&runs[0].term, &runs[1].term], ty, &runs, calls),
            [false, false] => Ok(()),
            _ => Err(Difference::Ending),
        }
    }

    fn choose_locks(&mut self, runs: &mut [Run; 2], least: LockSet) {
        let more: LockSet = self.signature.locks().iter().filter(|_| self.rng.bool()).collect();
        runs.iter_mut().for_each(|run| run.locks = least.union(more));
    }

    fn disturb_cells(&mut self, runs: &mut [Run; 2]) {
        let Some(source) = self.rng.choice(self.disturbances) else { return };
        for (l, cell) in source.cells().take(MOST_DISTURBED) {
            // A location in another start's value may mean nothing here.
            let is_portable = cell.value.highest_location().is_none()
                && runs[0].state.get(l).is_some_and(|own| own.ty == cell.ty);
            for run in runs.iter_mut().filter(|_| is_portable) {
                run.state = run.state.with(l, cell.value.clone(), cell.ty.clone());
            }
        }
    }

    fn observations(
        &mut self,
        observations: [Observation; 2],
        runs: &[Run; 2],
        calls: usize,
    ) -> Result<(), Difference> {
        match observations {
            // Both runs allocate in the same order, and so at the same locations.
            [
                Observation::Write { location, ty, value },
                Observation::Write { location: l, ty: t, value: other },
            ] if (location, &ty) == (l, &t) => self.values([&value, &other], &ty, runs, calls),
            [a, b] if a == b => Ok(()),
            _ => Err(Difference::Observation),
        }
    }

    fn values(
        &mut self,
        [a, b]: [&Term; 2],
        ty: &Type,
        runs: &[Run; 2],
        calls: usize,
    ) -> Result<(), Difference> {
        deep(|| match (self.signature.layout(ty.shape()), a.expr(), b.expr()) {
            _ if a == b => Ok(()),
            (Layout::Product(first, second), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                self.values([a1, b1], &first, runs, calls)?;
                self.values([a2, b2], &second, runs, calls)
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                self.values([a, b], &ty, runs, calls)
            }
            (Layout::Arrow(arrow), Expr::Lambda(..), Expr::Lambda(..)) => {
                let argument = self.arguments.get(&arrow).and_then(|x| self.inputs.get(x));
                let Some((argument, calls)) = argument.zip(calls.checked_sub(1)) else {
                    return Ok(());
                };
                let call = |function: &Term, run: &Run| Run {
                    term: Term::app(function.clone(), argument.clone()),
                    locks: arrow.locks,
                    ..run.clone()
                };
                self.runs([call(a, &runs[0]), call(b, &runs[1])], &arrow.result, calls)
            }
            _ => Err(Difference::Value),
        })
    }
}
