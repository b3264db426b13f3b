//! Running one program from the starts that plans give.

use super::plan::{Choices, Input, Plan, addresses};
use crate::execution::equations::Formula;
use crate::execution::machine::{self, Engine, Fuel, Log, Reusable};
use crate::execution::plain::{HiddenCells, Leak, Plain, Trace, Views};
use crate::execution::values::{Form, Forms, Start, Template, Values};
use crate::execution::values::{numerals, secure_functions};
use crate::limits::{Deadline, charge};
use crate::surface::prelude::Library;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use whr_relations::{Attacker, Judgment, Side, Sides, World};
use whr_spec::{Arrow, Policy, Reading, Signature};

const WORK_OF_A_RUN: u64 = 300;
const WORK_OF_AN_EVENT: u64 = 32;
/// A program this small, with no loop, is at first given constant functions only: the refuter finds
/// the simplest other that it takes.
const SMALL_PROGRAM: usize = 100;
const FIRST_FUNCTIONS: u8 = 3;

pub struct Runner<'a> {
    pub signature: &'a Signature,
    reading: Reading,
    pub judgment: Judgment,
    hidden_cells: HiddenCells,
    pub deadline: Deadline,
    /// `None` if the machine does not know the program, or the reading.
    pub compiled: Option<Reusable>,
    pub numerals: Vec<BigUint>,
    /// With a few functions, and with all.
    values: [Values<'a>; 2],
    /// Enough for a program with no loop.
    pub first_steps: u64,
}

/// What came of one plan.
pub struct Ran {
    pub plan: Plan,
    pub inputs: Vec<Input>,
    pub log: Log,
    /// For each formula of the log, whether it mentions a secret.
    pub is_secret: Vec<bool>,
    /// How far down their lists its functions are: all constant, as far as a table, and so on.
    pub functions: u8,
    /// What the attacker sees.
    pub trace: Trace,
    world: World,
}

/// Two related starts, and how their runs differ.
pub struct FoundLeak {
    pub attacker: Attacker,
    pub start: Start,
    pub leak: Leak,
}

impl<'a> Runner<'a> {
    pub fn new(
        signature: &'a Signature,
        reading: Reading,
        judgment: Judgment,
        hidden_cells: HiddenCells,
        deadline: Deadline,
    ) -> Self {
        let Judgment { context, term, .. } = &judgment;
        let is_small = term.size() + context.store.len() + context.variables.len() <= SMALL_PROGRAM
            && term.descendants().all(|part| Library::of(part).is_none());
        let few = move |arrow: &Arrow| {
            first_functions(arrow).take(if is_small { 1 } else { usize::MAX }).collect()
        };
        let family = secure_functions(signature, reading, None);
        let all = move |arrow: &Arrow| {
            first_functions(arrow).chain(family(arrow)[1..].to_vec()).collect()
        };
        let zero = Forms::from([Form::number(BigUint::ZERO)]);
        let mut values = [
            Values::new(signature, &context.store, zero.clone(), remembering(few)),
            Values::new(signature, &context.store, zero, remembering(all)),
        ];
        values.iter_mut().for_each(|values| values.deadline = deadline);
        let variables = Vec::from_iter(context.variables.keys().copied());
        Self {
            signature,
            reading,
            hidden_cells,
            deadline,
            compiled: reading.is_corrected().then(|| Reusable::new(term, &variables)).flatten(),
            numerals: numerals(&[term]),
            values,
            first_steps: 1000 + 4 * (term.size() + variables.len()) as u64,
            judgment,
        }
    }

    /// `None` once the deadline has passed.
    pub fn start(&self, plan: &Plan, right: &Choices) -> Option<(Start, Vec<Input>)> {
        let values = &self.values[usize::from(plan.has_all_functions)];
        let made = plan.start(right, values, &self.judgment.context, &self.numerals);
        (!self.deadline.has_passed()).then_some(made)
    }

    pub fn run(&mut self, plan: Plan) -> Option<Ran> {
        let (start, inputs) = self.start(&plan, &plan.secret)?;
        let (trace, log) = self.trace(&plan, &start, Side::Left, &inputs);
        let mut is_secret: Vec<bool> = Vec::with_capacity(log.formulas.len());
        for formula in &log.formulas {
            is_secret.push(match formula {
                Formula::Unknown(input) => inputs[*input].is_secret(),
                Formula::Number(_) => false,
                Formula::Of(_, [a, b]) => is_secret[*a] || is_secret[*b],
            });
        }
        let picks = inputs.iter().filter(|it| it.is_a_function).map(|it| it.value.to_u8());
        let functions =
            picks.map(|pick| pick.unwrap_or(u8::MAX).min(FIRST_FUNCTIONS)).max().unwrap_or(0);
        Some(Ran { plan, inputs, log, is_secret, functions, trace, world: start.world })
    }

    /// Whether two runs with the same public choices seem to leak. Only [`Runner::leak`] can tell, since
    /// the secrets of each may have added cells to its world.
    pub fn differ(&self, runs: Sides<&Ran>) -> bool {
        let Ran { plan, world, trace, .. } = runs.left;
        charge(WORK_OF_AN_EVENT * (1 + world.stores.left.len() + trace.events.len()) as u64);
        let views = Views::new(self.signature, plan.attacker, self.hidden_cells, world);
        views.leak(runs.map(|ran| &ran.trace), &self.judgment.ty).is_some()
    }

    /// The leak between `plan` and the same with the secrets `right`, if there is one.
    pub fn leak(&mut self, plan: &Plan, right: &Choices) -> Option<(FoundLeak, Vec<Input>)> {
        let ((start, inputs), attacker) = (self.start(plan, right)?, plan.attacker);
        let traces = Sides::from_fn(|side| self.trace(plan, &start, side, &[]).0);
        let plain =
            Plain { signature: self.signature, reading: self.reading, judgment: &self.judgment };
        let leak = plain.leak_in(attacker, self.hidden_cells, &start, &traces)?;
        Some((FoundLeak { attacker, start, leak }, inputs))
    }

    /// What the attacker sees of one run, and how that depends on the `traced` inputs.
    fn trace(&mut self, plan: &Plan, start: &Start, side: Side, traced: &[Input]) -> (Trace, Log) {
        let (term, deadline) = (&self.judgment.term, self.deadline);
        let follow = |engine: &mut dyn Engine| {
            engine.meter().deadline = deadline;
            let trace = Trace::on(engine, |ty| plan.attacker.sees(ty.policy()), |_| {});
            engine.meter().charge_the_rest();
            charge(
                WORK_OF_A_RUN + term.size() as u64 + WORK_OF_AN_EVENT * trace.events.len() as u64,
            );
            trace
        };
        let (gamma, state, locks) = (&start.gamma[side], &start.states[side], start.locks[side]);
        let machine = self.compiled.as_mut().and_then(|compiled| {
            compiled.start(gamma, state, locks, Fuel::Trial(plan.steps), addresses(traced))
        });
        let Some(mut machine) = machine else {
            // Figure 2 keeps no log, and is too slow for long runs.
            let (run, fuel) = (start.run(side, self.reading, term), Fuel::Trial(self.first_steps));
            return (follow(&mut *machine::start(run, fuel)), Log::default());
        };
        machine.keep_log(plan.attacker, traced.len());
        (follow(&mut machine), machine.take_log())
    }
}

/// The constant function, and those that a search needs no other member of the family for.
fn first_functions(arrow: &Arrow) -> impl Iterator<Item = Form> + use<> {
    // At the pc `top` nobody sees what it tells, and it would only clutter a witness.
    let telling = (arrow.pc != Policy::top()).then(|| Template::telling(arrow));
    [Some(Template::constant(arrow)), Template::table(arrow), telling]
        .into_iter()
        .flatten()
        .map(Form::from)
}

fn remembering(functions: impl Fn(&Arrow) -> Forms) -> impl Fn(&Arrow) -> Forms {
    let known = RefCell::new(FxHashMap::<Arrow, Forms>::default());
    move |arrow| known.borrow_mut().entry(arrow.clone()).or_insert_with(|| functions(arrow)).clone()
}
