//! The steps of one run: C_L and C_R of Figure 5, and Figure 9 on terms. Both ask that a step be
//! [quiet](Stand::is_quiet), and leave the state well-formed. `Moves/Alone.v`, `Moves/Ahead.v`.

use super::*;

/// An assignment to `cell`, or an allocation if that is `None`.
#[derive(Clone)]
pub struct Writing {
    pub cell: Option<Term>,
    pub ty: Type,
    pub value: Term,
}

impl Game<'_> {
    /// A step of Figure 2 that needs neither the state, nor to look into a symbol.
    pub(super) fn pure_step<'r>(&self, redex: &'r Redex<'_>) -> Met<(Term, &'r Observation)> {
        match redex.action() {
            Some(Action::Become(result, observation)) if self.call_in(redex.term).is_none() => {
                Ok((redex.plug(result.clone()), observation))
            }
            _ => Err(Unmet("a step that needs no state and no symbol")),
        }
    }

    fn quiet_step(&self, goal: &Goal, stand: &Stand, redex: &Redex<'_>) -> Met<Term> {
        let (term, observation) = self.pure_step(redex)?;
        let policy = observation.policy(self.signature);
        require(policy.is_none_or(|it| stand.is_quiet(&goal.attackers, it)), "a quiet step")?;
        Ok(term)
    }

    /// The cell that a run reads, and the type of what it holds.
    pub(super) fn reading(&self, goal: &Goal, side: Side, redex: &Redex<'_>) -> Met<(Term, Type)> {
        let Some(Action::Read(cell)) = redex.action() else { return Err(Unmet("a read")) };
        let cell = Term::loc(*cell);
        let ty = goal.contents(self, side, &cell).ok_or(Unmet("a cell of the world"))?;
        // Definition 4.1 as printed says nothing of a cell outside `β`.
        let may_hold_anything = self.reading.is_printed(Printed::StateTyping)
            && goal.stand()?.is_binary()
            && !self.is_matched(goal, side, &cell);
        require(!may_hold_anything, "a cell with well-formed contents")?;
        Ok((cell, ty))
    }

    /// Whether a cell is known to have a partner in `β`.
    pub fn is_matched(&self, goal: &Goal, side: Side, cell: &Term) -> bool {
        let links_it = |(_, cells): (_, Sides<Term>)| cells[side] == *cell;
        self.declared(cell).is_some()
            || (0..goal.facts.len()).any(|it| goal.link(it).is_ok_and(links_it))
    }

    pub fn writing(&self, goal: &Goal, side: Side, redex: &Redex<'_>) -> Met<Writing> {
        let (cell, ty, value) = match redex.action() {
            Some(Action::Allocate(value, ty)) => (None, Some(ty.clone()), value),
            Some(Action::Write(cell, value)) => {
                (Some(Term::loc(*cell)), goal.contents(self, side, &Term::loc(*cell)), value)
            }
            _ => return Err(Unmet("a write")),
        };
        Ok(Writing { cell, ty: ty.ok_or(Unmet("a cell of the world"))?, value: value.clone() })
    }

    /// Whether no rule of Figure 2 applies, whatever the symbols stand for.
    pub fn is_stuck(&self, whole: &Term, redex: &Redex<'_>) -> bool {
        let is_a_sum = |(_, operand)| self.as_symbol(Kind::Sum, operand).is_some();
        match (redex.action(), redex.term.expr()) {
            _ if self.is_led_astray(redex) => true,
            (Some(Action::Read(l) | Action::Write(l, _)), _) => !self.is_a_cell(&Term::loc(*l)),
            (Some(_), _) => false,
            (None, Expr::App(callee, _)) if let Some(l) = location(callee) => {
                l < self.first_part
                    || !matches!(self.kind(l), None | Some(Kind::Function | Kind::Running))
            }
            (None, Expr::Arithmetic(_, a, b)) if self.is_a_number(a) && self.is_a_number(b) => {
                false
            }
            (None, expr) => !self.reading.is_value(whole) && !expr.subterms().any(is_a_sum),
        }
    }

    /// ```text
    /// e →ω e'     ω is quiet     ▷ K[e']
    /// ────────────────────────────────── alone_steps, any number of times
    ///                K[e]
    /// ```
    /// As printed, the clauses hold of a stuck term.
    pub(super) fn alone_steps(&self, goal: Goal, side: Side, count: usize) -> Premises {
        require(count > 0, "a step")?;
        let mut stand = goal.stand()?;
        for _ in 0..count {
            if self.reading.is_printed(Printed::Progress)
                && (side == Side::Left || stand.is_binary())
            {
                let (known, term) = (stand.known(side), &stand.terms[side]);
                let redex = Redex::find(self.reading, term, known.open);
                if redex.locks.tested.is_subset(known.all()) && self.is_stuck(term, &redex) {
                    return Ok(Vec::new());
                }
            }
            stand.terms[side] = self.quiet_step(&goal, &stand, &stand.redex(self, side)?)?;
            stand.chosen = None;
        }
        Ok(vec![later(goal.claiming(stand))])
    }

    /// A quiet step in a branch of a `when` can be taken whenever the attacker goes there, so it may
    /// count as taken. It costs no index, since the attacker need never go there.
    /// ```text
    /// e →ω e' under any lock set     ω is quiet     K[e']
    /// ─────────────────────────────────────────────────── ahead, where K may enter any branch
    ///                        K[e]
    /// ```
    pub(super) fn ahead(&self, goal: Goal, side: Side, open: LockSet) -> Premises {
        let stand = goal.unchosen()?;
        let redex = stand.redex_under(self, side, open)?;
        require(!redex.axiom_tests_a_lock(self.reading), "a step that tests no lock")?;
        let term = self.quiet_step(&goal, &stand, &redex)?;
        Ok(vec![now(goal.claiming(stand.with_term(side, term)))])
    }

    /// ```text
    /// θ(l) = τ     ▷ ∀v ∈ ⌈τ⌉V. K[v]
    /// ────────────────────────────── alone_read
    ///             K[!l]
    /// ```
    pub(super) fn alone_read(&self, mut goal: Goal, side: Side) -> Premises {
        let stand = goal.stand()?;
        let redex = stand.redex(self, side)?;
        let (_, ty) = self.reading(&goal, side, &redex)?;
        let contents = goal.any_value(self, side, ty.shape());
        Ok(vec![later(goal.claiming(stand.with_term(side, redex.plug(contents))))])
    }

    fn quiet_write(&self, goal: &Goal, side: Side, at: &Redex<'_>, is_new: bool) -> Met<Writing> {
        let write = self.writing(goal, side, at)?;
        require(write.cell.is_none() == is_new, "the other kind of write")?;
        require(goal.stand()?.is_quiet(&goal.attackers, write.ty.policy()), "a quiet write")?;
        Ok(write)
    }

    /// At a hidden type Figure 8 asks no more than Figure 9, so the states stay related.
    /// ```text
    /// θ(l) = τ     τ is quiet     v ∈ ⌈τ⌉V     ▷ K[()]
    /// ──────────────────────────────────────────────── alone_write
    ///                    K[l := v]
    /// ```
    pub(super) fn alone_write(&self, goal: Goal, side: Side) -> Premises {
        let stand = goal.stand()?;
        let redex = stand.redex(self, side)?;
        let Writing { ty, value, .. } = self.quiet_write(&goal, side, &redex, false)?;
        let formed = goal.then(Assertion::Value(side, ty.shape().clone(), value));
        Ok(vec![now(formed), later(goal.claiming(stand.with_term(side, redex.plug(Term::unit()))))])
    }

    /// ```text
    /// τ is quiet     v ∈ ⌈τ⌉V     ▷ ∀l. θ(l) = τ, l is none of the older cells ⊢ K[l]
    /// ─────────────────────────────────────────────────────────────────────────────── alone_allocate
    ///                                  K[new(v, τ)]
    /// ```
    pub(super) fn alone_allocate(&self, mut goal: Goal, side: Side, older: &[usize]) -> Premises {
        let stand = goal.stand()?;
        let redex = stand.redex(self, side)?;
        let Writing { ty, value, .. } = self.quiet_write(&goal, side, &redex, true)?;
        let formed = goal.then(Assertion::Value(side, ty.shape().clone(), value));
        let cell = Term::loc(goal.fresh(self, Kind::Cell));
        self.tell_apart(&mut goal, Sides::both(None).with(side, Some(&cell)), older)?;
        goal.learn(Assertion::is_a_cell(side, &cell, &ty));
        Ok(vec![now(formed), later(goal.claiming(stand.with_term(side, redex.plug(cell))))])
    }

    /// The next world need not take in the new cell, and then it may hold anything.
    /// ```text
    /// τ is quiet     ▷ ∀l. K[l]
    /// ───────────────────────── alone_allocate_outside
    ///       K[new(v, τ)]
    /// ```
    pub(super) fn alone_allocate_outside(&self, mut goal: Goal, side: Side) -> Premises {
        let stand = goal.stand()?;
        let redex = stand.redex(self, side)?;
        self.quiet_write(&goal, side, &redex, true)?;
        let cell = Term::loc(goal.fresh(self, Kind::Cell));
        Ok(vec![later(goal.claiming(stand.with_term(side, redex.plug(cell))))])
    }

    /// Learns that each run's `new` cell is not the one that a fact about that run speaks of.
    pub(super) fn tell_apart(
        &self,
        goal: &mut Goal,
        new: Sides<Option<&Term>>,
        older: &[usize],
    ) -> Met {
        let difference = |place: &usize| match goal.fact(*place)? {
            Assertion::Value(side, shape, old)
                if let (Some(new), Layout::Ref(_)) = (new[*side], self.layout(shape)) =>
            {
                Ok(Assertion::Differ(Sides::new(new.clone(), old.clone())))
            }
            _ => Err(Unmet("facts about older cells of the same run")),
        };
        let differences = older.iter().map(difference).collect::<Met<Vec<_>>>()?;
        differences.into_iter().for_each(|fact| goal.learn(fact));
        Ok(())
    }
}
