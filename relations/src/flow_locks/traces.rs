//! Section 5: indistinguishability of traces.

use super::FlowLocks;
use crate::{Cause, Side, Sides, Truth, World};
use whr_semantics::Observation::{self, Write};
use whr_spec::{Expr, Layout, Location, Term, Type, deep};

type Traces<'t> = Sides<&'t [Observation]>;

impl FlowLocks<'_> {
    /// ```text
    /// ω₁ … ωₙ ≊(W, m) ω₁' … ωₙ' ≜ ∀i. ωᵢ ≊(W, m) ωᵢ'
    /// ```
    pub fn indistinguishable(&self, traces: Traces<'_>, world: &World) -> Truth {
        pointwise(traces, |a, b| self.relation.indistinguishable(a, b, world, self.index))
    }

    /// Figure 7's `≈`, lifted in the same way. Definition 5.2 uses it, though the text does not lift it.
    pub fn irrelevant(&self, traces: Traces<'_>, world: &World) -> Truth {
        pointwise(traces, |a, b| self.relation.irrelevant(a, b, world, self.index))
    }

    /// ```text
    /// ∃W' ⊒ W. ∀m. Ω ≊(W', m) Ω'
    /// ```
    pub fn indistinguishable_in_some_future(&self, traces: Traces<'_>, world: &World) -> Truth {
        same_length(traces).and(|| Truth::all(self.along(traces, world), |truth| truth))
    }

    /// The same, an observation at a time, until one trace ends. The `n`-th answer is about the
    /// first `n` observations, given that those before it hold.
    ///
    /// Figure 6 is monotone in the world, so the only `W'` to try is the least one that has what
    /// the two traces ask for.
    pub fn along<'t>(
        &'t self,
        traces: Traces<'t>,
        world: &World,
    ) -> impl Iterator<Item = Truth> + use<'t> {
        let (mut world, mut is_least) = (world.clone(), true);
        traces.left.iter().zip(traces.right).map(move |(a, b)| {
            if let (Write { location: l1, ty, value: v1 }, Write { location: l2, value: v2, .. }) =
                (a, b)
            {
                take_in(&mut world, Sides::new(*l1, *l2), ty);
                is_least &= self.grow(&mut world, Sides::new(v1, v2), ty);
            }
            match self.relation.indistinguishable(a, b, &world, self.index) {
                Truth::Fails(_) if !is_least => Truth::Unknown,
                truth => truth,
            }
        })
    }

    /// Adds what Figure 8 needs of the world to relate `values`, as far as the world allows.
    /// Says whether that is certainly all: a function does not show what it needs of its locations.
    fn grow(&self, world: &mut World, values: Sides<&Term>, ty: &Type) -> bool {
        if values.left.highest_location().is_none() && values.right.highest_location().is_none() {
            return true;
        }
        if !self.attacker().sees(ty.policy()) {
            return self.grow_alone(world, Side::Left, values.left, ty)
                & self.grow_alone(world, Side::Right, values.right, ty);
        }
        let layout = self.model.signature.layout(ty.shape());
        deep(|| match (&layout, values.left.expr(), values.right.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                self.grow(world, Sides::new(a1, a2), t1) & self.grow(world, Sides::new(b1, b2), t2)
            }
            (Layout::Sum(ty, _), Expr::Inl(v1), Expr::Inl(v2))
            | (Layout::Sum(_, ty), Expr::Inr(v1), Expr::Inr(v2)) => {
                self.grow(world, Sides::new(v1, v2), ty)
            }
            (Layout::Ref(cell), Expr::Loc(l1), Expr::Loc(l2)) => {
                take_in(world, Sides::new(*l1, *l2), cell);
                true
            }
            (Layout::Arrow(_), ..) => {
                Side::BOTH.into_iter().all(|side| is_settled(world, side, values[side]))
            }
            _ => true,
        })
    }

    /// The same for Figure 9.
    fn grow_alone(&self, world: &mut World, side: Side, value: &Term, ty: &Type) -> bool {
        deep(|| match (&self.model.signature.layout(ty.shape()), value.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a, b)) => {
                self.grow_alone(world, side, a, t1) & self.grow_alone(world, side, b, t2)
            }
            (Layout::Sum(ty, _), Expr::Inl(v)) | (Layout::Sum(_, ty), Expr::Inr(v)) => {
                self.grow_alone(world, side, v, ty)
            }
            (Layout::Ref(cell), Expr::Loc(l)) => {
                world.stores[side].entry(*l).or_insert_with(|| cell.clone());
                true
            }
            (Layout::Arrow(_), _) => is_settled(world, side, value),
            _ => true,
        })
    }
}

fn same_length(traces: Traces<'_>) -> Truth {
    Truth::require(traces.left.len() == traces.right.len(), || Cause::Finished)
}

fn pointwise(traces: Traces<'_>, related: impl Fn(&Observation, &Observation) -> Truth) -> Truth {
    let pairs = traces.left.iter().zip(traces.right);
    same_length(traces).and(|| Truth::all(pairs, |(a, b)| related(a, b)))
}

/// Types and matches two cells, unless the world has already said otherwise of them.
fn take_in(world: &mut World, cells: Sides<Location>, ty: &Type) {
    for side in Side::BOTH {
        world.stores[side].entry(cells[side]).or_insert_with(|| ty.clone());
    }
    if let Some(larger) = world.bijection.with(cells.left, cells.right) {
        world.bijection = larger;
    }
}

/// Whether no future world can say more about the locations in `value`.
fn is_settled(world: &World, side: Side, value: &Term) -> bool {
    value.locations_from(Location::new(0)).all(|l| world.bijection.partner(side, l).is_some())
}
