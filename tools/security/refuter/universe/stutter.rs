//! A derived rule that shortens long refutations. It is not in the paper, and is off by default.
//!
//! Between two visible steps the clauses can interleave the runs in every way, so refuting `n`
//! unseen steps a side visits `n²` positions. But one order is enough:
//!
//! ```text
//! e₁ → e₁' is free    (e₁', e₂, W', Σ, Σ', m) ∉ ⟦τ⟧E    W' ⊒ W
//! ───────────────────────────────────────────────────────────── stutter
//!              (e₁, e₂, W, Σ, Σ', m + 1) ∉ ⟦τ⟧E
//! ```
//! A step is free if it is unseen, reads no visible cell, and does not commit a `when` to a branch
//! on the strength of a visible lock outside `Σ`. The attacker plays as against `(e₁', e₂)`, and
//! keeps fixed the cell that the step reads and the unseen locks that let it commit. C_R, and C_L in
//! another branch, are answered as they were. Taking the step joins that game one index later, and
//! C_Par does what C_R and C_L do between them.
//!
//! An unseen allocation at `τ` is free only if `ref τ` is part of no type in play. Otherwise the
//! defender may need to match the new cell with one of the other run's. If it is part of none, no
//! clause ever asks whether two such cells are matched.

use super::Finite;
use whr_relations::{Binary, Cause, Challenge, Position, Side, Truth, World};
use whr_semantics::{Action, Observation, Redex};
use whr_spec::{Expr, Shape, Term, Type};

impl Finite<'_> {
    /// The rule's verdict, if either run has a free step.
    pub(super) fn stutter(
        &self,
        relation: &Binary<'_>,
        at: &Position,
        challenge: &Challenge,
    ) -> Option<Truth> {
        let attacker = relation.attacker();
        Side::BOTH.into_iter().find_map(|side| {
            let redex = Redex::find(self.reading, &at.terms[side], challenge.locks[side]);
            let step = redex.step(&challenge.states[side], challenge.fresh[side])?;
            let is_free = match redex.action()? {
                Action::Allocate(_, ty) => !may_be_referred_to(ty, at, &challenge.world),
                Action::Read(l) => !attacker.sees(challenge.world.stores[side].get(l)?.policy()),
                Action::Write(l, _) => challenge.world.stores[side].contains_key(l),
                Action::Become(..) => true,
            };
            let extra = redex.locks.tested.difference(at.locks[side]);
            let commits_visibly = redex.axiom_tests_a_lock(self.reading)
                && !attacker.visible_locks(self.signature, extra).is_empty();
            (is_free && !commits_visibly && !attacker.observes(self.signature, &step.observation))
                .then(|| {
                    let (terms, mut world) =
                        (at.terms.clone().with(side, step.term.clone()), challenge.world.clone());
                    if let Observation::Write { location, ty, .. } = &step.observation {
                        world.stores[side].insert(*location, ty.clone());
                    }
                    match relation.expressions(&Position {
                        terms,
                        world,
                        index: challenge.index,
                        ..at.clone()
                    }) {
                        Truth::Fails(then) => Truth::because(Cause::Stutter {
                            terms: at.terms.clone(),
                            challenge: challenge.clone(),
                            side,
                            step,
                            then,
                        }),
                        _ => Truth::Unknown,
                    }
                })
        })
    }
}

/// Whether `ref cell` is part of the result's type, or of that of a cell, present or to come.
fn may_be_referred_to(cell: &Type, at: &Position, world: &World) -> bool {
    let has_reference =
        |ty: &Type| ty.contains(&|part| matches!(part.shape(), Shape::Ref(it) if it == cell));
    let allocates_one = |term: &Term| matches!(term.expr(), Expr::New(_, ty) if has_reference(ty));
    has_reference(&at.ty)
        || Side::BOTH.into_iter().any(|side| {
            world.stores[side].values().any(has_reference)
                || at.terms[side].descendants().any(allocates_one)
        })
}
