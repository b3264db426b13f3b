//! The attacker's move in Figures 5 and 9: `Moves/Challenge.v`.
//!
//! A goal holds in every future world, and a step uses the state only through the cell that it reads.
//! So all that is left for the attacker to choose is which locks it opens.

use super::*;

impl Game<'_> {
    /// ```text
    /// σ ∈ Σᵢ ⊢ c     σ ∉ Σᵢ ⊢ c
    /// ───────────────────────── challenge
    ///             c
    /// ```
    pub(super) fn challenge(&self, goal: Goal, side: Side, lock: Lock) -> Premises {
        require(side == Side::Left || goal.stand()?.is_binary(), "a run that plays")?;
        each_answer(goal, &[side], lock)
    }

    /// The two lock sets are low-equivalent.
    /// ```text
    /// pol(σ) ⊑ 𝒜     σ ∈ Σ₁ ∩ Σ₂ ⊢ c     σ ∉ Σ₁ ∪ Σ₂ ⊢ c
    /// ────────────────────────────────────────────────── challenge_both
    ///                         c
    /// ```
    pub(super) fn challenge_both(&self, goal: Goal, lock: Lock) -> Premises {
        let is_seen = goal.attackers.all_see(self.signature.lock_policy(lock));
        require(is_seen && goal.stand()?.is_binary(), "a lock that the attacker sees")?;
        each_answer(goal, &Side::BOTH, lock)
    }

    /// The defender may answer as if the attacker had not moved, unless the game is over.
    /// ```text
    /// e₁ ∉ 𝒱 or e₂ ∉ 𝒱     e₁ ~ e₂
    /// ───────────────────────────── challenge_ignored
    /// some clause holds of e₁, e₂
    /// ```
    pub(super) fn challenge_ignored(&self, goal: Goal) -> Premises {
        let stand = goal.stand()?;
        self.require_unfinished(&stand)?;
        Ok(vec![now(goal.claiming(Stand { chosen: None, ..stand }))])
    }

    pub(super) fn require_unfinished(&self, stand: &Stand) -> Met {
        let players = &Side::BOTH[..1 + usize::from(stand.is_binary())];
        let is_unfinished = |side: &Side| !self.may_be_a_value(&stand.terms[*side]);
        require(players.iter().any(is_unfinished), "a run that is not over")
    }

    fn may_be_a_value(&self, term: &Term) -> bool {
        let inside = || term.expr().subterms().all(|(_, it)| deep(|| self.may_be_a_value(it)));
        match term.expr() {
            _ if self.reading.is_value(term) => true,
            _ if self.surrounded(term).is_some() => true,
            Expr::Pair(..) | Expr::Inl(_) | Expr::Inr(_) => inside(),
            Expr::Fst(_) | Expr::Snd(_) => !self.reading.is_corrected() && inside(),
            // A typed part, a body, or a body under way.
            Expr::App(callee, _) => matches!(callee.expr(), Expr::Loc(l) if *l >= self.first_part),
            _ => false,
        }
    }
}

fn each_answer(goal: Goal, sides: &[Side], lock: Lock) -> Premises {
    let stand = goal.stand()?;
    require(sides.iter().all(|it| !stand.known(*it).all().contains(lock)), "an undecided lock")?;
    let given = |goal: Goal, is_open: bool| {
        let chosen = Sides::from_fn(|side| match stand.known(side) {
            known if !sides.contains(&side) => known,
            Known { open, shut } if is_open => Known { open: open.with(lock), shut },
            Known { open, shut } => Known { open, shut: shut.with(lock) },
        });
        now(goal.claiming(Stand { chosen: Some(chosen), ..stand.clone() }))
    };
    Ok(vec![given(goal.clone(), true), given(goal, false)])
}
