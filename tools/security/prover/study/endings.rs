//! The results that calls have been seen to give, and the cases that they fall into. In a point, the
//! leaves of the results come after those of the calls.

use super::leaves::{kind_of, leaves, leaves_like, name_of, place_of};
use super::sightings::Generalised;
use crate::security::prover::arithmetic::{
    HIGHEST_DEGREE, Law, Point, distinct, equations, holds_of, laws,
};
use rustc_hash::FxHashSet;
use whr_kernel::{Fact, Game, Goal, Kind, Polynomial, location};
use whr_relations::{Side, Sides};
use whr_spec::{Location, Shape, Term};

const MOST_TESTS_IN_A_CASE: usize = 2;
/// Besides the function's own tests, so many of its arguments are compared with each other.
const MOST_COMPARED: usize = 4;

/// Where a leaf of a result comes from.
#[derive(Clone, PartialEq, Eq)]
pub enum Provenance {
    Number,
    /// It is this leaf of the calls.
    Argument(usize),
    /// The call has read it or made it.
    New(Side, Kind, Shape),
}

/// Results, but for their numbers.
#[derive(Clone)]
pub struct ResultForm {
    pub pattern: [Term; 2],
    pub leaves: Vec<Provenance>,
}

/// The calls that have ended in one form.
pub struct Endings {
    pub form: ResultForm,
    pub points: Vec<Point>,
    pub banned: FxHashSet<Law>,
}

/// What holds of the calls that end in one form and pass some tests.
pub struct SummaryCase {
    pub form: ResultForm,
    pub tests: Vec<Fact>,
    /// All that is believed, and as much of it as the rest follows from.
    pub believed: Vec<Law>,
    pub laws: Vec<Law>,
    /// Whether equations give each number of the results.
    pub is_exact: bool,
}

impl ResultForm {
    pub fn of(
        (game, goal): (&Game<'_>, &Goal),
        calls: &[Term],
        results: &Sides<Term>,
    ) -> Option<Self> {
        let provenance = |side: Side, leaf: Term| match kind_of(game, &leaf)? {
            Kind::Number => Some(Provenance::Number),
            _ if let Some(place) = calls.iter().position(|it| *it == leaf) => {
                Some(Provenance::Argument(place))
            }
            kind => Some(Provenance::New(
                side,
                kind,
                goal.shape_of(side, &kind.term(location(&leaf)?))?.clone(),
            )),
        };
        let of_run = |side: Side| {
            leaves(game, &[results[side].clone()]).into_iter().map(move |it| provenance(side, it))
        };
        let leaves = Side::BOTH.into_iter().flat_map(of_run).collect::<Option<_>>()?;
        Some(Self { pattern: [results.left.clone(), results.right.clone()], leaves })
    }

    pub fn is_like(&self, game: &Game<'_>, other: &Self) -> bool {
        self.leaves == other.leaves && leaves_like(game, &self.pattern, &other.pattern).is_some()
    }
}

/// The variables of some calls, and of their results.
struct CallVariables<'v> {
    all: Vec<Location>,
    of_results: &'v [Location],
}

impl CallVariables<'_> {
    /// The results that these equations give, each by one of its own.
    fn given_by<'e>(&self, equations: impl IntoIterator<Item = &'e Polynomial>) -> Vec<Location> {
        let mut given = Vec::new();
        for own in equations {
            let is_alone = |x: &&Location| {
                own.terms().filter(|it| it.0.contains(x)).map(|it| it.0.len()).eq([1])
            };
            given.extend(
                self.of_results.iter().rev().filter(is_alone).find(|x| !given.contains(*x)),
            );
        }
        given
    }

    fn gain(&self, points: &[&[i64]], degree: usize) -> usize {
        self.given_by(&equations(&distinct(points, &self.all), &self.all, degree)).len()
    }

    /// Cases, by at most `depth` tests, in each of which equations give more than `least` results.
    fn split(
        &self,
        points: &[&[i64]],
        tests: &[Fact],
        least: usize,
        depth: usize,
    ) -> Option<Vec<Vec<Fact>>> {
        tests.iter().filter(|_| depth > 0).find_map(|test| {
            let part = |answer| {
                let own = test.answered(answer);
                let points = Vec::from_iter(points.iter().copied().filter(|it| holds_of(&own, it)));
                (own, points)
            };
            let mut parts = [part(true), part(false)];
            parts.sort_by_key(|(_, points)| std::cmp::Reverse(points.len()));
            let mut cases = Vec::new();
            for (own, points) in (!parts[1].1.is_empty()).then_some(&parts)? {
                let inner = match self.gain(points, 2) > least {
                    true => vec![Vec::new()],
                    false => self.split(points, tests, least, depth - 1)?,
                };
                cases.extend(inner.into_iter().map(|rest| [vec![own.clone()], rest].concat()));
            }
            Some(cases)
        })
    }
}

impl Endings {
    /// `calls` is what is known of the arguments. If this is not the only form, the arguments may tell which it is.
    pub fn cases(&self, calls: &Generalised, is_the_only_form: bool) -> Vec<SummaryCase> {
        let numbers = self.form.leaves.iter().enumerate().filter(|it| *it.1 == Provenance::Number);
        let of_results = &Vec::from_iter(numbers.map(|(at, _)| name_of(calls.names.len() + at)));
        let variables =
            CallVariables { all: [&calls.variables[..], of_results].concat(), of_results };
        let compared = Vec::from_iter(
            calls.variables.iter().rev().take(MOST_COMPARED).copied().map(Polynomial::variable),
        );
        let pairs =
            || (0..compared.len()).flat_map(|at| compared[..at].iter().map(move |it| (at, it)));
        let (mut tests, mut clues) = (calls.clues.tests.clone(), calls.clues.clone());
        tests.extend(pairs().map(|(at, other)| Fact::at_least(&compared[at], other)));
        clues.facts =
            pairs().map(|(at, other)| Fact::equal(&compared[at], other).negated()).collect();

        let points = Vec::from_iter(self.points.iter().map(Vec::as_slice));
        let whole = variables.gain(&points, HIGHEST_DEGREE);
        let mut depths = (1..=MOST_TESTS_IN_A_CASE).filter(|_| whole < of_results.len());
        let split = depths.find_map(|depth| variables.split(&points, &tests, whole, depth));
        let case = |tests: Vec<Fact>| {
            let passing =
                points.iter().copied().filter(|it| tests.iter().all(|test| holds_of(test, it)));
            let mut believed = laws(&Vec::from_iter(passing), &variables.all, &clues);
            let is_of_results =
                |law: &Law| law.polynomial().variables().any(|x| place_of(x) >= calls.names.len());
            believed
                .retain(|it| !self.banned.contains(it) && (is_of_results(it) || !is_the_only_form));
            let given = variables
                .given_by(believed.iter().filter(|it| it.is_an_equation()).map(Law::polynomial));
            let known = calls
                .laws
                .iter()
                .filter_map(|it| if let Law::Holds(it) = it { Some(it) } else { None });
            let (mut known, mut laws) = (Vec::from_iter(known.chain(&tests).cloned()), Vec::new());
            for law in &believed {
                let is_idle = !law.is_an_equation()
                    && law.polynomial().variables().any(|x| given.contains(&x));
                if !is_idle && !law.follows_from(&known) {
                    known.extend(if let Law::Holds(fact) = law {
                        Some(fact.clone())
                    } else {
                        None
                    });
                    laws.push(law.clone());
                }
            }
            SummaryCase {
                form: self.form.clone(),
                tests,
                believed,
                laws,
                is_exact: given.len() == of_results.len(),
            }
        };
        split.unwrap_or_else(|| vec![Vec::new()]).into_iter().map(case).collect()
    }
}
