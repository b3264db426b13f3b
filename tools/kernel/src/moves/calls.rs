//! Redexes that the game does not look into, since they are known to be in Figure 5 or Figure 9: a call
//! of an unknown function, its body, or a typed part. `Moves/Opaque.v`, `Moves/TypedParts.v`.
//!
//! Inside a `when` the attacker can leave such a term half run. The rules `…_resume` are for that: it
//! takes one more step and is still in the relation, or it has ended.

use super::*;

fn is_in_a_when(redex: &Redex<'_>) -> bool {
    redex.congruences().any(|(_, outer)| matches!(outer.expr(), Expr::When(..)))
}

impl Game<'_> {
    /// A term that is in Figure 9 at a quiet pc takes only quiet steps, as in Lemma 4.2. That needs
    /// a well-formed state, which Definition 4.1 as printed does not give.
    /// ```text
    /// pc is quiet     e ∈ ⌈τ⌉E at pc     ∀v ∈ ⌈τ⌉V. K[v]
    /// ────────────────────────────────────────────────── alone_run
    ///                        K[e]
    ///
    /// pc is quiet     e ∈ ⌈τ⌉E at pc     ▷ ∀e' ∈ ⌈τ⌉E at pc. K[e']     ∀v ∈ ⌈τ⌉V. K[v]
    /// ──────────────────────────────────────────────────────────────────────────────── alone_resume
    ///                             K[e], where K has a `when`
    /// ```
    pub(super) fn alone_run(
        &self,
        mut goal: Goal,
        side: Side,
        (ty, pc): (&Type, &Policy),
        resumes: bool,
    ) -> Premises {
        let stand = if resumes { goal.stand()? } else { goal.unchosen()? };
        require(stand.is_quiet(&goal.attackers, pc), "a quiet pc")?;
        let has_no_state = stand.is_binary() && self.reading.is_printed(Printed::StateTyping);
        require(!has_no_state, "a well-formed state")?;
        let redex = stand.redex(self, side)?;
        let formed = |term| Assertion::Term(side, ty.clone(), pc.clone(), term);
        let mut premises = vec![now(goal.then(formed(redex.term.clone())))];
        if resumes {
            require(is_in_a_when(&redex), "a redex in a `when`")?;
            let mut on = goal.clone();
            let body = Kind::Running.term(on.fresh(self, Kind::Running));
            on.learn(formed(body.clone()));
            premises.push(later(on.claiming(stand.with_term(side, redex.plug(body)))));
        }
        let result = goal.any_value(self, side, ty.shape());
        premises.push(now(goal.claiming(stand.with_term(side, redex.plug(result)))));
        Ok(premises)
    }

    /// Whether both redexes have `locks` open, and run under low-equivalent lock sets whatever the
    /// attacker adds. Only a lock that some frame opens or closes can spoil that.
    pub fn run_alike(
        &self,
        goal: &Goal,
        stand: &Stand,
        redexes: &Sides<Redex<'_>>,
        locks: LockSet,
    ) -> bool {
        let status = |side: Side, lock: Lock| {
            let own = redexes[side].locks;
            let decided = own.scoped.union(stand.known(side).all());
            decided.contains(lock).then(|| own.open.contains(lock))
        };
        let agrees = |lock: Lock| {
            goal.attackers.none_sees(self.signature.lock_policy(lock))
                || status(Side::Left, lock).is_some_and(|it| Some(it) == status(Side::Right, lock))
        };
        Side::BOTH.iter().all(|side| locks.is_subset(redexes[*side].locks.open))
            && redexes.left.locks.scoped.union(redexes.right.locks.scoped).iter().all(agrees)
    }

    /// Their own relatedness plays the two terms for the defender.
    /// ```text
    /// (e₁, e₂) ∈ ⟦τ⟧E under Σ     they run alike     ∀(v₁, v₂) ∈ ⟦τ⟧V. K₁[v₁] ~ K₂[v₂]
    /// ──────────────────────────────────────────────────────────────────────────────── together_run
    ///                                 K₁[e₁] ~ K₂[e₂]
    ///
    /// the premises of together_run     ▷ ∀(e₁', e₂') ∈ ⟦τ⟧E under Σ. K₁[e₁'] ~ K₂[e₂']
    /// ──────────────────────────────────────────────────────────────────────────────── together_resume
    ///                  K₁[e₁] ~ K₂[e₂], where K₁ or K₂ has a `when`
    /// ```
    pub(super) fn together_run(
        &self,
        mut goal: Goal,
        ty: &Type,
        locks: LockSet,
        resumes: bool,
    ) -> Premises {
        let stand = if resumes { goal.stand()? } else { goal.unchosen()? };
        let redexes = stand.redexes(self)?;
        require(self.run_alike(&goal, &stand, &redexes, locks), "redexes that run alike")?;
        let related = |terms| Assertion::Terms(ty.clone(), locks, terms);
        let mut premises = vec![now(goal.then(related(redexes.map(|it| it.term.clone()))))];
        if resumes {
            let may_be_left = is_in_a_when(&redexes.left) || is_in_a_when(&redexes.right);
            require(may_be_left, "a redex in a `when`")?;
            let mut on = goal.clone();
            let bodies = Sides::from_fn(|_| Kind::Running.term(on.fresh(self, Kind::Running)));
            on.learn(related(bodies.clone()));
            premises.push(later(on.claiming(stand.after(&redexes, bodies))));
        }
        let results = goal.any_related(self, ty, &[]);
        premises.push(now(goal.claiming(stand.after(&redexes, results))));
        Ok(premises)
    }

    /// ```text
    /// f ∈ ⌈τ₁ →[Σ, pc] τ₂⌉V     v ∈ ⌈τ₁⌉V
    /// ─────────────────────────────────── call_formed
    ///          f v ∈ ⌈τ₂⌉E at pc
    /// ```
    /// For the body of `f`, the first premise is needed one index up.
    pub(super) fn call_formed(&self, goal: &Goal, arrow: &Arrow) -> Premises {
        let Assertion::Term(side, ty, pc, term) = &goal.claim else {
            return Err(Unmet("a claim of Figure 9"));
        };
        let call = self.call_in(term).ok_or(Unmet("a call of an unknown function"))?;
        require((ty, pc) == (&arrow.result, &arrow.pc), "the function's result and pc")?;
        let form = if call.is_entered { Assertion::Callable } else { Assertion::Value };
        let function = form(*side, Shape::Arrow(arrow.clone()), call.function);
        let argument =
            Assertion::Value(*side, arrow.argument.shape().clone(), call.argument.clone());
        Ok(vec![now(goal.then(function)), now(goal.then(argument))])
    }

    /// ```text
    /// f₁ ≈ f₂ : τ₁ →[Σ, pc] τ₂     (v₁, v₂) ∈ ⟦τ₁⟧V
    /// ───────────────────────────────────────────── call_related
    ///        (f₁ v₁, f₂ v₂) ∈ ⟦τ₂⟧E under Σ
    /// ```
    /// If either is a body, the first premise is needed one index up.
    pub(super) fn call_related(&self, goal: &Goal, arrow: &Arrow) -> Premises {
        let Assertion::Terms(ty, locks, terms) = &goal.claim else {
            return Err(Unmet("a claim of Figure 5"));
        };
        let calls = self.call_in(&terms.left).zip(self.call_in(&terms.right));
        let (a, b) = calls.ok_or(Unmet("calls of unknown functions"))?;
        require((ty, *locks) == (&arrow.result, arrow.locks), "the functions' result and locks")?;
        let form =
            if a.is_entered || b.is_entered { Assertion::Callables } else { Assertion::Link };
        let functions =
            form(Vec::new(), Shape::Arrow(arrow.clone()), Sides::new(a.function, b.function));
        let arguments = Sides::new(a.argument.clone(), b.argument.clone());
        let arguments = Assertion::Values(arrow.argument.clone(), arguments);
        Ok(vec![now(goal.then(functions)), now(goal.then(arguments))])
    }

    /// ```text
    /// Γ; Σ; θ ⊢pc e : τ     δ ∈ ⌈Γ⌉V
    /// ────────────────────────────── part_formed (Theorem 4.2)
    ///       δ(e) ∈ ⌈τ⌉E at pc
    /// ```
    pub(super) fn part_formed(&self, goal: &Goal) -> Premises {
        let Assertion::Term(side, ty, pc, term) = &goal.claim else {
            return Err(Unmet("a claim of Figure 9"));
        };
        let (number, values) = self.part_in(term).ok_or(Unmet("a typed part"))?;
        let arrow = self.parts[number].arrow(self.signature);
        require((ty, pc) == (&arrow.result, &arrow.pc), "the part's type and pc")?;
        let formed = Assertion::Value(*side, arrow.argument.shape().clone(), values.clone());
        Ok(vec![now(goal.then(formed))])
    }

    /// ```text
    /// Γ; Σ; θ ⊢pc e : τ     (γ₁, γ₂) ∈ ⟦Γ⟧V
    /// ───────────────────────────────────── parts_related (Theorem 4.1)
    ///     (γ₁(e), γ₂(e)) ∈ ⟦τ⟧E under Σ
    /// ```
    pub(super) fn parts_related(&self, goal: &Goal) -> Premises {
        let Assertion::Terms(ty, locks, terms) = &goal.claim else {
            return Err(Unmet("a claim of Figure 5"));
        };
        let parts = self.part_in(&terms.left).zip(self.part_in(&terms.right));
        let ((number, a), (_, b)) =
            parts.filter(|(a, b)| a.0 == b.0).ok_or(Unmet("one typed part"))?;
        let arrow = self.parts[number].arrow(self.signature);
        require((ty, *locks) == (&arrow.result, arrow.locks), "the part's type and locks")?;
        let related = Assertion::Values(arrow.argument, Sides::new(a.clone(), b.clone()));
        Ok(vec![now(goal.then(related))])
    }
}
