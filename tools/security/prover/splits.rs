//! Playing a goal: splitting it where it asks a question, and combining the outcomes of its parts.

use super::goal::{Doubt, Goal, Outcome, Query, Split, Task};
use super::line::Line;
use super::links::Link;
use super::search::Prover;
use super::symbols::Symbols;
use std::rc::Rc;
use whr_spec::{LockSet, deep};

const MOST_ANSWERS_KEPT: usize = 16;

impl Prover<'_> {
    pub fn play(&mut self, mut goal: Goal, line: &Line) -> Outcome {
        let split = match self.play_task(&mut goal, line) {
            Ok(outcome) => return outcome,
            Err(split) => split,
        };
        match split {
            Split::Capability(locks) => [false, true].into_iter().find_map(|are_held| {
                let narrower = Line {
                    capabilities: line.capabilities.assuming(locks, are_held),
                    ..line.clone()
                };
                if self.must_stop() {
                    narrower.doubt()
                } else {
                    deep(|| self.play(goal.clone(), &narrower))
                }
            }),
            Split::Guard { link, is_seen } => {
                let Some(index) = goal.symbols.links.iter().position(|other| *other == *link)
                else {
                    return line.doubt();
                };
                if is_seen {
                    goal.symbols.links[index].guard.clear()
                } else {
                    drop(goal.symbols.links.remove(index))
                }
                self.solve(goal, line)
            }
            Split::Symbols(query) => [true, false]
                .into_iter()
                .find_map(|answer| self.solve_assuming(goal.clone(), line, &query, answer)),
        }
    }

    fn play_task(&mut self, goal: &mut Goal, line: &Line) -> Result<Outcome, Split> {
        goal.decide_guards(line, Link::is_urgent)?;
        match goal.task.clone() {
            Task::Expressions { ty, locks } => self.expressions(goal, line, &ty, locks),
            Task::Round { ty, locks, chosen } => {
                self.round(goal, line, Task::Expressions { ty, locks }, chosen)
            }
            Task::Values(ty) => self.values(goal, line, &ty),
            Task::Unary { ty, pc } => self.unary(goal, line, &ty, &pc),
            Task::Absurd => Ok(line.doubt()),
        }
    }

    pub fn solve_assuming(
        &mut self,
        mut goal: Goal,
        line: &Line,
        query: &Query,
        answer: bool,
    ) -> Outcome {
        goal.assume(self.signature, query, answer)?;
        let relates_numbers = query.symbols().len() > 1;
        let assumed = relates_numbers.then(|| goal.symbols.clone());
        let mut doubt = Rc::unwrap_or_clone(self.solve(goal, line)?);
        doubt.answers.insert(0, (query.clone(), answer));
        doubt.answers.truncate(MOST_ANSWERS_KEPT);
        if let Query::Number(test) = query {
            self.compared_numbers |= test.is_nonlinear();
            let mut hints = test.hints();
            hints.extend(assumed.iter().flat_map(Symbols::hints));
            hints.retain(|hint| !doubt.hints.contains(hint));
            doubt.hints.splice(..0, hints);
            doubt.hints.truncate(MOST_ANSWERS_KEPT);
        }
        Some(Rc::new(doubt))
    }

    /// Every clause is in doubt, each for some attackers and symbols. The defender picks a clause
    /// knowing those, so unless the doubts can all be true at once, the game must split first.
    pub fn all_doubted(
        &self,
        goal: &Goal,
        line: &Line,
        doubts: &[Rc<Doubt>],
    ) -> Result<Outcome, Split> {
        let mut joint = Doubt { capabilities: line.capabilities.clone(), ..Doubt::default() };
        let mut narrowed = goal.clone();
        for doubt in doubts {
            joint.capabilities = match joint.capabilities.meet(&doubt.capabilities) {
                Ok(both) => both,
                Err(clash) => {
                    let held =
                        joint.capabilities.held.union(doubt.capabilities.held).intersection(clash);
                    let mut undecided = held.iter().map(|lock| LockSet::EMPTY.with(lock));
                    undecided.try_for_each(|lock| line.holds(lock).map(drop))?;
                    joint.capabilities
                }
            };
            for (query, answer) in doubt.answers.iter().filter(|(query, _)| {
                query.symbols().iter().all(|symbol| *symbol < goal.symbols.next)
            }) {
                if narrowed.assume(self.signature, query, *answer).is_none()
                    && goal.leaves_open(query)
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
                .extend(doubt.hints.iter().take(MOST_ANSWERS_KEPT - joint.hints.len()).cloned());
        }
        Ok(Some(Rc::new(joint)))
    }
}
