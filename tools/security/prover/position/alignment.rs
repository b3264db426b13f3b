//! Laying one goal over another that is the same but for numbers, booleans and names of symbols.

use super::game::Game;
use super::goal::Goal;
use super::symbols::{Meaning, Symbols};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Term, deep};

/// A subterm in which two goals may differ and still be alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Leaf {
    Number,
    Boolean,
    /// Any other symbol.
    Symbol(Meaning),
}

/// What two goals have at one place, or at several.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Column {
    pub leaf: Leaf,
    pub earlier: Term,
    pub later: Term,
}

pub fn is_truth_value(term: &Term) -> bool {
    matches!(term.expr(), Expr::Inl(inner) | Expr::Inr(inner) if *inner.expr() == Expr::Unit)
}

impl Leaf {
    pub fn of(game: &Game<'_>, symbols: &Symbols, term: &Term) -> Option<Self> {
        match term.expr() {
            Expr::Nat(_) => Some(Self::Number),
            Expr::Loc(symbol) => Some(match symbols.meanings.get(symbol)? {
                Meaning::Number | Meaning::Computed(_) => Self::Number,
                Meaning::Sum(shape) if *shape == game.signature.boolean() => Self::Boolean,
                meaning => Self::Symbol(meaning.clone()),
            }),
            _ => is_truth_value(term).then_some(Self::Boolean),
        }
    }
}

/// The outermost construct, with `filler` for each subterm.
fn hollow(term: &Term, filler: &Term) -> Expr {
    let mut expr = term.expr().clone();
    expr.subterms_mut().for_each(|(_, inner)| *inner = filler.clone());
    expr
}

/// Every place where the goals differ, or either has a symbol. `None` if they are not alike.
pub fn align(game: &Game<'_>, earlier: &Goal, later: &Goal) -> Option<Vec<Column>> {
    if earlier.task != later.task || earlier.own_terms().chain(later.own_terms()).count() > 4 {
        return None;
    }
    let (mut columns, mut seen, filler) = (Vec::new(), FxHashSet::default(), Term::unit());
    let mut pending =
        Vec::from_iter(Side::BOTH.map(|side| (&earlier.terms[side], &later.terms[side])));
    while let Some((a, b)) = pending.pop() {
        if !game.has_symbols(a) && a == b {
            continue;
        }
        match (Leaf::of(game, &earlier.symbols, a), Leaf::of(game, &later.symbols, b)) {
            (Some(leaf), Some(other)) if leaf == other => {
                if seen.insert((a, b)) {
                    columns.push(Column { leaf, earlier: a.clone(), later: b.clone() });
                }
            }
            (None, None)
                if a.address() == b.address() || hollow(a, &filler) == hollow(b, &filler) =>
            {
                let inside = a.expr().subterms().zip(b.expr().subterms());
                pending.extend(inside.map(|((_, a), (_, b))| (a, b)));
            }
            _ => return None,
        }
    }
    Some(columns)
}

/// The terms of two aligned goals, with the given term for each column.
pub fn merged(
    game: &Game<'_>,
    earlier: &Goal,
    later: &Goal,
    columns: &FxHashMap<(&Term, &Term), Term>,
) -> Sides<Term> {
    fn merge(
        game: &Game<'_>,
        a: &Term,
        b: &Term,
        columns: &FxHashMap<(&Term, &Term), Term>,
    ) -> Term {
        if let Some(term) = columns.get(&(a, b)) {
            return term.clone();
        } else if !game.has_symbols(a) && a == b {
            return b.clone();
        }
        let mut expr = b.expr().clone();
        for ((_, a), (_, b)) in a.expr().subterms().zip(expr.subterms_mut()) {
            *b = deep(|| merge(game, a, b, columns));
        }
        if expr == *b.expr() { b.clone() } else { expr.into() }
    }
    Sides::from_fn(|side| merge(game, &earlier.terms[side], &later.terms[side], columns))
}

/// Hashes of terms that leave out the leaves, so that alike goals can be found at once.
pub struct Skeletons {
    filler: Term,
    /// By address, which the term keeps in use.
    of_large_terms: FxHashMap<usize, (Term, u64)>,
}

impl Default for Skeletons {
    fn default() -> Self {
        Self { filler: Term::unit(), of_large_terms: FxHashMap::default() }
    }
}

impl Skeletons {
    pub fn of(&mut self, game: &Game<'_>, term: &Term) -> u64 {
        let is_large = term.size() > 12;
        match term.expr() {
            Expr::Nat(_) => return 0,
            Expr::Loc(_) if game.has_symbols(term) => return 0,
            _ if is_truth_value(term) => return 0,
            _ if is_large && let Some((_, hash)) = self.of_large_terms.get(&term.address()) => {
                return *hash;
            }
            _ => {}
        }
        let hash = self.of_frame(game, term, None);
        if is_large {
            self.of_large_terms.insert(term.address(), (term.clone(), hash));
        }
        hash
    }

    /// The skeleton of all of `term` but the subterm at the position `hole`.
    pub fn of_frame(&mut self, game: &Game<'_>, term: &Term, hole: Option<usize>) -> u64 {
        let mut hasher = FxHasher::default();
        (hollow(term, &self.filler), hole).hash(&mut hasher);
        for (_, (_, inner)) in
            term.expr().subterms().enumerate().filter(|(at, _)| Some(*at) != hole)
        {
            hasher.write_u64(deep(|| self.of(game, inner)));
        }
        hasher.finish()
    }

    pub fn of_both(&mut self, game: &Game<'_>, goal: &Goal) -> Sides<u64> {
        goal.terms.map(|term| self.of(game, term))
    }
}
