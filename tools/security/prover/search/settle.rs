//! Drawing the consequences of a goal's links, before it goes into the table.
//!
//! A fact that has been followed up is struck out of the search's copy of the goal. That needs no move,
//! since the next one is a recall, and a goal may know more than its lemma.

use super::Prover;
use super::losses::Played;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use whr_kernel::{Assertion, Goal, Kind, Move, is_data};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Shape, Term};

/// What is to be done about one fact.
enum Consequence {
    Nothing,
    /// It says nothing that a later goal could not show by itself.
    Idle,
    /// This move says all that it does.
    Follows(Move),
    /// An unknown sum in this run has this tag: `true` for `inl`.
    HasTag(Side, whr_spec::Location, bool),
    Contradiction(Move),
}

impl Prover<'_> {
    /// `None` if the facts are contradictory, and the goal is shown. The moves put in `afterwards` close
    /// premises that come after the goal, the last of them first.
    pub(super) fn settle(
        &mut self,
        mut goal: Goal,
        afterwards: &mut Vec<Move>,
    ) -> Played<Option<Goal>> {
        let mut place = 0;
        while place < goal.facts.len() {
            match self.consequence(&goal, place) {
                Consequence::Nothing => place += 1,
                Consequence::Idle => Arc::make_mut(&mut goal.facts)[place] = Assertion::Trivial,
                Consequence::Follows(by) => {
                    let (is_of_numbers, is_a_renaming) = (
                        matches!(by, Move::LinkedNumbers(_)),
                        matches!(by, Move::LinkedPlainly(_)),
                    );
                    goal = self.advance(goal, by)?;
                    Arc::make_mut(&mut goal.facts)[place] = Assertion::Trivial;
                    place = if is_a_renaming { 0 } else { place };
                    if is_of_numbers {
                        let Some(wiser) = self.learn_last_fact(goal)? else { return Ok(None) };
                        goal = wiser;
                    }
                }
                Consequence::HasTag(side, sum, is_left) => {
                    let [left, right] = self.make_with(goal, Move::SplitSum(side, sum))?;
                    if is_left { &mut *afterwards } else { &mut self.script }
                        .push(Move::LinkedClash(place));
                    (goal, place) = (if is_left { left } else { right }, 0);
                }
                Consequence::Contradiction(by) => return self.make(goal, by).map(|_| None),
            }
        }
        match self.tells_cells_apart.then(|| self.two_partners(&goal)).flatten() {
            Some(by) => self.make(goal, by).map(|_| None),
            None => self.settle_numbers(goal),
        }
    }

    fn consequence(&self, goal: &Goal, place: usize) -> Consequence {
        match &goal.facts[place] {
            Assertion::Link(guard, ..) if guard.iter().any(|it| it.clauses().is_empty()) => {
                Consequence::Idle
            }
            // Data that is the same in both runs is related whoever the attacker is. Without this, an input
            // that has been released and one that the attacker could see all along would be two goals.
            Assertion::Link(_, shape, values) if self.is_one_datum(goal, shape, values) => {
                Consequence::Idle
            }
            Assertion::Link(guard, shape, values) => match self.game.parts_of_both(shape, values) {
                Some(parts) if guard.is_empty() || parts.len() > 1 => {
                    Consequence::Follows(Move::Unpack(place))
                }
                _ if guard.is_empty() => self.of_a_link(goal, place, shape, values),
                _ => Consequence::Nothing,
            },
            // A sum that both runs have was looked into in one, and the other has yet to hear of its parts.
            Assertion::Value(side, _, value)
                if matches!(value.expr(), Expr::Inl(_) | Expr::Inr(_) | Expr::Pair(..)) =>
            {
                let mut symbols = value.locations_from(self.game.first_symbol);
                let is_news = symbols.any(|symbol| match self.game.kind(symbol) {
                    None | Some(Kind::Number) => false,
                    Some(kind) => goal.shape_of(*side, &kind.term(symbol)).is_none(),
                });
                if is_news {
                    Consequence::Follows(Move::UnpackValue(place))
                } else {
                    Consequence::Idle
                }
            }
            _ => Consequence::Nothing,
        }
    }

    fn is_one_datum(
        &self,
        goal: &Goal,
        shape: &Shape,
        Sides { left, right }: &Sides<Term>,
    ) -> bool {
        match shape {
            Shape::Nat if goal.numbers.named.is_empty() => {
                left == right && self.game.is_a_number(left)
            }
            Shape::Nat => goal
                .number(&self.game, left)
                .is_some_and(|it| Some(it) == goal.number(&self.game, right)),
            _ => left == right && goal.shape_of(Side::Left, left) == Some(shape) && is_data(shape),
        }
    }

    /// Figure 8, read from the conclusion, of values that do not come apart.
    fn of_a_link(
        &self,
        goal: &Goal,
        place: usize,
        shape: &Shape,
        values: &Sides<Term>,
    ) -> Consequence {
        let game = &self.game;
        let sums = values.map(|value| game.as_symbol(Kind::Sum, value));
        let is_left = |side: Side| matches!(values[side].expr(), Expr::Inl(_));
        if let Some(side) = Side::BOTH.into_iter().find(|it| game.is_a_misfit(shape, &values[*it]))
        {
            return Consequence::Contradiction(Move::LinkedMisfit(place, side));
        }
        match (game.layout(shape), sums.left, sums.right) {
            (Layout::Nat, None, None) => Consequence::Follows(Move::LinkedNumbers(place)),
            (Layout::Sum(..), Some(a), Some(b)) if a != b && game.is_public_data(shape) => {
                Consequence::Follows(Move::LinkedPlainly(place))
            }
            (Layout::Sum(..), Some(sum), None) => {
                Consequence::HasTag(Side::Left, sum, is_left(Side::Right))
            }
            (Layout::Sum(..), None, Some(sum)) => {
                Consequence::HasTag(Side::Right, sum, is_left(Side::Left))
            }
            (Layout::Sum(..), None, None) => Consequence::Contradiction(Move::LinkedClash(place)),
            (Layout::Ref(ty), ..) if self.tells_cells_apart || !game.has_symbols(&values.left) => {
                let is_mistyped = |side: &Side| {
                    goal.contents(game, *side, &values[*side]).is_some_and(|it| it != ty)
                };
                let are_declared =
                    game.declared(&values.left).and(game.declared(&values.right)).is_some();
                match Side::BOTH.into_iter().find(is_mistyped) {
                    Some(side) => Consequence::Contradiction(Move::LinkedMistyped(place, side)),
                    None if !are_declared => Consequence::Nothing,
                    None if values.left == values.right => Consequence::Idle,
                    None => Consequence::Contradiction(Move::LinkedClash(place)),
                }
            }
            // Any two functions are related at index 0, so a link between them is never a contradiction.
            _ if game.has_symbols(&values.left) || game.has_symbols(&values.right) => {
                Consequence::Nothing
            }
            _ => Consequence::Idle,
        }
    }

    /// A cell that has two partners, if the facts say that those differ.
    fn two_partners(&self, goal: &Goal) -> Option<Move> {
        let mut partners = FxHashMap::<_, Vec<Sides<Term>>>::default();
        for fact in goal.facts.iter() {
            let Assertion::Link(guard, Shape::Ref(ty), cells) = fact else { continue };
            for side in Side::BOTH.into_iter().filter(|_| guard.is_empty()) {
                let itself =
                    self.game.declared(&cells[side]).map(|_| Sides::both(cells[side].clone()));
                let earlier = partners
                    .entry((side, &cells[side], ty))
                    .or_insert_with(|| Vec::from_iter(itself));
                let orders = earlier.iter().flat_map(|other| [[cells, other], [other, cells]]);
                for pairs in orders.map(|it| it.map(Sides::clone)) {
                    let [a, b] = pairs.each_ref().map(|pair| pair[side.other()].clone());
                    if goal.find(&Assertion::Differ(Sides::new(a, b))).is_some() {
                        return Some(Move::TwoPartners(side, Box::new(pairs), ty.clone()));
                    }
                }
                earlier.push(cells.clone());
            }
        }
        None
    }
}
