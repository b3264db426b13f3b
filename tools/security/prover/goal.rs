//! Goals: claims about terms with symbols in them, for every value that the symbols may have.

use super::arithmetic::Test;
use super::capability::Capabilities;
use super::links::Link;
use super::symbols::{Meaning, Symbols};
use num_bigint::BigUint;
use std::rc::Rc;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Location, LockSet, Policy, Signature, Term, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub task: Task,
    pub terms: Sides<Term>,
    /// In a [`Task::Round`], what each side would read.
    pub read: Sides<Option<Term>>,
    pub symbols: Symbols,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Task {
    /// Figure 5, with `Σ = Σ' = locks`.
    Expressions { ty: Type, locks: LockSet },
    /// Figure 5 once the attacker has moved: some clause holds.
    Round { ty: Type, locks: LockSet, chosen: Sides<LockSet> },
    /// Figure 8.
    Values(Type),
    /// Figure 9, of the left term.
    Unary { ty: Type, pc: Policy },
    /// What has been assumed is contradictory.
    Absurd,
}

/// Something about the symbols that a game needs to know before it can go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    IsLeft(Location),
    Number(Test),
}

/// A reason to split a game in two.
#[derive(Clone, Debug)]
pub enum Split {
    /// Does the attacker hold all of these locks?
    Capability(LockSet),
    /// Not a split at all: the capability is known well enough to decide this link's guard.
    Guard {
        link: Box<Link>,
        is_seen: bool,
    },
    Symbols(Query),
}

/// `None` is a proof. A doubt says for which attackers and which symbols none was found.
pub type Outcome = Option<Rc<Doubt>>;

#[derive(Clone, Debug, Default)]
pub struct Doubt {
    pub capabilities: Capabilities,
    pub answers: Vec<(Query, bool)>,
    /// Numbers that are likely to give those answers.
    pub hints: Vec<BigUint>,
}

impl Query {
    pub fn symbols(&self) -> Vec<Location> {
        match self {
            Self::IsLeft(symbol) => vec![*symbol],
            Self::Number(test) => test.polynomial.variables().collect(),
        }
    }

    pub fn rename(&self, rename: &impl Fn(Location) -> Location) -> Self {
        match self {
            Self::IsLeft(symbol) => Self::IsLeft(rename(*symbol)),
            Self::Number(test) => Self::Number(test.rename(rename)),
        }
    }
}

impl Goal {
    pub fn new(task: Task, terms: Sides<Term>, symbols: Symbols) -> Self {
        Self { task, terms, read: Sides::both(None), symbols }
    }

    /// Another claim about the same symbols.
    pub fn then(&self, task: Task, terms: Sides<Term>) -> Self {
        Self::new(task, terms, self.symbols.clone())
    }

    /// A claim of Figure 9, to which it does not matter how the two runs are related.
    pub fn unary(term: Term, ty: &Type, pc: &Policy, symbols: &Symbols) -> Self {
        let symbols = Symbols {
            meanings: symbols.meanings.clone(),
            links: Vec::new(),
            numbers: symbols.numbers.clone(),
            next: symbols.next,
        };
        Self::new(
            Task::Unary { ty: ty.clone(), pc: pc.clone() },
            Sides::new(term, Term::unit()),
            symbols,
        )
    }

    pub fn all_terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let own = [&mut self.terms.left, &mut self.terms.right]
            .into_iter()
            .chain(&mut self.read.left)
            .chain(&mut self.read.right);
        own.chain(
            self.symbols
                .links
                .iter_mut()
                .flat_map(|link| [&mut link.values.left, &mut link.values.right]),
        )
    }

    pub fn own_terms(&self) -> impl Iterator<Item = &Term> {
        Side::BOTH
            .into_iter()
            .flat_map(|side| std::iter::once(&self.terms[side]).chain(&self.read[side]))
    }

    pub fn replace(&mut self, symbol: Location, value: &Term) {
        for term in self.all_terms_mut() {
            *term = term.replace_locations_from(symbol, &mut |other| {
                (other == symbol).then(|| value.clone())
            });
        }
    }

    /// Narrows the goal to the symbols that give this answer. `None` if there are none.
    pub fn assume(&mut self, signature: &Signature, query: &Query, answer: bool) -> Option<()> {
        let symbol = match query {
            Query::Number(test) => return self.assume_number(test, answer),
            Query::IsLeft(symbol) => *symbol,
        };
        match self.symbols.meanings.get(&symbol).cloned() {
            Some(Meaning::Refined(is_left)) if is_left != answer => return None,
            Some(Meaning::Sum(shape)) => {
                if let Layout::Sum(left, right) = signature.layout(&shape) {
                    let payload =
                        self.symbols.any_value(signature, if answer { &left } else { &right });
                    self.symbols.meanings.insert(symbol, Meaning::Refined(answer));
                    self.replace(
                        symbol,
                        &if answer { Expr::Inl(payload) } else { Expr::Inr(payload) }.into(),
                    );
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Whether both answers are still possible.
    pub fn leaves_open(&self, query: &Query) -> bool {
        match query {
            Query::IsLeft(symbol) => {
                matches!(self.symbols.meanings.get(symbol), Some(Meaning::Sum(_)))
            }
            Query::Number(test) => self.symbols.answer(test).is_none(),
        }
    }
}
