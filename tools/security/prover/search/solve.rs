//! Solving a goal: from the table, or by playing it and splitting it where it asks a question.

use super::Prover;
use super::line::{Line, Loss, Played};
use super::table::Recalled;
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::moves::instance;
use crate::security::prover::moves::{self, Deduction, Move, Valuation};
use crate::security::prover::position::{Goal, Link, Meaning, Query, Split, Symbols, Task};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use whr_spec::{Location, LockSet, Term, deep};

const MOST_ANSWERS_KEPT: usize = 16;

/// Whether a goal may be merged with others like it. One that has just been split must not be, or
/// it would forget the answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    Allowed,
    Forbidden,
}

impl Prover<'_> {
    pub(super) fn solve(&mut self, goal: Goal, line: &Line) -> Played {
        self.solve_with(goal, line, Merging::Forbidden)
    }

    pub(super) fn solve_with(&mut self, mut goal: Goal, line: &Line, merging: Merging) -> Played {
        if self.budget.must_stop() {
            return Err(line.loss());
        }
        let (given, first_new) = (self.record.snapshot(&goal, line), goal.symbols.next);
        let mut premise = None;
        if goal.settle(&self.game).is_some() {
            let (settled, memory) = (self.record.snapshot(&goal, line), self.renamer.memory);
            let (goal, old_names) = self.renamer.canonical(&self.game, goal);
            let goal = Rc::new(goal);
            self.budget.remembered += self.renamer.memory - memory;
            self.budget.depth += 1;
            let played = deep(|| self.look_up_or_play(&goal, line, merging));
            self.budget.depth -= 1;
            // A symbol that is not in the canonical goal came later, and has no old name.
            let old_name = |symbol| match old_names.get(&symbol) {
                Some(old) => *old,
                None if symbol < self.game.first_local => symbol,
                None => first_new,
            };
            let recalled = played.map_err(|loss| renamed(&loss, line, &old_name, first_new))?;
            let win = self.record.win(|| Move::Instance(renaming(&goal, &old_name)), [recalled]);
            premise = Some(self.record.about(settled, win));
        }
        let win = self.record.win(|| Move::Settle, premise);
        Ok(self.record.about(given, win))
    }

    /// `None` if `goal` is no instance of `general`.
    pub(super) fn as_instance(
        &mut self,
        general: &Goal,
        goal: &Goal,
        line: &Line,
    ) -> Option<Played> {
        let deduction = instance(&self.game, &line.attackers, general, goal)?;
        let played = self.apply(deduction, line);
        Some(played.map(|win| self.record.about(self.record.snapshot(goal, line), win)))
    }

    /// A goal is first played for all capabilities, so that one proof serves every line that reaches
    /// it, whatever that line has learnt of the attacker. Only if it is lost for capabilities that are
    /// not in question is it played for fewer. Inside a loop, what has been learnt is kept.
    fn look_up_or_play(&mut self, goal: &Rc<Goal>, line: &Line, merging: Merging) -> Played {
        let mut line = line.clone();
        if matches!(goal.task, Task::Unary { .. }) && !self.game.reading.is_strict() {
            line.attackers = Default::default();
        }
        let (number, is_new) = self.table.number(line.attackers.actor, goal);
        if is_new {
            self.budget.remembered += 1 + goal.symbols.meanings.iter().len() / 3;
        }
        while self.budget.exhausted.is_none() {
            let wider = match self.table.look_up(number, &line) {
                Recalled::Holds(entry) => {
                    let win = self.record.win(|| Move::Recall(entry), []);
                    return Ok(self.record.about(self.record.snapshot(goal, &line), win));
                }
                Recalled::Lost(loss) => return Err(loss),
                Recalled::Unplayed(_) if self.loops.is_inside_one() => line.clone(),
                Recalled::Unplayed(widest) => line.with_capabilities(widest),
            };
            let opened = self.table.open(number, &wider);
            let played = match merging {
                Merging::Allowed => self.merge_or_play(goal, &wider),
                Merging::Forbidden => self.play(Goal::clone(goal), &wider),
            };
            let played = played.map(|win| self.record.note_entry(opened.entry, win));
            self.table.close(opened, self.budget.exhausted.is_none().then_some(played));
        }
        Err(line.loss())
    }

    pub(super) fn play(&mut self, mut goal: Goal, line: &Line) -> Played {
        let given = self.record.snapshot(&goal, line);
        let win = match self.choose_a_move(&mut goal, line) {
            Ok(played) => played?,
            Err(split) => self.split(goal, line, split)?,
        };
        Ok(self.record.about(given, win))
    }

    fn choose_a_move(&mut self, goal: &mut Goal, line: &Line) -> Result<Played, Split> {
        goal.symbols.decide_guards(&line.attackers, Link::is_urgent)?;
        let deduction = match goal.task.clone() {
            Task::Expressions { ty, locks } => return self.expressions(goal, line, &ty, locks),
            Task::Round { ty, locks, chosen } => return self.round(goal, line, &ty, locks, chosen),
            Task::Unary { pc, .. } if !self.game.reading.is_value(&goal.terms.left) => {
                return self.unary(goal, line, &pc);
            }
            Task::Unary { ty, .. } => match moves::well_formed_value(&self.game, goal, &ty)? {
                None => return Ok(Err(self.with_a_wider_type(line.loss(), goal, &ty))),
                deduction => deduction,
            },
            Task::Values(ty) => moves::compare(&self.game, &line.attackers, goal, &ty)?,
            Task::Absurd => None,
        };
        Ok(deduction.ok_or_else(|| line.loss()).and_then(|deduction| self.apply(deduction, line)))
    }

    /// Solves each premise of a move.
    pub(super) fn apply(&mut self, Deduction { by, premises }: Deduction, line: &Line) -> Played {
        let mut wins = Vec::new();
        for premise in premises {
            let played = match premise.is_later {
                true => self.solve(premise.goal, &line.stepped()),
                false => self.solve(premise.goal, line),
            };
            wins.push(played.map_err(|loss| match by {
                // Its answers are about the symbols of another goal.
                Move::Instance(_) => Rc::new(Loss { answers: Vec::new(), ..Loss::clone(&loss) }),
                _ => loss,
            })?);
        }
        Ok(self.record.win(|| by, wins))
    }

    fn split(&mut self, mut goal: Goal, line: &Line, split: Split) -> Played {
        let wins = match &split {
            Split::Capability(locks) => {
                let mut play = |are_held| {
                    let line =
                        line.with_capabilities(line.capabilities().assuming(*locks, are_held));
                    match self.budget.must_stop() {
                        true => Err(line.loss()),
                        false => deep(|| self.play(goal.clone(), &line)),
                    }
                };
                [Some(play(false)?), Some(play(true)?)]
            }
            Split::Guard { links, is_seen } => {
                goal.decide_guard(links, *is_seen);
                [Some(self.solve(goal, line)?), None]
            }
            Split::Symbols(query) => {
                let line = Line { answers: line.answers + 1, ..line.clone() };
                let yes = self.solve_assuming(goal.clone(), &line, query, true)?;
                [Some(yes), Some(self.solve_assuming(goal, &line, query, false)?)]
            }
        };
        Ok(self.record.win(|| Move::Split(split), wins.into_iter().flatten()))
    }

    fn solve_assuming(
        &mut self,
        mut goal: Goal,
        line: &Line,
        query: &Query,
        answer: bool,
    ) -> Played {
        let (given, mut premise) = (self.record.snapshot(&goal, line), None);
        if goal.assume(&self.game, query, answer).is_some() {
            let assumed = (query.symbols().len() > 1).then(|| goal.symbols.unlinked());
            let played = self.solve(goal, line);
            premise = Some(played.map_err(|loss| self.after_answer(loss, query, answer, assumed))?);
        }
        let win = self.record.win(|| Move::Assume(query.clone(), answer), premise);
        Ok(self.record.about(given, win))
    }

    /// The loss with this answer in front, and numbers that would give it.
    fn after_answer(
        &mut self,
        loss: Rc<Loss>,
        query: &Query,
        answer: bool,
        assumed: Option<Symbols>,
    ) -> Rc<Loss> {
        if self.budget.must_stop() {
            return loss;
        }
        let mut loss = Rc::unwrap_or_clone(loss);
        // A long list keeps both ends: the earliest answers are split on, and the latest get the blame.
        loss.answers.insert(0, (query.clone(), answer));
        if loss.answers.len() > MOST_ANSWERS_KEPT {
            loss.answers.remove(MOST_ANSWERS_KEPT / 2);
        }
        if let Query::Number(test) = query {
            self.notes.compared_products |= test.is_nonlinear();
            let mut hints = test.hints();
            hints.extend(assumed.iter().flat_map(Symbols::hints));
            hints.retain(|hint| !loss.hints.contains(hint));
            loss.hints.splice(..0, hints);
            loss.hints.truncate(MOST_ANSWERS_KEPT);
        }
        Rc::new(loss)
    }

    /// Every move is lost, each for some attackers and symbols. The defender picks a move knowing
    /// those, so unless the losses can all happen at once, the game must split first.
    pub(super) fn all_lost(
        &self,
        goal: &Goal,
        line: &Line,
        losses: &[Rc<Loss>],
    ) -> Result<Played, Split> {
        let mut joint = Rc::unwrap_or_clone(line.loss());
        let mut narrowed = goal.clone();
        for loss in losses {
            match joint.capabilities.meet(&loss.capabilities) {
                Ok(both) => joint.capabilities = both,
                Err(clash) => {
                    let held = joint.capabilities.held.union(loss.capabilities.held);
                    for lock in held.intersection(clash).iter() {
                        line.attackers.hold(LockSet::EMPTY.with(lock))?;
                    }
                }
            }
            joint.result_type = joint.result_type.or_else(|| loss.result_type.clone());
            joint.distance = joint.distance.max(loss.distance);
            let is_about_the_goal = |(query, _): &&(Query, bool)| {
                query.symbols().iter().all(|symbol| goal.symbols.meanings.get(symbol).is_some())
            };
            for (query, answer) in loss.answers.iter().filter(is_about_the_goal) {
                if narrowed.assume(&self.game, query, *answer).is_none() && goal.leaves_open(query)
                {
                    return Err(Split::Symbols(query.clone()));
                }
                if joint.answers.len() < MOST_ANSWERS_KEPT
                    && joint.answers.iter().all(|(earlier, _)| earlier != query)
                {
                    joint.answers.push((query.clone(), *answer));
                }
            }
            joint
                .hints
                .extend(loss.hints.iter().take(MOST_ANSWERS_KEPT - joint.hints.len()).cloned());
        }
        Ok(Err(Rc::new(joint)))
    }
}

/// A canonical goal's loss, as one of the goal that it came from, whose symbols are below `first_new`.
fn renamed(
    loss: &Loss,
    line: &Line,
    old_name: &impl Fn(Location) -> Location,
    first_new: Location,
) -> Rc<Loss> {
    let answers = loss.answers.iter().map(|(query, answer)| (query.rename(old_name), *answer));
    let about_old =
        answers.filter(|(query, _)| query.symbols().iter().all(|symbol| *symbol < first_new));
    let capabilities = line.capabilities().meet(&loss.capabilities);
    Rc::new(Loss {
        capabilities: capabilities.unwrap_or_else(|_| line.capabilities().clone()),
        answers: about_old.collect(),
        hints: loss.hints.clone(),
        distance: loss.distance + 1,
        result_type: loss.result_type.clone(),
    })
}

fn renaming(canonical: &Goal, old_name: &impl Fn(Location) -> Location) -> Valuation {
    let (mut numbers, mut others) = (FxHashMap::default(), FxHashMap::default());
    for (symbol, meaning) in canonical.symbols.meanings.iter() {
        match meaning {
            Meaning::Number => {
                drop(numbers.insert(*symbol, Polynomial::variable(old_name(*symbol))))
            }
            Meaning::Computed(_) => {}
            _ => drop(others.insert(*symbol, Term::loc(old_name(*symbol)))),
        }
    }
    Valuation { numbers, others }
}
