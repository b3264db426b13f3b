//! The order of play in Figure 5: first the steps that need no thought, then a question or a loop if
//! one is in the way, and then the attacker's move and the defender's reply.

use super::line::{Line, Played};
use super::stretch::Stretch;
use super::{Defender, Prover};
use crate::security::prover::moves::{self, Alone, Focus, Move, MoveKind, Next, ParPosition};
use crate::security::prover::position::{Goal, Split, Task, is_data};
use whr_relations::{Side, Sides};
use whr_spec::{LockSet, Term, Type};

/// What comes of letting one run go ahead.
enum StepAhead {
    Moved,
    /// The clause holds vacuously.
    Sticks,
    /// It is about to go round a loop, or its next move depends on the attacker's or the other run's.
    Waits,
}

impl Prover<'_> {
    pub(super) fn expressions(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        ty: &Type,
        locks: LockSet,
    ) -> Result<Played, Split> {
        if let Some(played) = self.run_ahead(goal, line, locks, Sides::both(false))? {
            return Ok(played);
        } else if self.game.are_values(&goal.terms) {
            let played = self.apply(moves::results(&self.game, goal, ty), line);
            return Ok(played.map_err(|loss| self.with_a_wider_type(loss, goal, ty)));
        }
        self.around_loops(goal, line, locks, |prover, goal, line, unfolding| {
            if unfolding != Sides::both(false)
                && let Some(played) = prover.run_ahead(goal, line, locks, unfolding)?
            {
                return Ok(played);
            }
            prover.challenge(goal, line, ty, locks)
        })
    }

    /// Takes each run as far as it goes by itself, and into a loop only if it is `unfolding`.
    /// `None` if neither moves.
    fn run_ahead(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        locks: LockSet,
        mut unfolding: Sides<bool>,
    ) -> Result<Option<Played>, Split> {
        let (mut stretch, mut questions) = (Stretch::from(line), Sides::both(None));
        for side in Side::BOTH {
            loop {
                let may_unfold = std::mem::take(&mut unfolding[side]);
                match self.step_ahead(&mut stretch, goal, side, locks, may_unfold) {
                    // The right run has yet to go round its loop. To stop now would leave the left a round ahead.
                    Ok(StepAhead::Moved) if unfolding.right && !stretch.is_long() => {}
                    Ok(StepAhead::Moved) if !stretch.is_at_a_landmark(&goal.terms[side]) => {}
                    Ok(StepAhead::Moved) if unfolding.right => break,
                    Ok(StepAhead::Moved) => return Ok(Some(self.finish(stretch, goal.clone()))),
                    Ok(StepAhead::Sticks) => {
                        let stuck = self.record.win(|| Move::Alone(side, MoveKind::Stick), []);
                        return Ok(Some(Ok(self.conclude(stretch, stuck))));
                    }
                    Ok(StepAhead::Waits) => break,
                    Err(split) => break questions[side] = Some(split),
                }
            }
        }
        if stretch.moves > 0 {
            return Ok(Some(self.finish(stretch, goal.clone())));
        }
        if (questions.left.is_some() || questions.right.is_some())
            && let Some(played) = self.statement_by_itself(goal, line, locks)
        {
            return Ok(Some(played));
        }
        // The run with more left to do is behind. Letting it go first keeps the two at one statement,
        // where lines that took different branches can meet again.
        match questions {
            Sides { right: Some(split), .. }
                if goal.terms.right.size() > goal.terms.left.size() =>
            {
                Err(split)
            }
            Sides { left, right } => left.or(right).map_or(Ok(None), Err),
        }
    }

    /// Takes a free step without waiting for the attacker's move, which can have no bearing on it.
    fn step_ahead(
        &mut self,
        stretch: &mut Stretch,
        goal: &mut Goal,
        side: Side,
        locks: LockSet,
        may_unfold: bool,
    ) -> Result<StepAhead, Split> {
        let term = goal.terms[side].clone();
        let focus = self.focus(goal, &stretch.line, &term, locks)?;
        let (game, attackers) = (&self.game, &stretch.line.attackers);
        if !focus.is_stable(locks) {
            let symbols = &mut goal.symbols;
            let next_under = |locks| Ok(moves::focus(game, symbols, attackers, &term, locks)?.next);
            let Some(next) = moves::step_in_a_branch(game, attackers, &term, locks, next_under)?
            else {
                return Ok(StepAhead::Waits);
            };
            goal.terms[side] = next;
            self.note_move(stretch, goal, Move::Ahead(side), None);
            return Ok(StepAhead::Moved);
        }
        let read = match &focus.next {
            _ if !may_unfold && self.loops.heads.is_one(focus.redex.term) => {
                return Ok(StepAhead::Waits);
            }
            _ if !moves::is_free(game, attackers, &focus, locks)? => return Ok(StepAhead::Waits),
            Next::Read { ty, .. } => Some(goal.symbols.any_value(game.signature, ty)),
            _ => None,
        };
        Ok(match moves::alone(game, &mut goal.symbols, attackers, &focus, read, locks)? {
            Alone::Moves(one_run) => {
                match self.take(stretch, goal, side, one_run, |action| Move::Alone(side, action)) {
                    Ok(()) => StepAhead::Moved,
                    // This run cannot step alone. The goal may still hold: if the other takes unseen steps for
                    // ever, C_L or C_R always applies to it.
                    Err(_) => StepAhead::Waits,
                }
            }
            Alone::Sticks => StepAhead::Sticks,
            Alone::Cannot => StepAhead::Waits,
        })
    }

    /// Every move of the attacker's.
    fn challenge(
        &mut self,
        goal: &Goal,
        line: &Line,
        ty: &Type,
        locks: LockSet,
    ) -> Result<Played, Split> {
        let lock_pairs = moves::lock_pairs(&self.game, &line.attackers, &goal.terms, locks)?;
        let mut wins = Vec::new();
        for &chosen in &lock_pairs {
            let mut round =
                goal.then(Task::Round { ty: ty.clone(), locks, chosen }, goal.terms.clone());
            // Finding a redex can add symbols, which would keep equal rounds apart in the table.
            let mut scratch = round.clone();
            let mut next = |side: Side| {
                Ok(self.focus(&mut scratch, line, &goal.terms[side], chosen[side])?.next)
            };
            let next = Sides::new(next(Side::Left)?, next(Side::Right)?);
            moves::choose_contents(&self.game, &line.attackers, &mut round, next)?;
            // With nothing to choose, the round is this goal over again, and needs no entry of its own.
            let played = if lock_pairs.len() == 1 && round.read == Sides::both(None) {
                let given = self.record.snapshot(&round, line);
                self.round(&mut round, line, ty, locks, chosen)?
                    .map(|win| self.record.about(given, win))
            } else {
                self.solve(round, line)
            };
            match played {
                Ok(win) => wins.push(win),
                lost => return Ok(lost),
            }
        }
        Ok(Ok(self.record.win(|| Move::Challenge, wins)))
    }

    /// The defender's reply: a free step if there is one, or else C_Par, C_L and C_R in turn.
    pub(super) fn round(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        ty: &Type,
        base: LockSet,
        chosen: Sides<LockSet>,
    ) -> Result<Played, Split> {
        let (terms, next) = (goal.terms.clone(), Task::Expressions { ty: ty.clone(), locks: base });
        let foci = Sides::new(
            self.focus(goal, line, &terms.left, chosen.left)?,
            self.focus(goal, line, &terms.right, chosen.right)?,
        );
        let reply_alone = |prover: &mut Self, side: Side| {
            let after = goal.then(next.clone(), terms.clone());
            prover.reply_alone(after, line, side, &foci[side], goal.read[side].clone(), base)
        };
        for side in Side::BOTH {
            if moves::is_free(&self.game, &line.attackers, &foci[side], base)?
                && let Reply::Leads(stretch, after) = reply_alone(self, side)?
            {
                return Ok(self.finish(stretch, *after));
            }
        }
        if let Next::Write { ty, .. } = &foci.left.next {
            let is_under_a_lock = !foci.left.redex.locks.open.is_empty();
            self.notes.released_more_than_data |=
                is_under_a_lock && !is_data(ty.shape()) && !self.game.reading.is_strict();
        }
        let (game, attackers, mut losses) = (&self.game, &line.attackers, Vec::new());
        let both = ParPosition { game, attackers, goal, foci: &foci, chosen, base, next: &next };
        for deduction in moves::together(&both)? {
            match self.apply(deduction, line) {
                Ok(win) => return Ok(Ok(win)),
                Err(loss) => losses.push(loss),
            }
        }
        let mut has_moved =
            std::mem::discriminant(&foci.left.next) == std::mem::discriminant(&foci.right.next);
        for side in Side::BOTH {
            let played = match reply_alone(self, side)? {
                Reply::Leads(..) if has_moved && self.defender == Defender::Hasty => {
                    self.notes.passed_over_a_move = true;
                    continue;
                }
                Reply::Leads(stretch, after) => {
                    has_moved = true;
                    self.finish(stretch, *after)
                }
                Reply::Settles(played) => played,
                Reply::Cannot => continue,
            };
            match played {
                Ok(win) => return Ok(Ok(win)),
                Err(loss) => losses.push(loss),
            }
        }
        self.all_lost(goal, line, &losses)
    }

    /// C_L or C_R: takes the step at `focus` in `goal`. `read` is what the attacker put in its cell.
    fn reply_alone(
        &mut self,
        mut goal: Goal,
        line: &Line,
        side: Side,
        focus: &Focus<'_>,
        read: Option<Term>,
        base: LockSet,
    ) -> Result<Reply, Split> {
        let by = |action| Move::Alone(side, action);
        let step = moves::alone(&self.game, &mut goal.symbols, &line.attackers, focus, read, base)?;
        Ok(match step {
            Alone::Moves(one_run) => {
                let mut stretch = Stretch::from(line);
                match self.take(&mut stretch, &mut goal, side, one_run, by) {
                    Ok(()) => Reply::Leads(stretch, Box::new(goal)),
                    Err(loss) => Reply::Settles(Err(loss)),
                }
            }
            Alone::Sticks => Reply::Settles(Ok(self.record.win(|| by(MoveKind::Stick), []))),
            Alone::Cannot => Reply::Cannot,
        })
    }
}

enum Reply {
    Leads(Stretch, Box<Goal>),
    Settles(Played),
    Cannot,
}
