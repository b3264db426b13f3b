//! Starts that need no formula. Some numbers have none: after a loop that adds 1 to `n` for each digit of
//! `h`, `n` is not traced. So inputs are also counted through, drawn, and changed at random; and where a
//! comparison has fallen short in one run and overshot in another, the start halfway between is tried.

use super::plan::{Base, Plan};
use super::runner::Ran;
use fastrand::Rng;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::rc::Rc;
use whr_relations::Attacker;
use whr_spec::{LockSet, Signature};

/// Mostly few, since a loop may count up to the number.
const BITS: [u32; 16] = [1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16, 24, 40];
const KINDS_OF_SWEEP: u64 = 6;
/// Sweeping ends after so many rounds, and three times those that it took to find anything new.
const LEAST_ROUNDS: u64 = 400;

/// A comparison in the program, as one attacker's runs meet it.
pub type ComparisonSite = (Attacker, u32);

#[derive(Default)]
struct Bracket {
    /// The runs that came nearest to equality from below and from above, and how near.
    ends: [Option<(u64, Rc<Ran>)>; 2],
    is_met: bool,
    is_to_be_halved: bool,
}

pub struct Sweeps {
    attackers: Vec<Attacker>,
    /// The locks that the program tests.
    tested: LockSet,
    /// The runs that have done something new.
    notable: Vec<Rc<Ran>>,
    brackets: FxHashMap<ComparisonSite, Bracket>,
    round: u64,
    last_notable_round: u64,
}

impl Sweeps {
    pub fn new(attackers: Vec<Attacker>, tested: LockSet) -> Self {
        let (notable, brackets, round, last_notable_round) = Default::default();
        Self { attackers, tested, notable, brackets, round, last_notable_round }
    }

    /// Gives the comparisons that are now worth [halving](Self::halfway).
    pub fn note(&mut self, ran: &Rc<Ran>, mut is_notable: bool) -> Vec<ComparisonSite> {
        let mut sites = Vec::new();
        for (place, &(gap, order)) in &ran.log.nearest {
            let site = (ran.plan.attacker, *place);
            let bracket = self.brackets.entry(site).or_default();
            let end = &mut bracket.ends[usize::from(order == Ordering::Greater)];
            if bracket.is_met || end.as_ref().is_some_and(|(nearest, _)| *nearest <= gap) {
                continue;
            }
            (*end, bracket.is_met, is_notable) = (Some((gap, ran.clone())), gap == 0, true);
            if gap > 0 && !bracket.is_to_be_halved && bracket.ends.iter().all(Option::is_some) {
                bracket.is_to_be_halved = true;
                sites.push(site);
            }
        }
        if is_notable || self.notable.is_empty() {
            self.notable.push(ran.clone());
            self.last_notable_round = self.round;
        }
        sites.sort_unstable_by_key(|(_, place)| *place);
        sites
    }

    pub fn halfway(&mut self, site: ComparisonSite) -> Option<Plan> {
        let bracket = self.brackets.get_mut(&site).filter(|bracket| !bracket.is_met)?;
        bracket.is_to_be_halved = false;
        let [Some((_, below)), Some((_, above))] = &bracket.ends else { return None };
        let numbers = above.inputs.iter().filter(|input| input.forms.is_none());
        let others = FxHashMap::from_iter(numbers.map(|input| (input.path, &input.value)));
        let mut plan = Plan { steps: below.plan.steps.max(above.plan.steps), ..below.plan.clone() };
        for input in &below.inputs {
            if let Some(other) = others.get(&input.path).filter(|it| ***it != input.value) {
                plan.set(input, (&input.value + *other) / 2u8);
            }
        }
        Some(plan)
    }

    /// The plan for the next round, unless there have been enough. `numerals` are the program's.
    pub fn plan(
        &mut self,
        signature: &Signature,
        numerals: &[BigUint],
        steps: u64,
    ) -> Option<Plan> {
        let round = self.round;
        self.round += 1;
        (round < LEAST_ROUNDS + 3 * self.last_notable_round).then_some(())?;
        let mut rng = Rng::with_seed(round);
        let turn = round / KINDS_OF_SWEEP;
        let attacker = *self.attackers.get(turn as usize % self.attackers.len().max(1))?;
        let count = Base::Every(2 + turn / self.attackers.len() as u64);
        let drawn = Base::Mixed { seed: rng.u64(..), bits: rng.choice(BITS)? };
        // A later one has mostly got further.
        let [first, second] = [(); 2].map(|()| rng.choice(0..self.notable.len()));
        let notable = &self.notable[first.max(second)?];
        let mut plan = Plan { steps: steps.max(notable.plan.steps), ..notable.plan.clone() };
        match round % KINDS_OF_SWEEP {
            0 => (plan.attacker, plan.secret, plan.steps) = (attacker, count.into(), steps),
            1 => (plan.attacker, plan.public, plan.steps) = (attacker, count.into(), steps),
            2 | 3 => {
                let opened: LockSet = self.tested.iter().filter(|_| rng.bool()).collect();
                plan = Plan { has_all_functions: true, ..Plan::new(attacker, drawn, steps) };
                plan.public.opened = attacker.visible_locks(signature, opened);
                plan.secret.opened = opened.difference(plan.public.opened);
                return Some(plan);
            }
            _ => {
                plan.has_all_functions = true;
                mutate(&mut plan, notable, |path| drawn.number(path, numerals), &mut rng);
            }
        }
        // Which locks are public depends on the attacker.
        if plan.attacker != notable.plan.attacker {
            (plan.public.opened, plan.secret.opened) = Default::default();
        }
        Some(plan)
    }
}

/// Changes one input, or a few.
fn mutate(plan: &mut Plan, ran: &Ran, drawn: impl Fn(u64) -> BigUint, rng: &mut Rng) {
    while let Some(input) = rng.choice(&ran.inputs) {
        let value = match (input.forms, rng.u8(..6)) {
            (Some(_), _) => rng.u16(..).into(),
            (None, 0) => &input.value + rng.u8(1..4),
            (None, 1) => &input.value - input.value.clone().min(rng.u8(1..4).into()),
            (None, 2) => &input.value * if rng.bool() { 2u8 } else { 10 } + rng.u8(..2),
            (None, 3) => rng.choice(&ran.inputs).unwrap_or(input).value.clone(),
            (None, _) => drawn(input.path),
        };
        plan.set(input, value);
        if rng.u8(..3) > 0 {
            break;
        }
    }
}
