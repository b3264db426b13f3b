//! Figure 8: the binary value relation.

use crate::{Binary, Call, Cause, Claim, Position, Side, Sides, StepIndex, Truth, World};
use whr_spec::{Arrow, Context, Expr, Layout, Printed, Substitution, Term, Type, Var, deep};

impl Binary<'_> {
    /// ```text
    /// ⟦A^p⟧V ≜ {(v, v', W, m) | p ⊑ 𝒜 ∧ (v, v', W, m) ∈ ⟦A⟧V}
    ///        ∪ {(v, v', W, m) | p ⋢ 𝒜 ∧ (v, W.θ₁, m) ∈ ⌈A⌉V ∧ (v', W.θ₂, m) ∈ ⌈A⌉V}
    /// ```
    pub fn values(&self, v1: &Term, v2: &Term, ty: &Type, world: &World, m: StepIndex) -> Truth {
        if self.attacker.sees(ty.policy()) {
            deep(|| self.visible_values(v1, v2, ty, world, m))
        } else {
            self.each_in_unary(Sides::new(v1, v2), ty, world, m)
        }
    }

    pub(crate) fn each_in_unary(
        &self,
        values: Sides<&Term>,
        ty: &Type,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        Truth::all(Side::BOTH, |side| self.unary.value(values[side], ty, &world.stores[side], m))
    }

    /// ```text
    /// ⟦unit⟧V    ≜ {((), (), W, m)}
    /// ⟦ℕ⟧V       ≜ {(n, n, W, m) | n ∈ ℕ}
    /// ⟦τ₁ × τ₂⟧V ≜ {((v₁, v₂), (v₁', v₂'), W, m) | (v₁, v₁', W, m) ∈ ⟦τ₁⟧V ∧ (v₂, v₂', W, m) ∈ ⟦τ₂⟧V}
    /// ⟦τ₁ + τ₂⟧V ≜ {(inl(v), inl(v'), W, m) | (v, v', W, m) ∈ ⟦τ₁⟧V}
    ///            ∪ {(inr(v), inr(v'), W, m) | (v, v', W, m) ∈ ⟦τ₂⟧V}
    /// ⟦ref τ⟧V   ≜ {(l, l', W, m) | W.θ₁(l) = τ = W.θ₂(l') ∧ (l, l') ∈ W.β}
    /// ```
    fn visible_values(
        &self,
        v1: &Term,
        v2: &Term,
        ty: &Type,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        let inner = |v1, v2, ty| self.values(v1, v2, ty, world, m);
        match (&self.model.signature.layout(ty.shape()), v1.expr(), v2.expr()) {
            (Layout::Unit, Expr::Unit, Expr::Unit) => Truth::Holds,
            (Layout::Nat, Expr::Nat(n1), Expr::Nat(n2)) if n1 == n2 => Truth::Holds,
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                inner(a1, a2, t1).and(|| inner(b1, b2, t2))
            }
            (Layout::Sum(ty, _), Expr::Inl(v1), Expr::Inl(v2))
            | (Layout::Sum(_, ty), Expr::Inr(v1), Expr::Inr(v2)) => inner(v1, v2, ty),
            (Layout::Ref(cell), Expr::Loc(l1), Expr::Loc(l2))
                if world.stores.left.get(l1) == Some(cell)
                    && world.stores.right.get(l2) == Some(cell)
                    && world.bijection.contains(*l1, *l2) =>
            {
                Truth::Holds
            }
            (Layout::Arrow(arrow), Expr::Lambda(x1, e1), Expr::Lambda(x2, e2)) => {
                let (functions, bodies) = (Sides::new(v1, v2), Sides::new((*x1, e1), (*x2, e2)));
                self.functions(functions, bodies, arrow, world, m)
                    .and(|| self.each_in_unary(functions, ty, world, m))
            }
            _ => Truth::because(Cause::Values {
                values: Sides::new(v1.clone(), v2.clone()),
                ty: ty.clone(),
            }),
        }
    }

    /// ```text
    /// ⟦τ₁ →[Σ, pc] τ₂⟧V ≜ {(λx. e₁, λx. e₂, W, m) |
    ///     ∀W' ⊒ W, m' < m, (v₁, v₂, W', m') ∈ ⟦τ₁⟧V, Σ₁ ⊇ Σ ⊆ Σ₂. Σ₁ ≈𝒜 Σ₂ →
    ///         (e₁[x ↦ v₁], e₂[x ↦ v₂], W', Σ₁, Σ₂, m') ∈ ⟦τ₂⟧E
    ///     ∧ (λx. eᵢ, W.θᵢ, m) ∈ ⌈τ₁ →[Σ, pc] τ₂⌉V}
    /// ```
    /// `Σ₁ ≈𝒜 Σ₂` is not printed, though Figure 5 demands it of every term that takes a step.
    pub(crate) fn functions(
        &self,
        functions: Sides<&Term>,
        bodies: Sides<(Var, &Term)>,
        arrow: &Arrow,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        let each_call = |call: Call| {
            let Call { arguments, locks, index, .. } = &call;
            let is_fair = call.world.extends(world)
                && *index < m
                && Side::BOTH.iter().all(|side| arrow.locks.is_subset(locks[*side]))
                && (self.low_equivalent(*locks)
                    || self.model.reading.is_printed(Printed::FunctionLocks));
            Truth::given(is_fair, || {
                self.values(&arguments.left, &arguments.right, &arrow.argument, &call.world, *index)
                    .implies(|| {
                        let terms = Sides::from_fn(|side| {
                            bodies[side].1.substitute(bodies[side].0, &arguments[side])
                        });
                        self.expressions(&Position {
                            terms,
                            world: call.world.clone(),
                            locks: *locks,
                            index: *index,
                            ty: arrow.result.clone(),
                        })
                    })
            })
            .after(|then| Cause::Call {
                functions: functions.map(|function| Term::clone(function)),
                call,
                then,
            })
        };
        let attacker = self.attacker;
        Truth::given(m > StepIndex::ZERO, || {
            self.model.unless_known(Claim::Binary { attacker, functions, arrow, world }, || {
                Truth::for_all(
                    self.model.universe.calls(attacker, functions, arrow, world, m),
                    each_call,
                )
            })
        })
    }

    /// ```text
    /// ⟦Γ⟧V ≜ {(γ, W, m) | dom(Γ) ⊆ dom(γ) ∧ ∀x ∈ dom(Γ). (γ₁(x), γ₂(x), W, m) ∈ ⟦Γ(x)⟧V}
    /// ```
    pub fn substitutions(
        &self,
        gamma: &Sides<Substitution>,
        at: &Context,
        world: &World,
        m: StepIndex,
    ) -> Truth {
        Truth::all(&at.variables, |(x, ty)| match (gamma.left.get(x), gamma.right.get(x)) {
            (Some(v1), Some(v2)) => self.values(v1, v2, ty, world, m),
            _ => Truth::because(Cause::Unbound),
        })
    }
}
