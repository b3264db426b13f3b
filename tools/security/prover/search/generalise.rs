//! Guessing a goal of which two alike goals are both instances. Nothing here is trusted: the guess is
//! used only through `moves::instance`, which checks it.

use crate::security::prover::arithmetic::{Fact, Polynomial, Test, affine_equations};
use crate::security::prover::moves::entails_link;
use crate::security::prover::position::{
    Attackers, Column, Game, Goal, Leaf, Link, Meaning, Symbols, location, merged,
};
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Location, Term};

/// Bounds are guessed between this many numbers that change, and this many others.
const MOST_CHANGING: usize = 8;
const MOST_BOUNDS: usize = 16;

/// One of the two goals, and how the guess's symbols read in it.
struct View<'g> {
    symbols: &'g Symbols,
    terms: FxHashMap<Location, &'g Term>,
    /// For a symbol that is a column by itself, that column's symbol.
    names: FxHashMap<Location, Location>,
}

/// A symbol for each column, with the simple things that both goals know of them: equations such as
/// "equal in both runs" or `i + j = n`, the facts and links that either has, and, if `limits` are
/// given, bounds such as `i ≤ n` among the numbers and those constants.
pub fn generalise(
    game: &Game<'_>,
    attackers: &Attackers,
    [earlier, later]: [&Goal; 2],
    columns: &[Column],
    limits: Option<&[BigUint]>,
) -> Option<Goal> {
    let mut symbols = Symbols::starting_at(earlier.symbols.next.max(later.symbols.next));
    let names = Vec::from_iter(columns.iter().map(|column| name(game, &mut symbols, column)));
    let places =
        columns.iter().zip(&names).map(|(c, name)| ((&c.earlier, &c.later), Term::loc(*name)));
    let terms = merged(game, earlier, later, &places.collect());
    let views = [
        View::new(&earlier.symbols, names.iter().copied().zip(columns.iter().map(|c| &c.earlier))),
        View::new(&later.symbols, names.iter().copied().zip(columns.iter().map(|c| &c.later))),
    ];

    let mut seen = FxHashSet::default();
    for link in views.iter().flat_map(|view| view.links(game)) {
        if views.iter().all(|view| view.has_link(game, attackers, &link))
            && seen.insert(link.clone())
        {
            symbols.links.push(link);
        }
    }
    let numbers = names
        .iter()
        .filter_map(|name| Some((*name, [views[0].number(*name)?, views[1].number(*name)?])));
    let numbers = Vec::from_iter(numbers);
    let mut guesses = Vec::from_iter(views.iter().flat_map(View::facts));
    guesses.extend(limits.into_iter().flat_map(|limits| bounds(&numbers, limits)));
    guesses.retain(|fact| views.iter().all(|view| view.entails(fact)));

    let mut general = Goal::new(later.task.clone(), terms, symbols);
    let equations = affine_equations(&numbers)
        .into_iter()
        .map(|zero| Test::equal(&zero, &Polynomial::default()));
    for fact in equations.map(|equation| equation.answered(true)).chain(guesses) {
        general.assume_number(&fact.test, fact.answer)?;
    }
    Some(general)
}

/// A symbol that both goals have keeps its name, so that the terms around it need not be copied.
fn name(game: &Game<'_>, symbols: &mut Symbols, column: &Column) -> Location {
    let meaning = match &column.leaf {
        Leaf::Number => Meaning::Number,
        Leaf::Boolean => Meaning::Sum(game.signature.boolean()),
        Leaf::Symbol(meaning) => meaning.clone(),
    };
    let Some(own) = location(&column.later).filter(|_| column.earlier == column.later) else {
        return symbols.add(meaning);
    };
    symbols.meanings.insert(own, meaning);
    own
}

/// `x ≤ y` and `y ≤ x`, for each number `x` that changes or is computed, and each other number or constant `y`.
fn bounds(numbers: &[(Location, [Polynomial; 2])], limits: &[BigUint]) -> Vec<Fact> {
    let changes = |(_, [earlier, later]): &&(Location, [Polynomial; 2])| {
        earlier != later || later.as_variable().is_none()
    };
    let variable = |(name, _): &(Location, _)| Polynomial::variable(*name);
    let changing = Vec::from_iter(numbers.iter().filter(changes).take(MOST_CHANGING));
    let starts =
        changing.iter().map(|(_, [start, _])| start.clone()).filter(|start| start.degree() == 0);
    let constants =
        starts.chain(limits.iter().map(|limit| Polynomial::constant(limit.clone().into())));
    let mut others = Vec::from_iter(constants.take(MOST_BOUNDS));
    others.sort();
    others.dedup();
    others.extend(numbers.iter().rev().take(MOST_BOUNDS).map(variable));
    let pairs = changing.iter().flat_map(|x| others.iter().map(|y| (variable(x), y)));
    pairs
        .flat_map(|(x, y)| [Test::at_least(&x, y), Test::at_least(y, &x)])
        .map(|test| test.answered(true))
        .collect()
}

impl<'g> View<'g> {
    fn new(
        symbols: &'g Symbols,
        columns: impl Iterator<Item = (Location, &'g Term)> + Clone,
    ) -> Self {
        let names =
            columns.clone().filter_map(|(name, term)| Some((location(term)?, name))).collect();
        Self { symbols, terms: columns.collect(), names }
    }

    fn number(&self, name: Location) -> Option<Polynomial> {
        self.symbols.number(self.terms.get(&name)?)
    }

    fn entails(&self, fact: &Fact) -> bool {
        let own = fact.test.polynomial.evaluate(&|name| self.number(name));
        own.is_some_and(|own| self.symbols.entails(&fact.about(own)))
    }

    /// Its facts, as far as they can be said of the columns.
    fn facts(&self) -> impl Iterator<Item = Fact> {
        let name = |symbol| self.names.get(&symbol).map(|name| Polynomial::variable(*name));
        self.symbols
            .facts
            .iter()
            .filter_map(move |fact| Some(fact.about(fact.test.polynomial.evaluate(&name)?)))
    }

    /// Its links, likewise.
    fn links(&self, game: &Game<'_>) -> impl Iterator<Item = Link> {
        let name = |symbol| self.names.get(&symbol).map(|name| Term::loc(*name));
        self.symbols.links.iter().filter_map(move |link| link.substitute(game.first_symbol, name))
    }

    fn has_link(&self, game: &Game<'_>, attackers: &Attackers, link: &Link) -> bool {
        let own = link.substitute(game.first_symbol, |name| {
            self.terms.get(&name).map(|term| Term::clone(term))
        });
        own.is_some_and(|own| entails_link(game, attackers, self.symbols, &own))
    }
}
