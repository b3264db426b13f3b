//! The quick search for a leak that two plain runs show.
//!
//! It tries a few starts for each attacker, in which all the secrets differ at once. The machine
//! logs the tests that each run makes. Where a test has only ever gone one way, the inputs that it
//! looked at are changed to send it the other: after `h + 3 == 20` has failed, `h` becomes 17.
//!
//! A try costs time linear in the program, and the whole search has a fixed budget of work. The work
//! is counted, not timed, so the same leak is found on every computer.

mod mentioned;
mod plan;
mod steer;

use super::{Ending, HiddenCells, Leak, Plain, Trace};
use crate::execution::machine::{self, Engine, Fuel, Logged, Reusable};
use crate::execution::values::secure_functions;
use crate::execution::values::{Form, Start, Template, Values, number_forms, numerals};
use crate::limits::Deadline;
use crate::surface::prelude::Library;
use mentioned::Mentioned;
use num_bigint::BigUint;
use plan::{Base, Inputs, Plan, Sums};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use steer::{Flip, TestOutcome};
use whr_relations::{Attacker, Judgment, Side, Sides};
use whr_spec::{Arrow, LockSet, Policy};

/// The budgets, in transitions of the machine: for first tries, and for runs that need more steps.
const MOST_WORK: [u64; 2] = [1_000_000, 6_000_000];
/// However big the program, it gets so many tries of each kind.
const LEAST_TRIES: [usize; 2] = [32, 2];
const WORK_PER_INPUT: u64 = 64;
const WORK_PER_EVENT: u64 = 32;
const WORK_PER_TRY: u64 = 1000;
/// The relation's replay follows no run further than this.
const MOST_STEPS: u64 = 400_000;
const RANDOM_TRIES: u64 = 4;
/// A program this small, with no loop, is given constant functions only: the solver finds the
/// others that it takes sooner than they could be tried here.
const SMALL_PROGRAM: usize = 100;

/// The order in which plans are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Simplest,
    /// Every test that can be flipped is, all at once.
    AllFlips,
    FirstBase,
    OtherBase,
    SecretFlip,
    PublicFlip,
    /// Of a test whose branches only write where the attacker does not look.
    UnseenFlip,
}

impl<'a> Plain<'a> {
    /// The leaks to one of `attackers` that the search finds, for as long as its budget lasts.
    pub fn find_leaks(
        &self,
        attackers: &[Attacker],
        hidden_cells: HiddenCells,
        deadline: Deadline,
    ) -> impl Iterator<Item = (Attacker, Start, Leak)> + use<'a> {
        let mut search = LeakSearch::new(*self, attackers, hidden_cells, deadline);
        std::iter::from_fn(move || search.next_leak())
    }
}

struct LeakSearch<'a> {
    plain: Plain<'a>,
    hidden_cells: HiddenCells,
    deadline: Deadline,
    /// `None` if the machine does not know the program, or the reading.
    compiled: Option<Reusable>,
    numerals: Vec<BigUint>,
    /// The locks that the program tests.
    tested: LockSet,
    /// For the plans that are not random, and for those that are.
    values: [Values<'a>; 2],
    /// How many steps a run gets at first: enough for a program with no loop.
    first_steps: u64,
    /// The plans left to try, by whether they need more steps, by rank and by age.
    pending: BTreeMap<(bool, Rank, usize), (Plan, Option<TestOutcome>)>,
    plans_made: usize,
    /// The ways that each test has gone, and those that a plan has been made for.
    seen: FxHashSet<TestOutcome>,
    aimed_at: FxHashSet<TestOutcome>,
    work: [u64; 2],
    tries: [usize; 2],
}

/// What came of one plan.
struct Tried {
    start: Start,
    inputs: Inputs,
    logs: Sides<Vec<Logged>>,
    is_finished: bool,
    leak: Option<Leak>,
}

impl<'a> LeakSearch<'a> {
    fn new(
        plain: Plain<'a>,
        attackers: &[Attacker],
        hidden_cells: HiddenCells,
        deadline: Deadline,
    ) -> Self {
        let Plain { signature, reading, judgment: Judgment { context, term, .. } } = plain;
        let numbers = number_forms([0u8, 1].map(BigUint::from));
        let is_small = term.size() + context.store.len() + context.variables.len() <= SMALL_PROGRAM
            && term.descendants().all(|part| Library::of(part).is_none());
        let few = move |arrow: &Arrow| {
            // At the pc `top` nobody sees what it tells, and it would only clutter a witness.
            let telling =
                (!is_small && arrow.pc != Policy::top()).then(|| Template::telling(arrow));
            [Template::constant(arrow)].into_iter().chain(telling).map(Form::from).collect()
        };
        let mut values =
            [(); 2].map(|()| Values::new(signature, &context.store, numbers.clone(), few));
        if !is_small {
            values[1].functions = Box::new(secure_functions(signature, reading, None));
        }
        values.iter_mut().for_each(|values| values.deadline = deadline);
        let mentioned = Mentioned::in_judgment(plain);
        let (pending, seen, aimed_at) = Default::default();
        let inputs = Vec::from_iter(context.variables.keys().copied());
        let mut search = Self {
            plain,
            hidden_cells,
            deadline,
            compiled: reading.is_corrected().then(|| Reusable::new(term, &inputs)).flatten(),
            numerals: numerals(&[term]),
            tested: mentioned.tested,
            values,
            first_steps: 1000 + 4 * (term.size() + context.variables.len()) as u64,
            pending,
            plans_made: 0,
            seen,
            aimed_at,
            work: [0; 2],
            tries: [0; 2],
        };
        let mut sights = FxHashSet::default();
        for attacker in attackers.iter().filter(|it| sights.insert(mentioned.sight_of(**it))) {
            let base = Base::Simplest { secrets_differ: true };
            search.add(Rank::Simplest, Plan::new(*attacker, base, search.first_steps), None);
        }
        search
    }

    fn add(&mut self, rank: Rank, plan: Plan, flip: Option<TestOutcome>) {
        self.plans_made += 1;
        self.pending.insert((plan.steps > self.first_steps, rank, self.plans_made), (plan, flip));
    }

    fn next_leak(&mut self) -> Option<(Attacker, Start, Leak)> {
        while let Some(((is_long, rank, _), (plan, flip))) = self.pending.pop_first() {
            let kind = usize::from(is_long);
            if self.work[kind] >= MOST_WORK[kind] && self.tries[kind] >= LEAST_TRIES[kind]
                || flip.is_some_and(|way| self.seen.contains(&way))
            {
                continue;
            }
            let tried = self.run(&plan)?;
            self.follow_up(rank, &plan, &tried);
            if let Some(leak) = tried.leak {
                let (start, leak) = self.simpler(&plan).unwrap_or((tried.start, leak));
                return Some((plan.attacker, start, leak));
            }
        }
        None
    }

    /// The same leak with 0 or 1 for each number that no test asked for, if it is still there.
    fn simpler(&mut self, plan: &Plan) -> Option<(Start, Leak)> {
        let is_simplest = matches!(plan.base, Base::Simplest { .. });
        [false, true].into_iter().filter(|_| !is_simplest).find_map(|secrets_differ| {
            let tried =
                self.run(&Plan { base: Base::Simplest { secrets_differ }, ..plan.clone() })?;
            Some((tried.start, tried.leak?))
        })
    }

    /// `None` once the deadline has passed.
    fn run(&mut self, plan: &Plan) -> Option<Tried> {
        let Judgment { context, term, .. } = self.plain.judgment;
        let is_random = matches!(plan.base, Base::Distinct { sums: Sums::Random, .. });
        let values = &self.values[usize::from(is_random)];
        let (start, inputs) = plan.start(values, context, &self.numerals);
        if self.deadline.has_passed() {
            return None;
        }
        let kind = usize::from(plan.steps > self.first_steps);
        self.tries[kind] += 1;
        self.work[kind] += WORK_PER_TRY + WORK_PER_INPUT * inputs.count as u64;
        let mut logs = Sides::default();
        let traces = Sides::from_fn(|side| {
            let (trace, log, work) = self.trace(plan, &start, side);
            logs[side] = log;
            self.work[kind] +=
                work + term.size() as u64 + WORK_PER_EVENT * trace.events.len() as u64;
            trace
        });
        let is_finished = Side::BOTH.iter().all(|side| traces[*side].ending != Ending::Unfinished);
        let leak = self.plain.leak_in(plan.attacker, self.hidden_cells, &start, &traces);
        Some(Tried { start, inputs, logs, is_finished, leak })
    }

    /// What the attacker sees of one run, the run's log, and the work that it took.
    fn trace(&mut self, plan: &Plan, start: &Start, side: Side) -> (Trace, Vec<Logged>, u64) {
        let (Plain { reading, judgment, .. }, fuel) = (self.plain, Fuel::Trial(plan.steps));
        let deadline = self.deadline;
        let follow = |engine: &mut dyn Engine| {
            engine.meter().deadline = deadline;
            let trace = Trace::on(engine, |ty| plan.attacker.sees(ty.policy()), |_| {});
            (trace, engine.meter().work())
        };
        let (gamma, state, locks) = (&start.gamma[side], &start.states[side], start.locks[side]);
        let machine = self.compiled.as_mut().and_then(|it| it.start(gamma, state, locks, fuel));
        let Some(mut machine) = machine else {
            // Figure 2 keeps no log, and is too slow for long runs.
            let run = start.run(side, reading, &judgment.term);
            let (trace, work) = follow(&mut *machine::start(run, Fuel::Trial(self.first_steps)));
            return (trace, Vec::new(), work);
        };
        machine.keep_log();
        let (trace, work) = follow(&mut machine);
        (trace, machine.take_log(), work)
    }

    /// Plans what to try because of how `plan` went.
    fn follow_up(&mut self, rank: Rank, plan: &Plan, tried: &Tried) {
        let (attacker, signature) = (plan.attacker, self.plain.signature);
        let visible = attacker.visible_locks(signature, self.tested);
        if rank == Rank::Simplest && !tried.inputs.has_secret && visible == self.tested {
            return;
        }
        if !tried.is_finished && plan.steps < MOST_STEPS {
            self.add(rank, Plan { steps: MOST_STEPS, ..plan.clone() }, None);
        }
        if rank == Rank::Simplest {
            // Its numbers are all 0 or 1, so the log does not tell which input a test looked at.
            if plan.steps == self.first_steps {
                self.add_other_bases(attacker, &tried.inputs);
            }
            return;
        }
        let ways =
            |side: Side| tried.logs[side].iter().map(move |it| TestOutcome::of(attacker, side, it));
        self.seen.extend(Side::BOTH.into_iter().flat_map(ways));
        let mut flips = Vec::new();
        for side in Side::BOTH {
            let is_new = |way: TestOutcome| !self.seen.contains(&way) && self.aimed_at.insert(way);
            flips.extend(steer::flips(attacker, side, &tried.logs[side], &tried.inputs, is_new));
        }
        let store = &self.plain.judgment.context.store;
        let rank_of = |flip: &Flip| match &flip.branching {
            Some(branching) if steer::only_writes_unseen(attacker, store, branching) => {
                Rank::UnseenFlip
            }
            _ if flip.change.is_secret(visible) => Rank::SecretFlip,
            _ => Rank::PublicFlip,
        };
        let with = |plan: Plan, flip: &Flip| plan.with(flip.way.side, &flip.change, visible);
        // Many tests are flipped at once: those of the left run alone, and those of both, since a leak may
        // need either. Where two changes set one input, the better ranked is made.
        flips.sort_by_cached_key(rank_of);
        let innermost = || flips.iter().filter(|flip| !flip.guards_another);
        let of_left = innermost().filter(|flip| flip.way.side == Side::Left);
        let mut together = vec![Vec::from_iter(of_left), Vec::from_iter(innermost())];
        together.dedup_by_key(|flips| flips.len());
        for flips in together.into_iter().filter(|flips| !flips.is_empty()) {
            self.add(Rank::AllFlips, flips.into_iter().rev().fold(plan.clone(), with), None);
        }
        for flip in &flips {
            self.add(rank_of(flip), with(plan.clone(), flip), Some(flip.way));
        }
    }

    fn add_other_bases(&mut self, attacker: Attacker, inputs: &Inputs) {
        let base = |sums, seed, is_large| Base::Distinct { sums, seed, is_large };
        let mut bases = vec![(Rank::FirstBase, base(Sums::First, 0, false))];
        // A number above every numeral keeps a loop going to its end, and passes every `>`.
        bases.push((Rank::OtherBase, base(Sums::Second, 1, true)));
        let tries = RANDOM_TRIES.min(inputs.count as u64 / 2);
        bases.extend((0..tries).map(|seed| (Rank::OtherBase, base(Sums::Random, 2 + seed, false))));
        for (rank, base) in bases {
            self.add(rank, Plan::new(attacker, base, self.first_steps), None);
        }
    }
}
