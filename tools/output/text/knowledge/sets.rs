//! States and sets of states, in few words.

use crate::surface::Printer;
use rustc_hash::FxHashSet;
use std::hash::Hash;
use whr_semantics::State;
use whr_spec::{Location, Term};

const MOST_LISTED: usize = 8;
const VALUE_WIDTH: usize = 48;

/// The first few, and an ellipsis for the rest.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = Vec::from_iter(items.into_iter().take(MOST_LISTED + 1));
    if let Some(excess) = items.get_mut(MOST_LISTED) {
        *excess = "…".into();
    }
    items.join(", ")
}

fn distinct<T: Hash + Eq + Clone>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.filter(|item| seen.insert(item.clone())).collect()
}

/// Describes states by these cells alone.
pub struct StateDescriber<'a> {
    pub printer: Printer<'a>,
    pub cells: Vec<Location>,
}

impl<'a> StateDescriber<'a> {
    /// Those of `candidates` in which the states differ.
    pub fn differing(printer: Printer<'a>, candidates: &[Location], states: &[&State]) -> Self {
        let differs = |l: &Location| states.windows(2).any(|two| two[0].get(*l) != two[1].get(*l));
        Self { printer, cells: candidates.iter().copied().filter(differs).collect() }
    }

    fn value(&self, value: &Term) -> String {
        self.printer.within(value, VALUE_WIDTH)
    }

    /// `h ∈ {0, 1}`, or `h = 0`.
    pub fn range<'t>(&self, l: Location, values: impl IntoIterator<Item = &'t Term>) -> String {
        let mut values = distinct(values.into_iter());
        values.sort_by_key(|value| match value.expr() {
            whr_spec::Expr::Nat(n) => Some(n),
            _ => None,
        });
        let name = self.printer.names.location(l);
        match values[..] {
            [only] => format!("{name} = {}", self.value(only)),
            _ => format!("{name} ∈ {{{}}}", listed(values.iter().map(|value| self.value(value)))),
        }
    }

    /// Cell by cell if every combination is there, and as a list of tuples if not.
    pub fn set(&self, states: &[&State]) -> String {
        let column =
            |l: Location| distinct(states.iter().filter_map(|state| Some(&state.get(l)?.value)));
        let columns = Vec::from_iter(self.cells.iter().map(|l| (*l, column(*l))));
        let combinations =
            columns.iter().fold(1usize, |n, (_, values)| n.saturating_mul(values.len()));
        if states.is_empty() {
            return String::new();
        }
        if combinations <= states.len() {
            return listed(columns.into_iter().map(|(l, values)| self.range(l, values)));
        }
        let tuple = |state: &&State| {
            let values = self.cells.iter().filter_map(|l| state.get(*l));
            format!("({})", listed(values.map(|cell| self.value(&cell.value))))
        };
        let names = listed(self.cells.iter().map(|l| self.printer.names.location(*l)));
        format!("({names}) ∈ {{{}}}", listed(states.iter().map(tuple)))
    }
}
