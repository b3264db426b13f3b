//! How the prover's symbols read in the proof. The prover renames and forgets them as it goes, while
//! a lemma keeps its variables to the end.

use super::script::CoqClaim;
use super::state::{ProofState, Shown};
use super::symbols::CoqVariables;
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::moves::Valuation;
use crate::security::prover::position::{Goal, Meaning, Operation};
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Location, Term};

#[derive(Clone, Default)]
pub struct Translation {
    pub numbers: FxHashMap<Location, Polynomial>,
    pub others: FxHashMap<Location, Term>,
}

impl Translation {
    pub fn number(&self, recorded: &Polynomial) -> Option<Polynomial> {
        recorded.evaluate(&|symbol| self.numbers.get(&symbol).cloned())
    }

    /// Reads each symbol of `recorded` as what `own` has in its place.
    fn overlay(&mut self, names: CoqVariables, recorded: &Term, own: &Term) {
        let mut pending = vec![(recorded, own)];
        while let Some((recorded, own)) = pending.pop() {
            match (recorded.expr(), names.number(own)) {
                _ if recorded.highest_location() < Some(names.first) => {}
                (Expr::Loc(symbol), Some(number)) => drop(self.numbers.insert(*symbol, number)),
                (Expr::Loc(symbol), None) => drop(self.others.insert(*symbol, own.clone())),
                (outer, _) => {
                    let inside = outer.subterms().zip(own.expr().subterms());
                    pending.extend(inside.map(|((_, a), (_, b))| (a, b)));
                }
            }
        }
    }

    /// The translation of a goal of which the present one is an instance.
    pub fn through(&self, names: CoqVariables, valuation: &Valuation) -> Self {
        let mut translation = Self::default();
        for (symbol, value) in &valuation.numbers {
            translation.numbers.extend(self.number(value).map(|number| (*symbol, number)));
        }
        for (symbol, value) in &valuation.others {
            if value.locations_from(names.first).all(|it| self.others.contains_key(&it)) {
                translation
                    .others
                    .insert(*symbol, names.replace(value, |it| self.others.get(&it).cloned()));
            }
        }
        translation
    }
}

impl ProofState<'_> {
    /// Brings the translation up to date with a recorded goal that says what the claim does.
    pub fn look_at(&mut self, goal: &Goal) -> Shown {
        let names = self.names;
        if self.claim != CoqClaim::Absurd {
            for (recorded, own) in goal.own_terms().take(1).zip(self.claim.terms()) {
                self.translation.overlay(names, recorded, own);
            }
            if let [_, own] = self.claim.terms()[..] {
                self.translation.overlay(names, &goal.terms.right, own);
            }
        }
        for (symbol, meaning) in goal.symbols.meanings.iter() {
            if let (Meaning::Refined(parts), Some(own)) =
                (meaning, self.translation.others.get(symbol))
            {
                self.translation.overlay(names, parts, &own.clone());
            }
        }
        for known in
            goal.symbols.definitions.iter().filter(|it| it.operation == Operation::Quotient)
        {
            let unread =
                known.value.as_variable().filter(|it| !self.translation.numbers.contains_key(it));
            if let (Some(symbol), [Some(a), Some(b)]) =
                (unread, known.operands.each_ref().map(|operand| self.translation.number(operand)))
            {
                let quotient = self.quotient([a, b])?;
                self.translation.numbers.insert(symbol, quotient.value);
            }
        }
        Ok(())
    }
}
