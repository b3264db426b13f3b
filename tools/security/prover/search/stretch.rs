//! A stretch of moves by one run or the other that need no thought, taken without the table.

use super::Prover;
use super::budget::Obstacle;
use super::line::{Line, Loss, Played, Win};
use super::record::Snapshot;
use super::solve::Merging;
use crate::limits::Limit;
use crate::security::prover::moves::{self, Focus, Move, MoveKind, Next, OneRunMove};
use crate::security::prover::position::{Goal, Split};
use std::rc::Rc;
use whr_relations::Side;
use whr_semantics::Redex;
use whr_spec::{LockSet, Term};

pub struct Stretch {
    pub line: Line,
    pub moves: usize,
    /// Each move, its condition, and the goal that it led to. Empty unless a record is kept.
    taken: Vec<(Move, Option<Win>, Snapshot)>,
}

impl Stretch {
    pub fn from(line: &Line) -> Self {
        Self { line: line.clone(), moves: 0, taken: Vec::new() }
    }

    /// Whether it must end, wherever it has got to.
    pub fn is_long(&self) -> bool {
        self.moves >= 512
    }

    /// Whether to stop and consult the table, having stepped to `term`. A hash of the term's size picks
    /// about one step in 64, so two lines of play that reach the same terms stop at the same ones.
    pub fn is_at_a_landmark(&self, term: &Term) -> bool {
        self.is_long() || (term.size() as u32).wrapping_mul(0x9E37_79B9) >> 26 == 0
    }
}

impl Prover<'_> {
    /// What a run does next. Once the budget is spent, it does nothing.
    pub(super) fn focus<'t>(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        term: &'t Term,
        locks: LockSet,
    ) -> Result<Focus<'t>, Split> {
        self.notes.steps_taken += 1;
        if Limit::Nodes.check(term.size()).is_err() {
            self.budget.exhausted.get_or_insert(Obstacle::Growth);
        }
        let is_costly = term.size() > 1000 || !goal.symbols.facts.is_empty();
        if self.budget.exhausted.is_some()
            || is_costly && self.notes.steps_taken.is_multiple_of(4) && self.budget.must_stop()
        {
            static NOTHING: std::sync::LazyLock<Term> = std::sync::LazyLock::new(Term::unit);
            let redex = Redex::find(self.game.reading, &NOTHING, locks);
            return Ok(Focus { redex, next: Next::Undefined });
        }
        let focus = moves::focus(&self.game, &mut goal.symbols, &line.attackers, term, locks)?;
        crate::limits::charge_step(focus.redex.congruences().count());
        self.loops.heads.meet(focus.redex.term);
        Ok(focus)
    }

    /// Shows the move's condition, and then makes the move.
    pub(super) fn take(
        &mut self,
        stretch: &mut Stretch,
        goal: &mut Goal,
        side: Side,
        mut one_run: OneRunMove,
        name: impl FnOnce(MoveKind) -> Move,
    ) -> Result<(), Rc<Loss>> {
        let mut shown = None;
        match one_run.condition.take().map(|condition| self.solve(*condition, &stretch.line)) {
            Some(Err(loss)) => {
                one_run = one_run.without_its_condition(&mut goal.symbols).ok_or(loss)?
            }
            Some(Ok(win)) => shown = Some(win),
            None => {}
        }
        if one_run.is_a_step() {
            stretch.line.steps += 1;
        }
        goal.terms[side] = one_run.term;
        self.note_move(stretch, goal, name(one_run.action), shown);
        Ok(())
    }

    pub(super) fn note_move(
        &self,
        stretch: &mut Stretch,
        after: &Goal,
        by: Move,
        condition: Option<Win>,
    ) {
        (stretch.moves, stretch.line.is_an_invariant) = (stretch.moves + 1, false);
        if self.record.is_kept {
            stretch.taken.push((by, condition, self.record.snapshot(after, &stretch.line)));
        }
    }

    /// Solves the goal that the stretch has led to.
    pub(super) fn finish(&mut self, stretch: Stretch, goal: Goal) -> Played {
        let win = self.solve_with(goal, &stretch.line, Merging::Allowed)?;
        Ok(self.conclude(stretch, win))
    }

    /// The win of the whole stretch, from that of its last goal.
    pub(super) fn conclude(&mut self, stretch: Stretch, last: Win) -> Win {
        stretch.taken.into_iter().rev().fold(last, |rest, (by, condition, after)| {
            let rest = self.record.about(after, rest);
            self.record.win(|| by, condition.into_iter().chain([rest]))
        })
    }
}
