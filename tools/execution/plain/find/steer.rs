//! From a run's log to the changes of input that would send its tests the other way.
//!
//! These are guesses, made by matching numbers. A wrong one costs a try, and nothing else.

use super::plan::{Input, Inputs};
use crate::execution::machine::{Logged, Operation};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::CheckedSub;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Side};
use whr_spec::{Lock, LockSet, Operator};

/// How many operations may lie between an input and the test of it.
const MOST_INVERTED: usize = 6;

/// One way for a test to go, in one of an attacker's two runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Turn {
    attacker: Attacker,
    pub side: Side,
    place: u32,
    outcome: bool,
}

impl Turn {
    pub fn of(attacker: Attacker, side: Side, logged: &Logged) -> Self {
        Self { attacker, side, place: logged.place, outcome: logged.outcome }
    }
}

pub enum Change {
    Set(Input, BigUint),
    Open(Lock),
}

impl Change {
    pub fn is_secret(&self, visible: LockSet) -> bool {
        match self {
            Self::Set(input, _) => input.is_secret,
            Self::Open(lock) => !visible.contains(*lock),
        }
    }
}

/// Changes for the tests in `log`, each with the turn that it aims at, if that `is_wanted`.
pub fn changes(
    attacker: Attacker,
    side: Side,
    log: &[Logged],
    inputs: &Inputs,
    mut is_wanted: impl FnMut(Turn) -> bool,
) -> Vec<(Turn, Change)> {
    let mut origins = Origins { inputs: &inputs.numbers[side], computed: FxHashMap::default() };
    let mut changes = Vec::new();
    for logged in log {
        let turn = Turn { outcome: !logged.outcome, ..Turn::of(attacker, side, logged) };
        let found: Vec<Change> = match &logged.operation {
            Operation::When(lock) => Vec::from_iter(turn.outcome.then_some(Change::Open(*lock))),
            Operation::Case(address) => {
                let flip = |input: &Input| Change::Set(*input, u8::from(!turn.outcome).into());
                Vec::from_iter(inputs.booleans.get(address).map(flip))
            }
            Operation::Arithmetic(operator, operands, result) => {
                let [first, second] = targets(*operator, operands, turn.outcome);
                // Changing both sides of `h == g` would only swap them.
                let is_enough = first.is_some() && origins.inputs.contains_key(&operands[0]);
                let targets = operands.iter().zip([first, second.filter(|_| !is_enough)]);
                let found = targets.flat_map(|(n, target)| origins.solve(n, target, MOST_INVERTED));
                let found = found.collect();
                origins.computed.extend(result.iter().map(|n| (n, (*operator, operands))));
                found
            }
        };
        if !found.is_empty() && is_wanted(turn) {
            changes.extend(found.into_iter().map(|change| (turn, change)));
        }
    }
    changes
}

/// For each operand, the nearest value that gives `outcome` while the other stays as it is.
fn targets(operator: Operator, [a, b]: &[BigUint; 2], outcome: bool) -> [Option<BigUint>; 2] {
    let below = |n: &BigUint| n.checked_sub(&1u8.into());
    match (operator, outcome) {
        (Operator::Add | Operator::Multiply, _) => [None, None],
        (Operator::Less, true) => [below(b), Some(a + 1u8)],
        (Operator::Greater | Operator::Subtract, true) => [Some(b + 1u8), below(a)],
        (Operator::Equal, false) => [Some(b + 1u8), None],
        _ => [Some(b.clone()), Some(a.clone())],
    }
}

/// Where the numbers of a run may have come from.
struct Origins<'a> {
    inputs: &'a FxHashMap<BigUint, Input>,
    /// The latest operation to give each number.
    computed: FxHashMap<&'a BigUint, (Operator, &'a [BigUint; 2])>,
}

impl Origins<'_> {
    /// Changes that may make the number that was `n` become `target`. An input and a result can be
    /// equal by chance, so both are followed.
    fn solve(&self, n: &BigUint, target: Option<BigUint>, depth: usize) -> Vec<Change> {
        let Some(target) = target else { return Vec::new() };
        let mut changes = Vec::new();
        if let Some((operator, [a, b])) = self.computed.get(n).filter(|_| depth > 0) {
            let divided = |by: &BigUint| (by.bits() > 0).then(|| target.div_ceil(by));
            let targets = match operator {
                Operator::Add => [target.checked_sub(b), target.checked_sub(a)],
                Operator::Subtract => [Some(&target + b), a.checked_sub(&target)],
                _ => [divided(b), divided(a)],
            };
            let operands = [a, b].into_iter().zip(targets);
            let mut ways = operands.map(|(operand, target)| self.solve(operand, target, depth - 1));
            changes = ways.find(|changes| !changes.is_empty()).unwrap_or_default();
        }
        changes.extend(self.inputs.get(n).map(|input| Change::Set(*input, target)));
        changes
    }
}
