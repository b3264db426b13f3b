//! The defender's reply in Figure 5: a free step if there is one, or else C_Par, C_L and C_R in turn.

use super::alone::{Stretch, Went};
use super::line::Line;
use super::losses::{Loss, Played};
use super::values::are_linked;
use super::{Defender, Prover};
use crate::security::prover::reading::{Asking, Focus, Next, Split};
use whr_kernel::{Assertion, Goal, Move, Stand, Writing, is_data};
use whr_relations::{Side, Sides};
use whr_spec::{Layout, LockSet, Printed, Shape, Term, Type};

/// A way in which C_Par may hold, where it can do more than C_L followed by C_R.
enum Together {
    By(Move),
    /// Two allocations at this type, by the rule that is then given the older cells.
    Allocating(Type, fn(Vec<usize>) -> Move),
    /// Two opaque redexes, which this move puts in Figure 5 at the type and the locks.
    Running(Type, LockSet, Move),
}

impl Prover<'_> {
    /// `read` has what the refuter has put in the cells that the runs read, if it asks for advice.
    pub(super) fn round(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        line: Line,
        read: &Sides<Option<Term>>,
    ) -> Result<Played, Split> {
        let mut focus = |side| self.focus(goal, side, &stand.terms[side], stand.known(side).open);
        let foci = Sides::new(focus(Side::Left)?, focus(Side::Right)?);
        let (mut losses, mut is_tried) = (Vec::new(), Sides::both(false));
        for side in Side::BOTH {
            if foci[side].is_free(&self.game, goal, stand.base())?
                && self.can_go_alone(goal, stand, side, &foci[side])?
            {
                match self.reply_alone(goal, stand, side, &foci[side], line, read) {
                    Ok(played) => return Ok(played),
                    Err(loss) => losses.push(loss),
                }
                is_tried[side] = true;
            }
        }
        if let Next::Write(write) = &foci.left.next {
            self.notes.released_more_than_data |= !foci.left.redex.locks.open.is_empty()
                && !is_data(write.ty.shape())
                && !self.game.reading.is_strict();
        }
        for way in self.together(goal, stand, &foci)? {
            let played = self.attempt(|prover| match read.left.clone().zip(read.right.clone()) {
                Some((a, b)) => {
                    let terms = Sides::new(foci.left.redex.plug(a), foci.right.redex.plug(b));
                    prover.solve(goal.then(stand.with_terms(terms)), line.after(true))
                }
                None => prover.go_together(
                    goal.clone(),
                    way,
                    foci.map(|it| it.is_stable(stand.base())),
                    line,
                ),
            });
            let Err(loss) = played else { return Ok(played) };
            losses.push(loss);
        }
        let mut has_moved =
            std::mem::discriminant(&foci.left.next) == std::mem::discriminant(&foci.right.next);
        for side in Side::BOTH {
            if is_tried[side] || !self.can_go_alone(goal, stand, side, &foci[side])? {
                continue;
            } else if std::mem::replace(&mut has_moved, true) && self.defender == Defender::Hasty {
                self.notes.passed_over_a_move = true;
                continue;
            }
            match self
                .attempt(|it| it.reply_alone(goal, stand, side, &foci[side], line, read).flatten())
            {
                Ok(()) => return Ok(Ok(())),
                Err(loss) => losses.push(loss),
            }
        }
        Loss::of_all(&self.game, goal, &losses).map(Err)
    }

    /// C_L or C_R, and the rest of the game. An error if the step cannot be taken.
    fn reply_alone(
        &mut self,
        goal: &Goal,
        stand: &Stand,
        side: Side,
        focus: &Focus<'_>,
        line: Line,
        read: &Sides<Option<Term>>,
    ) -> Played<Played> {
        if let Some(contents) = read[side].clone() {
            let after = goal.then(stand.with_term(side, focus.redex.plug(contents)));
            return Ok(self.solve(after, line.after(true)));
        }
        match self.go_alone(Stretch::from(goal, line), stand, side, focus.clone()) {
            Went::On(stretch) => Ok(self.finish(stretch)),
            Went::Nowhere(_, loss) => Err(loss),
            Went::ToTheEnd(played) => Ok(played),
        }
    }

    fn go_together(
        &mut self,
        goal: Goal,
        way: Together,
        is_stable: Sides<bool>,
        line: Line,
    ) -> Played {
        match way {
            Together::By(by) => self.apply(goal, by, line),
            Together::Allocating(ty, rule) => {
                let (goal, older) = self.older_cells(goal, &Side::BOTH, &ty, line)?;
                self.apply(goal, rule(older), line)
            }
            Together::Running(ty, locks, why) => {
                let mut premises = if is_stable == Sides::both(true) {
                    let goal = self.unchosen(goal)?;
                    self.make(goal, Move::TogetherRun(ty, locks))?
                } else {
                    self.make(goal, Move::TogetherResume(ty, locks))?
                };
                self.apply(premises.remove(0).goal, why, line)?;
                self.solve_each(premises, line)
            }
        }
    }

    /// Any one of these will do.
    fn together(
        &self,
        goal: &Goal,
        stand: &Stand,
        foci: &Sides<Focus<'_>>,
    ) -> Result<Vec<Together>, Split> {
        // `Σ₁' ⋢ 𝒜 ∧ Σ₂' ⋢ 𝒜`: a visible difference here is a relevant declassification.
        let may_release = || {
            Ok(!goal.holds(foci.left.redex.locks.open)?
                && !goal.holds(foci.right.redex.locks.open)?)
        };
        let is_seen = |focus: &Focus<'_>| match (&focus.next, focus.policy(&self.game)) {
            (Next::Opaque(_), _) | (_, None) => Ok(false),
            (_, Some(policy)) => goal.sees(policy),
        };
        let way = match (&foci.left.next, &foci.right.next) {
            (Next::Become(_, a), Next::Become(_, b)) if a == b => {
                Some(Together::By(Move::TogetherStep))
            }
            (Next::Read { cell: a, ty }, Next::Read { cell: b, .. }) => {
                let can_read = |side| self.can_go_alone(goal, stand, side, &foci[side]);
                let are_partners = self.are_partners(goal, Sides::new(a, b), ty)?;
                let by =
                    if are_partners { Move::TogetherRead } else { Move::TogetherReadUnmatched };
                (can_read(Side::Left)? && can_read(Side::Right)?).then_some(Together::By(by))
            }
            (Next::Write(a), Next::Write(b)) if a.ty == b.ty => {
                let is_visible = goal.sees(a.ty.policy())?;
                // Under an open lock, first settle whether the attacker sees the value already. Then one who
                // saw it all along and one who learns it here go on from the same goal, which is proved once.
                if is_visible && !foci.left.redex.locks.open.is_empty() {
                    goal.decide_guards_of(&a.value)?;
                }
                self.writes(goal, Sides::new(a, b), is_visible, is_visible && may_release()?)?
            }
            (Next::Opaque(_), Next::Opaque(_)) => return self.opaque_pairs(goal, stand, foci),
            _ => (is_seen(&foci.left)? && is_seen(&foci.right)? && may_release()?)
                .then_some(Together::By(Move::ReleaseParting)),
        };
        Ok(Vec::from_iter(way))
    }

    fn are_partners(&self, goal: &Goal, cells: Sides<&Term>, ty: &Type) -> Result<bool, Split> {
        let is_one_declared = cells.left == cells.right && self.game.declared(cells.left).is_some();
        Ok(is_one_declared
            || are_linked(goal, &Shape::Ref(ty.clone()), &cells.map(|it| Term::clone(it)))?)
    }

    /// Two writes at one type.
    fn writes(
        &self,
        goal: &Goal,
        writes: Sides<&Writing>,
        is_visible: bool,
        is_a_release: bool,
    ) -> Result<Option<Together>, Split> {
        let ty = &writes.left.ty;
        let by = match (&writes.left.cell, &writes.right.cell) {
            (None, None) => {
                let rule =
                    if is_a_release { Move::ReleaseAllocate } else { Move::TogetherAllocate };
                return Ok(Some(Together::Allocating(ty.clone(), rule)));
            }
            (Some(a), Some(b))
                if !is_visible || self.are_partners(goal, Sides::new(a, b), ty)? =>
            {
                if is_a_release { Move::ReleaseWrite } else { Move::TogetherWrite }
            }
            _ if !is_a_release => return Ok(None),
            (Some(a), Some(b))
                if self.game.reading.is_printed(Printed::ParDisplay)
                    && !self.game.reading.is_strict()
                    && self.game.declared(a).and(self.game.declared(b)).is_some() =>
            {
                Move::ReleaseParting
            }
            _ => Move::ReleaseDiffering,
        };
        Ok(Some(Together::By(by)))
    }

    /// A way for each type at which two opaque redexes are known to be related.
    fn opaque_pairs(
        &self,
        goal: &Goal,
        stand: &Stand,
        foci: &Sides<Focus<'_>>,
    ) -> Result<Vec<Together>, Split> {
        let (game, terms) = (&self.game, foci.map(|focus| focus.redex.term.clone()));
        let calls = game.call_in(&terms.left).zip(game.call_in(&terms.right));
        let functions = calls.map(|(a, b)| Sides::new(a.function, b.function));
        let mut ways = Vec::new();
        if let Some(((number, _), _)) =
            game.part_in(&terms.left).zip(game.part_in(&terms.right)).filter(|(a, b)| a.0 == b.0)
        {
            let part = &game.parts[number];
            ways.push((part.derivation.ty.clone(), part.locks, Move::PartsRelated));
        }
        for fact in goal.facts.iter() {
            match fact {
                Assertion::Terms(ty, locks, own) if *own == terms => {
                    ways.push((ty.clone(), *locks, Move::Assumed))
                }
                Assertion::Link(guard, shape, own)
                    if Some(own) == functions.as_ref() && goal.sees_all(guard)? =>
                {
                    if let Layout::Arrow(arrow) = game.layout(shape) {
                        ways.push((
                            arrow.result.clone(),
                            arrow.locks,
                            Move::CallRelated(Box::new(arrow)),
                        ));
                    }
                }
                _ => {}
            }
        }
        let redexes = foci.map(|focus| focus.redex.clone());
        if !ways.is_empty() && !game.run_alike(goal, stand, &redexes, LockSet::EMPTY) {
            let Sides { left, right } = redexes.map(|redex| redex.locks);
            let agreed = left
                .scoped
                .intersection(right.scoped)
                .iter()
                .filter(|it| left.open.contains(*it) == right.open.contains(*it));
            for lock in left.scoped.union(right.scoped).difference(agreed.collect()).iter() {
                goal.sees(game.signature.lock_policy(lock))?;
            }
        }
        ways.retain(|(_, locks, _)| game.run_alike(goal, stand, &redexes, *locks));
        Ok(ways.into_iter().map(|(ty, locks, why)| Together::Running(ty, locks, why)).collect())
    }
}
