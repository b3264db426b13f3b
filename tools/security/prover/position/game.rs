//! What every position of one game has in common.

use super::attackers::Attackers;
use super::questions::Split;
use super::symbols::{Link, Meaning, SymbolicCell, Symbols, location};
use rustc_hash::FxHashMap;
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Layout, Location, Lock, Reading, Shape, Signature, StoreTyping, Term, Type};

#[derive(Clone, Debug)]
pub struct Game<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// The declared cells, which every world matches with themselves.
    pub store: &'a StoreTyping,
    /// Well-typed subterms, which stand in the program as calls of these locations.
    pub typed_parts: FxHashMap<Location, Arrow>,
    /// Locations from here up are symbols.
    pub first_symbol: Location,
    /// The symbols below this one are the program's inputs.
    pub first_local: Location,
    /// Whether a hidden cell that is released without its partner may never be shown again.
    pub watches_addresses: bool,
}

impl<'a> Game<'a> {
    pub fn new(signature: &'a Signature, reading: Reading, store: &'a StoreTyping) -> Self {
        let first_symbol = Location::new(store.get_max().map_or(0, |(last, _)| last.index() + 1));
        let typed_parts = FxHashMap::default();
        Self {
            signature,
            reading,
            store,
            typed_parts,
            first_symbol,
            first_local: first_symbol,
            watches_addresses: false,
        }
    }

    /// A new location, to stand for a function that is related to itself at `arrow`.
    pub fn add_typed_part(&mut self, arrow: Arrow) -> Location {
        let callee = self.first_symbol;
        self.typed_parts.insert(callee, arrow);
        self.first_symbol = Location::new(callee.index() + 1);
        self.first_local = self.first_symbol;
        callee
    }

    pub fn layout(&self, ty: &Type) -> Layout {
        self.signature.layout(ty.shape())
    }

    pub fn has_symbols(&self, term: &Term) -> bool {
        term.highest_location() >= Some(self.first_symbol)
    }

    pub fn are_values(&self, terms: &Sides<Term>) -> bool {
        Side::BOTH.iter().all(|side| self.reading.is_value(&terms[*side]))
    }

    /// `pol(σ) ⊑ 𝒜`
    pub fn is_visible(&self, lock: Lock, attackers: &Attackers) -> Result<bool, Split> {
        attackers.see(self.signature.lock_policy(lock))
    }

    /// The cell that `term` refers to, if it is a location of the world.
    pub fn cell(&self, symbols: &Symbols, term: &Term) -> Option<SymbolicCell> {
        match (self.store.get(&location(term)?), symbols.meaning(term)) {
            (Some(ty), _) => Some(SymbolicCell {
                ty: ty.clone(),
                is_distinct: true,
                is_matched: true,
                is_stored: false,
            }),
            (_, Some(Meaning::Cell(cell))) => Some(cell.clone()),
            _ => None,
        }
    }

    /// Whether the values are one declared cell, or a link that passes `counts` relates them.
    pub fn has_link(
        &self,
        symbols: &Symbols,
        values: &Sides<Term>,
        shape: &Shape,
        counts: impl Fn(&Link) -> bool,
    ) -> bool {
        let declared = location(&values.left)
            .and_then(|l| self.store.get(&l))
            .filter(|_| values.left == values.right);
        let says_so = |link: &Link| link.values == *values && link.shape == *shape && counts(link);
        declared.is_some_and(|ty| matches!(shape, Shape::Ref(cell) if cell == ty))
            || symbols.links.iter().any(says_so)
    }

    /// Whether the values are known to be related at `shape`, for these attackers.
    pub fn is_linked(
        &self,
        symbols: &Symbols,
        attackers: &Attackers,
        values: &Sides<Term>,
        shape: &Shape,
    ) -> Result<bool, Split> {
        Side::BOTH
            .iter()
            .try_for_each(|side| symbols.decide_guards_of(&values[*side], attackers))?;
        Ok(self.has_link(symbols, values, shape, |link| link.guard.is_empty()))
    }
}
