//! What the machine holds between transitions, and how it finds and binds a variable.

use super::code::{Code, NodeId, Op, Storage};
use super::compile::Compiler;
use super::log::Logger;
use super::value::{Block, Value, ValueKind};
use super::{Fuel, Halt, Meter, StepLabel};
use std::rc::Rc;
use whr_semantics::Run;
use whr_spec::LockSet;

#[derive(Clone)]
pub(super) enum Control {
    Evaluate(NodeId),
    Return(Value),
}

/// A congruence rule above the redex, or the end of a call.
pub(super) enum Frame {
    /// The subterm at this position is being evaluated, and no other has been.
    Inside(NodeId, u32),
    /// The first subterm gave this value, and the second is being evaluated.
    Second(NodeId, Value),
    /// An `opened` or a `closed`, with the lock set outside it.
    Scope(NodeId, LockSet),
    /// The base and the closure of the [`Activation`] to go back to.
    Caller(u32, Rc<Block>),
}

/// Where a function's body finds its variables.
pub(super) struct Activation {
    pub closure: Rc<Block>,
    /// Its slot 0 in [`Machine::slots`].
    pub base: u32,
}

pub(super) struct HeapCell {
    pub value: Value,
    /// In [`Code::types`].
    pub ty: u32,
}

pub struct Machine {
    pub(super) code: Rc<Code>,
    pub(super) control: Control,
    pub(super) frames: Vec<Frame>,
    pub(super) call: Activation,
    pub(super) slots: Vec<Value>,
    pub(super) heap: Vec<Option<HeapCell>>,
    pub(super) meter: Meter,
    /// The lock set at the control.
    pub(super) locks: LockSet,
    /// Why the transitions have paused.
    pub(super) pause: Result<StepLabel, Halt>,
    pub(super) logger: Option<Box<Logger>>,
}

impl Machine {
    /// `None` for a printed reading, an unknown construct or a free variable.
    pub fn new(run: &Run, fuel: Fuel) -> Option<Self> {
        run.reading.is_corrected().then_some(())?;
        let mut compiler = Compiler::new();
        compiler.term(&run.term)?;
        let heap = compiler.heap(&run.state)?;
        Some(Self::at_the_start(compiler.code.into(), heap, run.locks, fuel))
    }

    /// The term is the first in `code`.
    pub(super) fn at_the_start(
        code: Rc<Code>,
        heap: Vec<Option<HeapCell>>,
        locks: LockSet,
        fuel: Fuel,
    ) -> Self {
        Self {
            code,
            control: Control::Evaluate(0),
            frames: Vec::new(),
            call: Activation {
                closure: Block::of_many(ValueKind::Closure(0), Box::new([])),
                base: 0,
            },
            slots: Vec::new(),
            heap,
            meter: Meter::new(fuel),
            locks,
            pause: Err(Halt::Value),
            logger: None,
        }
    }

    /// The value of a constant or a variable, which needs no frame.
    #[inline(always)]
    pub(super) fn atom(&self, code: &Code, id: NodeId) -> Option<Value> {
        match code.instruction(id).op {
            Op::Constant(index) => Some(code.constants[index as usize].clone()),
            Op::Var(place) => Some(self.look_up(code, place).clone()),
            _ => None,
        }
    }

    #[inline(always)]
    fn look_up(&self, code: &Code, place: Storage) -> &Value {
        match place {
            Storage::Slot(slot) => &self.slots[(self.call.base + slot) as usize],
            Storage::Captured(index) => &self.call.closure.parts()[index as usize],
            Storage::Linked { level, index } => {
                &code.enclosing(&self.call.closure, level).parts()[index as usize]
            }
        }
    }

    /// Puts `value` in `slot`, and drops the later slots: they belong to scopes that have ended.
    #[inline(always)]
    pub(super) fn bind(&mut self, slot: u32, value: Value) {
        self.keep_slots((self.call.base + slot) as usize);
        self.slots.push(value);
    }

    /// The same as `truncate`, but quicker when only a slot or two go, as is usual.
    #[inline(always)]
    pub(super) fn keep_slots(&mut self, count: usize) {
        while self.slots.len() > count {
            self.slots.pop();
        }
    }

    pub(super) fn closure(&mut self, code: &Code, function: u32) -> Value {
        let made = &code.functions[function as usize];
        self.meter.charge(made.captures.len());
        let (kind, get) =
            (ValueKind::Closure(function), |place: &_| self.look_up(code, *place).clone());
        Value::Block(match &made.captures[..] {
            all if made.is_linked => {
                let links = code.links_inside(&self.call.closure);
                Block::of_many(kind, all.iter().map(get).chain(links).collect())
            }
            [only] => Block::of_two(kind, get(only), Value::Unit),
            [first, second] => Block::of_two(kind, get(first), get(second)),
            all => Block::of_many(kind, all.iter().map(get).collect()),
        })
    }

    #[inline]
    pub(super) fn heap_cell(&self, index: u64) -> Option<&HeapCell> {
        self.heap.get(index as usize)?.as_ref()
    }
}
