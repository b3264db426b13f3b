//! From terms to [`Code`]. Anything unknown gives `None`, and the run is left to Figure 2.

use super::code::{
    Binder, Code, Function, Instruction, MOST_PASSED_ON, NodeId, Op, SourceTerm, Storage,
};
use super::registers::HeapCell;
use super::value::{Value, ValueKind};
use super::{log, number};
use crate::execution::equations::Calculation;
use crate::limits::Limit;
use crate::surface::prelude::Library;
use rustc_hash::FxHashMap;
use whr_semantics::State;
use whr_spec::{Expr, Term, Type, Var, deep};

/// The `outermost` of a node that mentions no variable.
const NO_BINDER: Binder = Binder::MAX;

const MOST_UNUSED_LOCATIONS: usize = 1 << 16;

/// A function whose body is being compiled.
struct Open {
    function: u32,
    slots: u32,
    /// The lowest level whose closure it, or a function inside it, must reach by links. If that is
    /// below its own, its closures need links.
    reaches: u32,
}

pub struct Compiler {
    pub code: Code,
    /// By level.
    open: Vec<Open>,
    scope: FxHashMap<Var, Binder>,
    /// The closed values seen so far, by address, so that a `def` is compiled once.
    shared: FxHashMap<usize, u32>,
    /// For a search, whose log is to show a quotient and not each test of a long division.
    pub divides_at_once: bool,
    /// The numbers and booleans that a log is to trace: for the address of each, which input it is.
    pub traced: FxHashMap<usize, usize>,
}

impl Compiler {
    pub fn new() -> Self {
        let whole_program =
            Function { lambda: 0, level: 0, captures: Vec::new(), is_linked: false };
        Self::after(Code { functions: vec![whole_program], ..Code::default() })
    }

    /// To add closed terms to `code`.
    pub fn after(code: Code) -> Self {
        let open = vec![Open { function: 0, slots: 0, reaches: 0 }];
        let (scope, shared, traced) = Default::default();
        Self { code, open, scope, shared, divides_at_once: false, traced }
    }

    /// The cells by location. `None` if the gaps between them are too wide for an array.
    pub(super) fn heap(&mut self, state: &State) -> Option<Vec<Option<HeapCell>>> {
        let mut heap = Vec::new();
        for (used, (l, cell)) in state.cells().enumerate() {
            (l.index() as usize <= used + MOST_UNUSED_LOCATIONS).then_some(())?;
            heap.resize_with(l.index() as usize, || None);
            heap.push(Some(HeapCell { value: self.value(&cell.value)?, ty: self.ty(&cell.ty) }));
        }
        Some(heap)
    }

    pub fn term(&mut self, term: &Term) -> Option<NodeId> {
        self.node(term, false)
    }

    /// `None` unless `term` is a closed value.
    pub fn value(&mut self, term: &Term) -> Option<Value> {
        let id = self.term(term)?;
        self.constant(id)
    }

    pub fn ty(&mut self, ty: &Type) -> u32 {
        self.code.types.push(ty.clone());
        self.code.types.len() as u32 - 1
    }

    fn next_id(&self) -> NodeId {
        self.code.instructions.len() as NodeId
    }

    fn level(&self) -> u32 {
        self.open.len() as u32 - 1
    }

    fn slots(&mut self) -> &mut u32 {
        let level = self.level() as usize;
        &mut self.open[level].slots
    }

    fn node(&mut self, term: &Term, is_let_body: bool) -> Option<NodeId> {
        let id = self.next_id();
        Limit::Nodes.check(id as usize).ok()?;
        let may_be_shared = term.is_value() && term.size() > 1 && !is_let_body;
        let known = may_be_shared.then(|| self.shared.get(&term.address()).copied()).flatten();
        let op = match known {
            Some(constant) => Op::Constant(constant),
            None if is_let_body => Op::LetBody,
            None => self.op(term, id)?,
        };
        let outermost = match term.expr() {
            Expr::Var(x) => *self.scope.get(x)?,
            _ => NO_BINDER,
        };
        self.code.instructions.push(Instruction { op, children: [0; 3] });
        self.code.origins.push(SourceTerm { term: term.clone(), outermost });
        if matches!(op, Op::Constant(_) | Op::Var(_)) {
            return Some(id);
        }
        deep(|| self.children(term, id, op))?;
        if let Op::Lambda(_) = op {
            self.close_function();
        }
        if let Some(value) = self.fold(id) {
            let constant = self.add_constant(value);
            self.code.instructions[id as usize].op = Op::Constant(constant);
            self.shared.insert(term.address(), constant);
        }
        Some(id)
    }

    fn op(&mut self, term: &Term, id: NodeId) -> Option<Op> {
        let scope = |lock: &_, opens, entered| Op::Scope { lock: *lock, opens, entered };
        Some(match term.expr() {
            Expr::Nat(_) | Expr::Inl(_) | Expr::Inr(_)
                if let Some(input) = self.traced.get(&term.address()) =>
            {
                Op::Constant(self.add_constant(log::traced(number::value(term), *input)))
            }
            Expr::App(..)
                if self.divides_at_once
                    && let Some((library, _)) = Library::division_in(term) =>
            {
                Op::Divide(match library {
                    Library::Quotient => Calculation::Quotient,
                    _ => Calculation::Remainder,
                })
            }
            Expr::Var(x) => Op::Var(self.place(*self.scope.get(x)?, self.level())?),
            Expr::Unit => Op::Constant(self.add_constant(Value::Unit)),
            Expr::Nat(_) => Op::Constant(self.add_constant(number::value(term))),
            Expr::Loc(l) => Op::Constant(self.add_constant(Value::loc(*l))),
            Expr::Lambda(..) => Op::Lambda(self.open_function(id)),
            Expr::App(function, _) => match function.expr() {
                Expr::Lambda(x, _) => Op::Let((*x != Var::wildcard()).then_some(*self.slots())),
                _ => Op::App,
            },
            Expr::Pair(..) => Op::Pair,
            Expr::Fst(_) => Op::Fst,
            Expr::Snd(_) => Op::Snd,
            Expr::Inl(_) => Op::Inl,
            Expr::Inr(_) => Op::Inr,
            Expr::Case(..) => Op::Case(*self.slots()),
            Expr::New(_, ty) => Op::New(self.ty(ty)),
            Expr::Deref(_) => Op::Deref,
            Expr::Assign(..) => Op::Assign,
            Expr::Open(lock, _) => scope(lock, true, false),
            Expr::Opened(lock, _) => scope(lock, true, true),
            Expr::Close(lock, _) => scope(lock, false, false),
            Expr::Closed(lock, _) => scope(lock, false, true),
            Expr::When(lock, ..) => Op::When(*lock),
            Expr::Arithmetic(operator, ..) if number::is_known(*operator) => {
                Op::Arithmetic(*operator)
            }
            _ => return None,
        })
    }

    fn children(&mut self, term: &Term, id: NodeId, op: Op) -> Option<()> {
        for (position, (binder, inner)) in term.expr().subterms().enumerate() {
            let child = match binder {
                Some(x) if x != Var::wildcard() || !matches!(op, Op::LetBody) => {
                    self.bind(x, inner)
                }
                _ => self.node(inner, position == 0 && matches!(op, Op::Let(_))),
            }?;
            self.code.instructions[id as usize].children[position] = child;
            let inside = self.code.origins[child as usize].outermost;
            let outermost = &mut self.code.origins[id as usize].outermost;
            *outermost = inside.min(*outermost);
        }
        Some(())
    }

    /// Compiles `body` with `x` in the next slot.
    fn bind(&mut self, x: Var, body: &Term) -> Option<NodeId> {
        let (binder, slot) = (self.next_id(), *self.slots());
        let hidden = (x != Var::wildcard()).then(|| {
            self.code.binders.insert(binder, (self.level(), slot));
            self.scope.insert(x, binder)
        });
        *self.slots() += 1;
        let id = self.term(body)?;
        *self.slots() -= 1;
        match hidden.flatten() {
            Some(outer) => self.scope.insert(x, outer),
            None => self.scope.remove(&x),
        };
        Some(id)
    }

    /// Where the function that is open at `level` finds a variable.
    fn place(&mut self, binder: Binder, level: u32) -> Option<Storage> {
        let (home, slot) = *self.code.binders.get(&binder)?;
        if home == level {
            return Some(Storage::Slot(slot));
        }
        let function = self.open[level as usize].function;
        let has_room = self.code.functions[function as usize].captures.len() < MOST_PASSED_ON;
        if has_room || home + 1 == level || self.code.captured.contains_key(&(function, binder)) {
            return self.capture(binder, level).map(Storage::Captured);
        }
        let reaches = &mut self.open[level as usize].reaches;
        *reaches = (home + 1).min(*reaches);
        Some(Storage::Linked { level: home + 1, index: self.capture(binder, home + 1)? })
    }

    fn capture(&mut self, binder: Binder, level: u32) -> Option<u32> {
        let function = self.open[level as usize].function;
        if let Some(index) = self.code.captured.get(&(function, binder)) {
            return Some(*index);
        }
        let from = deep(|| self.place(binder, level - 1))?;
        let captures = &mut self.code.functions[function as usize].captures;
        let index = captures.len() as u32;
        captures.push(from);
        self.code.captured.insert((function, binder), index);
        Some(index)
    }

    fn open_function(&mut self, lambda: NodeId) -> u32 {
        let (function, level) = (self.code.functions.len() as u32, self.open.len() as u32);
        let captures = Vec::new();
        self.code.functions.push(Function { lambda, level, captures, is_linked: false });
        self.open.push(Open { function, slots: 0, reaches: level });
        function
    }

    fn close_function(&mut self) {
        if let (Some(done), Some(around)) = (self.open.pop(), self.open.last_mut()) {
            let function = &mut self.code.functions[done.function as usize];
            function.is_linked = done.reaches < function.level;
            around.reaches = around.reaches.min(done.reaches);
        }
    }

    /// The node's value, if it is a closed one.
    fn fold(&self, id: NodeId) -> Option<Value> {
        let Instruction { op, children: [a, b, _] } = *self.code.instruction(id);
        Some(match op {
            Op::Lambda(function) if self.code.origins[id as usize].outermost > id => {
                Value::around(ValueKind::Closure(function), Value::Unit)
            }
            Op::Pair => Value::pair(self.constant(a)?, self.constant(b)?),
            Op::Inl => Value::around(ValueKind::Inl, self.constant(a)?),
            Op::Inr => Value::around(ValueKind::Inr, self.constant(a)?),
            _ => return None,
        })
    }

    fn constant(&self, id: NodeId) -> Option<Value> {
        let Op::Constant(index) = self.code.instruction(id).op else { return None };
        Some(self.code.constants[index as usize].clone())
    }

    fn add_constant(&mut self, value: Value) -> u32 {
        self.code.constants.push(value);
        self.code.constants.len() as u32 - 1
    }
}
