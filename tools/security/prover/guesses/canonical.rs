//! One spelling for goals that differ only in the names of symbols, or in what they know of symbols
//! that are no longer used.

use super::continuation;
use crate::security::prover::arithmetic::Algebra;
use crate::security::prover::reading::Asking;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use whr_kernel::{Assertion, Attackers, Game, Goal, Kind, Numbers, Polynomial, location};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Location, Shape, Term, deep};

/// For a term at least this big, the symbols in it are worth remembering.
const WORTH_REMEMBERING: usize = 48;

#[derive(Default)]
pub struct Renamer {
    /// How many numbers that no term has may be kept for their facts. Each multiplies the goals.
    pub most_unused: usize,
    /// Whether to keep the partner of each cell that is in use, so that it can have no other.
    pub keeps_partners: bool,
    /// The symbols with a lower serial number are the program's inputs.
    pub inputs: u32,
    /// Whether a fact about a number in use has been forgotten.
    pub forgot_a_fact: bool,
    /// The size of `symbols_in`, in the units of the prover's budget.
    pub memory: usize,
    /// By address, since two copies of a long term take long to compare. The term keeps it in use.
    symbols_in: FxHashMap<usize, (Term, Vec<Location>)>,
}

/// A goal for all capabilities, and how the one that it was made from is an instance of it.
pub struct Canonical {
    pub goal: Arc<Goal>,
    /// The old name of each symbol that has a new one.
    pub values: Vec<(Location, Term)>,
    pub places: Vec<u32>,
    pub symbols: usize,
}

/// Symbols in the order in which they were met.
#[derive(Default)]
struct SymbolsMet {
    order: Vec<Location>,
    seen: FxHashSet<Location>,
}

impl Extend<Location> for SymbolsMet {
    fn extend<I: IntoIterator<Item = Location>>(&mut self, symbols: I) {
        self.order.extend(symbols.into_iter().filter(|symbol| self.seen.insert(*symbol)));
    }
}

impl Renamer {
    fn meet_symbols(&mut self, game: &Game<'_>, term: &Term, met: &mut SymbolsMet) {
        if term.size() < WORTH_REMEMBERING || !game.has_symbols(term) {
            return self.meet_inside(game, term, met);
        } else if let Expr::Pair(..) = term.expr() {
            // A list for each tail of a wide tuple would be quadratic.
            return deep(|| self.meet_inside(game, term, met));
        } else if let Some((_, symbols)) = self.symbols_in.get(&term.address()) {
            return met.extend(symbols.iter().copied());
        }
        let mut own = SymbolsMet::default();
        deep(|| self.meet_inside(game, term, &mut own));
        met.extend(own.order.iter().copied());
        self.memory += own.order.len() / 16;
        self.symbols_in.insert(term.address(), (term.clone(), own.order));
    }

    fn meet_inside(&mut self, game: &Game<'_>, term: &Term, met: &mut SymbolsMet) {
        match term.expr() {
            _ if !game.has_symbols(term) => {}
            Expr::Loc(symbol) => met.extend([*symbol]),
            expr => expr.subterms().for_each(|(_, inner)| self.meet_symbols(game, inner, met)),
        }
    }

    /// The symbols that each run has a use for: those of its term, and those of links worth keeping.
    fn meet_each_runs(
        &mut self,
        game: &Game<'_>,
        goal: &Goal,
        is_unary: bool,
    ) -> Sides<SymbolsMet> {
        let mut met: Sides<SymbolsMet> = Sides::default();
        let first = if let Assertion::Value(side, ..) = goal.claim { side } else { Side::Left };
        for (term, side) in goal.claim.terms().zip([first, Side::Right]) {
            self.meet_symbols(game, term, &mut met[side]);
        }
        let mut linked = Vec::new();
        for fact in goal.facts.iter().filter(|_| !is_unary) {
            let Assertion::Link(guard, shape, values) = fact else { continue };
            let is_in_use = |side: &Side| match location(&values[*side]) {
                Some(cell) => met[*side].seen.contains(&cell),
                None => false,
            };
            let is_kept = match guard.is_empty() {
                true => {
                    self.keeps_partners
                        && matches!(shape, Shape::Ref(_))
                        && Side::BOTH.iter().any(is_in_use)
                }
                false => !goal.are_bare(game, values),
            };
            linked.extend(is_kept.then_some(values));
        }
        for (values, side) in linked.into_iter().flat_map(|it| Side::BOTH.map(|side| (it, side))) {
            self.meet_symbols(game, &values[side], &mut met[side]);
        }
        met
    }

    /// The places of the facts that are about calls and are of use. They may have symbols that no term has.
    fn meet_calls(&mut self, game: &Game<'_>, goal: &Goal, met: &mut SymbolsMet) -> Vec<usize> {
        let is_in_use = |symbol| {
            let is_met = |it| met.seen.contains(&it);
            let is_in_a_name = |it| {
                goal.numbers
                    .named
                    .iter()
                    .any(|(name, own)| is_met(*name) && own.variables().any(|x| x == it))
            };
            is_met(symbol)
                || goal
                    .numbers
                    .value_of(symbol)
                    .variables()
                    .all(|it| is_met(it) || is_in_a_name(it))
        };
        let may_recur = |place: &usize| match &goal.facts[*place] {
            Assertion::Yields(call, _) => call.locations_from(game.first_symbol).all(is_in_use),
            _ => false,
        };
        let results = (0..goal.facts.len()).filter(may_recur);
        let places = Vec::from_iter(results.chain(continuation(game, goal)));
        places
            .iter()
            .flat_map(|it| goal.facts[*it].terms())
            .for_each(|it| self.meet_symbols(game, it, met));
        places
    }

    /// The numbers that no term has, but that say something of those in use.
    fn meet_hidden_numbers(&mut self, numbers: &Numbers, met: &mut SymbolsMet) {
        for (symbol, value) in &numbers.named {
            if met.seen.contains(symbol) {
                met.extend(value.variables());
            }
        }
        // The other run may yet compute the same thing, and must get the same name for it.
        let mut before = 0;
        while std::mem::replace(&mut before, met.order.len()) < before {
            for known in &numbers.results {
                let is_met = |symbol| met.seen.contains(&symbol);
                if known.value.variables().any(is_met)
                    || known.operands.iter().flat_map(Polynomial::variables).all(is_met)
                {
                    met.extend(known.polynomials().flat_map(Polynomial::variables));
                }
            }
        }
        // `x ≤ n ≤ y` says something of `x` and `y` when `n` is gone from the terms.
        let mut unused = Vec::new();
        while unused.len() <= self.most_unused {
            let is_kept = |symbol: Location| met.seen.contains(&symbol) || unused.contains(&symbol);
            let all = numbers.facts.iter().map(|fact| &fact.polynomial);
            let mut near =
                all.filter(|it| it.variables().any(is_kept)).flat_map(Polynomial::variables);
            match near.find(|symbol| !is_kept(*symbol)) {
                None => return met.extend(unused),
                Some(symbol) => unused.push(symbol),
            }
        }
        self.forgot_a_fact = true;
    }

    /// A new name copies every term that has the symbol, so names change as seldom as they can.
    /// Inputs keep theirs. The others are numbered from the outside of a term in, the left run's
    /// with even numbers and the right run's with odd ones, so that neither disturbs the other.
    pub fn canonical(&mut self, game: &Game<'_>, goal: &Goal) -> Canonical {
        let is_unary = match &goal.claim {
            Assertion::At(stand) => !stand.is_binary(),
            claim => matches!(claim, Assertion::Value(..)),
        };
        let of_runs = self.meet_each_runs(game, goal, is_unary);
        let mut met =
            SymbolsMet { order: of_runs.left.order.clone(), seen: of_runs.left.seen.clone() };
        met.extend(of_runs.right.order.iter().copied());
        let on_the_right = of_runs.left.order.len()..met.order.len();
        let of_calls = self.meet_calls(game, goal, &mut met);
        self.meet_hidden_numbers(&goal.numbers, &mut met);

        let (mut new_names, mut next) = (Vec::new(), [self.inputs, self.inputs + 1]);
        for (index, old) in met.order.iter().enumerate() {
            if let Some(kind) = game.kind(*old).filter(|_| game.serial(*old) >= Some(self.inputs)) {
                let next = &mut next[usize::from(on_the_right.contains(&index))];
                new_names
                    .extend(Some((*old, game.symbol(kind, *next))).filter(|(old, new)| old != new));
                *next += 2;
            }
        }
        let values = new_names.iter().map(|(old, new)| (*new, Term::loc(*old))).collect();
        let lowest = new_names.iter().map(|(old, _)| *old).min();
        let new_names = FxHashMap::from_iter(new_names);
        let renamed = |assertion: &Assertion| {
            let mut own = assertion.clone();
            lowest
                .inspect(|it| own.replace(*it, &|old| new_names.get(&old).copied().map(Term::loc)));
            own
        };
        let is_kept = |(fact, place): &(&Assertion, u32)| {
            of_calls.contains(&(*place as usize))
                || is_worth_keeping(game, fact, &of_runs, &met, is_unary)
        };
        let facts =
            goal.facts.iter().zip(0..).filter(is_kept).map(|(fact, place)| (renamed(fact), place));
        let mut facts = Vec::from_iter(facts);
        facts.sort_by_key(|(fact, _)| rank(fact));
        facts.dedup_by(|a, b| a.0 == b.0);
        let (facts, places): (Vec<_>, _) = facts.into_iter().unzip();
        // Figure 9 as the paper has it mentions no attacker.
        let actor = goal.attackers.actor.filter(|_| !is_unary || game.reading.is_strict());
        let rename = |old: Location| new_names.get(&old).copied().unwrap_or(old);
        let goal = Goal {
            numbers: Arc::new(kept_numbers(&goal.numbers, &met.seen, &rename)),
            facts: Arc::new(facts),
            next: next[0].max(next[1]),
            ..Goal::new(Attackers { actor, ..Attackers::default() }, renamed(&goal.claim))
        };
        Canonical { goal: Arc::new(goal), values, places, symbols: met.order.len() }
    }
}

/// Whether a fact is about symbols that are in use, and no others.
fn is_worth_keeping(
    game: &Game<'_>,
    fact: &Assertion,
    of_runs: &Sides<SymbolsMet>,
    live: &SymbolsMet,
    is_unary: bool,
) -> bool {
    let is_in_use = |symbol| live.seen.contains(&symbol);
    match fact {
        Assertion::Value(side, _, term)
        | Assertion::Callable(side, _, term)
        | Assertion::Term(side, .., term) => {
            let symbol = game.symbol_in(term).filter(|(_, kind)| *kind != Kind::Number);
            symbol.is_some_and(|(symbol, _)| of_runs[*side].seen.contains(&symbol))
        }
        Assertion::Trivial | Assertion::Yields(..) | Assertion::Continues(_) => false,
        _ if is_unary => false,
        _ => fact.terms().all(|term| match location(term) {
            Some(own) => own < game.first_symbol || is_in_use(own),
            None => term.locations_from(game.first_symbol).all(is_in_use),
        }),
    }
}

/// An order of facts that does not depend on when they were learnt.
fn rank(fact: &Assertion) -> (u8, Option<Location>, Option<Location>) {
    let form = match fact {
        Assertion::Value(side, ..) | Assertion::Term(side, ..) => *side as u8,
        Assertion::Callable(side, ..) => 2 + *side as u8,
        Assertion::Link(..) | Assertion::Terms(..) => 4,
        _ => 5,
    };
    let mut symbols = fact.terms().map(Term::highest_location);
    (form, symbols.next().flatten(), symbols.next().flatten())
}

/// What is known of the `live` numbers alone, renamed.
fn kept_numbers(
    numbers: &Numbers,
    live: &FxHashSet<Location>,
    rename: &impl Fn(Location) -> Location,
) -> Numbers {
    fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort();
        items.dedup();
        items.shrink_to_fit();
        items
    }
    let kept =
        |it: &Polynomial| it.variables().all(|x| live.contains(&x)).then(|| it.rename(rename));
    let named = numbers.named.iter().filter(|(symbol, _)| live.contains(symbol));
    Numbers {
        named: named.filter_map(|(symbol, value)| Some((rename(*symbol), kept(value)?))).collect(),
        facts: sorted(numbers.facts.iter().filter_map(|it| Some(it.about(kept(&it.polynomial)?)))),
        results: sorted(numbers.results.iter().filter_map(|known| known.map(kept))),
    }
}
