//! The leaves of some terms: their numerals and symbols, in order. A leaf's place in that order is
//! also its name in a law.

use whr_kernel::{Game, Goal, Kind, Library, Polynomial, location};
use whr_spec::{Expr, Location, Term, deep};

const MOST_NODES: usize = 4000;

/// Only such terms are studied: their leaves are listed without regard to sharing.
pub fn is_small<'t>(terms: impl IntoIterator<Item = &'t Term>) -> bool {
    terms.into_iter().all(|it| it.size() <= MOST_NODES)
}

pub fn name_of(place: usize) -> Location {
    Location::new(place as u32)
}

pub fn place_of(name: Location) -> usize {
    name.index() as usize
}

/// `None` if it is no leaf.
pub fn kind_of(game: &Game<'_>, term: &Term) -> Option<Kind> {
    if let Expr::Nat(_) = term.expr() { Some(Kind::Number) } else { game.kind(location(term)?) }
}

/// The value of each leaf in `goal`, by its name.
pub fn values_in(
    (game, goal): (&Game<'_>, &Goal),
    leaves: &[Term],
) -> impl Fn(Location) -> Option<Polynomial> {
    move |name| goal.number(game, leaves.get(place_of(name))?)
}

pub fn leaves(game: &Game<'_>, terms: &[Term]) -> Vec<Term> {
    leaves_like(game, terms, terms).unwrap_or_default()
}

/// What `terms` have where `pattern` has its leaves. `None` if they are built differently.
pub fn leaves_like(game: &Game<'_>, pattern: &[Term], terms: &[Term]) -> Option<Vec<Term>> {
    (pattern.len() == terms.len()).then_some(())?;
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(pattern.iter().zip(terms).rev()));
    while let Some((own, other)) = pending.pop() {
        match (kind_of(game, own), own.expr(), other.expr()) {
            (Some(Kind::Sum), _, Expr::Inl(_) | Expr::Inr(_)) => found.push(other.clone()),
            (Some(kind), ..) => found.push((kind_of(game, other)? == kind).then(|| other.clone())?),
            (_, Expr::Loc(_), _) => (own == other).then_some(())?,
            (_, Expr::Arithmetic(a, ..), Expr::Arithmetic(b, ..)) if a != b => return None,
            (_, a, b) if std::mem::discriminant(a) != std::mem::discriminant(b) => return None,
            (_, a, b) if Library::of(own).is_none() => {
                let from = pending.len();
                pending.extend(a.subterms().zip(b.subterms()).map(|((_, a), (_, b))| (a, b)));
                pending[from..].reverse();
            }
            _ => {}
        }
    }
    Some(found)
}

/// The terms with these for their leaves.
pub fn with_leaves(game: &Game<'_>, terms: &[Term], leaves: &[Term]) -> Vec<Term> {
    fn filled(game: &Game<'_>, term: &Term, leaves: &mut std::slice::Iter<'_, Term>) -> Term {
        match kind_of(game, term) {
            Some(_) => leaves.next().unwrap_or(term).clone(),
            None if Library::of(term).is_some() => term.clone(),
            None => term.map_subterms(|inner| deep(|| filled(game, inner, leaves))),
        }
    }
    let leaves = &mut leaves.iter();
    terms.iter().map(|term| filled(game, term, leaves)).collect()
}
