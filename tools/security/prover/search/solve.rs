//! Solving a goal: from the table, or by playing it and splitting it where it asks a question.

use super::line::Line;
use super::losses::{Loss, Played};
use super::table::Recalled;
use super::{Defender, Prover};
use crate::limits::charge;
use crate::security::prover::guesses::Canonical;
use crate::security::prover::reading::{Asking, Query, Split};
use std::rc::Rc;
use std::sync::Arc;
use whr_kernel::{Assertion, Goal, Instantiation, Move, Refutation, location};
use whr_relations::Side;
use whr_spec::{Location, Term, deep};

const MOST_UNUSED_NUMBERS: usize = 4;
const WORK_OF_A_GOAL: u64 = 500;
const WORK_OF_A_SYMBOL: u64 = 50;
const LONG_TERM: usize = 400;

/// Whether a goal may be merged with others like it. One that has just been split must not be, or
/// it would forget the answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    Allowed,
    Forbidden,
}

impl Prover<'_> {
    /// A claim about values comes apart at once, and needs no entry in the table.
    pub(super) fn solve(&mut self, goal: Goal, line: Line) -> Played {
        match goal.claim {
            Assertion::At(_) | Assertion::Absurd => {
                self.by_the_table(goal, line, Merging::Forbidden)
            }
            _ => self.play(goal, line),
        }
    }

    /// Draws the consequences of what the goal has learnt, and recalls its canonical form.
    pub(super) fn by_the_table(&mut self, goal: Goal, line: Line, merging: Merging) -> Played {
        if self.budget.must_stop() {
            return Err(Loss::of(&goal));
        }
        let mut afterwards = Vec::new();
        if let Some(goal) = self.settle(goal, &mut afterwards)? {
            let canonical = self.canonical(&goal);
            // The game may go on for long, and needs no more of this goal than its attackers.
            let (goal, next) = (Goal::new(goal.attackers, Assertion::Trivial), canonical.goal.next);
            let (values, game) = (canonical.values.clone(), self.game.clone());
            let old_name = |symbol: Location| match values.iter().find(|(new, _)| *new == symbol) {
                Some((_, old)) => location(old),
                None => Some(symbol).filter(|it| game.serial(*it) < Some(next)),
            };
            let recalled = self.recall(&goal, canonical, Vec::new(), line, merging);
            recalled.map_err(|loss| loss.as_one_of(&goal, old_name))?;
        }
        self.script.extend(afterwards.into_iter().rev());
        Ok(())
    }

    pub(super) fn canonical(&mut self, goal: &Goal) -> Canonical {
        let is_hasty = self.defender == Defender::Hasty && !self.habits.has_trials();
        self.renamer.most_unused = if is_hasty { 0 } else { MOST_UNUSED_NUMBERS };
        let before = self.renamer.memory;
        let canonical = self.renamer.canonical(&self.game, goal);
        charge(WORK_OF_A_GOAL + WORK_OF_A_SYMBOL * canonical.symbols as u64);
        self.budget.remembered += self.renamer.memory - before;
        canonical
    }

    /// Shows a goal that is an instance of `general`, by a lemma that says so much.
    ///
    /// A lemma is first played for all capabilities, so that one proof serves every line that reaches
    /// it, whatever that line has learnt of the attacker. Only if it is lost for capabilities that are
    /// not in question is it played for fewer. Inside a loop, what has been learnt is kept.
    pub(super) fn recall(
        &mut self,
        goal: &Goal,
        Canonical { goal: general, values, places, symbols }: Canonical,
        evidence: Vec<Refutation>,
        line: Line,
        merging: Merging,
    ) -> Played {
        let own = general.attackers.actor.map(|_| goal.attackers.capabilities.clone());
        let (own, (number, is_new)) = (own.unwrap_or_default(), self.table.number(general));
        self.budget.remembered += usize::from(is_new) * (1 + symbols / 3);
        while self.budget.exhausted.is_none() {
            let wider = match self.table.look_up(number, &own, line.steps) {
                Recalled::Holds(lemma) => {
                    let general = self.table.goal(lemma).clone();
                    let by = Instantiation { lemma, general, values, places, evidence };
                    self.script.push(Move::Recall(Box::new(by)));
                    return Ok(());
                }
                Recalled::Lost(loss) => return Err(loss),
                Recalled::Unplayed(_) if self.loops.is_inside_one() => own.clone(),
                Recalled::Unplayed(widest) => widest,
            };
            let opened = self.table.open(number, wider, line.steps);
            let lemma = Goal::clone(self.table.goal(opened.entry));
            self.budget.depth += 1;
            let (played, moves) = self.aside(|prover| match merging {
                Merging::Allowed => prover.merge_or_play(lemma, line),
                Merging::Forbidden => prover.play(lemma, line),
            });
            self.budget.depth -= 1;
            self.table
                .close(opened, self.budget.exhausted.is_none().then(|| played.map(|()| moves)));
        }
        Err(Loss::of(goal))
    }

    pub(super) fn play(&mut self, goal: Goal, line: Line) -> Played {
        deep(|| match self.attempt(|prover| prover.choose_a_move(&goal, line)) {
            Ok(played) => played,
            Err(split) => self.split(goal, line, split),
        })
    }

    fn choose_a_move(&mut self, goal: &Goal, line: Line) -> Result<Played, Split> {
        if let Assertion::At(_) | Assertion::Absurd = goal.claim {
            goal.decide_guards(|values| !goal.are_bare(&self.game, values))?;
        }
        match &goal.claim {
            Assertion::At(stand) if stand.chosen.is_some() => self.challenge(goal, stand, line),
            Assertion::At(stand) if stand.is_binary() => self.binary(goal, stand, line),
            Assertion::At(stand) => self.unary(goal, stand, line),
            _ => Ok(match self.move_on_values(goal)? {
                Some(by) => self.apply(goal.clone(), by, line),
                None => Err(Loss::of(goal)),
            }),
        }
    }

    fn split(&mut self, mut goal: Goal, line: Line, split: Split) -> Played {
        match split {
            _ if self.budget.must_stop() => Err(Loss::of(&goal)),
            Split::Capability(locks) => {
                let cases = self.make_with::<2>(goal, Move::SplitCapability(locks))?;
                cases.into_iter().try_for_each(|case| self.play(case, line))
            }
            // The kernel needs no move for this. It asks of a guard only that it be seen.
            Split::Guard { places, is_seen } => {
                let facts = Arc::make_mut(&mut goal.facts);
                for place in places {
                    match &mut facts[place] {
                        Assertion::Link(guard, ..) if is_seen => guard.clear(),
                        fact => *fact = Assertion::Trivial,
                    }
                }
                self.by_the_table(goal, line, Merging::Forbidden)
            }
            Split::Symbols(query) => {
                self.split_on(goal, &query, Line { answers: line.answers + 1, ..line })
            }
        }
    }

    fn split_on(&mut self, goal: Goal, query: &Query, line: Line) -> Played {
        let known = goal.numbers.clone();
        let by = match query {
            Query::IsLeft(sum) => {
                let is_on_the_left = goal.shape_of(Side::Left, &Term::loc(*sum)).is_some();
                Move::SplitSum(if is_on_the_left { Side::Left } else { Side::Right }, *sum)
            }
            Query::Number(fact) => Move::SplitNumber(fact.clone()),
        };
        for (case, answer) in self.make_with::<2>(goal, by)?.into_iter().zip([true, false]) {
            let case =
                if let Query::Number(_) = query { self.learn_last_fact(case)? } else { Some(case) };
            // The table would put the number for its symbol, in a copy of the branch not taken too.
            let solve = |case: Goal| match case.numbers.named.len() > known.named.len()
                && case.claim.terms().any(|term| term.size() > LONG_TERM)
            {
                true => self.play(case, line),
                false => self.by_the_table(case, line, Merging::Forbidden),
            };
            match case.map(solve) {
                Some(Err(loss)) if self.budget.must_stop() => return Err(loss),
                Some(Err(loss)) => {
                    self.notes.compared_products |=
                        matches!(query, Query::Number(it) if it.polynomial.degree() > 1);
                    return Err(Rc::unwrap_or_clone(loss).after_answer(query, answer, &known));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
