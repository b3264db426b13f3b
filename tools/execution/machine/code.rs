//! A term as the machine runs it: the same tree, with each variable resolved to a place.
//!
//! A call's argument and the `let`s and `case`s of its body lie in numbered slots. A closure copies
//! the variables that it uses, so it keeps nothing else alive, and a lookup is one index. Copying
//! could take quadratic space, so past [`MOST_PASSED_ON`] variables a closure links to the one around
//! it instead, and to a farther one that makes the way out logarithmic.

use super::value::{Block, Value};
use crate::execution::equations::Calculation;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_spec::{Lock, Operator, Term, Type};

pub const MOST_PASSED_ON: usize = 16;

/// A node's position in [`Code::instructions`]. Each node comes before those inside it.
pub type NodeId = u32;

/// A bound variable is identified by its scope: in `fun x -> e`, `x` is the node of `e`.
pub type Binder = NodeId;

/// One node of the term.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub op: Op,
    /// One for each subterm.
    pub children: [NodeId; 3],
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Op {
    /// A closed value, in [`Code::constants`].
    Constant(u32),
    Var(Storage),
    Lambda(u32),
    /// `(λx. e) e'`, which needs no closure. A wildcard has no slot.
    Let(Option<u32>),
    /// The `λ` of a `Let`, which is never run by itself.
    LetBody,
    App,
    Pair,
    Fst,
    Snd,
    Inl,
    Inr,
    /// Both arms bind this slot.
    Case(u32),
    /// At a type in [`Code::types`].
    New(u32),
    Deref,
    Assign,
    /// `open` or `close`; once `entered`, `opened` or `closed`.
    Scope {
        lock: Lock,
        opens: bool,
        entered: bool,
    },
    When(Lock),
    Arithmetic(Operator),
    /// The library's `/` or `%` on a pair, in one step. Only a search runs it so.
    Divide(Calculation),
}

#[derive(Clone, Copy)]
pub enum Storage {
    Slot(u32),
    Captured(u32),
    /// Captured by the enclosing function at this level.
    Linked {
        level: u32,
        index: u32,
    },
}

pub struct Function {
    /// Its body is the next node.
    pub lambda: NodeId,
    /// How many functions are around it. The whole program is function 0, at level 0.
    pub level: u32,
    /// Where the enclosing function finds each value to capture.
    pub captures: Vec<Storage>,
    pub is_linked: bool,
}

/// What reading a node back needs.
pub struct SourceTerm {
    pub term: Term,
    /// The outermost binder that the node mentions. If that lies inside the term being read back,
    /// nothing is to be substituted here, and `term` will do as it is.
    pub outermost: Binder,
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub origins: Vec<SourceTerm>,
    pub functions: Vec<Function>,
    pub constants: Vec<Value>,
    pub types: Vec<Type>,
    /// The level of each binder's function, and its slot there.
    pub binders: FxHashMap<Binder, (u32, u32)>,
    /// Where among a function's captures a binder is.
    pub captured: FxHashMap<(u32, Binder), u32>,
}

impl Code {
    #[inline]
    pub fn instruction(&self, id: NodeId) -> &Instruction {
        &self.instructions[id as usize]
    }

    #[inline]
    pub fn function(&self, closure: &Block) -> &Function {
        &self.functions[closure.function() as usize]
    }

    /// The closure just around this one, and a farther one that skips several levels.
    fn links<'c>(&self, closure: &'c Block) -> Option<(&'c Rc<Block>, &'c Rc<Block>)> {
        match &closure.parts()[self.function(closure).captures.len()..] {
            [Value::Block(near), Value::Block(far)] => Some((near, far)),
            _ => None,
        }
    }

    /// The links of a closure that is made inside `around`, spaced as in a skew-binary list: two
    /// skips of one length in a row make one longer skip, so any level is a few skips away.
    pub fn links_inside(&self, around: &Rc<Block>) -> [Value; 2] {
        let level = |closure: &Block| self.function(closure).level;
        let doubled = self.links(around).and_then(|(_, far)| {
            let (_, farther) = self.links(far)?;
            (level(around) - level(far) == level(far) - level(farther)).then_some(farther)
        });
        [around, doubled.unwrap_or(around)].map(|closure| Value::Block(closure.clone()))
    }

    /// The closure at `level` among those around this one.
    #[inline(never)]
    pub fn enclosing<'c>(&self, mut closure: &'c Block, level: u32) -> &'c Block {
        while self.function(closure).level > level
            && let Some((near, far)) = self.links(closure)
        {
            closure = if self.function(far).level >= level { far } else { near };
        }
        closure
    }
}
