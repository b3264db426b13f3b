//! Figures 8 and 9 on values, one clause at a time: `Moves/Values.v`.

use super::Move::{self, *};
use super::*;

const OTHER_FORM: Unmet = Unmet("a claim of the rule's form");

fn each(goal: &Goal, claims: impl IntoIterator<Item = Assertion>) -> Premises {
    Ok(claims.into_iter().map(|claim| now(goal.then(claim))).collect())
}

/// Whether `by` is the one of these three rules that is for a pair, an `inl` or an `inr` like `value`.
fn is_for(by: &Move, value: &Term) -> bool {
    matches!(
        (by, value.expr()),
        (ValuePair | LinkPair, Expr::Pair(..))
            | (ValueInl | LinkInl, Expr::Inl(_))
            | (ValueInr | LinkInr, Expr::Inr(_))
    )
}

impl Game<'_> {
    /// The parts of two pairs, or of two sums with one tag, each with its type.
    pub fn parts_of_both(
        &self,
        shape: &Shape,
        values: &Sides<Term>,
    ) -> Option<Vec<(Type, Sides<Term>)>> {
        let part = |ty, a: &Term, b: &Term| (ty, Sides::new(a.clone(), b.clone()));
        match (self.layout(shape), values.left.expr(), values.right.expr()) {
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                Some(vec![part(t1, a1, a2), part(t2, b1, b2)])
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => Some(vec![part(ty, a, b)]),
            _ => None,
        }
    }

    /// ```text
    /// (v₁, v₂) ∈ ⟦τ⟧V                  v ∈ ⌈τ⌉V
    /// ─────────────── return_both      ──────── return_one
    ///   v₁ ~ v₂ : τ                    v ∈ ⌈τ⌉E
    /// ```
    pub(super) fn return_values(&self, goal: Goal, by: &Move) -> Premises {
        let stand = goal.unchosen()?;
        let claim = match (by, stand.is_binary()) {
            (ReturnBoth, true) => Assertion::Values(stand.ty, stand.terms),
            (ReturnOne, false) => {
                Assertion::Value(Side::Left, stand.ty.shape().clone(), stand.terms.left)
            }
            _ => return Err(OTHER_FORM),
        };
        Ok(vec![now(goal.claiming(claim))])
    }

    /// ```text
    /// ──────────── value_unit     ─────────── value_number      θ(l) = τ
    /// () ∈ ⌈unit⌉V                n ∈ ⌈ℕ⌉V                    ──────────── value_declared
    ///                                                         l ∈ ⌈ref τ⌉V
    /// a ∈ ⌈τ⌉V    b ∈ ⌈τ'⌉V                    v ∈ ⌈τ⌉V
    /// ───────────────────── value_pair     ───────────────── value_inl, and likewise value_inr
    ///  (a, b) ∈ ⌈τ × τ'⌉V                  inl v ∈ ⌈τ + τ'⌉V
    /// ```
    pub(super) fn value(&self, goal: &Goal, by: &Move) -> Premises {
        let Assertion::Value(side, shape, value) = &goal.claim else { return Err(OTHER_FORM) };
        match (by, self.layout(shape)) {
            (ValueUnit, Layout::Unit) => axiom(*value.expr() == Expr::Unit, "`()`"),
            (ValueNumber, Layout::Nat) => axiom(self.is_a_number(value), "a number"),
            (ValueDeclared, Layout::Ref(ty)) => {
                axiom(self.declared(value) == Some(&ty), "a declared cell")
            }
            _ if is_for(by, value) => {
                let parts =
                    self.parts_of_both(shape, &Sides::both(value.clone())).ok_or(OTHER_FORM)?;
                let formed = |(ty, it): (Type, Sides<Term>)| {
                    Assertion::Value(*side, ty.shape().clone(), it.left)
                };
                each(goal, parts.into_iter().map(formed))
            }
            _ => Err(OTHER_FORM),
        }
    }

    /// ```text
    ///    v₁ ≈ v₂ : A                          p ⋢ 𝒜     v₁ ∈ ⌈A⌉V     v₂ ∈ ⌈A⌉V
    /// ───────────────── values_linked         ───────────────────────────────── values_hidden
    /// (v₁, v₂) ∈ ⟦A^p⟧V                               (v₁, v₂) ∈ ⟦A^p⟧V
    ///
    /// some p in the guard is hidden                    v₁ ≈ v₂ : A
    /// ───────────────────────────── link_hidden   ───────────────────────── link_unguarded
    ///   v₁ ≈ v₂ : A under a guard                 v₁ ≈ v₂ : A under a guard
    /// ```
    pub(super) fn by_policy(&self, goal: &Goal, by: &Move) -> Premises {
        let is_hidden = |policy| goal.attackers.none_sees(policy);
        match (by, &goal.claim) {
            (ValuesLinked, Assertion::Values(ty, values)) => {
                each(goal, [Assertion::related(ty.shape().clone(), values.clone())])
            }
            (ValuesHidden, Assertion::Values(ty, values)) => {
                require(is_hidden(ty.policy()), "a hidden type")?;
                each(
                    goal,
                    Side::BOTH
                        .map(|it| Assertion::Value(it, ty.shape().clone(), values[it].clone())),
                )
            }
            (LinkHidden, Assertion::Link(guard, ..)) => {
                axiom(guard.iter().any(is_hidden), "a hidden guard")
            }
            (LinkUnguarded, Assertion::Link(_, shape, values)) => {
                each(goal, [Assertion::related(shape.clone(), values.clone())])
            }
            _ => Err(OTHER_FORM),
        }
    }

    /// ```text
    ///                            m = n                       θ(l) = τ                 A is data    v ∈ ⌈A⌉V
    /// ────────────── link_unit  ───────── link_numbers   ───────────── link_declared  ───────────────────── link_data
    /// () ≈ () : unit            m ≈ n : ℕ                l ≈ l : ref τ                      v ≈ v : A
    ///
    /// (a₁, a₂) ∈ ⟦τ⟧V    (b₁, b₂) ∈ ⟦τ'⟧V                   (v₁, v₂) ∈ ⟦τ⟧V
    /// ─────────────────────────────────── link_pair     ──────────────────────── link_inl, and likewise link_inr
    ///    (a₁, b₁) ≈ (a₂, b₂) : τ × τ'                   inl v₁ ≈ inl v₂ : τ + τ'
    /// ```
    pub(super) fn link(&self, goal: &Goal, by: &Move) -> Premises {
        let Assertion::Link(guard, shape, values) = &goal.claim else { return Err(OTHER_FORM) };
        require(guard.is_empty(), "a link with no guard")?;
        let (Sides { left, right }, is_one) = (values, || values.left == values.right);
        match (by, self.layout(shape)) {
            (LinkUnit, Layout::Unit) => axiom(is_one() && *left.expr() == Expr::Unit, "`()` twice"),
            (LinkNumbers(evidence), Layout::Nat) => {
                let (a, b) =
                    goal.number(self, left).zip(goal.number(self, right)).ok_or(OTHER_FORM)?;
                goal.numbers.show(&Fact::equal(&a, &b), evidence).map(|()| Vec::new())
            }
            (LinkDeclared, Layout::Ref(ty)) => {
                axiom(is_one() && self.declared(left) == Some(&ty), "one declared cell")
            }
            (LinkData(side), _) => {
                require(is_one() && is_data(shape), "the same data")?;
                each(goal, [Assertion::Value(*side, shape.clone(), left.clone())])
            }
            _ if is_for(by, left) => {
                let parts = self.parts_of_both(shape, values).ok_or(OTHER_FORM)?;
                each(goal, parts.into_iter().map(|(ty, values)| Assertion::Values(ty, values)))
            }
            _ => Err(OTHER_FORM),
        }
    }
}
