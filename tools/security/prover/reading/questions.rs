//! What a game may need to know before it can go on. Each question is asked only when a move needs
//! the answer, since each doubles what is left to play.

use crate::security::prover::arithmetic::{Algebra, answer};
use whr_kernel::{Assertion, Fact, Game, Goal, Polynomial, Refutation, location};
use whr_relations::Sides;
use whr_spec::{Location, LockSet, Policy, Term};

/// A question about the symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    /// Is this sum an `inl`?
    IsLeft(Location),
    Number(Fact),
}

/// A question, to be played once for each answer that it may have.
#[derive(Clone, Debug)]
pub enum Split {
    /// Does the attacker hold all of these locks?
    Capability(LockSet),
    /// The links at these places have one guard, and it is known whether the attacker sees it.
    Guard {
        places: Vec<usize>,
        is_seen: bool,
    },
    Symbols(Query),
}

impl Query {
    pub fn symbols(&self) -> Vec<Location> {
        match self {
            Self::IsLeft(symbol) => vec![*symbol],
            Self::Number(fact) => fact.polynomial.variables().collect(),
        }
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        match self {
            Self::IsLeft(symbol) => Self::IsLeft(rename(*symbol)),
            Self::Number(fact) => Self::Number(fact.about(fact.polynomial.rename(rename))),
        }
    }
}

/// Each gives the answer, or the split that would lead to one.
pub trait Asking {
    /// `Σ ⊑ 𝒜`
    fn holds(&self, locks: LockSet) -> Result<bool, Split>;

    /// `p ⊑ 𝒜`
    fn sees(&self, policy: &Policy) -> Result<bool, Split>;

    fn sees_all(&self, policies: &[Policy]) -> Result<bool, Split> {
        policies.iter().try_fold(true, |so_far, policy| Ok(so_far && self.sees(policy)?))
    }

    /// Whether one run may by itself make an observation with this policy.
    fn is_quiet(&self, policy: &Policy) -> Result<bool, Split>;

    /// Whether a fact about numbers holds, and the evidence.
    fn test(&self, fact: &Fact) -> Result<(bool, Refutation), Split>;

    /// A guard is decided only when its link is needed. Deciding all at the start would give each
    /// capability a goal of its own.
    fn decide_guards(&self, is_needed: impl Fn(&Sides<Term>) -> bool) -> Result<(), Split>;

    /// Before the game looks into a value, it finds out whether the other run's must look the same.
    fn decide_guards_of(&self, value: &Term) -> Result<(), Split> {
        self.decide_guards(|values| values.left == *value || values.right == *value)
    }

    fn decide_guards_in<'p>(
        &self,
        numbers: impl IntoIterator<Item = &'p Polynomial>,
    ) -> Result<(), Split> {
        let mut variables = Vec::from_iter(numbers.into_iter().flat_map(Polynomial::variables));
        variables.sort_unstable();
        let is_one =
            |value: &Term| location(value).is_some_and(|x| variables.binary_search(&x).is_ok());
        self.decide_guards(|values| is_one(&values.left) || is_one(&values.right))
    }

    /// Whether these are two unknowns and no more. A link between any others comes of a release, and
    /// tells of further symbols: `h + 1` tells of `h`, even once no term has `h + 1`.
    fn are_bare(&self, game: &Game<'_>, values: &Sides<Term>) -> bool;
}

impl Asking for Goal {
    fn holds(&self, locks: LockSet) -> Result<bool, Split> {
        match &self.attackers.capabilities {
            own if locks.is_subset(own.held) => Ok(true),
            own if own.exclude(locks) => Ok(false),
            _ => Err(Split::Capability(locks)),
        }
    }

    fn sees(&self, policy: &Policy) -> Result<bool, Split> {
        if self.attackers.all_see(policy) {
            return Ok(true);
        }
        let clauses = self.attackers.actor.map_or(&[][..], |actor| policy.clauses_of(actor));
        clauses.iter().try_fold(false, |_, clause| self.holds(clause.locks))
    }

    fn is_quiet(&self, policy: &Policy) -> Result<bool, Split> {
        match &self.claim {
            Assertion::At(stand) if !stand.is_binary() => {
                Ok(stand.is_quiet(&self.attackers, policy))
            }
            _ => Ok(!self.sees(policy)?),
        }
    }

    fn test(&self, fact: &Fact) -> Result<(bool, Refutation), Split> {
        if let Some(answer) = answer(&self.numbers.facts, fact) {
            return Ok(answer);
        }
        self.decide_guards_in([&fact.polynomial])?;
        Err(Split::Symbols(Query::Number(fact.clone())))
    }

    fn decide_guards(&self, is_needed: impl Fn(&Sides<Term>) -> bool) -> Result<(), Split> {
        let needed = self.facts.iter().enumerate().filter_map(|(place, fact)| match fact {
            Assertion::Link(guard, _, values) if !guard.is_empty() && is_needed(values) => {
                Some((place, guard))
            }
            _ => None,
        });
        let Some((_, guard)) = needed.clone().next() else { return Ok(()) };
        let places = needed.filter(|(_, own)| *own == guard).map(|(place, _)| place);
        Err(Split::Guard { is_seen: self.sees_all(guard)?, places: places.collect() })
    }

    fn are_bare(&self, game: &Game<'_>, values: &Sides<Term>) -> bool {
        let is_bare =
            |value| game.symbol_in(value).is_some_and(|it| !self.numbers.named.contains_key(&it.0));
        is_bare(&values.left) && is_bare(&values.right)
    }
}
