//! How expressions are held in memory: as shared nodes that remember a few facts about
//! themselves. Nothing here is in the paper, and nothing here names a construct with subterms.

mod free;
mod substitution;

pub use substitution::Substitution;

use crate::{Expr, Location};
use free::FreeVariables;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// Runs one level of a recursion, on more stack if little is left.
/// A program of 100,000 statements is a term 200,000 levels deep.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}

pub(crate) fn fingerprint(value: &impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    // Fx is nearly linear, so without this nested terms would collide.
    (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// An expression `e`. Cloning it shares it. Equality is syntactic: bound names count.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    expr: Expr,
    fingerprint: u64,
    size: u32,
    depth: u32,
    highest_location: Option<Location>,
    is_value: bool,
    free: FreeVariables,
}

impl From<Expr> for Term {
    fn from(expr: Expr) -> Self {
        let (mut size, mut depth) = (1u32, 0);
        let (mut highest_location, mut free) = (None, FreeVariables::None);
        match &expr {
            Expr::Var(x) => free = FreeVariables::One(*x),
            Expr::Loc(l) => highest_location = Some(*l),
            Expr::Nat(n) => {
                size = u32::try_from(n.bits() / 8).unwrap_or(u32::MAX).saturating_sub(7).max(1)
            }
            _ => {}
        }
        for (binder, Self(inner)) in expr.subterms() {
            size = size.saturating_add(inner.size);
            depth = depth.max(inner.depth);
            highest_location = highest_location.max(inner.highest_location);
            free.include(&inner.free, binder);
        }
        let (fingerprint, is_value) = (fingerprint(&expr), expr.is_value());
        let depth = depth.saturating_add(1);
        Self(Arc::new(Node { expr, fingerprint, size, depth, highest_location, is_value, free }))
    }
}

impl Term {
    #[inline]
    pub fn expr(&self) -> &Expr {
        &self.0.expr
    }

    /// `e ∈ 𝒱`, in the corrected reading.
    #[inline]
    pub fn is_value(&self) -> bool {
        self.0.is_value
    }

    /// The number of nodes, written out as a tree. A number past 64 bits counts by its bytes.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    pub fn highest_location(&self) -> Option<Location> {
        self.0.highest_location
    }

    /// Tells this very node from equal ones, for as long as it lives. A key for side tables.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The same construct around other subterms.
    pub fn map_subterms(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        let mut expr = self.expr().clone();
        deep(|| expr.subterms_mut().for_each(|(_, inner)| *inner = map(inner)));
        expr.into()
    }

    /// The same construct with the subterm at `position` replaced.
    pub fn with_subterm(&self, position: usize, replacement: Self) -> Self {
        let mut expr = self.expr().clone();
        if let Some((_, inner)) = expr.subterms_mut().nth(position) {
            *inner = replacement;
        }
        expr.into()
    }

    /// This term and all inside it, outermost and leftmost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        self.descendants_where(|_| true)
    }

    /// [`Term::descendants`], leaving out all of a subterm that fails `enter`.
    pub fn descendants_where(
        &self,
        mut enter: impl FnMut(&Self) -> bool,
    ) -> impl Iterator<Item = &Self> {
        let mut pending = Vec::from_iter(enter(self).then_some(self));
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            let before = pending.len();
            pending.extend(
                term.expr().subterms().map(|(_, inner)| inner).filter(|inner| enter(inner)),
            );
            pending[before..].reverse();
            Some(term)
        })
    }

    /// Each occurrence of a location from `lowest` up, from left to right.
    pub fn locations_from(&self, lowest: Location) -> impl Iterator<Item = Location> {
        self.descendants_where(move |term| term.highest_location() >= Some(lowest)).filter_map(
            |term| {
                if let Expr::Loc(l) = term.expr() { Some(*l) } else { None }
            },
        )
    }

    /// Replaces each location from `lowest` up for which `replace` gives a closed term.
    /// What does not change stays shared.
    pub fn replace_locations_from(
        &self,
        lowest: Location,
        replace: &mut impl FnMut(Location) -> Option<Self>,
    ) -> Self {
        match self.expr() {
            _ if self.highest_location() < Some(lowest) => self.clone(),
            Expr::Loc(l) => replace(*l).unwrap_or_else(|| self.clone()),
            expr => {
                let mut changed: Option<Expr> = None;
                for (position, (_, old)) in expr.subterms().enumerate() {
                    let new = deep(|| old.replace_locations_from(lowest, replace));
                    if new.address() != old.address() {
                        let mut parts = changed.get_or_insert_with(|| expr.clone()).subterms_mut();
                        parts.nth(position).into_iter().for_each(|(_, it)| *it = new.clone());
                    }
                }
                changed.map_or_else(|| self.clone(), Self::from)
            }
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.fingerprint == other.0.fingerprint && deep(|| self.expr() == other.expr())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint);
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        deep(|| self.expr().fmt(out))
    }
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        deep(|| self.expr().serialize(serializer))
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deep(|| Expr::deserialize(deserializer)).map(Self::from)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.depth > 64 {
            deep(|| self.expr = Expr::Unit);
        }
    }
}
