//! A term of Figure 2 with its outer congruence rules set aside.
//!
//! A step rebuilds every construct around its redex, so `n` steps that lie `n` deep take `n²` nodes.
//! But the congruence rule of a construct stays the same until the subterm that it steps is a value. So
//! a cursor holds those constructs in a shared list, and Figure 2 takes its steps in the rest, the focus.

use std::sync::Arc;
use whr_semantics::{Locks, Observation, Premise, Redex, Step, rule_for};
use whr_spec::{LockSet, Reading, Term, deep};

/// The focus is chosen so that the redex lies about this deep in it: never so shallow that a reader
/// of the step would miss the construct that it belongs to.
const DEPTHS_IN_FOCUS: std::ops::RangeInclusive<usize> = 6..=24;
const DEPTH_AIMED_AT: usize = 12;

#[derive(Clone)]
pub struct Cursor {
    focus: Term,
    around: Option<Arc<Layer>>,
}

struct Layer {
    /// Its subterm at `position` is out of date.
    construct: Term,
    position: usize,
    /// The `Σ` of the whole step, and what has become of it at that subterm.
    outermost: LockSet,
    locks: Locks,
    around: Option<Arc<Layer>>,
}

/// A [`Step`] that has led to a cursor.
#[derive(Clone, Debug)]
pub struct CursorStep {
    pub observation: Observation,
    pub active: LockSet,
    pub term: Cursor,
}

/// A change of focus, for those who keep notes on a term's nodes.
pub enum Shift<'t> {
    Into(&'t Term),
    /// The construct that was set aside, and its copy around the focus.
    OutOf(&'t Term, &'t Term),
}

impl From<Term> for Cursor {
    fn from(focus: Term) -> Self {
        Self { focus, around: None }
    }
}

impl From<&Step> for CursorStep {
    fn from(Step { observation, active, term, .. }: &Step) -> Self {
        Self { observation: observation.clone(), active: *active, term: term.clone().into() }
    }
}

impl Cursor {
    /// It is a value only if it is the whole term.
    pub fn focus(&self) -> &Term {
        &self.focus
    }

    pub fn whole(&self) -> Term {
        let plug = |inner, it: &Layer| it.construct.with_subterm(it.position, inner);
        self.layers().fold(self.focus.clone(), plug)
    }

    /// The constructs around the focus, from the inside out. The subterm that each steps is out of date.
    pub fn constructs_around(&self) -> impl Iterator<Item = &Term> {
        self.layers().map(|layer| &layer.construct)
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        std::iter::successors(self.around.as_deref(), |layer| layer.around.as_deref())
    }

    /// As in the whole term, but that its congruence rules and its step stop at the focus. The cursor
    /// must be [ready for](Self::make_ready_for) these `locks`.
    pub fn redex(&self, reading: Reading, locks: LockSet) -> Redex<'_> {
        let outer = self.around.as_ref().map_or(Locks::new(locks), |layer| layer.locks);
        let mut redex = Redex::find(reading, &self.focus, outer.open);
        let Locks { open, scoped, tested } = redex.locks;
        let tested = outer.tested.union(tested.difference(outer.scoped));
        redex.locks = Locks { open, scoped: outer.scoped.union(scoped), tested };
        redex
    }

    /// Under another `Σ` a `when` may step in its other branch, so nothing can stay set aside.
    pub fn make_ready_for(&mut self, locks: LockSet, mut note: impl FnMut(Shift<'_>)) {
        while self.around.as_ref().is_some_and(|layer| layer.outermost != locks) {
            self.shift_out(&mut note);
        }
    }

    /// Goes on with `focus`, which a step under `locks` has given from a redex that lay `depth` deep.
    pub fn move_on(
        &mut self,
        reading: Reading,
        locks: LockSet,
        (focus, mut depth): (Term, usize),
        mut note: impl FnMut(Shift<'_>),
    ) {
        self.focus = focus;
        if depth > *DEPTHS_IN_FOCUS.end() && !reading.is_value(&self.focus) {
            while depth > DEPTH_AIMED_AT && self.shift_in(reading, locks, &mut note) {
                depth -= 1;
            }
        } else if depth < *DEPTHS_IN_FOCUS.start() || reading.is_value(&self.focus) {
            while (depth < DEPTH_AIMED_AT || reading.is_value(&self.focus)) && self.around.is_some()
            {
                depth = if reading.is_value(&self.focus) { 0 } else { depth + 1 };
                self.shift_out(&mut note);
            }
        }
    }

    fn shift_in(
        &mut self,
        reading: Reading,
        outermost: LockSet,
        note: &mut impl FnMut(Shift<'_>),
    ) -> bool {
        let mut locks = self.around.as_ref().map_or(Locks::new(outermost), |layer| layer.locks);
        let Some((_, Premise::Subterm(position))) = rule_for(reading, &self.focus, &mut locks)
        else {
            return false;
        };
        let inner = self.focus.expr().subterms().nth(position).map(|(_, inner)| inner.clone());
        let Some(inner) = inner.filter(|inner| !reading.is_value(inner)) else { return false };
        note(Shift::Into(&self.focus));
        let (construct, around) = (std::mem::replace(&mut self.focus, inner), self.around.take());
        self.around = Some(Arc::new(Layer { construct, position, outermost, locks, around }));
        true
    }

    fn shift_out(&mut self, note: &mut impl FnMut(Shift<'_>)) {
        if let Some(layer) = self.around.take() {
            self.focus = layer.construct.with_subterm(layer.position, self.focus.clone());
            self.around = layer.around.clone();
            note(Shift::OutOf(&layer.construct, &self.focus));
        }
    }
}

impl std::fmt::Debug for Cursor {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.whole().fmt(out)
    }
}

impl Drop for Layer {
    fn drop(&mut self) {
        deep(|| self.around = None);
    }
}
