//! Moves that take no step: using what is known, and learning more. `Moves/Learning.v`, `Moves/Cells.v`.

use super::*;
use crate::data::has_only_data;
use crate::goal::guarded;

impl Game<'_> {
    /// ```text
    /// Φ ⊢ c'    Φ, c' ⊢ c                c ∈ Φ
    /// ─────────────────── have           ───── assumed
    ///        Φ ⊢ c                       Φ ⊢ c
    /// ```
    pub(super) fn have(&self, mut goal: Goal, fact: &Assertion) -> Premises {
        goal.has(self, fact.terms().filter_map(Term::highest_location))?;
        let mut symbols = fact.terms().flat_map(|it| it.locations_from(self.first_symbol));
        require(symbols.all(|it| self.kind(it) != Some(Kind::Context)), "a fact with no context")?;
        let first = goal.then(fact.clone());
        goal.learn(fact.clone());
        Ok(vec![now(first), now(goal)])
    }

    pub(super) fn assumed(&self, goal: &Goal) -> Premises {
        axiom(goal.find(&goal.claim).is_some(), "a fact that says as much")
    }

    /// ```text
    /// c for each actor                c for those who lack one of Σ    c for those who hold Σ
    /// ──────────────── each_actor     ─────────────────────────────────────────────────────── split_capability
    ///        c                                                   c
    /// ```
    pub(super) fn each_actor(&self, goal: &Goal) -> Premises {
        require(goal.attackers == Attackers::default(), "a goal for anyone")?;
        let of = |actor| Attackers { actor: Some(actor), ..Attackers::default() };
        Ok(self
            .signature
            .actors()
            .map(|a| now(Goal { attackers: of(a), ..goal.clone() }))
            .collect())
    }

    pub(super) fn split_capability(&self, goal: Goal, locks: LockSet) -> Premises {
        let narrowed = |mut goal: Goal, are_held| {
            goal.attackers.capabilities = goal.attackers.capabilities.assuming(locks, are_held);
            now(goal)
        };
        Ok(vec![narrowed(goal.clone(), false), narrowed(goal, true)])
    }

    /// ```text
    /// x ∈ ⌈τ₁ + τ₂⌉V    ∀v ∈ ⌈τ₁⌉V. [inl v/x](Φ ⊢ c)    ∀v ∈ ⌈τ₂⌉V. [inr v/x](Φ ⊢ c)
    /// ────────────────────────────────────────────────────────────────────────────── split_sum
    ///                                    Φ ⊢ c
    /// ```
    pub(super) fn split_sum(&self, goal: Goal, side: Side, symbol: Location) -> Premises {
        let shape = goal.shape_of(side, &Term::loc(symbol)).map(|shape| self.layout(shape));
        let (Some(Kind::Sum), Some(Layout::Sum(left, right))) = (self.kind(symbol), shape) else {
            return Err(Unmet("an unknown sum"));
        };
        let tagged = |mut goal: Goal, tag: fn(Term) -> Expr, ty: Type| {
            let value = Term::from(tag(goal.any_value(self, side, ty.shape())));
            goal.replace(symbol, &|it| (it == symbol).then(|| value.clone()));
            now(goal)
        };
        Ok(vec![tagged(goal.clone(), Expr::Inl, left), tagged(goal, Expr::Inr, right)])
    }

    /// Figure 8, read from two pairs, or two sums with one tag, to their parts.
    /// ```text
    /// (a₁, b₁) ≈ (a₂, b₂) : τ × τ' ∈ Φ     Φ, a₁ ≈ a₂ : τ, b₁ ≈ b₂ : τ' ⊢ c
    /// ───────────────────────────────────────────────────────────────────── unpack
    ///                               Φ ⊢ c
    /// ```
    pub(super) fn unpack(&self, mut goal: Goal, place: usize) -> Premises {
        let Assertion::Link(guard, shape, values) = goal.fact(place)?.clone() else {
            return Err(Unmet("a link"));
        };
        let parts = self.parts_of_both(&shape, &values).ok_or(Unmet("values of one form"))?;
        for (ty, values) in parts {
            goal.learn(Assertion::Link(guarded(self, &guard, &ty), ty.shape().clone(), values));
        }
        Ok(vec![now(goal)])
    }

    /// The same of Figure 9.
    /// ```text
    /// (a, b) ∈ ⌈τ × τ'⌉V ∈ Φ     Φ, a ∈ ⌈τ⌉V, b ∈ ⌈τ'⌉V ⊢ c
    /// ───────────────────────────────────────────────────── unpack_value
    ///                        Φ ⊢ c
    /// ```
    pub(super) fn unpack_value(&self, mut goal: Goal, place: usize) -> Premises {
        let Assertion::Value(side, shape, value) = goal.fact(place)?.clone() else {
            return Err(Unmet("a fact of Figure 9"));
        };
        let parts =
            self.parts_of_both(&shape, &Sides::both(value)).ok_or(Unmet("a value with parts"))?;
        for (ty, values) in parts {
            goal.learn(Assertion::Value(side, ty.shape().clone(), values.left));
        }
        Ok(vec![now(goal)])
    }

    /// ```text
    /// m ≈ n : ℕ ∈ Φ     Φ, m = n ⊢ c
    /// ────────────────────────────── linked_numbers
    ///             Φ ⊢ c
    /// ```
    pub(super) fn linked_numbers(&self, mut goal: Goal, place: usize) -> Premises {
        let (shape, values) = goal.link(place)?;
        let numbers = values.map(|value| goal.number(self, value));
        let (Layout::Nat, Some(a), Some(b)) = (self.layout(&shape), numbers.left, numbers.right)
        else {
            return Err(Unmet("a link between numbers"));
        };
        goal.numbers_mut().facts.push(Fact::equal(&a, &b));
        Ok(vec![now(goal)])
    }

    /// ```text
    /// x ≈ y : A ∈ Φ     A is data, and the attacker sees all of it     [x/y](Φ ⊢ c)
    /// ───────────────────────────────────────────────────────────────────────────── linked_plainly
    ///                                    Φ ⊢ c
    /// ```
    pub(super) fn linked_plainly(&self, mut goal: Goal, place: usize) -> Premises {
        let (shape, values) = goal.link(place)?;
        require(
            has_only_data(self.signature, &shape, &|p| goal.attackers.all_see(p)),
            "data that is all seen",
        )?;
        let sums = values.map(|value| self.as_symbol(Kind::Sum, value));
        let (_, gone) = sums.left.zip(sums.right).ok_or(Unmet("two unknown sums"))?;
        goal.replace(gone, &|it| (it == gone).then(|| values.left.clone()));
        Ok(vec![now(goal)])
    }

    /// ```text
    /// v₁ ≈ v₂ : A ∈ Φ     vᵢ has another form than the values of A
    /// ──────────────────────────────────────────────────────────── linked_misfit
    ///                            Φ ⊢ c
    /// ```
    pub(super) fn linked_misfit(&self, goal: &Goal, place: usize, side: Side) -> Premises {
        let (shape, values) = goal.link(place)?;
        axiom(self.is_a_misfit(&shape, &values[side]), "a value of another form")
    }

    pub fn is_a_misfit(&self, shape: &Shape, value: &Term) -> bool {
        !match (self.layout(shape), value.expr()) {
            _ if !self.reading.is_value(value) || self.as_symbol(Kind::Sum, value).is_some() => {
                true
            }
            (Layout::Nat, _) => self.is_a_number(value),
            (Layout::Ref(_), _) => self.is_a_cell(value),
            (Layout::Unit, Expr::Unit)
            | (Layout::Sum(..), Expr::Inl(_) | Expr::Inr(_))
            | (Layout::Product(..), Expr::Pair(..))
            | (Layout::Arrow(_), Expr::Lambda(..)) => true,
            _ => false,
        }
    }

    /// ```text
    /// inl v ≈ inr v' ∈ Φ, or the reverse          l ≈ l' ∈ Φ     l ≠ l' are declared
    /// ──────────────────────────────────          ────────────────────────────────── linked_clash
    ///               Φ ⊢ c                                        Φ ⊢ c
    /// ```
    pub(super) fn linked_clash(&self, goal: &Goal, place: usize) -> Premises {
        let (shape, Sides { left, right }) = goal.link(place)?;
        let clash = match (self.layout(&shape), left.expr(), right.expr()) {
            (Layout::Sum(..), Expr::Inl(_), Expr::Inr(_))
            | (Layout::Sum(..), Expr::Inr(_), Expr::Inl(_)) => true,
            (Layout::Ref(_), ..) => {
                left != right && self.declared(&left).and(self.declared(&right)).is_some()
            }
            _ => false,
        };
        axiom(clash, "values that cannot be related")
    }

    /// ```text
    /// l₁ ≈ l₂ : ref τ ∈ Φ     θᵢ(lᵢ) = τ' ≠ τ
    /// ─────────────────────────────────────── linked_mistyped
    ///                  Φ ⊢ c
    /// ```
    pub(super) fn linked_mistyped(&self, goal: &Goal, place: usize, side: Side) -> Premises {
        let (shape, cells) = goal.link(place)?;
        let is_other = match (self.layout(&shape), goal.contents(self, side, &cells[side])) {
            (Layout::Ref(ty), Some(own)) => own != ty && self.is_a_cell(&cells[side.other()]),
            _ => false,
        };
        axiom(is_other, "a cell of another type")
    }

    /// `β` is a bijection.
    /// ```text
    /// l ≈ k ∈ Φ     l ≈ k' ∈ Φ     k ≠ k' ∈ Φ
    /// ─────────────────────────────────────── two_partners
    ///                  Φ ⊢ c
    /// ```
    pub(super) fn two_partners(
        &self,
        goal: Goal,
        side: Side,
        two: &TwoPairs,
        ty: &Type,
    ) -> Premises {
        let are_partners = two.iter().all(|pair| goal.are_partners(self, pair, ty));
        require(are_partners && two[0][side] == two[1][side], "two partners")?;
        let others = Sides::new(two[0][side.other()].clone(), two[1][side.other()].clone());
        axiom(goal.find(&Assertion::Differ(others)).is_some(), "partners that differ")
    }
}
