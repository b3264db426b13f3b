//! Proving a subterm by itself: `Moves/Bind.v`. The context takes no step until the subterm has
//! ended, so the defender plays as it would on the subterm.

use super::*;

impl Game<'_> {
    /// A run's frames, the subterm `depth` of them down, and the locks there. No lock of the attacker's
    /// choosing may lead away from it.
    pub(super) fn cut<'s>(
        &self,
        stand: &'s Stand,
        side: Side,
        depth: usize,
    ) -> Met<(Frames<'s>, Term, Locks)> {
        require(self.reading.is_corrected(), "a reading in which no stuck term is related")?;
        require(side == Side::Left || stand.is_binary(), "a run that plays")?;
        let frames = Frames::of(self, &stand.terms[side], stand.base());
        let (inner, locks) = *frames.subterms.get(depth).ok_or(Unmet("a subterm that deep"))?;
        require(locks.tested.is_subset(stand.base()), "a subterm that is sure to run")?;
        Ok((frames, inner.clone(), locks))
    }

    /// ```text
    /// K₁ and K₂ open and close the same locks     e₁ ~ e₂ : τ     ∀(v₁, v₂) ∈ ⟦τ⟧V. K₁[v₁] ~ K₂[v₂]
    /// ───────────────────────────────────────────────────────────────────────────────────────────── bind_both
    ///                                       K₁[e₁] ~ K₂[e₂]
    /// ```
    pub(super) fn bind_both(&self, mut goal: Goal, depths: Sides<usize>, ty: &Type) -> Premises {
        let stand = goal.unchosen()?;
        require(stand.is_binary(), "a claim of Figure 5")?;
        let (left, a, locks) = self.cut(&stand, Side::Left, depths.left)?;
        let (right, b, other) = self.cut(&stand, Side::Right, depths.right)?;
        let are_alike = (locks.open, locks.scoped) == (other.open, other.scoped);
        require(are_alike, "contexts that are alike")?;
        let subterms = goal.then(Stand::binary(ty, locks.open, Sides::new(a, b)).into());
        let results = goal.any_related(self, ty, &[]);
        let frames = Sides::new(left, right);
        let terms = Sides::from_fn(|side| frames[side].plug(depths[side], results[side].clone()));
        Ok(vec![now(subterms), now(goal.claiming(stand.with_terms(terms)))])
    }

    /// Only C_L or C_R can relate a term to a value, so it runs unseen whatever the other run does.
    /// ```text
    /// A is data     ∀v ∈ ⌈A⌉V. e ~ v : A^⊤     ∀v ∈ ⌈A⌉V. e yields v, if it is pure ⊢ K[v] ~ e₂
    /// ───────────────────────────────────────────────────────────────────────────────────────── bind_alone
    ///                                         K[e] ~ e₂
    /// ```
    pub(super) fn bind_alone(
        &self,
        mut goal: Goal,
        side: Side,
        depth: usize,
        ty: &Type,
    ) -> Premises {
        let stand = goal.unchosen()?;
        require(stand.is_binary() && is_data(ty.shape()), "Figure 5, and a type of data")?;
        let (frames, inner, locks) = self.cut(&stand, side, depth)?;
        let mut beside = goal.clone();
        let terms =
            Sides::both(beside.any_value(self, side.other(), ty.shape())).with(side, inner.clone());
        let beside =
            beside.claiming(Stand::binary(&ty.with_policy(Policy::top()), locks.open, terms));
        let result = goal.any_value(self, side, ty.shape());
        if self.is_pure(&inner) {
            goal.learn(Assertion::Yields(inner, result.clone()));
        }
        Ok(vec![now(beside), now(goal.claiming(stand.with_term(side, frames.plug(depth, result))))])
    }

    /// Whether it uses neither cells nor locks, whatever its symbols stand for: `Moves/Purity.v`.
    pub fn is_pure(&self, term: &Term) -> bool {
        use Expr::*;
        let mut met = rustc_hash::FxHashSet::default();
        term.descendants_where(|it| it.size() < 64 || met.insert(it.address())).all(|it| {
            match it.expr() {
                Loc(_) => self.is_a_number(it) || self.is_a_cell(it),
                Var(_) | Unit | Nat(_) | Lambda(..) | App(..) | Arithmetic(..) => true,
                Pair(..) | Fst(_) | Snd(_) | Inl(_) | Inr(_) | Case(..) => true,
                _ => false,
            }
        })
    }

    /// ```text
    /// e yields v ∈ Φ     Φ ⊢ K[v]
    /// ─────────────────────────── same_call
    ///          Φ ⊢ K[e]
    /// ```
    pub(super) fn same_call(&self, goal: Goal, place: usize, side: Side, depth: usize) -> Premises {
        let stand = goal.unchosen()?;
        let (frames, inner, _) = self.cut(&stand, side, depth)?;
        let rest = match goal.fact(place)? {
            Assertion::Yields(call, result) if *call == inner => frames.plug(depth, result.clone()),
            _ => return Err(Unmet("the result of that very call")),
        };
        Ok(vec![now(goal.claiming(stand.with_term(side, rest)))])
    }

    /// ```text
    /// e ∈ ⌈τ⌉E at pc     ∀v ∈ ⌈τ⌉V. K[v] ∈ ⌈τ'⌉E at pc
    /// ──────────────────────────────────────────────── bind_unary
    ///                K[e] ∈ ⌈τ'⌉E at pc
    /// ```
    pub(super) fn bind_unary(&self, mut goal: Goal, depth: usize, ty: &Type) -> Premises {
        let stand = goal.unchosen()?;
        let Relation::Unary(pc) = &stand.figure else { return Err(Unmet("a claim of Figure 9")) };
        let (frames, inner, _) = self.cut(&stand, Side::Left, depth)?;
        let subterm = goal.then(Stand::unary(ty, pc, inner).into());
        let rest = frames.plug(depth, goal.any_value(self, Side::Left, ty.shape()));
        Ok(vec![now(subterm), now(goal.claiming(stand.with_term(Side::Left, rest)))])
    }
}
