//! The values that the leaves of some terms have been seen to take, and the laws that those suggest.

use super::clues::{add_tests, constants, known_facts};
use super::leaves::{kind_of, leaves, leaves_like, name_of, place_of, values_in};
use super::trial::{Bench, examples, small};
use crate::security::prover::arithmetic::{
    Algebra, Clues, Law, Point, distinct, equations, holds_of, laws,
};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_kernel::{Fact, Game, Goal, Kind, Polynomial, location};
use whr_spec::{Location, Term};

#[derive(Clone)]
pub struct Sightings {
    /// The terms where the study began.
    pub pattern: Vec<Term>,
    pub leaves: Vec<Term>,
    pub points: Vec<Point>,
    /// For each point that a trial has met, the place of the first of its run.
    firsts: Vec<usize>,
    /// For each leaf, whether it has changed within a run.
    changes: Vec<bool>,
    /// A test that the leaves pass, if the laws are to hold only while they do.
    pub phase: Option<Fact>,
    /// The laws that were last believed, and those that could not be proved.
    believed: Vec<Law>,
    banned: FxHashSet<Law>,
}

/// What the leaves have in common, at the start and in all that has been seen.
pub struct Generalised {
    /// For each leaf that is an unknown number, the first leaf that has always been equal to it.
    pub names: Vec<Option<usize>>,
    /// Those first leaves, with the ones that change last.
    pub variables: Vec<Location>,
    pub clues: Clues,
    pub laws: Vec<Law>,
}

impl Sightings {
    pub fn of(game: &Game<'_>, pattern: Vec<Term>) -> Self {
        let (leaves, (points, firsts, believed, banned)) =
            (leaves(game, &pattern), Default::default());
        Self {
            changes: vec![false; leaves.len()],
            phase: None,
            pattern,
            leaves,
            points,
            firsts,
            believed,
            banned,
        }
    }

    /// Takes note of leaves that are like the pattern's. `false` if a number is too big.
    pub fn add(&mut self, leaves: &[Term], is_first_of_its_run: bool) -> bool {
        let Some(point) = leaves.iter().map(small).collect::<Option<Point>>() else { return false };
        if let Some(last) = self.points.last().filter(|_| !is_first_of_its_run) {
            (0..point.len()).for_each(|at| self.changes[at] |= point[at] != last[at]);
        }
        let first = self.firsts.last().filter(|_| !is_first_of_its_run);
        self.firsts.push(first.copied().unwrap_or(self.points.len()));
        self.points.push(point);
        true
    }

    pub fn has_come_round(&self) -> bool {
        self.changes.contains(&true)
    }

    fn names(&self, game: &Game<'_>) -> Vec<Option<usize>> {
        let mut firsts = FxHashMap::default();
        let name = |(at, leaf): (usize, &Term)| {
            let values = || self.points.iter().map(move |point| point[at]);
            let is_fixed = location(leaf).is_none() && values().all(|it| Some(it) == small(leaf));
            (kind_of(game, leaf) == Some(Kind::Number) && !is_fixed)
                .then(|| *firsts.entry((leaf.clone(), Vec::from_iter(values()))).or_insert(at))
        };
        self.leaves.iter().enumerate().map(name).collect()
    }

    /// What a leaf was when the run began, in terms of what these leaves are later. In a division by
    /// subtraction, the `r` was `r + q·b`.
    fn first_value(&self, place: usize, others: &[usize]) -> Option<Polynomial> {
        if !self.changes[place] {
            return Some(Polynomial::variable(name_of(place)));
        }
        let longer = |(point, first): (&Point, &usize)| {
            [point, &self.points[*first][place..=place]].concat()
        };
        let points = Vec::from_iter(self.points.iter().zip(&self.firsts).map(longer));
        let own = name_of(self.leaves.len());
        let variables = Vec::from_iter(others.iter().copied().map(name_of).chain([own]));
        let points = distinct(&Vec::from_iter(points.iter().map(Vec::as_slice)), &variables);
        equations(&points, &variables, 2).iter().find_map(|it| it.solve_for(own))
    }

    fn points_where(&self, tests: &[Fact]) -> Vec<&[i64]> {
        let all = self.points.iter().map(Vec::as_slice);
        all.filter(|point| tests.iter().all(|it| holds_of(it, point))).collect()
    }

    /// A test that parts the rounds into two phases, each with more equations than all have.
    pub fn test_of_a_phase(&self, general: &Generalised) -> Option<Fact> {
        let variables = &general.variables;
        let count = |tests: &[Fact]| {
            equations(&distinct(&self.points_where(tests), variables), variables, 1).len()
        };
        let is_a_phase = |own: Fact| {
            let mut later = (1..self.firsts.len()).filter(|at| self.firsts[*at] != *at);
            later.any(|at| self.points[at - 1..=at].iter().all(|it| holds_of(&own, it)))
                && count(&[own]) > count(&[])
        };
        general
            .clues
            .tests
            .iter()
            .find(|it| is_a_phase(it.answered(true)) && is_a_phase(it.negated()))
            .cloned()
    }

    /// The laws that hold in `goal`, where the study began, and that nothing has told against.
    pub fn generalised(&mut self, bench: &mut Bench<'_>, goal: &Goal) -> Generalised {
        let names = self.names(bench.game);
        let mut firsts = Vec::from_iter((0..names.len()).filter(|at| names[*at] == Some(*at)));
        firsts.sort_by_key(|at| self.changes[*at]);
        let at_first = |place: &usize| self.first_value(*place, &firsts);
        let mut facts = known_facts((bench.game, goal), &self.leaves, &firsts, |it| {
            Some(Polynomial::variable(name_of(*it)))
        });
        facts.extend(known_facts((bench.game, goal), &self.leaves, &firsts, at_first));
        let mut clues =
            Clues { facts, constants: constants(goal, &self.leaves), ..Clues::default() };
        add_tests(bench, goal, (&self.pattern, &self.leaves), &names, &mut clues);
        let variables = Vec::from_iter(firsts.into_iter().map(name_of));
        let points = self.points_where(self.phase.as_slice());
        clues.facts.extend(self.phase.clone());
        self.believed = laws(&points, &variables, &clues);
        let at_start = (bench.game, goal);
        self.believed.retain(|it| !self.banned.contains(it) && follows(it, at_start, &self.leaves));
        Generalised { names, variables, clues, laws: self.believed.clone() }
    }

    /// Learns from `terms`, which were to be an instance of the last guess. `false` if there is nothing to learn.
    pub fn amend(&mut self, at: (&Game<'_>, &Goal), terms: &[Term]) -> bool {
        let Some(leaves) = leaves_like(at.0, &self.pattern, terms) else { return false };
        let before = (self.banned.len(), self.names(at.0));
        self.banned.extend(self.believed.iter().filter(|it| !follows(it, at, &leaves)).cloned());
        self.points.extend(examples(at, &leaves));
        before != (self.banned.len(), self.names(at.0))
    }
}

impl Generalised {
    /// The leaves with a term for each variable.
    pub fn leaves(&self, own: &[Term], term_of: impl Fn(Location) -> Term) -> Vec<Term> {
        let leaf = |(own, name): (&Term, &Option<usize>)| {
            name.map_or(own.clone(), |it| term_of(name_of(it)))
        };
        own.iter().zip(&self.names).map(leaf).collect()
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.variables.iter().copied().map(place_of)
    }
}

pub fn follows(law: &Law, at: (&Game<'_>, &Goal), leaves: &[Term]) -> bool {
    law.said_of(&values_in(at, leaves)).is_some_and(|it| it.follows_from(&at.1.numbers.facts))
}
