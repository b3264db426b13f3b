//! Proving a subterm by itself, so that a recursion whose context grows still comes back to one goal.

use crate::security::prover::position::{Game, Goal, Meaning, Task, is_data};
use whr_relations::{Side, Sides};
use whr_semantics::{Locks, Premise, rule_for};
use whr_spec::{LockSet, Policy, Term, Type};

/// A term taken apart by the congruence rules of Figure 2, from the whole of it down to the redex.
pub struct Frames<'t> {
    /// Each subterm on the way, and the locks that it runs under.
    pub subterms: Vec<(&'t Term, Locks)>,
    /// Where each but the first is in the one before.
    pub positions: Vec<usize>,
}

impl<'t> Frames<'t> {
    pub fn of(game: &Game<'_>, mut term: &'t Term, base: LockSet) -> Self {
        let mut locks = Locks::new(base);
        let mut frames = Self { subterms: vec![(term, locks)], positions: Vec::new() };
        while let Some((_, Premise::Subterm(position))) = rule_for(game.reading, term, &mut locks)
            && let Some((_, inner)) = term.expr().subterms().nth(position)
        {
            term = inner;
            frames.subterms.push((term, locks));
            frames.positions.push(position);
        }
        frames
    }

    /// Each frame from the outermost: a term, and the position of its hole.
    pub fn around(&self) -> impl DoubleEndedIterator<Item = (&'t Term, usize)> + ExactSizeIterator {
        self.subterms.iter().zip(&self.positions).map(|((outer, _), position)| (*outer, *position))
    }

    /// The whole term, with `inner` in place of the subterm `depth` frames down.
    pub fn plug(&self, depth: usize, inner: Term) -> Term {
        let outwards = self.around().take(depth).rev();
        outwards.fold(inner, |inner, (outer, position)| outer.with_subterm(position, inner))
    }
}

/// The two premises of [`Move::Bind`](super::Move::Bind).
pub struct BindPremises {
    pub subterms: Goal,
    pub rest: Goal,
}

/// `K₁[e₁]` and `K₂[e₂]` are related if `e₁` and `e₂` are related at `ty`, and `K₁[v₁]` and `K₂[v₂]`
/// are for all related results. The contexts take no step until then, so the defender plays as it
/// would on the subterms. No extra lock may lead away from a subterm, and the contexts must open and
/// close the same locks, so that the subterms' lock sets are low-equivalent.
///
/// With a depth on one side only, that subterm is related to a value at `⊤`. Only C_L or C_R can
/// have shown that, so it runs unseen whatever the other side is. Figure 9 binds in the same way.
pub fn bind(
    game: &Game<'_>,
    goal: &Goal,
    depths: Sides<Option<usize>>,
    ty: &Type,
) -> Option<BindPremises> {
    let base = match &goal.task {
        _ if game.watches_addresses && has_cells(goal) => return None,
        _ if !game.reading.is_corrected() || !is_data(ty.shape()) => return None,
        Task::Expressions { locks, .. } => *locks,
        Task::Unary { .. } if depths.right.is_none() => LockSet::EMPTY,
        _ => return None,
    };
    let frames = goal.terms.map(|term| Frames::of(game, term, base));
    let inner = Sides::from_fn(|side| frames[side].subterms.get(depths[side]?).copied());
    let mut all_locks = Side::BOTH.into_iter().filter_map(|side| Some(inner[side]?.1));
    let locks = all_locks.clone().next()?;
    let runs_alike = |other: Locks| {
        other.tested.is_subset(base) && (other.open, other.scoped) == (locks.open, locks.scoped)
    };
    if !all_locks.all(runs_alike) {
        return None;
    }
    let is_pair = inner.left.is_some() && inner.right.is_some();
    let ty = if is_pair { ty.clone() } else { ty.with_policy(Policy::top()) };
    let mut symbols = goal.symbols.clone();
    let subterms = match (&goal.task, inner.left) {
        (Task::Unary { pc, .. }, Some((term, _))) => Goal::unary(term.clone(), &ty, pc, &symbols),
        _ => {
            let terms = inner.map(|inner| match inner {
                Some((term, _)) => Term::clone(term),
                None => symbols.any_value(game.signature, &ty),
            });
            Goal::new(Task::Expressions { ty: ty.clone(), locks: locks.open }, terms, symbols)
        }
    };
    let mut rest = goal.clone();
    let results = rest.symbols.any_related(game.signature, &ty);
    for side in Side::BOTH {
        if let Some(depth) = depths[side].filter(|_| inner[side].is_some()) {
            rest.terms[side] = frames[side].plug(depth, results[side].clone());
        }
    }
    Some(BindPremises { subterms, rest })
}

/// What a subterm does with these addresses would not reach the rest.
fn has_cells(goal: &Goal) -> bool {
    let is_allocated =
        |(_, meaning): &(_, Meaning)| matches!(meaning, Meaning::Cell(cell) if cell.is_distinct);
    matches!(goal.task, Task::Expressions { .. }) && goal.symbols.meanings.iter().any(is_allocated)
}
