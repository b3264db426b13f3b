//! From the machine back to Figure 2's terms: the substitutions that it has put off.

use super::code::{Binder, Code, Instruction, NodeId, Op};
use super::registers::{Control, Frame, Machine};
use super::value::{Block, Value, ValueKind};
use super::{Engine, Halt, Meter, StepLabel};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Location, Term, Type, Var, deep};

/// The values that earlier steps have read back, so that a big one is not read at each step.
#[derive(Default)]
pub(super) struct ValuesRead {
    terms: TermsByAddress,
    /// With more than this, most of them are no longer in use, and the table starts again.
    most: usize,
}

/// Each value is kept beside its term, so that no other can take its address.
type TermsByAddress = FxHashMap<usize, (Value, Term)>;

impl Engine for Machine {
    fn advance(&mut self) -> Result<StepLabel, Halt> {
        let pause = self.run_to_label();
        if self.logger.is_some() {
            self.note_pause(&pause);
        }
        pause
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn term(&self) -> Result<Term, Limit> {
        self.plugged_into(&self.frames, &mut Reader::new(&self.code))
    }

    fn redex(&self) -> Result<Term, Limit> {
        let innermost = &self.frames[self.frames.len().saturating_sub(1)..];
        self.plugged_into(innermost, &mut Reader::new(&self.code))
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
    /// The term, with `…` for the code that comes after the first `most_nodes` nodes of it.
    /// Also how many nodes it took to build.
    pub(super) fn abridged_term(
        &self,
        most_nodes: usize,
        values: &mut ValuesRead,
    ) -> Result<(Term, usize), Limit> {
        let mut reader = Reader::new(&self.code);
        (reader.read, reader.nodes_left) = (std::mem::take(&mut values.terms), most_nodes);
        let is_refill = reader.read.is_empty();
        let term = self.plugged_into(&self.frames, &mut reader)?;
        if is_refill {
            values.most = 2 * reader.read.len() + 4096;
        }
        if reader.read.len() <= values.most {
            values.terms = reader.read;
        }
        Ok((term, reader.built))
    }

    /// The control inside the innermost of the machine's frames.
    fn plugged_into(&self, frames: &[Frame], reader: &mut Reader<'_>) -> Result<Term, Limit> {
        let mut call = (self.call.base, &*self.call.closure);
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
            term = match self.code.instruction(id).op {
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
    read: TermsByAddress,
    /// How many more nodes of code to read. Values are always read whole.
    nodes_left: usize,
    built: usize,
    depth: usize,
}

impl<'m> Reader<'m> {
    fn new(code: &'m Code) -> Self {
        Self { code, read: FxHashMap::default(), nodes_left: usize::MAX, built: 0, depth: 0 }
    }

    fn value(&mut self, value: &Value) -> Result<Term, Limit> {
        let block: &Block = match value {
            Value::Unit => return Ok(Term::unit()),
            Value::Small(n) => return Ok(Term::nat(*n)),
            Value::Loc(index) => return Ok(Term::loc(Location::new(*index as u32))),
            Value::Block(block) => block,
        };
        let address = std::ptr::from_ref(block).addr();
        if let Some((_, term)) = self.read.get(&address) {
            return Ok(term.clone());
        }
        let nodes_left = std::mem::replace(&mut self.nodes_left, usize::MAX);
        let term = self.block(block)?;
        self.nodes_left = nodes_left;
        if self.depth > 0 {
            self.read.insert(address, (value.clone(), term.clone()));
        }
        Ok(term)
    }

    fn block(&mut self, block: &Block) -> Result<Term, Limit> {
        let mut part = |index: usize| self.deeper(|reader| reader.value(&block.parts()[index]));
        let expr = match &block.kind {
            ValueKind::Inl => Expr::Inl(part(0)?),
            ValueKind::Inr => Expr::Inr(part(0)?),
            ValueKind::Pair => Expr::Pair(part(0)?, part(1)?),
            ValueKind::Big(number) => return Ok(number.clone()),
            ValueKind::Traced(_) => return part(0),
            ValueKind::Closure(_) => {
                let root = self.code.function(block).lambda;
                return self.node(root, Environment { root, closure: block, slots: &[] });
            }
        };
        self.build(expr)
    }

    fn node(&mut self, id: NodeId, at: Environment<'_>) -> Result<Term, Limit> {
        let origin = &self.code.origins[id as usize];
        self.nodes_left = self.nodes_left.saturating_sub(1);
        if origin.outermost > at.root {
            return Ok(origin.term.clone());
        }
        if let Op::Var(_) = self.code.instruction(id).op
            && let Some(value) = at.get(self.code, origin.outermost)
        {
            return self.value(value);
        }
        // The `λ` of a `let` stays, since Figure 2 looks at it on the way to the redex.
        if self.nodes_left == 0 && !matches!(self.code.instruction(id).op, Op::LetBody) {
            return Ok(Term::var(Var::new("…")));
        }
        self.around(id, |reader, _, child| reader.node(child, at))
    }

    /// The node's construct around other subterms.
    fn around(
        &mut self,
        id: NodeId,
        mut subterm: impl FnMut(&mut Self, usize, NodeId) -> Result<Term, Limit>,
    ) -> Result<Term, Limit> {
        let Instruction { op, children } = *self.code.instruction(id);
        let mut expr = self.code.origins[id as usize].term.expr().clone();
        let mut read = |(position, (_, inner)): (usize, (_, &mut Term))| {
            *inner = self.deeper(|reader| subterm(reader, position, children[position]))?;
            Ok::<(), Limit>(())
        };
        // In the order in which they are printed: what a `let` binds comes before its body.
        let mut subterms = expr.subterms_mut().enumerate();
        let body = matches!(op, Op::Let(_)).then(|| subterms.next()).flatten();
        subterms.chain(body).try_for_each(&mut read)?;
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
