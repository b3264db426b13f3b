//! From the machine back to Figure 2's terms: the substitutions that it has put off.

use super::code::{Binder, Code, NodeId, Op};
use super::registers::{Control, Frame, Machine};
use super::value::{Block, Kind, Value};
use super::{Engine, Event, Halt, Meter};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Location, Term, Type, deep};

impl Engine for Machine {
    fn advance(&mut self) -> Result<Event, Halt> {
        self.run_to_event()
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn term(&self) -> Result<Term, Limit> {
        self.plugged_into(&self.frames)
    }

    fn redex(&self) -> Result<Term, Limit> {
        self.plugged_into(&self.frames[self.frames.len().saturating_sub(1)..])
    }

    fn locations(&self) -> Box<dyn Iterator<Item = Location> + '_> {
        let used = (0..).zip(&self.heap).filter(|(_, cell)| cell.is_some());
        Box::new(used.map(|(index, _)| Location::new(index)))
    }

    fn cell_type(&self, l: Location) -> Option<&Type> {
        self.heap_cell(l.index().into()).map(|cell| &self.code.types[cell.ty as usize])
    }

    fn contents(&self, l: Location) -> Result<Option<Term>, Limit> {
        self.heap_cell(l.index().into())
            .map(|cell| Reader::new(&self.code).value(&cell.value))
            .transpose()
    }

    fn small_number(&self, l: Location) -> Option<u64> {
        if let Value::Small(n) = self.heap_cell(l.index().into())?.value { Some(n) } else { None }
    }
}

impl Machine {
    /// The control inside the innermost of the machine's frames.
    fn plugged_into(&self, frames: &[Frame]) -> Result<Term, Limit> {
        let (mut reader, mut call) =
            (Reader::new(&self.code), (self.call.base, &*self.call.closure));
        let mut term = match &self.control {
            Control::Evaluate(id) => reader.node(*id, self.environment(call, *id))?,
            Control::Return(value) => reader.value(value)?,
        };
        for frame in frames.iter().rev() {
            let (id, hole, first) = match frame {
                Frame::Caller(base, closure) => {
                    call = (*base, closure);
                    continue;
                }
                Frame::Inside(id, position) => (*id, *position as usize, None),
                Frame::Second(id, first) => (*id, 1, Some(first)),
                Frame::Scope(id, _) => (*id, 0, None),
            };
            term = match self.code.node(id).op {
                Op::Scope { lock, opens: true, .. } => reader.build(Expr::Opened(lock, term))?,
                Op::Scope { lock, opens: false, .. } => reader.build(Expr::Closed(lock, term))?,
                _ => reader.around(id, |reader, position, child| match first {
                    _ if position == hole => Ok(term.clone()),
                    Some(first) => reader.value(first),
                    None => reader.node(child, self.environment(call, id)),
                })?,
            };
        }
        Ok(term)
    }

    fn environment<'m>(
        &'m self,
        (base, closure): (u32, &'m Block),
        root: NodeId,
    ) -> Environment<'m> {
        Environment { root, closure, slots: &self.slots[base as usize..] }
    }
}

/// The values of the variables that are free in `root`.
#[derive(Clone, Copy)]
struct Environment<'m> {
    root: NodeId,
    closure: &'m Block,
    slots: &'m [Value],
}

impl<'m> Environment<'m> {
    fn get(self, code: &Code, binder: Binder) -> Option<&'m Value> {
        let (home, slot) = *code.binders.get(&binder)?;
        if home == code.function(self.closure).level {
            return self.slots.get(slot as usize);
        }
        let captured = |closure: &'m Block| {
            closure.parts().get(*code.captured.get(&(closure.function(), binder))? as usize)
        };
        captured(self.closure).or_else(|| captured(code.enclosing(self.closure, home + 1)))
    }
}

/// Shares what the values share, and refuses before it has built more than a term may have.
struct Reader<'m> {
    code: &'m Code,
    read: FxHashMap<usize, Term>,
    built: usize,
    depth: usize,
}

impl<'m> Reader<'m> {
    fn new(code: &'m Code) -> Self {
        Self { code, read: FxHashMap::default(), built: 0, depth: 0 }
    }

    fn value(&mut self, value: &Value) -> Result<Term, Limit> {
        let block: &Block = match value {
            Value::Unit => return Ok(Term::unit()),
            Value::Small(n) => return Ok(Term::nat(*n)),
            Value::Loc(index) => return Ok(Term::loc(Location::new(*index as u32))),
            Value::Block(block) => block,
        };
        let address = std::ptr::from_ref(block).addr();
        if let Some(term) = self.read.get(&address) {
            return Ok(term.clone());
        }
        let term = self.block(block)?;
        if self.depth > 0 {
            self.read.insert(address, term.clone());
        }
        Ok(term)
    }

    fn block(&mut self, block: &Block) -> Result<Term, Limit> {
        let mut part = |index: usize| self.deeper(|reader| reader.value(&block.parts()[index]));
        let expr = match &block.kind {
            Kind::Inl => Expr::Inl(part(0)?),
            Kind::Inr => Expr::Inr(part(0)?),
            Kind::Pair => Expr::Pair(part(0)?, part(1)?),
            Kind::Big(number) => return Ok(number.clone()),
            Kind::Closure(_) => {
                let root = self.code.function(block).lambda;
                return self.node(root, Environment { root, closure: block, slots: &[] });
            }
        };
        self.build(expr)
    }

    fn node(&mut self, id: NodeId, at: Environment<'_>) -> Result<Term, Limit> {
        let origin = &self.code.origins[id as usize];
        if origin.outermost > at.root {
            return Ok(origin.term.clone());
        }
        if let Op::Var(_) = self.code.node(id).op
            && let Some(value) = at.get(self.code, origin.outermost)
        {
            return self.value(value);
        }
        self.around(id, |reader, _, child| reader.node(child, at))
    }

    /// The node's construct around other subterms.
    fn around(
        &mut self,
        id: NodeId,
        mut subterm: impl FnMut(&mut Self, usize, NodeId) -> Result<Term, Limit>,
    ) -> Result<Term, Limit> {
        let children = self.code.node(id).children;
        let mut expr = self.code.origins[id as usize].term.expr().clone();
        for (position, (_, inner)) in expr.subterms_mut().enumerate() {
            *inner = self.deeper(|reader| subterm(reader, position, children[position]))?;
        }
        self.build(expr)
    }

    fn deeper(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Term, Limit>,
    ) -> Result<Term, Limit> {
        self.depth += 1;
        Limit::Depth.check(self.depth)?;
        let term = deep(|| read(self));
        self.depth -= 1;
        term
    }

    fn build(&mut self, expr: Expr) -> Result<Term, Limit> {
        let term = Term::from(expr);
        self.built += 1;
        Limit::Nodes.check(term.size().max(self.built))?;
        Limit::Depth.check(term.depth())?;
        Ok(term)
    }
}
