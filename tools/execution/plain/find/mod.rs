//! The search for a leak that two plain runs show.
//!
//! It runs the program from one start after another, and holds each run against the earlier ones that
//! have the same public inputs. The machine logs how each test, and each value that the attacker sees,
//! depends on the inputs. Solving those formulas gives a start from which the test goes the other way,
//! or the value differs.
//!
//! | file | job |
//! | --- | --- |
//! | `plan`, `runner` | a start from a recipe, and its run |
//! | `mentioned` | which attackers are worth trying |
//! | `steer`, `sweep` | the next start: from a log, or without one |
//! | `follow_up`, `agenda` | what to try because of how a run went, and in which order |
//! | `shrink` | simpler starts for a leak that has been found |

mod agenda;
mod follow_up;
mod mentioned;
mod plan;
mod runner;
mod shrink;
mod steer;
mod sweep;

pub use runner::FoundLeak;

use super::{HiddenCells, Plain};
use crate::execution::values::Start;
use crate::execution::values::types::has_function;
use crate::limits::{Deadline, charge, with_work, work_done};
use agenda::{Agenda, Errand, Rank};
use follow_up::Landmark;
use mentioned::Mentioned;
use plan::{Base, Choices, Plan, mixed};
use runner::{Ran, Runner};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;
use steer::Steered;
use sweep::Sweeps;
use whr_relations::{Attacker, Judgment, Sides};
use whr_spec::{Context, Reading, Signature};

/// A sweep gets this many times the first steps, and a run that needs more again is a long one.
const GROWTH: u64 = 8;
/// For one question about numbers: at first, and when it has proved hard.
const WORK_OF_SOLVING: [u64; 2] = [40_000, 500_000];
const WORK_OF_AN_ENTRY: u64 = 10;
const MOST_RUNS_COMPARED: usize = 32;
/// However big the program, a search that is cut short gets so many runs.
const LEAST_RUNS: u64 = 32;

/// Breaks with the first leak.
type Searching<T = ()> = ControlFlow<Box<FoundLeak>, T>;

pub struct LeakSearch<'a> {
    runner: Runner<'a>,
    agenda: Agenda,
    sweeps: Sweeps,
    tried: FxHashSet<u64>,
    /// For each choice of the public inputs, the latest runs that the attacker sees differently.
    alike: FxHashMap<(Attacker, bool, Choices), VecDeque<Rc<Ran>>>,
    landmarks: FxHashSet<Landmark>,
    paths: FxHashSet<u64>,
    stuck: Option<Plan>,
}

impl<'a> Plain<'a> {
    /// The leaks to one of `attackers` that the search finds in about so much `work`.
    pub fn find_leaks(
        &self,
        attackers: &[Attacker],
        hidden_cells: HiddenCells,
        work: u64,
        deadline: Deadline,
    ) -> impl Iterator<Item = FoundLeak> + use<'a> {
        let Plain { signature, reading, judgment } = *self;
        let mut search = LeakSearch::new(
            signature,
            reading,
            judgment.clone(),
            attackers,
            hidden_cells,
            deadline,
        );
        let each_task = move || {
            let has_work = search.agenda.is_within(search.work(), (work, LEAST_RUNS));
            (has_work && !search.is_over()).then(|| search.advance())
        };
        std::iter::from_fn(each_task).flatten()
    }
}

impl<'a> LeakSearch<'a> {
    pub fn new(
        signature: &'a Signature,
        reading: Reading,
        judgment: Judgment,
        attackers: &[Attacker],
        hidden_cells: HiddenCells,
        deadline: Deadline,
    ) -> Self {
        let mentioned = Mentioned::in_judgment(Plain { signature, reading, judgment: &judgment });
        let mut sights = FxHashSet::default();
        let attackers = Vec::from_iter(attackers.iter().copied().filter(|attacker| {
            mentioned.has_a_secret_from(signature, *attacker)
                && sights.insert(mentioned.sight_of(*attacker))
        }));
        let (agenda, tried, alike, landmarks, paths, stuck) = Default::default();
        let runner = Runner::new(signature, reading, judgment, hidden_cells, deadline);
        let sweeps = Sweeps::new(attackers.clone(), mentioned.tested);
        let mut search = Self { runner, agenda, sweeps, tried, alike, landmarks, paths, stuck };
        // A number above every numeral keeps a loop going to its end, and passes every `>`.
        let even = |seed, is_large| (Rank::OtherBase, Base::Even { seed, is_large });
        for (rank, base) in [(Rank::Simplest, Base::Every(0)), even(0, false), even(1, true)] {
            for attacker in &attackers {
                search.plan(rank, Plan::new(*attacker, base, search.runner.first_steps));
            }
        }
        let Context { variables, store, .. } = &search.runner.judgment.context;
        let has_functions = variables.values().chain(store.values()).any(has_function);
        for attacker in attackers.iter().filter(|_| has_functions) {
            let plan = Plan::new(
                *attacker,
                Base::Even { seed: 1, is_large: false },
                search.runner.first_steps,
            );
            search.plan(Rank::EarlyRound(0), Plan { has_all_functions: true, ..plan });
        }
        search.agenda.add(Rank::Sweep(u64::MAX), false, Errand::Sweep);
        search
    }

    /// Whether it is still at the few starts that show most leaks.
    pub fn is_glancing(&self) -> bool {
        self.agenda.is_glancing() && !self.is_over()
    }

    pub fn is_promising(&self) -> bool {
        self.agenda.is_promising()
    }

    pub fn is_over(&self) -> bool {
        self.agenda.next_lane().is_none() || self.runner.deadline.has_passed_after(0)
    }

    pub fn work(&self) -> u64 {
        self.agenda.work()
    }

    /// Does one small task.
    pub fn advance(&mut self) -> Option<FoundLeak> {
        let lane = self.agenda.next_lane()?;
        let (rank, task) = self.agenda.take(lane)?;
        let (found, work) = with_work(|| self.perform(rank, task));
        self.agenda.count(lane, 1 + work);
        found.break_value().map(|found| *found)
    }

    /// A start from which the run gets stuck, if one has been met since the last call.
    pub fn take_stuck_start(&mut self) -> Option<(Attacker, Start)> {
        let plan = self.stuck.take()?;
        Some((plan.attacker, self.runner.start(&plan, &plan.secret)?.0))
    }

    fn is_long(&self, plan: &Plan) -> bool {
        plan.steps > GROWTH * self.runner.first_steps
    }

    fn plan(&mut self, rank: Rank, plan: Plan) {
        self.agenda.add(rank, self.is_long(&plan), Errand::Run(plan));
    }

    fn perform(&mut self, rank: Rank, task: Errand) -> Searching {
        let signature = self.runner.signature;
        let plan = match task {
            Errand::Run(plan) => Some(plan),
            Errand::Steer(ran, at) => return self.steer(rank, &ran, at),
            Errand::SteerAll(ran, tests) => {
                let ends_at = work_done() + WORK_OF_SOLVING[0] / 8 * tests.len() as u64;
                let tests = tests.into_iter().filter(|at| !self.has_gone_both_ways(&ran, *at));
                let in_time = tests.take_while(|_| work_done() < ends_at);
                Some(steer::steer_all(signature, &ran, in_time, WORK_OF_SOLVING[0]))
            }
            Errand::Explore(ran, from, path) => return self.explore(&ran, from, path),
            Errand::Halve(site) => self.sweeps.halfway(site),
            Errand::Sweep => {
                let steps = GROWTH * self.runner.first_steps;
                let Some(plan) = self.sweeps.plan(signature, &self.runner.numerals, steps) else {
                    return Continue(());
                };
                self.plan(Rank::Sweep(plan.steps), plan);
                self.agenda.add(rank, false, Errand::Sweep);
                charge(WORK_OF_SOLVING[0] / 100);
                None
            }
        };
        match plan.filter(|plan| !self.tried.contains(&mixed(plan))) {
            Some(plan) => self.run(rank, plan, None).map_continue(drop),
            None => Continue(()),
        }
    }

    fn steer(&mut self, rank: Rank, ran: &Rc<Ran>, at: usize) -> Searching {
        // A secret test has yet to part two runs that agree on all else.
        if rank == Rank::PublicTest && self.has_gone_both_ways(ran, at) {
            return Continue(());
        }
        let work = WORK_OF_SOLVING[usize::from(rank == Rank::Hard)];
        let (steered, is_hard) = steer::steer(self.runner.signature, ran, at, work);
        if is_hard && rank < Rank::Hard {
            self.agenda.add(Rank::Hard, self.is_long(&ran.plan), Errand::Steer(ran.clone(), at));
        }
        let Some(Steered { plan, against }) = steered else { return Continue(()) };
        let against = match against {
            Some(against) => self.run(rank, against, None)?,
            None => Some(ran.clone()),
        };
        self.run(rank, plan, against.as_ref()).map_continue(drop)
    }

    fn explore(&mut self, ran: &Rc<Ran>, from: usize, mut path: u64) -> Searching {
        for at in from..ran.log.entries.len() {
            charge(WORK_OF_AN_ENTRY);
            path = mixed((path, Landmark::of(ran, at)));
            if self.can_be_steered(ran, at) && self.paths.insert(path) {
                let rest = Errand::Explore(ran.clone(), at + 1, path);
                self.agenda.add(Rank::OtherPath, self.is_long(&ran.plan), rest);
                return self.steer(Rank::OtherPath, ran, at);
            }
        }
        Continue(())
    }

    /// Runs `plan`, and holds it `against` one run in particular. `None` if the time is up.
    fn run(
        &mut self,
        rank: Rank,
        plan: Plan,
        against: Option<&Rc<Ran>>,
    ) -> Searching<Option<Rc<Ran>>> {
        let is_new = self.tried.insert(mixed(&plan));
        let Some(ran) = self.runner.run(plan).map(Rc::new) else { return Continue(None) };
        let Plan { attacker, has_all_functions, public, secret, .. } = &ran.plan;
        let key = (*attacker, *has_all_functions, public.clone());
        let alike = self.alike.entry(key).or_default();
        let is_alone = alike.iter().all(|other| other.plan.secret == *secret);
        let mut others = Vec::from_iter(against.cloned());
        if alike.iter().all(|other| other.trace != ran.trace) {
            others.extend(alike.iter().cloned());
            alike.push_front(ran.clone());
            alike.truncate(MOST_RUNS_COMPARED);
        }
        if is_new {
            self.follow_up(rank, &ran, is_alone);
        }
        for other in others.iter().filter(|other| other.trace != ran.trace) {
            // The run that was steered goes on the left, or else the earlier.
            let is_steered = secret.exceptions.len() > other.plan.secret.exceptions.len();
            let runs =
                if is_steered { Sides::new(&*ran, other) } else { Sides::new(&**other, &ran) };
            if self.runner.differ(runs) {
                let steps = ran.plan.steps.max(other.plan.steps);
                let (left, right) = (Plan { steps, ..runs.left.plan.clone() }, &runs.right.plan);
                if let Some(found) =
                    shrink::simplest_leak(&mut self.runner, left, right.secret.clone())
                {
                    return Break(Box::new(found));
                }
            }
        }
        Continue(Some(ran))
    }
}
