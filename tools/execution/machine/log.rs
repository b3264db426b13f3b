//! A log of how a run depends on its inputs, from which a search can work out other inputs.
//!
//! An input number is *traced*: it carries a formula beside its value, and so does what is calculated
//! from it. Other numbers cost the machine nothing extra.

use super::code::NodeId;
use super::number::{self, untraced};
use super::registers::{Control, Machine};
use super::value::{Block, Value, ValueKind};
use super::{Effect, Halt, StepLabel};
use crate::execution::equations::{Calculation, Demand, Formula, FormulaId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use whr_relations::Attacker;
use whr_spec::{Lock, Operator};

/// A loop would fill the log. So each place is noted only so often with each outcome, and after that
/// its results are no longer traced.
const MOST_TESTS: u8 = 64;
const MOST_CALCULATIONS: u8 = 200;
/// How much of a value is searched for traced parts.
const MOST_PARTS_SHOWN: usize = 64;
const WORK_OF_A_NOTE: usize = 20;

#[derive(Default)]
pub struct Log {
    /// The first are the inputs.
    pub formulas: Vec<Formula>,
    pub entries: Vec<Logged>,
    /// How near each comparison came to two equal numbers, whether they were traced or not.
    pub nearest: FxHashMap<NodeId, (u64, Ordering)>,
}

/// One thing that a run did.
pub struct Logged {
    /// A test's place in the program, which is the same in all runs of one
    /// [`Reusable`](super::Reusable). What is no test has the place and the outcome of the last.
    pub place: NodeId,
    pub outcome: bool,
    /// How often the test has failed and held before. For what is no test, the first counts the entries
    /// since the last.
    pub earlier: [u8; 2],
    pub subject: LogSubject,
}

#[derive(Clone, Copy)]
pub enum LogSubject {
    /// As it came out. A boolean input is a number, 0 for `true`.
    Test(Demand),
    When(Lock),
    /// A part of a value that the attacker sees written or returned.
    Shown(FormulaId),
    /// The same under a lock that it lacks. A release with no traced part has one entry, with none.
    Released(Option<FormulaId>),
}

pub(super) struct Logger {
    log: Log,
    attacker: Attacker,
    repeats: Vec<[u8; 2]>,
    last_test: (NodeId, bool),
    shown_since: u8,
}

impl Machine {
    /// For a run that has been given this many traced `inputs`.
    pub fn keep_log(&mut self, attacker: Attacker, inputs: usize) {
        let log = Log { formulas: (0..inputs).map(Formula::Unknown).collect(), ..Log::default() };
        let repeats = vec![[0; 2]; self.code.instructions.len()];
        let (last_test, shown_since) = ((NodeId::MAX, false), 0);
        self.logger = Some(Box::new(Logger { log, attacker, repeats, last_test, shown_since }));
    }

    pub fn take_log(&mut self) -> Log {
        self.logger.take().map(|logger| logger.log).unwrap_or_default()
    }

    /// `result`, traced if an operand is.
    #[cold]
    pub(super) fn note_calculation(
        &mut self,
        place: NodeId,
        calculation: Calculation,
        operands: [&Value; 2],
        result: Value,
    ) -> Value {
        let Some(logger) = self.logger.as_mut().filter(|_| operands.into_iter().any(is_traced))
        else {
            return result;
        };
        if logger.count(place, true, MOST_CALCULATIONS).is_none() {
            return result;
        }
        self.meter.charge(WORK_OF_A_NOTE);
        let operands = operands.map(|operand| logger.formula_of(operand));
        Value::around(ValueKind::Traced(logger.add(Formula::Of(calculation, operands))), result)
    }

    /// The same for an operator, which may be a comparison.
    #[cold]
    pub(super) fn note_arithmetic(
        &mut self,
        place: NodeId,
        operator: Operator,
        operands: [&Value; 2],
        result: Value,
    ) -> Value {
        let mut calculated = |it, result| self.note_calculation(place, it, operands, result);
        let order = match operator {
            Operator::Add => return calculated(Calculation::Sum, result),
            Operator::Subtract => return calculated(Calculation::Difference, result),
            Operator::Multiply => return calculated(Calculation::Product, result),
            Operator::Less => Ordering::Less,
            Operator::Greater => Ordering::Greater,
            _ => Ordering::Equal,
        };
        let Some(logger) = &mut self.logger else { return result };
        if let [Value::Small(n), Value::Small(m)] = operands.map(untraced) {
            let gap = (n.abs_diff(*m), n.cmp(m));
            let nearest = logger.log.nearest.entry(place).or_insert(gap);
            *nearest = gap.min(*nearest);
        }
        if operands.into_iter().any(is_traced) {
            logger.test(place, is_left(&result), |logger, holds| {
                let operands = operands.map(|operand| logger.formula_of(operand));
                LogSubject::Test(Demand { operands, order, holds })
            });
        }
        result
    }

    #[cold]
    pub(super) fn note_case(&mut self, place: NodeId, sum: &Value) {
        if let (Some(logger), Some(input)) = (&mut self.logger, traced_boolean(sum)) {
            logger.test(place, is_left(sum), |logger, holds| {
                let zero = logger.add(Formula::Number(BigUint::ZERO));
                LogSubject::Test(Demand { holds, ..Demand::equal([input, zero]) })
            });
        }
    }

    #[cold]
    pub(super) fn note_when(&mut self, place: NodeId, lock: Lock) {
        if let Some(logger) = &mut self.logger {
            logger.test(place, self.locks.contains(lock), |_, _| LogSubject::When(lock));
        }
    }

    /// What the attacker sees where the run has paused, if that is at a write or at its result.
    #[cold]
    pub(super) fn note_pause(&mut self, pause: &Result<StepLabel, Halt>) {
        let Some(mut logger) = self.logger.take() else { return };
        match (pause, &self.control) {
            (Ok(StepLabel { effect: Effect::Write(l), active }), _) => {
                let is_seen = |ty: u32| logger.attacker.sees(self.code.types[ty as usize].policy());
                if let Some(cell) = self.heap_cell(l.index().into()).filter(|it| is_seen(it.ty)) {
                    logger.show(&cell.value, !logger.attacker.holds(*active));
                }
            }
            (Err(Halt::Value), Control::Return(result)) => logger.show(result, false),
            _ => {}
        }
        self.logger = Some(logger);
    }
}

impl Logger {
    fn add(&mut self, formula: Formula) -> FormulaId {
        self.log.formulas.push(formula);
        self.log.formulas.len() - 1
    }

    fn formula_of(&mut self, value: &Value) -> FormulaId {
        let plain = || Formula::Number(number::magnitude(value).unwrap_or_default());
        traced_number(value).unwrap_or_else(|| self.add(plain()))
    }

    /// The counts before this one. `None` if it is one too many.
    fn count(&mut self, place: NodeId, outcome: bool, most: u8) -> Option<[u8; 2]> {
        let earlier = self.repeats[place as usize];
        let repeats = &mut self.repeats[place as usize][usize::from(outcome)];
        *repeats = most.min(*repeats + 1);
        (earlier[usize::from(outcome)] < most).then_some(earlier)
    }

    fn test(
        &mut self,
        place: NodeId,
        outcome: bool,
        subject: impl FnOnce(&mut Self, bool) -> LogSubject,
    ) {
        if let Some(earlier) = self.count(place, outcome, MOST_TESTS) {
            let subject = subject(self, outcome);
            self.log.entries.push(Logged { place, outcome, earlier, subject });
            (self.last_test, self.shown_since) = ((place, outcome), 0);
        }
    }

    fn show(&mut self, value: &Value, is_a_release: bool) {
        let (mut pending, mut parts) = (vec![value], Vec::new());
        for _ in 0..MOST_PARTS_SHOWN {
            let Some(value) = pending.pop() else { break };
            match (traced_number(value).or(traced_boolean(value)), value) {
                (Some(formula), _) => parts.push(formula),
                (None, Value::Block(block)) => pending.extend(block.parts().iter().rev()),
                _ => {}
            }
        }
        let subject =
            |it| if is_a_release { LogSubject::Released(Some(it)) } else { LogSubject::Shown(it) };
        let bare = (is_a_release && parts.is_empty()).then_some(LogSubject::Released(None));
        for subject in parts.into_iter().map(subject).chain(bare) {
            // Each place may have a write of its own, and a loop does not add to those for ever.
            if self.log.entries.len() < self.repeats.len() * usize::from(MOST_TESTS) {
                let ((place, outcome), earlier) = (self.last_test, [self.shown_since, 0]);
                self.log.entries.push(Logged { place, outcome, earlier, subject });
                self.shown_since = self.shown_since.saturating_add(1);
            }
        }
    }
}

fn is_left(sum: &Value) -> bool {
    matches!(sum, Value::Block(block) if matches!(block.kind, ValueKind::Inl))
}

fn is_traced(value: &Value) -> bool {
    traced_number(value).is_some()
}

fn traced_number(value: &Value) -> Option<FormulaId> {
    match value {
        Value::Block(block) if let ValueKind::Traced(formula) = block.kind => Some(formula),
        _ => None,
    }
}

/// A sum uses one of its block's two parts, so an input has its number in the other.
fn traced_boolean(value: &Value) -> Option<FormulaId> {
    let Value::Block(block) = value else { return None };
    match (&block.kind, block.parts()) {
        (ValueKind::Inl | ValueKind::Inr, [_, Value::Small(input)]) => Some(*input as usize),
        _ => None,
    }
}

/// A number or a boolean as the input with this number.
pub(super) fn traced(value: Value, input: usize) -> Value {
    let tag = match &value {
        Value::Block(block) if matches!(block.kind, ValueKind::Inl) => ValueKind::Inl,
        Value::Block(block) if matches!(block.kind, ValueKind::Inr) => ValueKind::Inr,
        _ => return Value::around(ValueKind::Traced(input), value),
    };
    Value::Block(Block::of_two(tag, Value::Unit, Value::Small(input as u64)))
}
