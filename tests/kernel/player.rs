//! A naive search, to write the long and honest stretches of a strategy. It is told the invariants, keeps
//! the two runs in step, and makes the first move that the kernel accepts.

use crate::notation::{goal, lock, symbol, ty};
use crate::proof::plain_game;
use std::sync::Arc;
use whr::relations::Side::{self, Left};
use whr::relations::Sides;
use whr::semantics::Redex;
use whr::spec::{Expr, Location, Term};
use whr_kernel::Move::{self, *};
use whr_kernel::Refutation::Unneeded;
use whr_kernel::{
    Assertion, Conjecture, Game, Goal, Instantiation, Kind, Lemma, Stand, Strategy, Unmet,
    calculation, location,
};

const MOST_MOVES: usize = 20_000;

pub struct Player {
    pub game: Game<'static>,
    pub invariants: Vec<Arc<Goal>>,
}

/// The same goal for a game with no typed parts, where the symbols start lower.
fn without_parts(mut goal: Goal) -> Goal {
    goal.replace(symbol("m"), &|it| Some(Term::loc(lowered(it))));
    goal
}

pub fn lowered(it: Location) -> Location {
    Location::new(it.index() - (symbol("m").index() - plain_game().first_symbol.index()))
}

impl Player {
    pub fn new(invariants: &[String]) -> Self {
        let invariants = invariants.iter().map(|it| Arc::new(without_parts(goal(it)))).collect();
        Self { game: plain_game(), invariants }
    }

    /// With each invariant as a lemma. `by_hand` may give its moves.
    pub fn strategy(
        &self,
        conjecture: &Conjecture,
        by_hand: impl Fn(usize) -> Option<Vec<Move>>,
    ) -> Strategy {
        let goals = conjecture.goals(&self.game, None).unwrap();
        let lemmas = self.invariants.iter().enumerate().map(|(number, goal)| {
            let moves = by_hand(number).unwrap_or_else(|| self.play(goal));
            (number, Lemma { goal: goal.clone(), moves: moves.into() })
        });
        let start = goals.iter().flat_map(|goal| self.play(goal)).collect();
        Strategy { written: None, start, lemmas: lemmas.collect() }
    }

    /// Where a round has an invariant's claim and not all its facts, it recalls that all the same.
    pub fn play(&self, first: &Goal) -> Vec<Move> {
        let (mut moves, mut left) = (Vec::new(), vec![first.clone()]);
        while let Some(goal) = left.pop() {
            let made = |by: &Move| self.game.premises(goal.clone(), by);
            let numbers = (0..self.invariants.len()).filter(|_| !moves.is_empty());
            let mut recalls = Vec::from_iter(numbers.flat_map(|it| self.instances(it, &goal)));
            recalls.sort_by_key(|(missing, _)| *missing);
            let has_the_claim =
                |by: &Move| matches!(made(by), Ok(_) | Err(Unmet("each of the lemma's facts")));
            let by = (recalls.into_iter().map(|(_, by)| by).find(has_the_claim))
                .or_else(|| self.candidates(&goal).into_iter().find(|by| made(by).is_ok()))
                .unwrap_or_else(|| panic!("no move on {goal:?}"));
            left.extend(made(&by).into_iter().flatten().rev().map(|it| it.goal));
            moves.push(by);
            assert!(moves.len() < MOST_MOVES, "a loop that meets no invariant");
        }
        moves
    }

    /// The ways to take `goal` for an instance of an invariant, and how many facts each misses. The
    /// claim decides all but the cell `e`.
    pub fn instances(&self, lemma: usize, goal: &Goal) -> Vec<(usize, Move)> {
        let (general, mut values) = (&self.invariants[lemma], Vec::new());
        for (pattern, term) in general.claim.terms().zip(goal.claim.terms()) {
            if pattern.size() != term.size() {
                return Vec::new();
            }
            let pairs = pattern.descendants().zip(term.descendants());
            let found = pairs.filter_map(|(it, value)| Some((location(it)?, value.clone())));
            values.extend(found.filter(|(it, _)| self.game.kind(*it).is_some()));
        }
        let e = lowered(symbol("e"));
        let cells = goal.facts.iter().flat_map(Assertion::terms).cloned().chain([Term::loc(e)]);
        let instance = |cell| {
            let values = [&values[..], &[(e, cell)]].concat();
            let mut own = Goal::clone(general);
            let value_of = |it| Some(values.iter().rfind(|(own, _)| *own == it)?.1.clone());
            own.replace(self.game.first_symbol, &value_of);
            let found = Vec::from_iter(own.facts.iter().map(|fact| goal.find(fact)));
            let places = found.iter().map(|it| it.unwrap_or(0) as u32).collect();
            let (general, evidence) = (general.clone(), Vec::new());
            let by = Instantiation { lemma, general, values, places, evidence };
            (found.iter().filter(|it| it.is_none()).count(), Recall(Box::new(by)))
        };
        cells.filter(|it| self.game.is_a_cell(it)).map(instance).collect()
    }

    fn candidates(&self, goal: &Goal) -> Vec<Move> {
        let Ok(stand) = goal.stand() else {
            let numbers = LinkNumbers(Box::new(Unneeded));
            return vec![Assumed, ValuesLinked, LinkUnit, numbers, ValueUnit, ValueNumber];
        };
        if stand.terms.left.is_value() && stand.terms.right.is_value() {
            return vec![ReturnBoth, ReturnOne];
        }
        let mut all = clashes(goal);
        all.extend(Side::BOTH.into_iter().flat_map(|side| self.on_symbols(goal, &stand, side)));
        let is_a_cell = |it: &usize| matches!(&goal.facts[*it], Assertion::Value(.., value) if self.game.is_a_cell(value));
        let older = (0..goal.facts.len()).filter(is_a_cell).collect();
        if stand.is_binary() {
            all.extend([TogetherStep, TogetherRead, ReleaseWrite, TogetherWrite]);
            all.extend([TogetherAllocate(older), ChallengeBoth(lock("s"))]);
        } else {
            all.extend([AloneSteps(Left, 1), AloneRead(Left), AloneWrite(Left)]);
            all.extend([AloneAllocate(Left, older), Challenge(Left, lock("s"))]);
        }
        all
    }

    /// The moves for a run that calculates, or that looks into an unknown sum.
    fn on_symbols(&self, goal: &Goal, stand: &Stand, side: Side) -> Option<Move> {
        let redex = Redex::find(self.game.reading, &stand.terms[side], stand.known(side).open);
        match redex.term.expr() {
            Expr::Case(sum, ..) => Some(SplitSum(side, self.game.as_symbol(Kind::Sum, sum)?)),
            Expr::Arithmetic(operator, a, b) => {
                let operands = [goal.number(&self.game, a)?, goal.number(&self.game, b)?];
                let (test, _) = calculation(*operator, &operands);
                let holds = |answer: &bool| {
                    let shows = |it| goal.numbers.show(&it, &Unneeded).is_ok();
                    test.as_ref().is_none_or(|it| shows(it.answered(*answer)))
                };
                match [true, false].into_iter().find(holds) {
                    Some(answer) => Some(AloneArithmetic(side, answer, None, Box::new(Unneeded))),
                    None => test.map(SplitNumber),
                }
            }
            _ => None,
        }
    }
}

/// Each way in which a cell might have two partners.
fn clashes(goal: &Goal) -> Vec<Move> {
    let links = Vec::from_iter(goal.facts.iter().filter_map(|fact| match fact {
        Assertion::Link(.., values) => Some(values),
        _ => None,
    }));
    let pairs = links.iter().flat_map(|a| links.iter().map(|b| [*a, *b].map(Sides::clone)));
    let sharing = pairs.filter(|[a, b]| a.left == b.left && a.right != b.right);
    sharing.map(|pair| TwoPartners(Left, Box::new(pair), ty("nat"))).collect()
}
