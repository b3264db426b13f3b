//! The strict reading. It is this project's proposal, and is not in the paper.
//!
//! Figure 5 stops looking once two released values are not related. For a function or a reference
//! that can be so in every pair of runs, and then nothing is looked at. Two changes prevent it:
//! the runs part only on what the attacker sees at once, and every function is secure in itself.
//! [`Reading::STRICT`](whr_spec::Reading::STRICT) switches both on.

use crate::{Binary, Cause, Challenge, Position, Sides, StepIndex, Truth, Unary, World};
use whr_semantics::Observation::{self, Write};
use whr_semantics::Step;
use whr_spec::{Arrow, Expr, Layout, StoreTyping, Term, Type, Var, deep};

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

    /// What C_Par asks of two steps, where `release ≜ Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜 ∧ ω and ω' are visible`.
    /// ```text
    /// release, and ω # ω'                       nothing
    /// release, of l_τ(v) and l'_τ(v')           ∃W'' ⊒ W'. (l, l') ∈ W''.β ∧ v, v' ∈ ⌈τ⌉V
    ///                                           ∧ (S₁', S₂', m') ▷𝒜 W'' but for v and v' being related
    ///                                           ∧ (e₁', e₂', W'', Σ, Σ', m') ∈ ⟦τ⟧E
    /// otherwise                                 the conclusion of Figure 5's C_Par
    /// ```
    /// The other cells must still be related, or `W''` could be a world that no states inhabit.
    pub(crate) fn strict_par(
        &self,
        at: &Position,
        challenge: &Challenge,
        steps: Sides<&Step>,
    ) -> Truth {
        let (a, b) = (&steps.left.observation, &steps.right.observation);
        let is_release =
            |step: &Step| !self.attacker.holds(step.active) && self.visible(&step.observation);
        match (a, b) {
            _ if !is_release(steps.left) || !is_release(steps.right) => {
                self.stay_together(at, challenge, steps)
            }
            _ if self.apart(a, b) => {
                self.count(|reached| &mut reached.relevant_declassification);
                Truth::Holds
            }
            (Write { location: l1, ty, value: v1 }, Write { location: l2, value: v2, .. }) => {
                let steps = steps.map(|step| Some(*step));
                self.in_some_next_world(at, challenge, steps, Some((*l1, *l2)), |world| {
                    Truth::require(world.bijection.contains(*l1, *l2), || {
                        Cause::Observations(Sides::new(a.clone(), b.clone()))
                    })
                    .and(|| self.each_in_unary(Sides::new(v1, v2), ty, world, challenge.index))
                })
            }
            _ => self.stay_together(at, challenge, steps),
        }
    }
}

impl Unary<'_> {
    /// What `⌈τ₁ →[Σ, pc] τ₂⌉V` asks on top of Figure 9, at every label:
    /// ```text
    /// (λx. e, λx. e, (θ, θ, id), m) satisfies the clause of Figure 8 about calls
    /// ```
    /// So even a secret cell holds only secure functions, and typed code may release what it finds.
    pub(crate) fn secure_in_itself(
        &self,
        function: &Term,
        body: (Var, &Term),
        arrow: &Arrow,
        store: &StoreTyping,
        m: StepIndex,
    ) -> Truth {
        let world = World::identity(store);
        Truth::all(self.binary_relations(), |binary| {
            binary.functions(Sides::both(function), Sides::both(body), arrow, &world, m)
        })
        .after(|then| Cause::InItself { function: function.clone(), then })
    }
}
