//! From a run's log to the changes of input that would send its tests the other way.
//!
//! These are guesses, made by matching numbers. A wrong one costs a try, and nothing else.

use super::plan::{Input, Inputs};
use crate::execution::machine::{Logged, LoggedOperation};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::CheckedSub;
use rustc_hash::FxHashMap;
use whr_relations::{Attacker, Side};
use whr_spec::{Expr, Lock, LockSet, Operator, StoreTyping, Term};

/// How many operations may lie between an input and the test of it.
const MOST_INVERTED: usize = 6;

/// One way for a test to go, in one of an attacker's two runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TestOutcome {
    attacker: Attacker,
    pub side: Side,
    place: u32,
    outcome: bool,
}

impl TestOutcome {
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

/// A change, and what it is meant to bring about.
pub struct Flip {
    pub change: Change,
    pub way: TestOutcome,
    /// The `case` that the test is made for, if it is made for one directly.
    pub branching: Option<Term>,
    /// Whether the test of a later flip lies in a branch of this one, and so needs it to stay as it is.
    pub guards_another: bool,
}

/// Whether `branching` is small, assigns to cells that the attacker does not see, and has no other
/// effect. Such a test is less likely to lead to a leak than one whose result is used.
pub fn only_writes_unseen(attacker: Attacker, store: &StoreTyping, branching: &Term) -> bool {
    let is_unseen = |target: &Term| match target.expr() {
        Expr::Loc(l) => store.get(l).is_some_and(|ty| !attacker.sees(ty.policy())),
        _ => false,
    };
    let may_be_seen = |part: &Term| match part.expr() {
        Expr::Assign(target, _) => !is_unseen(target),
        Expr::App(function, _) => !matches!(function.expr(), Expr::Lambda(..)),
        expr => matches!(expr, Expr::New(..) | Expr::Open(..) | Expr::Close(..)),
    };
    branching.size() <= 64
        && branching.descendants().any(|part| matches!(part.expr(), Expr::Assign(..)))
        && !branching.descendants().any(may_be_seen)
}

/// For each test in `log` whose other outcome `is_wanted`, the changes that may bring that about.
pub fn flips(
    attacker: Attacker,
    side: Side,
    log: &[Logged],
    inputs: &Inputs,
    mut is_wanted: impl FnMut(TestOutcome) -> bool,
) -> Vec<Flip> {
    let mut origins = Origins { inputs: &inputs.numbers[side], computed: FxHashMap::default() };
    let mut flips = Vec::new();
    for logged in log {
        let way =
            TestOutcome { outcome: !logged.outcome, ..TestOutcome::of(attacker, side, logged) };
        let found: Vec<Change> = match &logged.operation {
            LoggedOperation::When(lock) => {
                Vec::from_iter(way.outcome.then_some(Change::Open(*lock)))
            }
            LoggedOperation::Case(address) => {
                let flip = |input: &Input| Change::Set(*input, u8::from(!way.outcome).into());
                Vec::from_iter(inputs.booleans.get(address).map(flip))
            }
            LoggedOperation::Arithmetic(operator, operands, result) => {
                let [first, second] = targets(*operator, operands, way.outcome);
                // Changing both sides of `h == g` would only swap them.
                let is_enough = first.is_some() && origins.inputs.contains_key(&operands[0]);
                let targets = operands.iter().zip([first, second.filter(|_| !is_enough)]);
                let found = targets.flat_map(|(n, target)| origins.solve(n, target, MOST_INVERTED));
                let found = found.collect();
                origins.computed.extend(result.iter().map(|n| (n, (*operator, operands))));
                found
            }
        };
        if !found.is_empty() && is_wanted(way) {
            let latest = flips.last().map(|flip: &Flip| flip.way);
            for flip in flips.iter_mut().rev().take_while(|flip| Some(flip.way) == latest) {
                // Places are numbered from the outside in, so those in a term follow its own.
                let size = flip.branching.as_ref().map_or(0, Term::size) as u32;
                let inside =
                    flip.way.place + 1..flip.way.place.saturating_add(size.saturating_sub(1));
                flip.guards_another = inside.contains(&way.place);
            }
            let branching = &logged.branching;
            let flip =
                |change| Flip { change, way, branching: branching.clone(), guards_another: false };
            flips.extend(found.into_iter().map(flip));
        }
    }
    flips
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
    inputs: &'a FxHashMap<BigUint, Vec<Input>>,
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
        let equal = self.inputs.get(n).into_iter().flatten();
        changes.extend(equal.map(|input| Change::Set(*input, target.clone())));
        changes
    }
}
