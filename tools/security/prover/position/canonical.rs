//! One spelling for goals that differ only in the names of symbols, or in symbols no longer used.
//! Forgetting a fact makes a goal harder to prove, never easier. But a link between two matched cells
//! stays as long as both do, since its absence would say that they are not partners.

use super::game::Game;
use super::goal::Goal;
use super::symbols::{Meaning, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Expr, Location, Term, deep};

/// For a term at least this big, the symbols in it are worth remembering.
const WORTH_REMEMBERING: usize = 48;

pub struct Renamer {
    /// How many numbers that no term has may be kept for their facts. Each multiplies the goals.
    most_unused: usize,
    /// Whether a fact about a number in use has been forgotten.
    pub forgot_a_fact: bool,
    /// The size of `symbols_in`, in the units of the prover's budget.
    pub memory: usize,
    /// By address, since two copies of a long term take long to compare. The term keeps it in use.
    symbols_in: FxHashMap<usize, (Term, Vec<Location>)>,
}

/// Symbols in the order in which they were met.
#[derive(Default)]
struct Met {
    order: Vec<Location>,
    seen: FxHashSet<Location>,
}

impl Extend<Location> for Met {
    fn extend<I: IntoIterator<Item = Location>>(&mut self, symbols: I) {
        self.order.extend(symbols.into_iter().filter(|symbol| self.seen.insert(*symbol)));
    }
}

impl Renamer {
    pub fn new(most_unused: usize) -> Self {
        Self { most_unused, forgot_a_fact: false, memory: 0, symbols_in: FxHashMap::default() }
    }

    fn meet_symbols(&mut self, game: &Game<'_>, term: &Term, met: &mut Met) {
        if term.size() < WORTH_REMEMBERING || !game.has_symbols(term) {
            return self.meet_inside(game, term, met);
        } else if let Expr::Pair(..) = term.expr() {
            // A list for each tail of a wide tuple would be quadratic.
            return deep(|| self.meet_inside(game, term, met));
        } else if let Some((_, symbols)) = self.symbols_in.get(&term.address()) {
            return met.extend(symbols.iter().copied());
        }
        let mut own = Met::default();
        deep(|| self.meet_inside(game, term, &mut own));
        met.extend(own.order.iter().copied());
        self.memory += own.order.len() / 16;
        self.symbols_in.insert(term.address(), (term.clone(), own.order));
    }

    fn meet_inside(&mut self, game: &Game<'_>, term: &Term, met: &mut Met) {
        match term.expr() {
            _ if !game.has_symbols(term) => {}
            Expr::Loc(symbol) => met.extend([*symbol]),
            expr => expr.subterms().for_each(|(_, inner)| self.meet_symbols(game, inner, met)),
        }
    }

    /// The numbers that no term has, but that say something of those in use.
    fn meet_hidden_numbers(&mut self, symbols: &Symbols, met: &mut Met) {
        for symbol in met.order.clone() {
            if let Some(Meaning::Computed(polynomial)) = symbols.meanings.get(&symbol) {
                met.extend(polynomial.variables());
            }
        }
        // The other run may yet compute the same thing, and must get the same name for it.
        let mut before = 0;
        while std::mem::replace(&mut before, met.order.len()) < before {
            for known in &symbols.definitions {
                if known.value.variables().any(|symbol| met.seen.contains(&symbol))
                    || known.inputs().all(|symbol| met.seen.contains(&symbol))
                {
                    met.extend(known.inputs().chain(known.value.variables()));
                }
            }
        }
        // `x ≤ n ≤ y` says something of `x` and `y` when `n` is gone from the terms.
        let mut unused = Vec::new();
        while unused.len() <= self.most_unused {
            let is_kept = |symbol: Location| met.seen.contains(&symbol) || unused.contains(&symbol);
            let facts = symbols.facts.iter().filter(|fact| fact.variables().any(is_kept));
            match facts.flat_map(|fact| fact.variables()).find(|symbol| !is_kept(*symbol)) {
                None => return met.extend(unused),
                Some(symbol) => unused.push(symbol),
            }
        }
        self.forgot_a_fact = true;
    }

    /// The goal renamed, and the old name of each symbol that has a new one.
    ///
    /// A new name copies every term that has the symbol, so names change as seldom as they can.
    /// Inputs keep theirs. The others are numbered from the outside of a term in, the left run's
    /// with even numbers and the right run's with odd ones, so that neither disturbs the other.
    pub fn canonical(
        &mut self,
        game: &Game<'_>,
        mut goal: Goal,
    ) -> (Goal, FxHashMap<Location, Location>) {
        let mut met = Met::default();
        self.meet_symbols(game, &goal.terms.left, &mut met);
        let on_the_left = met.order.len();
        self.meet_symbols(game, &goal.terms.right, &mut met);
        let on_the_right = on_the_left..met.order.len();
        let urgent = goal.symbols.links.iter().filter(|link| link.is_urgent());
        let urgent = urgent.flat_map(|link| [&link.values.left, &link.values.right]);
        for term in goal.read.left.iter().chain(&goal.read.right).chain(urgent) {
            self.meet_symbols(game, term, &mut met);
        }
        self.meet_hidden_numbers(&goal.symbols, &mut met);

        let (mut new_names, mut next) = (FxHashMap::default(), [0, 1]);
        for (index, old) in
            met.order.iter().enumerate().filter(|(_, old)| **old >= game.first_local)
        {
            let next = &mut next[usize::from(on_the_right.contains(&index))];
            new_names.insert(*old, Location::new(game.first_local.index() + *next));
            *next += 2;
        }
        let next = Location::new(game.first_local.index() + next[0].max(next[1]));
        let old = std::mem::replace(&mut goal.symbols, Symbols::starting_at(next));
        let rename = |old: Location| new_names.get(&old).copied().unwrap_or(old);
        goal.symbols = kept(game, old, next, &met.seen, &rename);
        let changed = new_names.iter().filter(|(old, new)| old != new);
        goal.replace(&changed.map(|(old, new)| (*old, Term::loc(*new))).collect());
        goal.symbols.links.sort_by_key(|link| {
            (link.values.left.highest_location(), link.values.right.highest_location())
        });
        goal.symbols.links.dedup();
        (goal, new_names.into_iter().map(|(old, new)| (new, old)).collect())
    }
}

/// What is known of the `live` symbols alone, renamed everywhere but in the terms of links.
fn kept(
    game: &Game<'_>,
    Symbols { meanings, mut links, facts, definitions, never_matched, .. }: Symbols,
    next: Location,
    live: &FxHashSet<Location>,
    rename: &impl Fn(Location) -> Location,
) -> Symbols {
    fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort();
        items.dedup();
        items
    }
    let is_live = |symbol: Location| live.contains(&symbol);
    let has_only_live = |term: &Term| match term.expr() {
        Expr::Loc(symbol) => *symbol < game.first_symbol || is_live(*symbol),
        _ => term.locations_from(game.first_symbol).all(is_live),
    };
    links.retain(|link| has_only_live(&link.values.left) && has_only_live(&link.values.right));
    let meanings = meanings.iter().filter(|(symbol, _)| is_live(*symbol)).map(
        |(symbol, meaning)| match meaning {
            Meaning::Computed(value) => (rename(*symbol), Meaning::Computed(value.rename(rename))),
            meaning => (rename(*symbol), meaning.clone()),
        },
    );
    let facts = facts.iter().filter(|fact| fact.variables().all(is_live));
    let definitions = definitions.iter().filter_map(|known| {
        known.map(|number| number.variables().all(is_live).then(|| number.rename(rename)))
    });
    let never_matched = never_matched.into_iter().filter(|pair| pair.iter().copied().all(is_live));
    Symbols {
        meanings: meanings.collect(),
        links,
        facts: sorted(facts.map(|fact| fact.rename(rename))),
        definitions: sorted(definitions),
        never_matched: sorted(never_matched.map(|pair| pair.map(rename))),
        next,
    }
}
