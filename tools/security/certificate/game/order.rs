//! Puts each lemma after those that it uses. Where they go round, one is assumed at a lower index.

use super::script::{Lemma, Tactic};
use super::state::Shown;
use crate::security::certificate::Missing;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::deep;

/// The lemmas, by their numbers.
type Proved = FxHashMap<usize, Lemma>;

#[derive(Default)]
pub struct Order {
    pub placed: Vec<usize>,
    /// Those that are used before their place, and so are proved by induction on the step index.
    pub inductive: Vec<usize>,
    visited: FxHashSet<usize>,
    /// For each lemma that `place` has begun on, whether it has its place yet.
    is_placed: FxHashMap<usize, bool>,
}

impl Order {
    /// `proved` has every lemma that `start` leads to.
    pub fn of(proved: &Proved, start: &[Tactic]) -> Shown<Self> {
        let mut order = Self::default();
        uses(start).try_for_each(|(number, _)| order.visit(proved, number))?;
        Ok(order)
    }

    /// Places what a lemma leads to before the lemma, so that few need be assumed.
    fn visit(&mut self, proved: &Proved, number: usize) -> Shown {
        if !self.visited.insert(number) {
            return Ok(());
        }
        uses(&proved[&number].proof)
            .try_for_each(|(other, _)| deep(|| self.visit(proved, other)))?;
        self.place(proved, number)
    }

    /// Places a lemma now, after those that it needs at the same index.
    fn place(&mut self, proved: &Proved, number: usize) -> Shown {
        match self.is_placed.get(&number) {
            Some(true) => return Ok(()),
            Some(false) => return Err(Missing::Move("a loop that takes no step")),
            None => self.is_placed.insert(number, false),
        };
        for (other, is_later) in uses(&proved[&number].proof) {
            if !is_later {
                deep(|| self.place(proved, other))?;
            } else if self.is_placed.get(&other) != Some(&true) && !self.inductive.contains(&other)
            {
                self.inductive.push(other);
            }
        }
        self.is_placed.insert(number, true);
        self.placed.push(number);
        Ok(())
    }
}

/// The lemmas that a proof uses, and whether it needs each only at a lower index.
pub fn uses(proof: &[Tactic]) -> impl Iterator<Item = (usize, bool)> {
    Tactic::all_in(proof).filter_map(|tactic| match tactic {
        Tactic::Recall { lemma, is_later, .. } => Some((*lemma, *is_later)),
        _ => None,
    })
}
