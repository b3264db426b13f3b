//! Showing a goal as a special case of another, and making a guess fit for the table.

use super::Prover;
use super::line::Line;
use super::losses::Played;
use super::solve::Merging;
use crate::security::prover::arithmetic::{Algebra, evidence};
use crate::security::prover::guesses::{Canonical, Column, Leaf, align, generalise, is_evident};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;
use whr_kernel::{
    Assertion, Attackers, Fact, Goal, Instantiation, Move, Polynomial, Refutation, location,
};
use whr_relations::Side;
use whr_spec::{Location, Term};

/// What each symbol of one goal stands for in another.
type Valuation = FxHashMap<Location, Term>;
/// A symbol, a number that it equals, and the evidence.
type Equation = (Location, Term, Refutation);

impl Prover<'_> {
    /// A canonical goal that covers two alike ones. See [`generalise`].
    pub(super) fn guess(
        &mut self,
        goals: [&Goal; 2],
        columns: &[Column],
        limits: Option<&[BigUint]>,
    ) -> Option<Goal> {
        let (general, facts) = generalise(&self.game, goals, columns, limits);
        let general = self.aside(|prover| prover.learn_each(general, facts)).0.ok()??;
        self.as_a_guess(general)
    }

    /// Its canonical form, for its own attackers.
    pub(super) fn as_a_guess(&mut self, general: Goal) -> Option<Goal> {
        let settled = self.aside(|prover| prover.settle(general, &mut Vec::new())).0.ok()??;
        let general = Arc::unwrap_or_clone(self.canonical(&settled).goal);
        Some(Goal { attackers: settled.attackers, ..general })
    }

    /// Shows `goal` from `general`, which is canonical. `None` if it is no instance of that.
    pub(super) fn as_instance(
        &mut self,
        general: &Goal,
        goal: &Goal,
        line: Line,
    ) -> Option<Played> {
        let played = self.attempt(|prover| {
            let (goal, canonical, evidence) =
                prover.fit(general, goal.clone(), line).ok_or(None)?;
            let recalled = prover.recall(&goal, canonical, evidence, line, Merging::Forbidden);
            // Its answers are about the symbols of another goal.
            recalled.map_err(|loss| Some(loss.as_one_of(&goal, |_| None)))
        });
        played.map_or_else(|loss| loss.map(Err), |()| Some(Ok(())))
    }

    pub(super) fn is_an_instance(&mut self, general: &Goal, goal: &Goal) -> bool {
        self.aside(|prover| prover.fit(general, goal.clone(), Line::default())).0.is_some()
    }

    /// Makes the moves after which `goal` is `general` with some values, to the letter.
    fn fit(
        &mut self,
        general: &Goal,
        goal: Goal,
        line: Line,
    ) -> Option<(Goal, Canonical, Vec<Refutation>)> {
        let columns = align(&self.game, general, &goal)?;
        let (mut values, equations) = self.read_off(&goal, &columns)?;
        let mut goal = self.hidden_numbers(general, goal, &columns, &mut values)?;
        let (conditions, results) = Instantiation::conditions(&self.game, &goal, general, &values)?;
        results.iter().all(|it| goal.numbers.results.contains(it)).then_some(())?;
        let evidence =
            conditions.iter().map(|it| evidence(&goal.numbers.facts, it)).collect::<Option<_>>()?;
        if !equations.is_empty() {
            goal = self.advance(goal, Move::Equate(equations)).ok()?;
        }
        self.hidden_partners(general, &goal, &mut values);
        let symbols = values.len();
        values.retain(|symbol, value| location(value) != Some(*symbol));
        let (lowest, mut places) = (values.keys().copied().min(), Vec::new());
        for mut fact in general.facts.iter().cloned() {
            lowest.inspect(|lowest| fact.replace(*lowest, &|symbol| values.get(&symbol).cloned()));
            // The two goals list their facts in much the same order.
            let next = places.last().map_or(0, |last| *last as usize + 1);
            let is_next = goal.facts.get(next).is_some_and(|it| goal.implies(it, &fact));
            let place = if is_next { Some(next) } else { goal.find(&fact) };
            places.push(place.unwrap_or(goal.facts.len()) as u32);
            if place.is_none() {
                is_evident(&self.game, &goal, &fact).then_some(())?;
                goal = self.lead_on(goal, Move::Have(Box::new(fact)), line).ok()?.goal;
            }
        }
        let attackers = Attackers { actor: goal.attackers.actor, ..Attackers::default() };
        let values = BTreeMap::from_iter(values).into_iter().collect();
        let canonical = Canonical {
            goal: Arc::new(Goal { attackers, ..general.clone() }),
            values,
            places,
            symbols,
        };
        Some((goal, canonical, evidence))
    }

    /// The value of each symbol that is a column, and the equations that make it the same in all its columns.
    fn read_off(&self, goal: &Goal, columns: &[Column]) -> Option<(Valuation, Vec<Equation>)> {
        let (mut values, mut equal_to) = (Valuation::default(), BTreeMap::<Location, Term>::new());
        let last = |equal_to: &BTreeMap<Location, Term>, term: &Term| {
            let chain = std::iter::successors(Some(term), |it| equal_to.get(&location(it)?));
            chain.last().unwrap_or(term).clone()
        };
        for Column { leaf, earlier, later } in columns {
            let wanted = match location(earlier) {
                Some(symbol) => values.entry(symbol).or_insert_with(|| later.clone()),
                None => earlier,
            };
            let (wanted, own) = (last(&equal_to, wanted), last(&equal_to, later));
            if wanted != own {
                (*leaf == Leaf::Number).then_some(())?;
                let (symbol, value) = location(&own)
                    .map(|it| (it, wanted.clone()))
                    .or(location(&wanted).map(|it| (it, own)))?;
                equal_to.insert(symbol, value);
            }
        }
        let equation = |(symbol, value)| {
            let (symbol, value): (&Location, _) = (symbol, last(&equal_to, value));
            let fact =
                Fact::equal(&goal.numbers.value_of(*symbol), &goal.number(&self.game, &value)?);
            Some((*symbol, value, evidence(&goal.numbers.facts, &fact)?))
        };
        let equations = equal_to.iter().map(equation).collect::<Option<_>>()?;
        values.values_mut().for_each(|value| *value = last(&equal_to, value));
        Some((values, equations))
    }

    /// Values for the numbers that no term of `general` has by itself, such as the `n` of `n + 1`. Any
    /// that is left is taken for the number of the same name.
    fn hidden_numbers(
        &mut self,
        general: &Goal,
        mut goal: Goal,
        columns: &[Column],
        values: &mut Valuation,
    ) -> Option<Goal> {
        let mut before = None;
        while before.replace(values.len()) != Some(values.len()) {
            for Column { earlier, later, .. } in columns {
                let Some(pattern) = location(earlier).and_then(|it| general.numbers.named.get(&it))
                else {
                    continue;
                };
                let mut unknown = pattern.variables().filter(|it| !values.contains_key(it));
                let (Some(symbol), None) = (unknown.next(), unknown.next()) else { continue };
                let (times, own) =
                    (pattern.coefficient(&[symbol]), goal.number(&self.game, later)?);
                let known = pattern.minus(&Polynomial::variable(symbol).scaled(times));
                let known = known.evaluate(&|it| goal.number(&self.game, values.get(&it)?));
                let Some(solved) = known.and_then(|it| own.minus(&it).divided_by(times)) else {
                    continue;
                };
                let (next, value) = self.term_for(goal, solved).ok()?;
                values.insert(symbol, value);
                goal = next;
            }
        }
        let mentioned = |goal: &Goal| {
            Vec::from_iter(goal.numbers.polynomials().flat_map(Polynomial::variables))
        };
        let mut left =
            mentioned(general).into_iter().filter(|it| !values.contains_key(it)).peekable();
        let namesakes = if left.peek().is_some() { mentioned(&goal) } else { Vec::new() };
        left.all(|symbol| namesakes.contains(&symbol)).then_some(goal)
    }

    /// Values for the cells that `general` keeps only as the partners of others.
    fn hidden_partners(&self, general: &Goal, goal: &Goal, values: &mut Valuation) {
        fn cells(fact: &Assertion) -> Option<whr_relations::Sides<Location>> {
            let Assertion::Link(_, whr_spec::Shape::Ref(_), cells) = fact else { return None };
            Some(whr_relations::Sides::new(location(&cells.left)?, location(&cells.right)?))
        }
        for pair in general.facts.iter().filter_map(cells).filter(|_| self.renamer.keeps_partners) {
            for side in Side::BOTH {
                let known = values.get(&pair[side]).and_then(location);
                if let Some(own) =
                    goal.facts.iter().filter_map(cells).find(|it| Some(it[side]) == known)
                    && self.game.kind(pair[side.other()]).is_some()
                {
                    values
                        .entry(pair[side.other()])
                        .or_insert_with(|| Term::loc(own[side.other()]));
                }
            }
        }
    }
}
