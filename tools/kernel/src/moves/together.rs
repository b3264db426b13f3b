//! C_Par, on steps that look alike: `Moves/Together.v`.

use super::*;

/// Two writes at one type.
pub(super) struct Writes {
    pub cells: Sides<Option<Term>>,
    pub ty: Type,
    pub values: Sides<Term>,
}

impl Stand {
    pub(super) fn redexes(&self, game: &Game<'_>) -> Met<Sides<Redex<'_>>> {
        Ok(Sides::new(self.redex(game, Side::Left)?, self.redex(game, Side::Right)?))
    }

    /// With these results in place of the redexes.
    pub(super) fn after(&self, redexes: &Sides<Redex<'_>>, results: Sides<Term>) -> Assertion {
        self.with_terms(Sides::from_fn(|side| redexes[side].plug(results[side].clone())))
    }
}

impl Writes {
    /// The two cells that are assigned to.
    pub fn assigned(&self) -> Met<Sides<Term>> {
        let cells = self.cells.left.clone().zip(self.cells.right.clone());
        cells.map(|(left, right)| Sides::new(left, right)).ok_or(Unmet("two assignments"))
    }
}

impl Game<'_> {
    pub(super) fn writes(&self, goal: &Goal, redexes: &Sides<Redex<'_>>) -> Met<Writes> {
        let left = self.writing(goal, Side::Left, &redexes.left)?;
        let right = self.writing(goal, Side::Right, &redexes.right)?;
        require(left.ty == right.ty, "writes at one type")?;
        let (cells, values) =
            (Sides::new(left.cell, right.cell), Sides::new(left.value, right.value));
        Ok(Writes { cells, ty: left.ty, values })
    }

    /// ```text
    /// e₁ →ω e₁'     e₂ →ω e₂'     ▷ K₁[e₁'] ~ K₂[e₂']
    /// ─────────────────────────────────────────────── together_step
    ///                 K₁[e₁] ~ K₂[e₂]
    /// ```
    pub(super) fn together_step(&self, goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let (left, right) = (self.pure_step(&redexes.left)?, self.pure_step(&redexes.right)?);
        require(left.1 == right.1, "the same observation")?;
        Ok(vec![later(goal.claiming(stand.with_terms(Sides::new(left.0, right.0))))])
    }

    /// By Definition 4.1, partners hold related values.
    /// ```text
    /// l₁ ≈ l₂ : ref τ     ▷ ∀(v₁, v₂) ∈ ⟦τ⟧V. K₁[v₁] ~ K₂[v₂]
    /// ─────────────────────────────────────────────────────── together_read
    ///                   K₁[!l₁] ~ K₂[!l₂]
    /// ```
    pub(super) fn together_read(&self, mut goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let (left, ty) = self.reading(&goal, Side::Left, &redexes.left)?;
        let (right, _) = self.reading(&goal, Side::Right, &redexes.right)?;
        require(goal.are_partners(self, &Sides::new(left, right), &ty), "partners")?;
        let contents = goal.any_related(self, &ty, &[]);
        Ok(vec![later(goal.claiming(stand.after(&redexes, contents)))])
    }

    /// ```text
    /// θᵢ(lᵢ) = τᵢ     ▷ ∀vᵢ ∈ ⌈τᵢ⌉V. K₁[v₁] ~ K₂[v₂]
    /// ────────────────────────────────────────────── together_read_unmatched
    ///               K₁[!l₁] ~ K₂[!l₂]
    /// ```
    pub(super) fn together_read_unmatched(&self, mut goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let (_, left) = self.reading(&goal, Side::Left, &redexes.left)?;
        let (_, right) = self.reading(&goal, Side::Right, &redexes.right)?;
        let types = Sides::new(left, right);
        let contents = Sides::from_fn(|side| goal.any_value(self, side, types[side].shape()));
        Ok(vec![later(goal.claiming(stand.after(&redexes, contents)))])
    }

    /// ```text
    /// l₁ ≈ l₂ : ref τ, or τ is hidden     ▷ (v₁, v₂) ∈ ⟦τ⟧V     ▷ K₁[()] ~ K₂[()]
    /// ─────────────────────────────────────────────────────────────────────────── together_write
    ///                         K₁[l₁ := v₁] ~ K₂[l₂ := v₂]
    /// ```
    pub(super) fn together_write(&self, goal: Goal) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let writes = self.writes(&goal, &redexes)?;
        let (cells, Writes { ty, values, .. }) = (writes.assigned()?, writes);
        let look_alike =
            goal.attackers.none_sees(ty.policy()) || goal.are_partners(self, &cells, &ty);
        require(look_alike, "partners, or hidden cells")?;
        let related = later(goal.then(Assertion::Values(ty, values)));
        Ok(vec![related, later(goal.claiming(stand.after(&redexes, Sides::both(Term::unit()))))])
    }

    /// The cells are matched there and then, because the attacker's next world can spoil any later match.
    /// ```text
    /// ▷ (v₁, v₂) ∈ ⟦τ⟧V     ▷ ∀l₁, l₂. l₁ ≈ l₂ : ref τ, both are new ⊢ K₁[l₁] ~ K₂[l₂]
    /// ──────────────────────────────────────────────────────────────────────────────── together_allocate
    ///                         K₁[new(v₁, τ)] ~ K₂[new(v₂, τ)]
    /// ```
    pub(super) fn together_allocate(&self, mut goal: Goal, older: &[usize]) -> Premises {
        let stand = goal.stand()?;
        let redexes = stand.redexes(self)?;
        let writes = self.writes(&goal, &redexes)?;
        let related = goal.then(Assertion::Values(writes.ty.clone(), writes.values.clone()));
        let cells = self.new_partners(&mut goal, &writes, older)?;
        Ok(vec![later(related), later(goal.claiming(stand.after(&redexes, cells)))])
    }

    pub(super) fn new_partners(
        &self,
        goal: &mut Goal,
        writes: &Writes,
        older: &[usize],
    ) -> Met<Sides<Term>> {
        require(writes.cells == Sides::both(None), "two allocations")?;
        let cells = Sides::from_fn(|_| Term::loc(goal.fresh(self, Kind::Cell)));
        self.tell_apart(goal, cells.map(Some), older)?;
        for side in Side::BOTH {
            goal.learn(Assertion::is_a_cell(side, &cells[side], &writes.ty));
        }
        goal.learn(Assertion::related(Shape::Ref(writes.ty.clone()), cells.clone()));
        Ok(cells)
    }
}
