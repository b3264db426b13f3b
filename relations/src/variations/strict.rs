//! The strict reading. It is this project's proposal, and is not in the paper.
//!
//! Figure 5 stops looking once two released values are not related. For a function or a reference
//! that can be so in every pair of runs, and then nothing is looked at. Two changes prevent it:
//! the runs part only on what the attacker sees at once, and every function is secure in itself.
//! [`Reading::STRICT`](whr_spec::Reading::STRICT) switches both on.

use crate::points::{PAPER, Points};
use crate::{Binary, Cause, Sides, StepIndex, Truth, Unary, World};
use whr_semantics::Observation::{self, Write};
use whr_semantics::Step;
use whr_spec::{Arrow, Expr, Layout, StoreTyping, Term, Type, deep};

pub const POINTS: Points =
    Points { must_agree, agree, also_of_functions: secure_in_itself, ..PAPER };

impl Binary<'_> {
    /// `v # v' : τ`: the attacker tells the values apart just by looking.
    /// ```text
    /// p ⊑ 𝒜    n ≠ n'            p ⊑ 𝒜                 p ⊑ 𝒜    v # v' : τ₁          p ⊑ 𝒜    vᵢ # vᵢ' : τᵢ
    /// ───────────────   ─────────────────────────   ─────────────────────────   ───────────────────────────────
    ///  n # n' : ℕ^p     inl v # inr v' : (τ₁+τ₂)^p  inl v # inl v' : (τ₁+τ₂)^p  (v₁,v₂) # (v₁',v₂') : (τ₁×τ₂)^p
    /// ```
    /// The rules for sums also hold with `inl` and `inr` exchanged. Functions and references are
    /// never apart, so no world or index is involved.
    pub fn values_apart(&self, v1: &Term, v2: &Term, ty: &Type) -> bool {
        let inner = |v1, v2, ty| deep(|| self.values_apart(v1, v2, ty));
        self.attacker.sees(ty.policy())
            && match (&self.model.signature.layout(ty.shape()), v1.expr(), v2.expr()) {
                (Layout::Nat, Expr::Nat(n1), Expr::Nat(n2)) => n1 != n2,
                (Layout::Sum(..), Expr::Inl(_), Expr::Inr(_))
                | (Layout::Sum(..), Expr::Inr(_), Expr::Inl(_)) => true,
                (Layout::Sum(ty, _), Expr::Inl(v1), Expr::Inl(v2))
                | (Layout::Sum(_, ty), Expr::Inr(v1), Expr::Inr(v2)) => inner(v1, v2, ty),
                (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                    inner(a1, a2, t1) || inner(b1, b2, t2)
                }
                _ => false,
            }
    }

    /// `ω # ω'`: both are visible, and they write apart values at one type, or else they differ and
    /// are not two writes at one type. It takes the place of Figure 7.
    pub fn apart(&self, a: &Observation, b: &Observation) -> bool {
        self.visible(a)
            && self.visible(b)
            && match (a, b) {
                (Write { ty, value: v1, .. }, Write { ty: other, value: v2, .. })
                    if ty == other =>
                {
                    self.values_apart(v1, v2, ty)
                }
                _ => a != b,
            }
    }
}

/// The runs part only at a release with `ω # ω'`.
fn must_agree(relation: &Binary<'_>, steps: Sides<&Step>, _: &World, _: StepIndex) -> Truth {
    let (a, b) = (&steps.left.observation, &steps.right.observation);
    Truth::require(!(relation.is_release(steps) && relation.apart(a, b)), || {
        Cause::Observations(Sides::new(a.clone(), b.clone()))
    })
}

/// After any other release of `l_τ(v)` and `l'_τ(v')` they go on, though the values need not be related:
/// ```text
/// (l, l') ∈ W''.β ∧ v, v' ∈ ⌈τ⌉V ∧ (S₁', S₂', m') ▷𝒜 W'' but for v and v' being related
/// ```
/// The other cells must still be related, or `W''` could be a world that no states inhabit.
fn agree(relation: &Binary<'_>, steps: Sides<&Step>, world: &World, m: StepIndex) -> Truth {
    match (&steps.left.observation, &steps.right.observation) {
        (a @ Write { location: l1, ty, value: v1 }, b @ Write { location: l2, value: v2, .. })
            if relation.is_release(steps) =>
        {
            let states = steps.map(|step| &step.state);
            Truth::require(world.bijection.contains(*l1, *l2), || {
                Cause::Observations(Sides::new(a.clone(), b.clone()))
            })
            .and(|| relation.each_in_unary(Sides::new(v1, v2), ty, world, m))
            .and(|| relation.states_but_for(Some((*l1, *l2)), states, world, m))
        }
        _ => (PAPER.agree)(relation, steps, world, m),
    }
}

/// What `⌈τ₁ →[Σ, pc] τ₂⌉V` asks on top of Figure 9, at every label:
/// ```text
/// (λx. e, λx. e, (θ, θ, id), m) satisfies the clause of Figure 8 about calls
/// ```
/// So even a secret cell holds only secure functions, and typed code may release what it finds.
fn secure_in_itself(
    relation: &Unary<'_>,
    function: &Term,
    arrow: &Arrow,
    store: &StoreTyping,
    m: StepIndex,
) -> Truth {
    let Expr::Lambda(x, body) = function.expr() else { return Truth::Unknown };
    let world = World::identity(store);
    Truth::all(relation.binary_relations(), |binary| {
        binary.functions(Sides::both(function), Sides::both((*x, body)), arrow, &world, m)
    })
    .after(|then| Cause::InItself { function: function.clone(), then })
}
