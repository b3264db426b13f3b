//! How the prover's symbols read in the proof. The prover renames and forgets them as it goes, while
//! a lemma keeps its variables to the end.

use super::script::Claim;
use super::state::{Shown, State};
use super::symbols::Names;
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::moves::Valuation;
use crate::security::prover::position::{Goal, Meaning, Operation};
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Location, Term};

#[derive(Clone, Default)]
pub struct View {
    pub numbers: FxHashMap<Location, Polynomial>,
    pub others: FxHashMap<Location, Term>,
}

impl View {
    pub fn number(&self, recorded: &Polynomial) -> Option<Polynomial> {
        recorded.evaluate(&|symbol| self.numbers.get(&symbol).cloned())
    }

    /// Reads each symbol of `recorded` as what `own` has in its place.
    fn overlay(&mut self, names: Names, recorded: &Term, own: &Term) {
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

    /// The view of a goal of which the present one is an instance.
    pub fn through(&self, names: Names, valuation: &Valuation) -> Self {
        let mut view = Self::default();
        for (symbol, value) in &valuation.numbers {
            view.numbers.extend(self.number(value).map(|number| (*symbol, number)));
        }
        for (symbol, value) in &valuation.others {
            if value.locations_from(names.first).all(|it| self.others.contains_key(&it)) {
                view.others
                    .insert(*symbol, names.replace(value, |it| self.others.get(&it).cloned()));
            }
        }
        view
    }
}

impl State<'_> {
    /// Brings the view up to date with a recorded goal that says what the claim does.
    pub fn look_at(&mut self, goal: &Goal) -> Shown {
        let names = self.names;
        if self.claim != Claim::Absurd {
            for (recorded, own) in goal.own_terms().take(1).zip(self.claim.terms()) {
                self.view.overlay(names, recorded, own);
            }
            if let [_, own] = self.claim.terms()[..] {
                self.view.overlay(names, &goal.terms.right, own);
            }
        }
        for (symbol, meaning) in goal.symbols.meanings.iter() {
            if let (Meaning::Refined(parts), Some(own)) = (meaning, self.view.others.get(symbol)) {
                self.view.overlay(names, parts, &own.clone());
            }
        }
        for known in
            goal.symbols.definitions.iter().filter(|it| it.operation == Operation::Quotient)
        {
            let unread = known.value.as_variable().filter(|it| !self.view.numbers.contains_key(it));
            if let (Some(symbol), [Some(a), Some(b)]) =
                (unread, known.operands.each_ref().map(|operand| self.view.number(operand)))
            {
                let quotient = self.quotient([a, b])?;
                self.view.numbers.insert(symbol, quotient.value);
            }
        }
        Ok(())
    }
}
