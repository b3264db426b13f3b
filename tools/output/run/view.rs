//! What is shown of a run: all of it, or one attacker's [`PlainView`].

use crate::execution::machine::{Effect, Engine, StepLabel};
use crate::execution::plain::{HiddenCells, PlainView};
use crate::limits::Limit;
use crate::surface::Program;
use whr_relations::Attacker;
use whr_semantics::Observation;
use whr_spec::{Location, Lock, LockSet, Term, Type};

/// An observation other than `ε`, as it is shown.
#[derive(Clone, Debug)]
pub struct ShownEvent {
    pub kind: &'static str,
    pub subject: EventSubject,
    /// The active locks. An attacker does not see them, and gets those that it can work out.
    pub locks: LockSet,
    /// For an attacker, the type of the cell that this allocates.
    pub new_type: Option<Type>,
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
    view: Option<PlainView<'p>>,
    scopes: ScopesSeen,
}

/// The locks that are open for all that an attacker has seen.
#[derive(Clone, Default)]
struct ScopesSeen {
    open: LockSet,
    /// For each scope that it has seen begin: how that will end, and what was open before.
    begun: Vec<(Observation, LockSet)>,
}

impl ScopesSeen {
    /// Those that are open at this step, which lies outside the scope that it begins or ends.
    fn at(&mut self, step: &Observation) -> LockSet {
        let before = self.open;
        let (end, inside) = match *step {
            Observation::Open(lock) => (Observation::Unopen(lock), before.with(lock)),
            Observation::Close(lock) => (Observation::Unclose(lock), before.without(lock)),
            _ => {
                self.open = self.begun.pop_if(|(end, _)| end == step).map_or(before, |it| it.1);
                return self.open;
            }
        };
        self.begun.push((end, before));
        self.open = inside;
        before
    }
}

impl<'p> RunView<'p> {
    /// For a run that starts with `locks` open.
    pub fn new(program: &'p Program, attacker: Option<Attacker>, locks: LockSet) -> Self {
        let (signature, cells) = (&program.signature, &program.cells);
        let view = attacker.map(|attacker| {
            let declared = cells.iter().map(|cell| (cell.id, cell.id, &cell.ty));
            PlainView::new(signature, attacker, HiddenCells::Opaque, declared)
        });
        let open = attacker.map_or(locks, |attacker| attacker.visible_locks(signature, locks));
        Self { program, attacker, view, scopes: ScopesSeen { open, begun: Vec::new() } }
    }

    /// `None` if the attacker does not see it. It must be `engine`'s latest label.
    #[inline]
    pub fn entry(
        &mut self,
        engine: &dyn Engine,
        label: &StepLabel,
    ) -> Result<Option<ShownEvent>, Limit> {
        let is_watched = self.view.is_some();
        let seen = match &label.effect {
            Effect::Other(seen) => seen,
            Effect::Write(l) => {
                let is_new = self.view.as_ref().is_some_and(|view| !view.has_met(*l));
                return Ok(self.cell(engine, *l)?.map(|(shown, contents)| ShownEvent {
                    kind: "write",
                    subject: EventSubject::Cell(shown, contents),
                    locks: if is_watched { self.scopes.open } else { label.active },
                    new_type: is_new.then(|| engine.cell_type(*l).cloned()).flatten(),
                }));
            }
        };
        let (kind, lock) = match *seen {
            _ if self.view.as_ref().is_some_and(|view| !view.observes(seen)) => return Ok(None),
            Observation::Open(lock) => ("open", lock),
            Observation::Close(lock) => ("close", lock),
            Observation::Unopen(lock) => ("unopen", lock),
            Observation::Unclose(lock) => ("unclose", lock),
            Observation::Silent | Observation::Write { .. } => return Ok(None),
        };
        let locks = if is_watched { self.scopes.at(seen) } else { label.active };
        Ok(Some(ShownEvent { kind, subject: EventSubject::Lock(lock), locks, new_type: None }))
    }

    /// `None` if the attacker does not see the cell.
    #[inline]
    pub fn cell(
        &mut self,
        engine: &dyn Engine,
        l: Location,
    ) -> Result<Option<(Location, Contents)>, Limit> {
        let Some((shown, ty)) = self.cell_and_type(engine, l) else { return Ok(None) };
        let contents = match engine.small_number(l) {
            Some(n) => Some(Contents::Number(n)),
            None => engine.contents(l)?.map(|value| Contents::Term(self.value(&value, Some(ty)))),
        };
        Ok(contents.map(|contents| (shown, contents)))
    }

    /// The number that a cell is shown by, if it is, and its type.
    #[inline]
    pub fn cell_and_type<'e>(
        &mut self,
        engine: &'e dyn Engine,
        l: Location,
    ) -> Option<(Location, &'e Type)> {
        let ty = engine.cell_type(l).filter(|ty| !self.hides(ty))?;
        Some((self.view.as_mut().map_or(l, |view| view.cell(l)), ty))
    }

    pub fn value(&mut self, value: &Term, ty: Option<&Type>) -> Term {
        self.view.as_mut().map_or_else(|| value.clone(), |view| view.value(value, ty))
    }

    #[inline]
    fn hides(&self, ty: &Type) -> bool {
        self.view.as_ref().is_some_and(|view| view.hides(ty))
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
