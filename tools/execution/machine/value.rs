//! The machine's values. Each is two words, so that it travels in registers; what does not fit is a
//! shared [`Block`]. Dropping one never recurses deeply.

use std::cell::Cell;
use std::rc::Rc;
use whr_spec::{Location, Term};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Unit,
    Small(u64),
    /// A location's index, as wide as the other payloads.
    Loc(u64),
    Block(Rc<Block>),
}

pub struct Block {
    pub kind: ValueKind,
    parts: Parts,
}

pub enum ValueKind {
    Inl,
    Inr,
    Pair,
    /// Of this function. Its parts are the values that it captures, and then any links.
    Closure(u32),
    /// A number past 64 bits.
    Big(Term),
    /// The number that is its part, which this formula of the run's log gives.
    Traced(usize),
}

enum Parts {
    /// Padded with `()`.
    Few([Value; 2]),
    Many(Box<[Value]>),
}

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// The bytes in the blocks that are alive on this thread.
pub fn bytes_held() -> usize {
    HELD.get()
}

impl Value {
    pub fn loc(l: Location) -> Self {
        Self::Loc(l.index().into())
    }

    #[inline]
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Block(Block::of_two(ValueKind::Pair, first, second))
    }

    #[inline]
    pub fn around(kind: ValueKind, inner: Self) -> Self {
        Self::Block(Block::of_two(kind, inner, Self::Unit))
    }
}

impl Block {
    #[inline]
    pub fn of_two(kind: ValueKind, first: Value, second: Value) -> Rc<Self> {
        Self { kind, parts: Parts::Few([first, second]) }.counted()
    }

    pub fn of_many(kind: ValueKind, parts: Box<[Value]>) -> Rc<Self> {
        Self { kind, parts: Parts::Many(parts) }.counted()
    }

    #[inline]
    fn counted(self) -> Rc<Self> {
        HELD.set(HELD.get() + self.bytes());
        Rc::new(self)
    }

    #[inline]
    pub fn parts(&self) -> &[Value] {
        match &self.parts {
            Parts::Few(few) => few,
            Parts::Many(many) => many,
        }
    }

    /// The function that this is a closure of. For any other block it is 0, the whole program.
    #[inline]
    pub fn function(&self) -> u32 {
        if let ValueKind::Closure(function) = self.kind { function } else { 0 }
    }

    #[inline]
    fn bytes(&self) -> usize {
        let outside = match (&self.kind, &self.parts) {
            (ValueKind::Big(number), _) => 128 + number.size(),
            (_, Parts::Many(many)) => size_of_val(&**many),
            _ => 0,
        };
        2 * size_of::<usize>() + size_of::<Self>() + outside
    }

    /// Empties this block. The blocks that only it held are not dropped here, which would recurse,
    /// but handed to the caller: one as the result and any more in `others`. So freeing a long chain
    /// allocates nothing.
    #[inline]
    fn let_go(&mut self, others: &mut Vec<Rc<Self>>) -> Option<Rc<Self>> {
        let parts: &mut [Value] = match &mut self.parts {
            Parts::Few(few) => few,
            Parts::Many(many) => many,
        };
        let mut orphan = None;
        for part in parts {
            if let Value::Block(block) = std::mem::take(part)
                && Rc::strong_count(&block) == 1
            {
                others.extend(orphan.replace(block));
            }
        }
        orphan
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.bytes());
        let mut others = Vec::new();
        let mut next = self.let_go(&mut others);
        while let Some(mut orphan) = next {
            let inside = Rc::get_mut(&mut orphan).and_then(|block| block.let_go(&mut others));
            next = inside.or_else(|| others.pop());
        }
    }
}
