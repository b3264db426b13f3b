//! What a goal knows of its numbers. This is all for the arithmetic extension.

mod facts;
mod polynomial;
mod refutation;

pub use facts::{Fact, Sign};
pub use polynomial::{Monomial, Polynomial};
pub use refutation::{Bound, Refutation};

use crate::{Met, Unmet};
use std::collections::BTreeMap;
use whr_spec::Location;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Numbers {
    /// Symbols that are names for polynomials.
    pub named: BTreeMap<Location, Polynomial>,
    pub facts: Vec<Fact>,
    pub results: Vec<NamedResult>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operation {
    Sum,
    Difference,
    Product,
    Quotient,
}

/// `value = a ⊕ b`, where that is no polynomial or too big a one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NamedResult {
    pub operation: Operation,
    pub operands: [Polynomial; 2],
    pub value: Polynomial,
}

impl NamedResult {
    pub fn map(&self, mut each: impl FnMut(&Polynomial) -> Option<Polynomial>) -> Option<Self> {
        let operands = [each(&self.operands[0])?, each(&self.operands[1])?];
        Some(Self { operation: self.operation, operands, value: each(&self.value)? })
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.operands.iter().chain([&self.value])
    }
}

impl Numbers {
    pub fn value_of(&self, symbol: Location) -> Polynomial {
        self.named.get(&symbol).cloned().unwrap_or_else(|| Polynomial::variable(symbol))
    }

    /// Whether `fact` follows, by evidence against its opposite.
    pub fn show(&self, fact: &Fact, evidence: &Refutation) -> Met {
        if fact.is_plain() || self.facts.contains(fact) {
            return Ok(());
        }
        evidence.refutes(&[&self.facts[..], &[fact.negated()]].concat())
    }

    pub(crate) fn are_refuted_by(&self, evidence: &Refutation) -> Met {
        evidence.refutes(&self.facts)
    }

    /// Makes `symbol` a name for `value`, which it is known to equal. What grows too big is forgotten.
    pub(crate) fn solve_for(&mut self, symbol: Location, value: &Polynomial) -> Met {
        let put = |polynomial: &Polynomial| polynomial.substitute(symbol, value);
        for own in self.named.values_mut().filter(|it| it.variables().any(|x| x == symbol)) {
            *own = put(own).ok_or(Unmet("names for small polynomials"))?;
        }
        self.named.insert(symbol, value.clone());
        let facts = self.facts.iter().filter_map(|fact| Some(fact.about(put(&fact.polynomial)?)));
        let facts = facts.chain([Fact::natural(value.clone())]);
        self.facts = facts.filter(|fact| !fact.is_plain()).collect();
        self.results = self.results.iter().filter_map(|result| result.map(put)).collect();
        Ok(())
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        let of_results = self.results.iter().flat_map(NamedResult::polynomials);
        self.named.values().chain(self.facts.iter().map(|it| &it.polynomial)).chain(of_results)
    }
}
