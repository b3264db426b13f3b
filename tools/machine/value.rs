//! The machine's values. They are shared and counted, and dropping one never recurses.

use std::cell::Cell;
use std::rc::Rc;
use whr_spec::{Location, Term};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Unit,
    Small(u64),
    /// A number past 64 bits.
    Big(Rc<Big>),
    Loc(Location),
    Inl(Parts),
    Inr(Parts),
    Pair(Parts),
    Closure(Closure),
}

/// A function, with the values that it captures and then its links, if it has them.
#[derive(Clone)]
pub struct Closure {
    pub function: u32,
    pub parts: Parts,
}

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// The bytes in the values that are alive on this thread.
pub fn bytes_held() -> usize {
    HELD.get()
}

pub struct Big(Term);

impl Big {
    pub fn new(number: Term) -> Rc<Self> {
        HELD.set(HELD.get() + Self::bytes(&number));
        Rc::new(Self(number))
    }

    pub fn term(&self) -> &Term {
        &self.0
    }

    fn bytes(number: &Term) -> usize {
        160 + number.size()
    }
}

impl Drop for Big {
    fn drop(&mut self) {
        HELD.set(HELD.get() - Self::bytes(&self.0));
    }
}

/// The values inside a value.
#[derive(Clone)]
pub struct Parts(Rc<[Value]>);

impl Parts {
    #[inline]
    pub fn new(values: impl Into<Rc<[Value]>>) -> Self {
        let parts = Self(values.into());
        HELD.set(HELD.get() + parts.bytes());
        parts
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    fn bytes(&self) -> usize {
        2 * size_of::<usize>() + size_of_val(&*self.0)
    }

    /// Empties these parts, and hands over those inside them that nothing else holds.
    fn hand_over(&mut self, orphans: &mut Vec<Self>) {
        for part in Rc::get_mut(&mut self.0).into_iter().flatten() {
            if let Value::Inl(parts)
            | Value::Inr(parts)
            | Value::Pair(parts)
            | Value::Closure(Closure { parts, .. }) = std::mem::take(part)
                && Rc::strong_count(&parts.0) == 1
            {
                orphans.push(parts);
            }
        }
    }

    #[inline(never)]
    fn release(&mut self) {
        HELD.set(HELD.get() - self.bytes());
        let mut orphans = Vec::new();
        self.hand_over(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.hand_over(&mut orphans);
        }
    }
}

impl std::ops::Deref for Parts {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0
    }
}

impl Drop for Parts {
    #[inline]
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 {
            self.release();
        }
    }
}
