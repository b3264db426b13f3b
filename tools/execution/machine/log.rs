//! A log of the tests and the arithmetic in a run, from which a search can work out other inputs.

use super::code::{NodeId, Op};
use super::registers::Machine;
use super::value::{Value, ValueKind};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_spec::{Expr, Lock, Operator, Term};

/// A loop would fill the log, so each place is noted only so often with each outcome.
const MOST_REPEATS: u8 = 4;

/// One thing that a run did.
pub struct Logged {
    /// The place in the program. It is the same in all runs of one [`Reusable`](super::Reusable).
    pub place: u32,
    /// Whether a comparison held, a difference was above 0, a sum was `inl`, or a lock was open.
    pub outcome: bool,
    pub operation: LoggedOperation,
    /// The `case` that this is, or that this is the test of.
    pub branching: Option<Term>,
}

pub enum LoggedOperation {
    /// With its operands, and its result unless it is a comparison.
    Arithmetic(Operator, [BigUint; 2], Option<BigUint>),
    /// On a sum that the run began with, given by its [`address`](whr_spec::Term::address).
    Case(usize),
    When(Lock),
}

pub(super) struct Log {
    repeats: Vec<[u8; 2]>,
    /// The place, the outcome, and the operands and result.
    entries: Vec<(NodeId, bool, [Value; 3])>,
}

impl Machine {
    pub fn keep_log(&mut self) {
        let repeats = vec![[0; 2]; self.code.instructions.len()];
        self.log = Some(Box::new(Log { repeats, entries: Vec::new() }));
    }

    #[cold]
    pub(super) fn note(&mut self, place: NodeId, values: [&Value; 3]) {
        let outcome = match (self.code.instruction(place).op, values[2]) {
            (Op::When(lock), _) => self.locks.contains(lock),
            (_, Value::Block(block)) => !matches!(block.kind, ValueKind::Inr),
            (_, result) => !matches!(result, Value::Small(0)),
        };
        let Some(log) = &mut self.log else { return };
        let repeats = &mut log.repeats[place as usize][usize::from(outcome)];
        if *repeats < MOST_REPEATS {
            *repeats += 1;
            log.entries.push((place, outcome, values.map(Value::clone)));
        }
    }

    /// What has happened since [`Machine::keep_log`], in order.
    pub fn take_log(&mut self) -> Vec<Logged> {
        let Some(log) = self.log.take().filter(|log| !log.entries.is_empty()) else {
            return Vec::new();
        };
        let mut sums = FxHashMap::default();
        for (instruction, origin) in self.code.instructions.iter().zip(&self.code.origins) {
            if let (Op::Constant(index), Expr::Inl(_) | Expr::Inr(_)) =
                (instruction.op, origin.term.expr())
                && let Value::Block(block) = &self.code.constants[index as usize]
            {
                sums.insert(Rc::as_ptr(block), origin.term.address());
            }
        }
        let logged = |(place, outcome, [a, b, result]): (NodeId, bool, [Value; 3])| {
            let operation = match (self.code.instruction(place).op, &result) {
                (Op::When(lock), _) => LoggedOperation::When(lock),
                (Op::Arithmetic(operator), _) => LoggedOperation::Arithmetic(
                    operator,
                    [number(&a)?, number(&b)?],
                    number(&result),
                ),
                (_, Value::Block(sum)) => LoggedOperation::Case(*sums.get(&Rc::as_ptr(sum))?),
                _ => return None,
            };
            // A `case` comes just before its test.
            let is_case = |id: &NodeId| matches!(self.code.instruction(*id).op, Op::Case(_));
            let case = [place, place.saturating_sub(1)].into_iter().find(is_case);
            let branching = case.map(|id| self.code.origins[id as usize].term.clone());
            Some(Logged { place, outcome, operation, branching })
        };
        log.entries.into_iter().filter_map(logged).collect()
    }
}

fn number(value: &Value) -> Option<BigUint> {
    match super::number::numeral(value)?.expr() {
        Expr::Nat(n) => Some(n.clone()),
        _ => None,
    }
}
