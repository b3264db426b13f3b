//! Guessing a goal of which two alike goals are both instances.

use super::alignment::{Column, Leaf, continuation, is_evident, merged};
use crate::security::prover::arithmetic::{affine_equations, entails};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_kernel::{Assertion, Fact, Game, Goal, Kind, Polynomial, location};
use whr_relations::Side;
use whr_spec::{Location, Term};

/// Bounds are guessed between this many numbers that change, and this many others.
const MOST_CHANGING: usize = 8;
const MOST_BOUNDS: usize = 16;

/// One of the two goals, and how the guess's symbols read in it.
struct View<'g> {
    goal: &'g Goal,
    terms: FxHashMap<Location, &'g Term>,
    /// For a symbol that is a column by itself, the symbol of each such column.
    names: FxHashMap<Location, Vec<Location>>,
}

/// A symbol for each column, with the facts about values that both goals have. Then come simple things
/// that both know of the numbers: equations such as "equal in both runs" or `i + j = n`, the facts that
/// either has, and, if `limits` are given, bounds such as `i ≤ n` among the numbers and those constants.
pub fn generalise(
    game: &Game<'_>,
    [earlier, later]: [&Goal; 2],
    columns: &[Column],
    limits: Option<&[BigUint]>,
) -> (Goal, Vec<Fact>) {
    let mut general = Goal::new(later.attackers.clone(), later.claim.clone());
    general.next = earlier.next.max(later.next);
    let names = Vec::from_iter(columns.iter().map(|column| name(game, &mut general, column)));
    let places =
        columns.iter().zip(&names).map(|(c, name)| ((&c.earlier, &c.later), Term::loc(*name)));
    let places = places.collect();
    for (first, second) in earlier.claim.terms().zip(general.claim.terms_mut()) {
        *second = merged(game, first, second, &places);
    }
    if let Some((first, second)) = continuation(game, earlier).zip(continuation(game, later)) {
        let mut own = later.facts[second].clone();
        for (first, second) in earlier.facts[first].terms().zip(own.terms_mut()) {
            *second = merged(game, first, second, &places);
        }
        general.learn(own);
    }
    let earlier = &Goal { attackers: later.attackers.clone(), ..earlier.clone() };
    let views = [
        View::new(earlier, names.iter().copied().zip(columns.iter().map(|it| &it.earlier))),
        View::new(later, names.iter().copied().zip(columns.iter().map(|it| &it.later))),
    ];

    let booleans = names.iter().zip(columns).filter(|(_, column)| column.leaf == Leaf::Boolean);
    for (name, side) in booleans.flat_map(|(name, _)| Side::BOTH.map(|side| (name, side))) {
        general.learn(Assertion::Value(side, game.signature.boolean(), Term::loc(*name)));
    }
    let mut seen = FxHashSet::default();
    for fact in views.iter().flat_map(|view| view.assertions(game)) {
        if seen.insert(fact.clone()) && views.iter().all(|view| view.has(game, &fact)) {
            general.learn(fact);
        }
    }

    let values =
        |name: &Location| Some([views[0].number(game, *name)?, views[1].number(game, *name)?]);
    let numbers = Vec::from_iter(names.iter().filter_map(|name| Some((*name, values(name)?))));
    let mut guesses = Vec::from_iter(views.iter().flat_map(View::facts));
    guesses.extend(limits.into_iter().flat_map(|limits| bounds(&numbers, limits)));
    guesses.retain(|fact| views.iter().all(|view| view.entails(game, fact)));
    (general, affine_equations(&numbers).into_iter().map(Fact::zero).chain(guesses).collect())
}

/// A symbol that both goals have keeps its name, so that the terms around it need not be copied.
fn name(game: &Game<'_>, general: &mut Goal, column: &Column) -> Location {
    let own = location(&column.later).filter(|_| column.earlier == column.later);
    own.unwrap_or_else(|| match column.leaf {
        Leaf::Number => general.fresh(game, Kind::Number),
        Leaf::Boolean => general.fresh(game, Kind::Sum),
        Leaf::Symbol(kind) => general.fresh(game, kind),
    })
}

/// `x ≤ y` and `y ≤ x`, for each number `x` that changes or is computed, and each other number or constant `y`.
fn bounds(numbers: &[(Location, [Polynomial; 2])], limits: &[BigUint]) -> Vec<Fact> {
    let changes = |(_, [earlier, later]): &&(Location, [Polynomial; 2])| {
        earlier != later || later.as_variable().is_none()
    };
    let variable = |(name, _): &(Location, _)| Polynomial::variable(*name);
    let changing = Vec::from_iter(numbers.iter().filter(changes).take(MOST_CHANGING));
    let starts = changing.iter().map(|(_, [start, _])| start.clone()).filter(|it| it.degree() == 0);
    let constants = starts.chain(limits.iter().cloned().map(Polynomial::constant));
    let mut others = Vec::from_iter(constants.take(MOST_BOUNDS));
    others.sort();
    others.dedup();
    others.extend(numbers.iter().rev().take(MOST_BOUNDS).map(variable));
    let pairs = changing.iter().flat_map(|x| others.iter().map(|y| (variable(x), y)));
    pairs.flat_map(|(x, y)| [Fact::at_least(&x, y), Fact::at_least(y, &x)]).collect()
}

impl<'g> View<'g> {
    fn new(goal: &'g Goal, columns: impl Iterator<Item = (Location, &'g Term)> + Clone) -> Self {
        let mut names = FxHashMap::<_, Vec<_>>::default();
        for (symbol, name) in columns.clone().filter_map(|(name, it)| Some((location(it)?, name))) {
            names.entry(symbol).or_default().push(name);
        }
        Self { goal, terms: columns.collect(), names }
    }

    fn number(&self, game: &Game<'_>, name: Location) -> Option<Polynomial> {
        self.goal.number(game, self.terms.get(&name)?)
    }

    fn entails(&self, game: &Game<'_>, fact: &Fact) -> bool {
        let own = fact.polynomial.evaluate(&|name| self.number(game, name));
        own.is_some_and(|own| entails(&self.goal.numbers.facts, &fact.about(own)))
    }

    /// Its facts about numbers, as far as they can be said of the columns.
    fn facts(&self) -> impl Iterator<Item = Fact> {
        let name = |symbol| Some(Polynomial::variable(*self.names.get(&symbol)?.last()?));
        let facts = self.goal.numbers.facts.iter();
        facts.filter_map(move |fact| Some(fact.about(fact.polynomial.evaluate(&name)?)))
    }

    /// Its other facts, likewise. One about a single symbol is said of each of its columns.
    fn assertions(&self, game: &Game<'_>) -> Vec<Assertion> {
        let mut all = Vec::new();
        for fact in self.goal.facts.iter().filter(|it| !matches!(it, Assertion::Continues(_))) {
            let symbols =
                Vec::from_iter(fact.terms().flat_map(|it| it.locations_from(game.first_symbol)));
            let columns = symbols.iter().map(|symbol| Some(self.names.get(symbol)?.len()));
            for choice in 0..columns.min().flatten().unwrap_or(0) {
                let name =
                    |symbol| Some(Term::loc(*self.names.get(&symbol)?.iter().nth_back(choice)?));
                let mut own = fact.clone();
                own.replace(game.first_symbol, &name);
                all.push(own);
            }
        }
        all
    }

    fn has(&self, game: &Game<'_>, fact: &Assertion) -> bool {
        let mut own = fact.clone();
        own.replace(game.first_symbol, &|name| self.terms.get(&name).map(|term| Term::clone(term)));
        is_evident(game, self.goal, &own)
    }
}
