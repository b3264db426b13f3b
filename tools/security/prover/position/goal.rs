//! Goals: claims about terms with symbols in them, for every value that the symbols may have.

use super::questions::Query;
use super::symbols::{Meaning, Symbols};
use rustc_hash::FxHashMap;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Location, LockSet, Policy, Term, Type, deep};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub task: Task,
    pub terms: Sides<Term>,
    /// In a [`Task::Round`], what each side would read.
    pub read: Sides<Option<Term>>,
    pub symbols: Symbols,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// Figure 5, with `Σ = Σ' = locks`.
    Expressions { ty: Type, locks: LockSet },
    /// Figure 5 once the attacker has moved: some clause holds.
    Round { ty: Type, locks: LockSet, chosen: Sides<LockSet> },
    /// Figure 8.
    Values(Type),
    /// Figure 9, of the left term.
    Unary { ty: Type, pc: Policy },
    /// What has been assumed is contradictory.
    Absurd,
}

impl Goal {
    pub fn new(task: Task, terms: Sides<Term>, symbols: Symbols) -> Self {
        Self { task, terms, read: Sides::both(None), symbols }
    }

    /// Another claim about the same symbols.
    pub fn then(&self, task: Task, terms: Sides<Term>) -> Self {
        Self::new(task, terms, self.symbols.clone())
    }

    /// A claim of Figure 9, to which it does not matter how the two runs are related.
    pub fn unary(term: Term, ty: &Type, pc: &Policy, symbols: &Symbols) -> Self {
        let task = Task::Unary { ty: ty.clone(), pc: pc.clone() };
        Self::new(task, Sides::new(term, Term::unit()), symbols.unlinked())
    }

    pub fn own_terms(&self) -> impl Iterator<Item = &Term> {
        Side::BOTH
            .into_iter()
            .flat_map(|side| std::iter::once(&self.terms[side]).chain(&self.read[side]))
    }

    /// Replaces symbols all at once, in the terms and in the links.
    pub fn replace(&mut self, values: &FxHashMap<Location, Term>) {
        let Some(lowest) = values.keys().min() else { return };
        let links = self.symbols.links.iter_mut().map(|link| &mut link.values);
        let pairs = [&mut self.terms].into_iter().chain(links);
        let terms = pairs.flat_map(|pair| [&mut pair.left, &mut pair.right]);
        for term in terms.chain(&mut self.read.left).chain(&mut self.read.right) {
            if let Some(replaced) = replaced(term, *lowest, values) {
                *term = replaced;
            }
        }
    }

    /// Whether both answers are still possible.
    pub fn leaves_open(&self, query: &Query) -> bool {
        match query {
            Query::IsLeft(symbol) => {
                matches!(self.symbols.meanings.get(symbol), Some(Meaning::Sum(_)))
            }
            Query::Number(test) => self.symbols.answer(test).is_none(),
        }
    }
}

/// `None` if nothing changes, so that the rest of a long program stays shared between goals.
fn replaced(term: &Term, lowest: Location, values: &FxHashMap<Location, Term>) -> Option<Term> {
    if term.highest_location() < Some(lowest) {
        return None;
    } else if let Expr::Loc(symbol) = term.expr() {
        return values.get(symbol).cloned();
    }
    let mut changed: Option<Expr> = None;
    for (position, (_, inner)) in term.expr().subterms().enumerate() {
        if let Some(new) = deep(|| replaced(inner, lowest, values)) {
            let expr = changed.get_or_insert_with(|| term.expr().clone());
            expr.subterms_mut().skip(position).take(1).for_each(|(_, old)| *old = new.clone());
        }
    }
    changed.map(Term::from)
}
