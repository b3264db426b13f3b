//! One spelling for goals that differ only in the names of symbols, or in symbols no longer used.
//! Forgetting a fact makes a goal harder to prove, never easier.

use super::goal::Goal;
use super::search::{Defender, Prover};
use super::symbols::{Meaning, Symbols};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use whr_spec::{Location, Term, deep};

/// For a term at least this big, the symbols in it are worth remembering.
const WORTH_REMEMBERING: usize = 48;
/// Each number that is kept for its facts alone multiplies the goals.
const MOST_UNUSED_NUMBERS: usize = 4;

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

impl Prover<'_> {
    fn meet_symbols(&mut self, term: &Term, met: &mut Met) {
        if term.highest_location() < Some(self.first_symbol) {
            return;
        } else if term.size() < WORTH_REMEMBERING || term.depth() == 1 {
            return met.extend(term.locations_from(self.first_symbol));
        }
        let symbols = self.symbols_in.get(term).cloned().unwrap_or_else(|| {
            let mut own = Met::default();
            deep(|| {
                term.expr().subterms().for_each(|(_, inner)| self.meet_symbols(inner, &mut own))
            });
            self.note_memory(own.order.len() / 16);
            self.symbols_in.entry(term.clone()).or_insert(Rc::from(own.order)).clone()
        });
        met.extend(symbols.iter().copied());
    }

    /// `x ≤ n ≤ y` says something of `x` and `y` when `n` is gone from the terms.
    fn meet_connecting_numbers(&mut self, goal: &Goal, met: &mut Met) {
        let mut unused = Vec::new();
        while unused.len() <= MOST_UNUSED_NUMBERS {
            let is_kept = |symbol: Location| met.seen.contains(&symbol) || unused.contains(&symbol);
            let facts = goal.symbols.numbers.iter().filter(|fact| fact.variables().any(is_kept));
            match facts.flat_map(|fact| fact.variables()).find(|symbol| !is_kept(*symbol)) {
                None => return met.extend(unused),
                Some(_) if self.defender == Defender::Hasty => {
                    return self.passed_over_a_move = true;
                }
                Some(symbol) => unused.push(symbol),
            }
        }
    }

    /// The goal renamed, and the old name of each symbol in it. Inputs keep their names: they tend
    /// to occur all over a long program, which a new name would copy.
    pub fn canonical(&mut self, mut goal: Goal) -> (Goal, FxHashMap<Location, Location>) {
        let mut met = Met::default();
        let urgent = goal
            .symbols
            .links
            .iter()
            .filter(|link| link.is_urgent())
            .flat_map(|link| [&link.values.left, &link.values.right]);
        goal.own_terms().chain(urgent).for_each(|term| self.meet_symbols(term, &mut met));
        for symbol in met.order.clone() {
            if let Some(Meaning::Computed(polynomial)) = goal.symbols.meanings.get(&symbol) {
                met.extend(polynomial.variables());
            }
        }
        self.meet_connecting_numbers(&goal, &mut met);

        let (pinned, unpinned): (Vec<Location>, Vec<Location>) =
            met.order.iter().partition(|old| **old < self.first_unpinned);
        let nth_unpinned = |n: usize| Location::new(self.first_unpinned.index() + n as u32);
        let next = nth_unpinned(unpinned.len());
        let renamed = unpinned.into_iter().enumerate().map(|(n, old)| (old, nth_unpinned(n)));
        let new_names: FxHashMap<Location, Location> =
            pinned.into_iter().map(|old| (old, old)).chain(renamed).collect();
        let rename = |old: Location| new_names.get(&old).copied().unwrap_or(old);

        let Symbols { meanings, mut links, numbers, .. } =
            std::mem::replace(&mut goal.symbols, Symbols::starting_at(next));
        let is_live = |term: &Term| {
            term.locations_from(self.first_symbol).all(|symbol| met.seen.contains(&symbol))
        };
        links.retain(|link| is_live(&link.values.left) && is_live(&link.values.right));
        goal.symbols.links = links;
        let live_facts =
            numbers.iter().filter(|fact| fact.variables().all(|symbol| met.seen.contains(&symbol)));
        goal.symbols.numbers = live_facts.map(|fact| fact.rename(&rename)).collect();
        goal.symbols.numbers.sort();
        goal.symbols.numbers.dedup();
        let live_meanings = meanings.iter().filter(|(symbol, _)| met.seen.contains(symbol));
        goal.symbols.meanings = live_meanings
            .map(|(symbol, meaning)| match meaning {
                Meaning::Computed(polynomial) => {
                    (rename(*symbol), Meaning::Computed(polynomial.rename(&rename)))
                }
                meaning => (rename(*symbol), meaning.clone()),
            })
            .collect();
        if let Some(lowest) =
            new_names.iter().filter(|(old, new)| old != new).map(|(old, _)| *old).min()
        {
            for term in goal.all_terms_mut() {
                *term =
                    term.replace_locations_from(lowest, &mut |old| Some(Term::loc(rename(old))));
            }
        }
        goal.symbols.links.sort_by_key(|link| {
            (link.values.left.highest_location(), link.values.right.highest_location())
        });
        goal.symbols.links.dedup();
        (goal, new_names.into_iter().map(|(old, new)| (new, old)).collect())
    }
}
