//! The transitions. Each call of `step` is an axiom of Figure 2; the rest only find the redex.

use super::code::{Code, NodeId, Op};
use super::registers::{Call, Control, Frame, HeapCell, Machine};
use super::value::{Parts, Value, bytes_held};
use super::{Effect, Event, Halt, number};
use whr_semantics::Observation;
use whr_spec::{Location, Lock, LockSet, Operator};

/// What to do next. `None` is a pause, with `control` and `pause` set.
type Next = Option<Control>;

/// Takes a step, or else puts the frame and the value back and pauses.
macro_rules! step {
    ($machine:ident, $frame:expr, $value:expr) => {
        if let Err(halt) = $machine.step() {
            return $machine.halt(halt, $frame, $value);
        }
    };
}

impl Machine {
    pub(super) fn run_to_event(&mut self) -> Result<Event, Halt> {
        let code = &*self.code.clone();
        let mut next = Some(std::mem::replace(&mut self.control, Control::Evaluate(0)));
        loop {
            next = match next {
                Some(Control::Evaluate(id)) => self.evaluate(code, id),
                Some(Control::Return(value)) => self.resume(code, value),
                None => return std::mem::replace(&mut self.pause, Err(Halt::Value)),
            };
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, code: &Code, id: NodeId) -> Next {
        self.meter.charge(1);
        let node = code.node(id);
        let position = match node.op {
            Op::Constant(_) | Op::Var(_) => return self.atom(code, id).map(Control::Return),
            Op::Lambda(function) => return Some(Control::Return(self.closure(code, function))),
            Op::Scope { lock, opens, entered } => {
                return self.enter(id, node.children[0], lock, opens, entered);
            }
            Op::Let(_) => 1,
            Op::When(lock) => u8::from(!self.locks.contains(lock)),
            _ => 0,
        };
        let child = node.children[usize::from(position)];
        if let Some(value) = self.atom(code, child) {
            return self.after_one(code, id, position, value);
        }
        self.frames.push(Frame::Inside(id, position));
        Some(Control::Evaluate(child))
    }

    #[inline(always)]
    fn resume(&mut self, code: &Code, value: Value) -> Next {
        match self.frames.pop() {
            Some(Frame::Inside(id, position)) => self.after_one(code, id, position, value),
            Some(Frame::Second(id, first)) => self.after_two(code, id, first, value),
            Some(Frame::Scope(id, outside)) => self.leave(code, id, outside, value),
            Some(Frame::Caller(caller)) => {
                self.slots.truncate(self.call.base as usize);
                self.call = caller;
                Some(Control::Return(value))
            }
            None => self.pause(Err(Halt::Value), Control::Return(value)),
        }
    }

    /// The first subterm to be evaluated has given `value`.
    #[inline(always)]
    fn after_one(&mut self, code: &Code, id: NodeId, position: u8, value: Value) -> Next {
        let (node, frame) = (code.node(id), || Frame::Inside(id, position));
        let result = match (node.op, &value) {
            (Op::App, Value::Closure(_))
            | (Op::Assign, Value::Loc(_))
            | (Op::Pair | Op::Arithmetic(_), _) => {
                if let Some(second) = self.atom(code, node.children[1]) {
                    return self.after_two(code, id, value, second);
                }
                self.frames.push(Frame::Second(id, value));
                return Some(Control::Evaluate(node.children[1]));
            }
            (Op::Inl, _) => Value::Inl(Parts::new([value])),
            (Op::Inr, _) => Value::Inr(Parts::new([value])),
            // EAppBeta
            (Op::Let(slot), _) => {
                step!(self, frame(), value);
                if let Some(slot) = slot {
                    self.bind(slot, value);
                }
                return Some(Control::Evaluate(code.node(node.children[0]).children[0]));
            }
            // ECasel, ECaser
            (Op::Case(slot), Value::Inl(parts) | Value::Inr(parts)) => {
                step!(self, frame(), value);
                self.bind(slot, parts[0].clone());
                let arm = if matches!(value, Value::Inl(_)) { 1 } else { 2 };
                return Some(Control::Evaluate(node.children[arm]));
            }
            // EFstBeta, ESndBeta
            (Op::Fst | Op::Snd, Value::Pair(parts)) => {
                step!(self, frame(), value);
                parts[usize::from(matches!(node.op, Op::Snd))].clone()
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
                return self.observe(Effect::Write(l), Control::Return(Value::Loc(l)));
            }
            _ => return self.halt(Halt::Stuck, frame(), value),
        };
        Some(Control::Return(result))
    }

    #[inline(always)]
    fn after_two(&mut self, code: &Code, id: NodeId, first: Value, second: Value) -> Next {
        match (code.node(id).op, first) {
            // EAppBeta
            (Op::App, Value::Closure(closure)) => {
                step!(self, Frame::Second(id, Value::Closure(closure)), second);
                let body = code.node(code.function(&closure).lambda).children[0];
                if let None | Some(Frame::Caller(_)) = self.frames.last() {
                    // Nothing is left of the caller's body, as nothing is in the figure's term.
                    self.call.closure = closure;
                } else {
                    let callee = Call { closure, base: self.slots.len() as u32 };
                    self.frames.push(Frame::Caller(std::mem::replace(&mut self.call, callee)));
                }
                self.bind(0, second);
                Some(Control::Evaluate(body))
            }
            // Eassign
            (Op::Assign, Value::Loc(l)) if self.heap_cell(l).is_some() => {
                step!(self, Frame::Second(id, Value::Loc(l)), second);
                if let Some(cell) = &mut self.heap[l.index() as usize] {
                    cell.value = second;
                }
                self.observe(Effect::Write(l), Control::Return(Value::Unit))
            }
            (Op::Pair, first) => Some(Control::Return(Value::Pair(Parts::new([first, second])))),
            // EArithmeticBeta
            (Op::Arithmetic(operator), first) => match self.calculate(operator, &first, &second) {
                Ok(result) => Some(Control::Return(result)),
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
        let result = number::at_any_size(operator, a, b).ok_or(Halt::Stuck)?;
        self.may_step()?;
        number::check_digits(&result)?;
        self.meter.count_step();
        self.meter.charge(number::work(operator, &result));
        Ok(number::value(&result))
    }

    /// Eopen or Eclose unless the scope is entered already; then Eopened or Eclosed.
    fn enter(&mut self, id: NodeId, body: NodeId, lock: Lock, opens: bool, entered: bool) -> Next {
        let mut next = Some(Control::Evaluate(body));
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
    fn leave(&mut self, code: &Code, id: NodeId, outside: LockSet, value: Value) -> Next {
        let Op::Scope { lock, opens, .. } = code.node(id).op else {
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

    #[inline]
    fn observe(&mut self, effect: Effect, then: Control) -> Next {
        self.pause(Ok(Event { effect, active: self.locks }), then)
    }

    #[cold]
    fn halt(&mut self, halt: Halt, frame: Frame, value: Value) -> Next {
        self.frames.push(frame);
        self.pause(Err(halt), Control::Return(value))
    }

    #[inline]
    fn pause(&mut self, why: Result<Event, Halt>, then: Control) -> Next {
        (self.pause, self.control) = (why, then);
        None
    }
}
