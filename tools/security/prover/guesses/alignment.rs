//! Laying one goal over another that is the same but for numbers, booleans and names of symbols.

use crate::security::prover::arithmetic::entails;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_kernel::{Assertion, Fact, Game, Goal, Kind, is_data, location};
use whr_relations::Side;
use whr_spec::{Expr, Shape, Term, deep};

/// A subterm in which two goals may differ and still be alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leaf {
    Number,
    Boolean,
    /// Any other symbol.
    Symbol(Kind),
}

/// What two goals have at one place, or at several.
pub struct Column {
    pub leaf: Leaf,
    pub earlier: Term,
    pub later: Term,
}

pub fn is_truth_value(term: &Term) -> bool {
    matches!(term.expr(), Expr::Inl(inner) | Expr::Inr(inner) if *inner.expr() == Expr::Unit)
}

impl Leaf {
    pub fn of(game: &Game<'_>, goal: &Goal, side: Side, term: &Term) -> Option<Self> {
        match location(term).and_then(|symbol| game.kind(symbol)) {
            Some(Kind::Number) => Some(Self::Number),
            Some(Kind::Sum) if goal.shape_of(side, term) == Some(&game.signature.boolean()) => {
                Some(Self::Boolean)
            }
            Some(kind) => Some(Self::Symbol(kind)),
            None if game.is_a_number(term) => Some(Self::Number),
            None => is_truth_value(term).then_some(Self::Boolean),
        }
    }
}

/// The outermost construct, with `filler` for each subterm.
pub fn hollow(term: &Term, filler: &Term) -> Expr {
    let mut expr = term.expr().clone();
    expr.subterms_mut().for_each(|(_, inner)| *inner = filler.clone());
    expr
}

/// The place of the fact about the unknown frames in the goal's claim, if it has any.
pub fn continuation(game: &Game<'_>, goal: &Goal) -> Option<usize> {
    let context = |assertion: &Assertion| {
        let mut symbols = assertion.terms().flat_map(|it| it.locations_from(game.first_symbol));
        symbols.find(|it| game.kind(*it) == Some(Kind::Context))
    };
    let is_it = |it: &Assertion| {
        matches!(it, Assertion::Continues(_)) && context(it) == context(&goal.claim)
    };
    goal.facts.iter().rposition(is_it)
}

/// Every place where two games differ, or either has a symbol. `None` if they are not alike.
pub fn align(game: &Game<'_>, earlier: &Goal, later: &Goal) -> Option<Vec<Column>> {
    let (Assertion::At(first), Assertion::At(second)) = (&earlier.claim, &later.claim) else {
        return None;
    };
    (first.asks_the_same(second)).then_some(())?;
    let (mut columns, mut seen, filler) = (Vec::new(), FxHashSet::default(), Term::unit());
    let mut pending =
        Vec::from_iter(Side::BOTH.map(|it| (it, &first.terms[it], &second.terms[it])));
    if let Some(own) = continuation(game, earlier) {
        let (own, other) = (&earlier.facts[own], &later.facts[continuation(game, later)?]);
        pending.extend(own.terms().zip(other.terms()).map(|(a, b)| (Side::Left, a, b)));
    }
    while let Some((side, a, b)) = pending.pop() {
        if !game.has_symbols(a) && a == b || seen.contains(&(a, b)) {
            continue;
        }
        match (Leaf::of(game, earlier, side, a), Leaf::of(game, later, side, b)) {
            (Some(leaf), Some(other)) if leaf == other => {
                seen.insert((a, b));
                columns.push(Column { leaf, earlier: a.clone(), later: b.clone() });
            }
            (None, None)
                if a.address() == b.address() || hollow(a, &filler) == hollow(b, &filler) =>
            {
                let inside = a.expr().subterms().zip(b.expr().subterms());
                pending.extend(inside.map(|((_, a), (_, b))| (side, a, b)));
            }
            _ => return None,
        }
    }
    Some(columns)
}

/// The later of two aligned terms, with the given term for each column.
pub fn merged(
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
        *b = deep(|| merged(game, a, b, columns));
    }
    if expr == *b.expr() { b.clone() } else { expr.into() }
}

/// Whether a fact follows from the goal's with no question asked.
pub fn is_evident(game: &Game<'_>, goal: &Goal, fact: &Assertion) -> bool {
    let is_formed = |side, shape: &Shape, value: &Term| {
        is_truth_value(value) && *shape == game.signature.boolean()
            || goal.shape_of(side, value) == Some(shape)
    };
    goal.find(fact).is_some()
        || match fact {
            Assertion::Value(side, shape, value) => is_formed(*side, shape, value),
            Assertion::Link(guard, ..) if guard.iter().any(|it| goal.attackers.none_sees(it)) => {
                true
            }
            Assertion::Link(_, Shape::Nat, values) => {
                let numbers = goal.number(game, &values.left).zip(goal.number(game, &values.right));
                numbers.is_some_and(|(a, b)| entails(&goal.numbers.facts, &Fact::equal(&a, &b)))
            }
            Assertion::Link(_, shape, values) => {
                values.left == values.right
                    && is_data(shape)
                    && is_formed(Side::Left, shape, &values.left)
            }
            _ => false,
        }
}
