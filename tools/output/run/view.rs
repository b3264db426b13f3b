//! What is shown of a run: all of it, or what one attacker sees.

use crate::execution::machine::{Effect, Engine, StepLabel};
use crate::limits::Limit;
use crate::surface::Program;
use rustc_hash::FxHashMap;
use whr_relations::Attacker;
use whr_semantics::Observation;
use whr_spec::{Expr, Layout, Location, Lock, LockSet, Term, Type, Var};

/// An observation other than `ε`, as it is shown.
#[derive(Clone, Debug)]
pub struct ShownEvent {
    pub kind: &'static str,
    pub subject: EventSubject,
    pub locks: LockSet,
}

#[derive(Clone, Debug)]
pub enum EventSubject {
    Lock(Lock),
    Cell(Location, Contents),
}

/// Most writes are of small numbers, which are quicker to print than to make into terms.
#[derive(Clone, Debug)]
pub enum Contents {
    Number(u64),
    Term(Term),
}

impl Contents {
    pub fn term(&self) -> Term {
        match self {
            Self::Number(n) => Term::nat(*n),
            Self::Term(term) => term.clone(),
        }
    }
}

#[derive(Clone)]
pub struct RunView<'p> {
    pub program: &'p Program,
    pub attacker: Option<Attacker>,
    /// The attacker numbers new cells as it meets them. Their real numbers would tell it how many
    /// secret cells have been allocated.
    met: FxHashMap<Location, Location>,
}

impl<'p> RunView<'p> {
    pub fn new(program: &'p Program, attacker: Option<Attacker>) -> Self {
        Self { program, attacker, met: FxHashMap::default() }
    }

    /// `None` if the attacker does not see it. It must be `engine`'s latest label.
    #[inline]
    pub fn entry(
        &mut self,
        engine: &dyn Engine,
        label: &StepLabel,
    ) -> Result<Option<ShownEvent>, Limit> {
        let signature = &self.program.signature;
        let (kind, subject) = match &label.effect {
            Effect::Write(l) => match self.cell(engine, *l)? {
                Some((l, contents)) => ("write", EventSubject::Cell(l, contents)),
                None => return Ok(None),
            },
            Effect::Other(seen) => match *seen {
                _ if self.attacker.is_some_and(|a| !a.observes(signature, seen)) => {
                    return Ok(None);
                }
                Observation::Open(lock) => ("open", EventSubject::Lock(lock)),
                Observation::Close(lock) => ("close", EventSubject::Lock(lock)),
                Observation::Unopen(lock) => ("unopen", EventSubject::Lock(lock)),
                Observation::Unclose(lock) => ("unclose", EventSubject::Lock(lock)),
                Observation::Silent | Observation::Write { .. } => return Ok(None),
            },
        };
        let locks =
            self.attacker.map_or(label.active, |a| a.visible_locks(signature, label.active));
        Ok(Some(ShownEvent { kind, subject, locks }))
    }

    /// `None` if the attacker does not see the cell.
    #[inline]
    pub fn cell(
        &mut self,
        engine: &dyn Engine,
        l: Location,
    ) -> Result<Option<(Location, Contents)>, Limit> {
        let Some(ty) = engine.cell_type(l).filter(|ty| !self.hides(ty)) else { return Ok(None) };
        let shown = self.location(l);
        let contents = match engine.small_number(l) {
            Some(n) => Some(Contents::Number(n)),
            None => engine.contents(l)?.map(|value| Contents::Term(self.value(&value, Some(ty)))),
        };
        Ok(contents.map(|contents| (shown, contents)))
    }

    /// `value` without what Figure 8 lets differ between two runs. With no type it is public.
    pub fn value(&mut self, value: &Term, ty: Option<&Type>) -> Term {
        let placeholder = |name| Term::var(Var::new(name));
        if self.attacker.is_none() {
            return value.clone();
        }
        if ty.is_some_and(|ty| self.hides(ty)) {
            return placeholder("<secret>");
        }
        let layout = ty.map(|ty| self.program.signature.layout(ty.shape()));
        let mut types = match (value.expr(), layout) {
            // Related functions may differ in their text, which holds the secrets they captured.
            (Expr::Lambda(..), _) => return placeholder("<function>"),
            (Expr::Loc(l), _) => return Term::loc(self.location(*l)),
            (Expr::Pair(..), Some(Layout::Product(first, second))) => vec![first, second],
            (Expr::Inl(_), Some(Layout::Sum(ty, _))) | (Expr::Inr(_), Some(Layout::Sum(_, ty))) => {
                vec![ty]
            }
            // A value that does not fit its type shows no part that the type may hide.
            _ if value.depth() > 1 && ty.is_some_and(|ty| ty.contains(&|ty| self.hides(ty))) => {
                return placeholder("<secret>");
            }
            _ => Vec::new(),
        }
        .into_iter();
        value.map_subterms(|inner| self.value(inner, types.next().as_ref()))
    }

    fn hides(&self, ty: &Type) -> bool {
        self.attacker.is_some_and(|attacker| !attacker.sees(ty.policy()))
    }

    fn location(&mut self, l: Location) -> Location {
        let declared = self.program.cells.len() as u32;
        if self.attacker.is_none() || l.index() < declared {
            return l;
        }
        let next = Location::new(declared + self.met.len() as u32);
        *self.met.entry(l).or_insert(next)
    }

    pub fn count_cells(&self, engine: &dyn Engine) -> usize {
        engine
            .locations()
            .filter(|l| engine.cell_type(*l).is_some_and(|ty| !self.hides(ty)))
            .count()
    }

    /// Each cell that is seen, oldest first.
    pub fn state<'v>(
        &'v mut self,
        engine: &'v dyn Engine,
    ) -> impl Iterator<Item = Result<(Location, Contents), Limit>> {
        engine.locations().filter_map(move |l| self.cell(engine, l).transpose())
    }
}
