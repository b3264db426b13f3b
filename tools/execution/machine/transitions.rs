//! The transitions. Each call of `step` is an axiom of Figure 2; the rest only find the redex.

use super::code::{Code, NodeId, Op};
use super::registers::{Control, Frame, HeapCell, Machine};
use super::value::{Value, ValueKind, bytes_held};
use super::{Effect, Halt, StepLabel, number};
use crate::execution::equations::Calculation;
use whr_semantics::Observation;
use whr_spec::{Location, Lock, LockSet, Operator};

/// What to do next. As one enum, and not an `Option<Control>`, it is passed in CPU registers.
enum NextTransition {
    Evaluate(NodeId),
    Return(Value),
    /// The machine's `control` and `pause` are set.
    Pause,
}

/// Takes a step, or else puts the frame and the value back and pauses.
macro_rules! step {
    ($machine:ident, $frame:expr, $value:expr) => {
        if let Err(halt) = $machine.step() {
            return $machine.halt(halt, $frame, $value);
        }
    };
}

impl Machine {
    pub(super) fn run_to_label(&mut self) -> Result<StepLabel, Halt> {
        let code = &*self.code.clone();
        let mut next = match std::mem::replace(&mut self.control, Control::Evaluate(0)) {
            Control::Evaluate(id) => NextTransition::Evaluate(id),
            Control::Return(value) => NextTransition::Return(value),
        };
        loop {
            next = match next {
                NextTransition::Evaluate(id) => self.evaluate(code, id),
                NextTransition::Return(value) => self.resume(code, value),
                NextTransition::Pause => {
                    return std::mem::replace(&mut self.pause, Err(Halt::Value));
                }
            };
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, code: &Code, id: NodeId) -> NextTransition {
        self.meter.charge(1);
        let node = code.instruction(id);
        let position = match node.op {
            Op::Constant(_) | Op::Var(_) => {
                return NextTransition::Return(self.atom(code, id).unwrap_or_default());
            }
            Op::Lambda(function) => return NextTransition::Return(self.closure(code, function)),
            Op::Scope { lock, opens, entered } => {
                return self.enter(id, node.children[0], lock, opens, entered);
            }
            Op::Let(_) | Op::Divide(_) => 1,
            Op::When(lock) => {
                if self.logger.is_some() {
                    self.note_when(id, lock);
                }
                u32::from(!self.locks.contains(lock))
            }
            _ => 0,
        };
        let child = node.children[position as usize];
        if let Some(value) = self.atom(code, child) {
            return self.after_one(code, id, position, value);
        }
        self.frames.push(Frame::Inside(id, position));
        NextTransition::Evaluate(child)
    }

    #[inline(always)]
    fn resume(&mut self, code: &Code, value: Value) -> NextTransition {
        match self.frames.pop() {
            Some(Frame::Inside(id, position)) => self.after_one(code, id, position, value),
            Some(Frame::Second(id, first)) => self.after_two(code, id, first, value),
            Some(Frame::Scope(id, outside)) => self.leave(code, id, outside, value),
            Some(Frame::Caller(base, closure)) => {
                self.keep_slots(self.call.base as usize);
                (self.call.base, self.call.closure) = (base, closure);
                NextTransition::Return(value)
            }
            None => self.pause(Err(Halt::Value), Control::Return(value)),
        }
    }

    /// The first subterm to be evaluated has given `value`.
    #[inline(always)]
    fn after_one(
        &mut self,
        code: &Code,
        id: NodeId,
        position: u32,
        value: Value,
    ) -> NextTransition {
        let (node, frame) = (code.instruction(id), || Frame::Inside(id, position));
        let result = match (node.op, &value) {
            (Op::App, Value::Block(block)) if matches!(block.kind, ValueKind::Closure(_)) => {
                return self.second(code, id, value);
            }
            (Op::Assign, Value::Loc(_)) | (Op::Pair | Op::Arithmetic(_), _) => {
                return self.second(code, id, value);
            }
            (Op::Inl, _) => Value::around(ValueKind::Inl, value),
            (Op::Inr, _) => Value::around(ValueKind::Inr, value),
            // EAppBeta
            (Op::Let(slot), _) => {
                step!(self, frame(), value);
                if let Some(slot) = slot {
                    self.bind(slot, value);
                }
                return NextTransition::Evaluate(code.instruction(node.children[0]).children[0]);
            }
            // ECasel, ECaser
            (Op::Case(slot), Value::Block(sum))
                if matches!(sum.kind, ValueKind::Inl | ValueKind::Inr) =>
            {
                step!(self, frame(), value);
                if self.logger.is_some() {
                    self.note_case(id, &value);
                }
                self.bind(slot, sum.parts()[0].clone());
                let arm = if matches!(sum.kind, ValueKind::Inl) { 1 } else { 2 };
                return NextTransition::Evaluate(node.children[arm]);
            }
            // EFstBeta, ESndBeta
            (Op::Fst | Op::Snd, Value::Block(pair)) if matches!(pair.kind, ValueKind::Pair) => {
                step!(self, frame(), value);
                pair.parts()[usize::from(matches!(node.op, Op::Snd))].clone()
            }
            // EWhenOpenBeta, EWhenClosedBeta
            (Op::When(_), _) => {
                step!(self, frame(), value);
                value
            }
            // EDerefBeta
            (Op::Deref, Value::Loc(l)) if let Some(cell) = self.heap_cell(*l) => {
                let contents = cell.value.clone();
                step!(self, frame(), value);
                contents
            }
            // ENewBeta
            (Op::New(ty), _) => {
                step!(self, frame(), value);
                let l = Location::new(self.heap.len() as u32);
                self.heap.push(Some(HeapCell { value, ty }));
                return self.observe(Effect::Write(l), Control::Return(Value::loc(l)));
            }
            (Op::Divide(calculation), _) => return self.divide(id, calculation, value),
            _ => return self.halt(Halt::Stuck, frame(), value),
        };
        NextTransition::Return(result)
    }

    /// EAppr, Eassignr, EPairr or EArithmeticr.
    #[inline(always)]
    fn second(&mut self, code: &Code, id: NodeId, first: Value) -> NextTransition {
        let child = code.instruction(id).children[1];
        if let Some(second) = self.atom(code, child) {
            return self.after_two(code, id, first, second);
        }
        self.frames.push(Frame::Second(id, first));
        NextTransition::Evaluate(child)
    }

    #[inline(always)]
    fn after_two(
        &mut self,
        code: &Code,
        id: NodeId,
        first: Value,
        second: Value,
    ) -> NextTransition {
        match (code.instruction(id).op, first) {
            // EAppBeta
            (Op::App, Value::Block(closure)) => {
                step!(self, Frame::Second(id, Value::Block(closure)), second);
                let body = code.function(&closure).lambda + 1;
                let caller = std::mem::replace(&mut self.call.closure, closure);
                // A tail call pushes no frame. In Figure 2 too, such a call leaves no trace in the term.
                if !matches!(self.frames.last(), None | Some(Frame::Caller(..))) {
                    self.frames.push(Frame::Caller(self.call.base, caller));
                    self.call.base = self.slots.len() as u32;
                }
                self.bind(0, second);
                NextTransition::Evaluate(body)
            }
            // Eassign
            (Op::Assign, Value::Loc(l)) if self.heap_cell(l).is_some() => {
                step!(self, Frame::Second(id, Value::Loc(l)), second);
                if let Some(cell) = &mut self.heap[l as usize] {
                    cell.value = second;
                }
                self.observe(Effect::Write(Location::new(l as u32)), Control::Return(Value::Unit))
            }
            (Op::Pair, first) => NextTransition::Return(Value::pair(first, second)),
            // EArithmeticBeta
            (Op::Arithmetic(operator), first) => match self.calculate(operator, &first, &second) {
                Ok(result) if self.logger.is_none() => NextTransition::Return(result),
                Ok(result) => NextTransition::Return(self.note_arithmetic(
                    id,
                    operator,
                    [&first, &second],
                    result,
                )),
                Err(halt) => self.halt(halt, Frame::Second(id, first), second),
            },
            (_, first) => self.halt(Halt::Stuck, Frame::Second(id, first), second),
        }
    }

    #[inline]
    fn calculate(&mut self, operator: Operator, a: &Value, b: &Value) -> Result<Value, Halt> {
        if let (Value::Small(n), Value::Small(m)) = (a, b)
            && let Some(result) = number::in_a_word(operator, *n, *m)
        {
            return self.step().map(|()| result);
        }
        self.calculate_slowly(operator, a, b)
    }

    #[inline(never)]
    fn calculate_slowly(
        &mut self,
        operator: Operator,
        a: &Value,
        b: &Value,
    ) -> Result<Value, Halt> {
        if let (Value::Small(n), Value::Small(m)) = (number::untraced(a), number::untraced(b))
            && let Some(result) = number::in_a_word(operator, *n, *m)
        {
            return self.step().map(|()| result);
        }
        let result = number::at_any_size(operator, a, b).ok_or(Halt::Stuck)?;
        self.may_step()?;
        self.meter.charge_for(operator, &result)?;
        self.meter.count_step();
        Ok(number::value(&result))
    }

    #[inline(never)]
    fn divide(&mut self, id: NodeId, calculation: Calculation, pair: Value) -> NextTransition {
        if let Value::Block(block) = &pair
            && let (ValueKind::Pair, [a, b]) = (&block.kind, block.parts())
            && let Some(result) = number::divided(calculation, a, b)
        {
            step!(self, Frame::Inside(id, 1), pair);
            return NextTransition::Return(self.note_calculation(id, calculation, [a, b], result));
        }
        self.halt(Halt::Stuck, Frame::Inside(id, 1), pair)
    }

    /// Eopen or Eclose unless the scope is entered already; then Eopened or Eclosed.
    #[inline(always)]
    fn enter(
        &mut self,
        id: NodeId,
        body: NodeId,
        lock: Lock,
        opens: bool,
        entered: bool,
    ) -> NextTransition {
        let mut next = NextTransition::Evaluate(body);
        if !entered {
            if let Err(halt) = self.step() {
                return self.pause(Err(halt), Control::Evaluate(id));
            }
            let seen = if opens { Observation::Open(lock) } else { Observation::Close(lock) };
            next = self.observe(Effect::Other(seen), Control::Evaluate(body));
        }
        self.frames.push(Frame::Scope(id, self.locks));
        self.locks = if opens { self.locks.with(lock) } else { self.locks.without(lock) };
        next
    }

    /// EopenedBeta or EclosedBeta.
    #[inline(always)]
    fn leave(&mut self, code: &Code, id: NodeId, outside: LockSet, value: Value) -> NextTransition {
        let Op::Scope { lock, opens, .. } = code.instruction(id).op else {
            return self.halt(Halt::Stuck, Frame::Scope(id, outside), value);
        };
        step!(self, Frame::Scope(id, outside), value);
        self.locks = outside;
        let seen = if opens { Observation::Unopen(lock) } else { Observation::Unclose(lock) };
        self.observe(Effect::Other(seen), Control::Return(value))
    }

    #[inline(always)]
    fn step(&mut self) -> Result<(), Halt> {
        self.may_step().map(|()| self.meter.count_step())
    }

    #[inline(always)]
    fn may_step(&mut self) -> Result<(), Halt> {
        if self.meter.is_due() { self.meter.look(self.bytes()) } else { Ok(()) }
    }

    #[cold]
    fn bytes(&self) -> usize {
        let stacks = size_of_val(&*self.frames) + size_of_val(&*self.slots);
        bytes_held() + stacks + size_of_val(&*self.heap)
    }

    #[inline(always)]
    fn observe(&mut self, effect: Effect, then: Control) -> NextTransition {
        self.pause(Ok(StepLabel { effect, active: self.locks }), then)
    }

    #[inline(always)]
    fn halt(&mut self, halt: Halt, frame: Frame, value: Value) -> NextTransition {
        std::hint::cold_path();
        self.frames.push(frame);
        self.pause(Err(halt), Control::Return(value))
    }

    #[inline(always)]
    fn pause(&mut self, why: Result<StepLabel, Halt>, then: Control) -> NextTransition {
        (self.pause, self.control) = (why, then);
        NextTransition::Pause
    }
}
