//! The moves of one run, in Figure 5 or Figure 9. Those that need no thought are made in a stretch,
//! without the table.

use super::Prover;
use super::budget::Obstacle;
use super::line::Line;
use super::losses::{Loss, Played};
use super::solve::Merging;
use crate::limits::Limit;
use crate::security::prover::reading::{Asking, Focus, Next, Split, focus};
use std::rc::Rc;
use whr_kernel::{Assertion, Goal, Move, Stand, Subgoal};
use whr_relations::Side;
use whr_spec::{LockSet, Printed, Shape, Term, Type};

const LONGEST_STRETCH: usize = 512;
/// A stretch also ends each time that a run has got through this much of its term.
const NODES_BETWEEN_LANDMARKS: usize = 256;

pub struct Stretch {
    pub goal: Goal,
    pub line: Line,
    pub moves: usize,
    /// Whether the script's last move is this stretch's, and takes steps of this run.
    stepping: Option<Side>,
}

/// What comes of one run's move.
pub enum Went {
    On(Stretch),
    /// What the move asks of a value does not hold, and nothing has changed.
    Nowhere(Stretch, Rc<Loss>),
    /// The game is over: the run is stuck, which only the printed reading allows; or it is lost.
    ToTheEnd(Played),
}

impl Stretch {
    pub fn from(goal: &Goal, line: Line) -> Self {
        Self { goal: goal.clone(), line, moves: 0, stepping: None }
    }

    pub fn term(&self, side: Side) -> Term {
        self.goal.claim.terms().nth(side as usize).cloned().unwrap_or_else(Term::unit)
    }

    /// Whether it must end, wherever it has got to.
    pub fn is_long(&self) -> bool {
        self.moves >= LONGEST_STRETCH
    }

    /// Whether to stop and consult the table, now that a run has moved on from `before`. Two lines of
    /// play that have come to the same terms stop at the same ones.
    pub fn is_at_a_landmark(&self, side: Side, before: &Term) -> bool {
        self.is_long()
            || self.term(side).size() / NODES_BETWEEN_LANDMARKS
                < before.size() / NODES_BETWEEN_LANDMARKS
    }

    /// The stretch once a move has led to `goal`.
    pub fn then(line: Line, moves: usize, Subgoal { goal, is_later }: Subgoal) -> Self {
        let line = Line { is_an_invariant: false, ..line.after(is_later) };
        Self { goal, line, moves: moves + 1, stepping: None }
    }
}

impl Prover<'_> {
    /// What a run does next. Once the budget is spent, it does nothing.
    pub(super) fn focus<'t>(
        &mut self,
        goal: &Goal,
        side: Side,
        term: &'t Term,
        open: LockSet,
    ) -> Result<Focus<'t>, Split> {
        self.notes.steps_taken += 1;
        if Limit::Nodes.check(term.size()).is_err() {
            self.budget.exhausted.get_or_insert(Obstacle::Growth);
        }
        let is_costly = term.size() > 1000 || !goal.numbers.facts.is_empty();
        let is_spent = self.budget.exhausted.is_some()
            || is_costly && self.notes.steps_taken.is_multiple_of(4) && self.budget.must_stop();
        let focus = focus(&self.game, goal, side, term, open)?;
        crate::limits::charge_step(focus.redex.congruences().count());
        self.loops.heads.meet(focus.redex.term);
        Ok(if is_spent { Focus { next: Next::Undefined, ..focus } } else { focus })
    }

    /// Whether the kernel's rules for one run may apply.
    pub(super) fn can_go_alone(
        &self,
        goal: &Goal,
        stand: &Stand,
        side: Side,
        focus: &Focus<'_>,
    ) -> Result<bool, Split> {
        let has_no_state = stand.is_binary() && self.game.reading.is_printed(Printed::StateTyping);
        Ok(match &focus.next {
            Next::Value | Next::Undefined | Next::Opaque(None) => false,
            Next::Stuck => self.game.reading.is_printed(Printed::Progress),
            Next::Read { cell, .. } if has_no_state => {
                goal.decide_guards_of(cell).map(|()| self.game.is_matched(goal, side, cell))?
            }
            Next::Opaque(_) if has_no_state => false,
            _ => focus.policy(&self.game).map_or(Ok(true), |policy| goal.is_quiet(policy))?,
        })
    }

    /// Makes the move, if it [can](Self::can_go_alone) be made. `stand` may have earlier terms.
    pub(super) fn go_alone(
        &mut self,
        mut stretch: Stretch,
        stand: &Stand,
        side: Side,
        focus: Focus<'_>,
    ) -> Went {
        let (line, moves, is_stable) = (stretch.line, stretch.moves, focus.is_stable(stand.base()));
        let before = self.script.len();
        let went = match focus.next {
            // The commonest move by far, so the kernel is not asked until it checks the proof.
            Next::Become(result, _) => {
                if let Assertion::At(own) = &mut stretch.goal.claim {
                    (own.terms[side], own.chosen) = (focus.redex.plug(result), None);
                }
                match self.script.last_mut() {
                    Some(Move::AloneSteps(_, count)) if stretch.stepping == Some(side) => {
                        *count += 1
                    }
                    _ => self.script.push(Move::AloneSteps(side, 1)),
                }
                let next = Subgoal { goal: stretch.goal, is_later: true };
                return Went::On(Stretch {
                    stepping: Some(side),
                    ..Stretch::then(line, moves, next)
                });
            }
            Next::Stuck => {
                return Went::ToTheEnd(
                    self.make(stretch.goal, Move::AloneSteps(side, 1)).map(drop),
                );
            }
            Next::Read { .. } => self.lead_on(stretch.goal, Move::AloneRead(side), line),
            Next::Calculate(answer, evidence, too_big) => {
                self.calculate(stretch.goal, side, focus.redex.term, (answer, evidence), too_big)
            }
            Next::Divide(is_by_zero, evidence) => {
                let open = stretch.goal.stand().map_or(stand.base(), |it| it.known(side).open);
                self.unchosen(stretch.goal).and_then(|goal| {
                    self.divide(goal, side, open, focus.redex.term, is_by_zero, evidence)
                })
            }
            next => {
                let went =
                    self.under_a_condition(stretch.goal.clone(), side, next, is_stable, line);
                if let Err(loss) = went {
                    self.script.truncate(before);
                    return Went::Nowhere(stretch, loss);
                }
                went
            }
        };
        went.map_or_else(
            |loss| Went::ToTheEnd(Err(loss)),
            |next| Went::On(Stretch::then(line, moves, next)),
        )
    }

    /// A write or a call, which asks that a value be well-formed.
    fn under_a_condition(
        &mut self,
        goal: Goal,
        side: Side,
        next: Next,
        is_stable: bool,
        line: Line,
    ) -> Played<Subgoal> {
        match next {
            Next::Write(write) if write.cell.is_some() => {
                self.lead_on(goal, Move::AloneWrite(side), line)
            }
            // A new cell with ill-formed contents does no harm as long as the program never uses it.
            Next::Write(write) => self
                .attempt(|prover| {
                    let (goal, older) =
                        prover.older_cells(goal.clone(), &[side], &write.ty, line)?;
                    prover.lead_on(goal, Move::AloneAllocate(side, older), line)
                })
                .or_else(|_| self.lead_on(goal, Move::AloneAllocateOutside(side), line)),
            Next::Opaque(Some((ty, pc))) if is_stable => {
                let goal = self.unchosen(goal)?;
                self.lead_on(goal, Move::AloneRun(side, ty, pc), line)
            }
            Next::Opaque(Some((ty, pc))) => {
                self.lead_on(goal, Move::AloneResume(side, ty, pc), line)
            }
            _ => Err(Loss::of(&goal)),
        }
    }

    /// Makes a move, and solves each premise but the last.
    pub(super) fn lead_on(&mut self, goal: Goal, by: Move, line: Line) -> Played<Subgoal> {
        let mut premises = self.make(goal, by)?;
        let last = premises.pop().ok_or_else(|| Loss::against(&Default::default()))?;
        self.solve_each(premises, line).map(|()| last)
    }

    /// The goal as it was before the attacker moved.
    pub(super) fn unchosen(&mut self, goal: Goal) -> Played<Goal> {
        match &goal.claim {
            Assertion::At(stand) if stand.chosen.is_some() => {
                self.advance(goal, Move::ChallengeIgnored)
            }
            _ => Ok(goal),
        }
    }

    /// Before an allocation at `ty`: the places of facts about the cells that the new one is not.
    pub(super) fn older_cells(
        &mut self,
        mut goal: Goal,
        sides: &[Side],
        ty: &Type,
        line: Line,
    ) -> Played<(Goal, Vec<usize>)> {
        if !self.tells_cells_apart {
            return Ok((goal, Vec::new()));
        }
        let declared = self.game.store.iter().filter(|(_, own)| *own == ty);
        for (cell, side) in declared.flat_map(|(cell, _)| sides.iter().map(|side| (*cell, *side))) {
            let fact = Assertion::is_a_cell(side, &Term::loc(cell), ty);
            goal = self.lead_on(goal, Move::Have(Box::new(fact)), line)?.goal;
        }
        let is_older = |place: &usize| match &goal.facts[*place] {
            Assertion::Value(side, Shape::Ref(own), _) => own == ty && sides.contains(side),
            _ => false,
        };
        let older = (0..goal.facts.len()).filter(is_older).collect();
        Ok((goal, older))
    }

    /// Solves the goal that the stretch has led to.
    pub(super) fn finish(&mut self, stretch: Stretch) -> Played {
        self.by_the_table(stretch.goal, stretch.line, Merging::Allowed)
    }
}
