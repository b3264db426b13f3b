//! The same leak from simpler starts, so that its witness is short and shows only what matters.

use super::plan::{Base, Choices, Input, Plan};
use super::runner::{FoundLeak, Runner};
use crate::execution::values::Owner;
use crate::limits::{with_work, work_done};
use num_bigint::BigUint;
use num_traits::Zero;
use whr_relations::Side;

/// The work of shrinking, and that of so many tries on top.
const MOST_WORK: (u64, u64) = (600_000, 4);

struct Shrinking<'r, 'a> {
    runner: &'r mut Runner<'a>,
    /// The left run's plan, and the right run's secrets.
    pair: (Plan, Choices),
    found: FoundLeak,
    inputs: Vec<Input>,
    work_ends_at: u64,
}

/// `None` unless `plan` leaks against the same with the secrets `right`.
pub fn simplest_leak(runner: &mut Runner<'_>, plan: Plan, right: Choices) -> Option<FoundLeak> {
    let (leak, work) = with_work(|| runner.leak(&plan, &right));
    let (found, inputs) = leak?;
    let is_simple =
        |it: &Choices| matches!(it.base, Base::Every(0 | 1)) && it.exceptions.is_empty();
    if [&plan.public, &plan.secret, &right].into_iter().all(is_simple) {
        return Some(found);
    }
    let work_ends_at = work_done() + MOST_WORK.0 + MOST_WORK.1 * work;
    let mut shrinking = Shrinking { runner, pair: (plan, right), found, inputs, work_ends_at };
    shrinking.shrink();
    Some(shrinking.found)
}

impl Shrinking<'_, '_> {
    fn shrink(&mut self) {
        // Most often, only what was solved for matters.
        let simplest = |secret_base| {
            move |(plan, right): &mut (Plan, Choices)| {
                (plan.public.base, plan.secret.base) = (Base::Every(0), Base::Every(0));
                right.base = Base::Every(secret_base);
            }
        };
        _ = self.attempt(simplest(0)) || self.attempt(simplest(1));
        let each = self.inputs.iter().map(|input| (input.owner, input.path, input.value.clone()));
        let each = Vec::from_iter(each.filter(|(.., value)| !value.is_zero()));
        // From here on, an input that another tag brings with it is 0 too.
        self.attempt(|pair| {
            (pair.0.public.base, pair.0.secret.base, pair.1.base) = [Base::Every(0); 3].into();
            each.iter().for_each(|(owner, path, value)| set(pair, *owner, *path, value.clone()));
        });
        self.halve(&each);
    }

    /// Sets all these inputs to 0, or else as many as it can, and makes the rest small.
    fn halve(&mut self, inputs: &[(Owner, u64, BigUint)]) {
        let to_zero = |pair: &mut _| {
            inputs.iter().for_each(|(owner, path, _)| set(pair, *owner, *path, BigUint::ZERO))
        };
        match inputs {
            [] => {}
            _ if work_done() >= self.work_ends_at || self.attempt(to_zero) => {}
            [(owner, path, value)] => self.lower(*owner, *path, value.clone()),
            _ => inputs.chunks(inputs.len().div_ceil(2)).for_each(|half| self.halve(half)),
        }
    }

    /// A few small values, and then a binary search between the last of those and the value that `leaks`.
    fn lower(&mut self, owner: Owner, path: u64, mut leaks: BigUint) {
        let mut fails = BigUint::ZERO;
        while &fails + 1u8 < leaks {
            let next = if fails.bits() < 2 { &fails + 1u8 } else { (&fails + &leaks) / 2u8 };
            match self.attempt(|pair| set(pair, owner, path, next.clone())) {
                true => leaks = next,
                false => fails = next,
            }
        }
    }

    /// Keeps the change if the runs still leak.
    fn attempt(&mut self, change: impl FnOnce(&mut (Plan, Choices))) -> bool {
        let mut pair = self.pair.clone();
        change(&mut pair);
        let leak = (work_done() < self.work_ends_at).then(|| self.runner.leak(&pair.0, &pair.1));
        let Some((found, inputs)) = leak.flatten() else { return false };
        (self.pair, self.found, self.inputs) = (pair, found, inputs);
        true
    }
}

fn set((plan, right): &mut (Plan, Choices), owner: Owner, path: u64, value: BigUint) {
    let choices = match owner {
        Owner::Only(Side::Right) => right,
        _ => plan.half(owner != Owner::Both),
    };
    choices.exceptions.insert(path, value);
}
