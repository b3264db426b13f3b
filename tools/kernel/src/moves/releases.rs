//! C_Par on visible steps under locks that the attacker lacks, where the runs may part:
//! `Moves/Releases.v`.
//!
//! Values that are not related end the game, so play goes on knowing that they are. In the strict
//! reading only values that are apart end it. Each must then be well-formed, and two such are not apart
//! just when they are related with their functions and references hidden.

use super::together::Writes;
use super::*;

pub fn with_only_data_visible(ty: &Type) -> Type {
    let inner = |ty| deep(|| with_only_data_visible(ty));
    let shape = match ty.shape() {
        Shape::Sum(left, right) => Shape::Sum(inner(left), inner(right)),
        Shape::Product(first, second) => Shape::Product(inner(first), inner(second)),
        shape if is_data(shape) => return ty.clone(),
        _ => return ty.with_policy(Policy::top()),
    };
    Type::new(shape, ty.policy().clone())
}

/// `Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜`
fn may_release(goal: &Goal, redexes: &Sides<Redex<'_>>) -> Met {
    let is_lacked = |side: &Side| goal.attackers.none_holds(redexes[*side].locks.open);
    require(Side::BOTH.iter().all(is_lacked), "open locks that the attacker lacks")
}

impl Game<'_> {
    /// What the next three rules share. `goal` learns what it may of the two values.
    /// ```text
    /// Σ₁' ⋢ 𝒜     Σ₂' ⋢ 𝒜     τ is seen     if strict: ▷ v₁ ∈ ⌈τ⌉V and ▷ v₂ ∈ ⌈τ⌉V
    /// ```
    fn release(&self, goal: &mut Goal, redexes: &Sides<Redex<'_>>) -> Met<(Writes, Vec<Subgoal>)> {
        let writes = self.writes(goal, redexes)?;
        let Writes { ty, values, .. } = &writes;
        may_release(goal, redexes)?;
        require(goal.attackers.all_see(ty.policy()), "writes that the attacker sees")?;
        let formed = |side: Side| Assertion::Value(side, ty.shape().clone(), values[side].clone());
        let strictly = Side::BOTH.into_iter().filter(|_| self.reading.is_strict());
        let premises = strictly.map(|side| later(goal.then(formed(side)))).collect();
        let shown = if self.reading.is_strict() { with_only_data_visible(ty) } else { ty.clone() };
        goal.learn(match shown.policy() == ty.policy() {
            true => Assertion::related(shown.shape().clone(), values.clone()),
            false => Assertion::Trivial,
        });
        Ok((writes, premises))
    }

    /// ```text
    /// l₁ ≈ l₂ : ref τ     ▷ v₁ ≈ v₂ : τ ⊢ K₁[()] ~ K₂[()]
    /// ─────────────────────────────────────────────────── release_write
    ///             K₁[l₁ := v₁] ~ K₂[l₂ := v₂]
    /// ```
    pub(super) fn release_write(&self, mut goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let writes = self.writes(&goal, &redexes)?;
        require(goal.are_partners(self, &writes.assigned()?, &writes.ty), "partners")?;
        let (_, mut premises) = self.release(&mut goal, &redexes)?;
        premises.push(later(goal.claiming(stand.after(&redexes, Sides::both(Term::unit())))));
        Ok(premises)
    }

    /// ```text
    /// ▷ ∀l₁, l₂. v₁ ≈ v₂ : τ, l₁ ≈ l₂ : ref τ, both are new ⊢ K₁[l₁] ~ K₂[l₂]
    /// ─────────────────────────────────────────────────────────────────────── release_allocate
    ///                     K₁[new(v₁, τ)] ~ K₂[new(v₂, τ)]
    /// ```
    pub(super) fn release_allocate(&self, mut goal: Goal, older: &[usize]) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let (writes, mut premises) = self.release(&mut goal, &redexes)?;
        let cells = self.new_partners(&mut goal, &writes, older)?;
        premises.push(later(goal.claiming(stand.after(&redexes, cells))));
        Ok(premises)
    }

    /// The cells need not be partners if the values are sure to differ.
    /// ```text
    ///        ▷ v₁ ≈ v₂ : τ ⊢ ⊥
    /// ───────────────────────────────────── release_differing
    /// K₁[a write of v₁] ~ K₂[a write of v₂]
    /// ```
    pub(super) fn release_differing(&self, mut goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let (_, mut premises) = self.release(&mut goal, &stand.redexes(self)?)?;
        premises.push(later(goal.claiming(Assertion::Absurd)));
        Ok(premises)
    }

    /// Figure 7 does not relate two such observations, and in the strict reading they are apart.
    /// ```text
    /// e₁ →ω₁     e₂ →ω₂     both are seen     they differ, in more than a cell and a value
    /// ──────────────────────────────────────────────────────────────────────────────────── release_parting
    ///                                   K₁[e₁] ~ K₂[e₂]
    /// ```
    /// The C_Par that Section 4.1 displays lets the runs part on two cells too. The strict one never does.
    pub(super) fn release_parting(&self, goal: &Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        may_release(goal, &redexes)?;
        let signal = |side: Side| match self.writing(goal, side, &redexes[side]) {
            Ok(write) => {
                let (location, value) = (Location::new(0), Term::unit());
                Ok((Observation::Write { location, ty: write.ty, value }, write.cell))
            }
            Err(_) => self.pure_step(&redexes[side]).map(|(_, seen)| (seen.clone(), None)),
        };
        let ((left, a), (right, b)) = (signal(Side::Left)?, signal(Side::Right)?);
        let is_seen =
            |it: &Observation| it.policy(self.signature).is_some_and(|p| goal.attackers.all_see(p));
        require(is_seen(&left) && is_seen(&right), "steps that the attacker sees")?;
        let is_declared =
            |cell: &Option<Term>| cell.as_ref().and_then(|it| self.declared(it)).is_some();
        let are_two_cells = self.reading.is_printed(Printed::ParDisplay)
            && !self.reading.is_strict()
            && a != b
            && is_declared(&a)
            && is_declared(&b);
        axiom(left != right || are_two_cells, "steps of different kinds")
    }
}
