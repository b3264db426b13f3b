//! Symbols: values that the attacker has chosen and the game has not yet looked into.
//!
//! A symbol stands in a term as a location above the declared ones. A location is a closed value
//! that Figure 2 can only read or write, so the step function carries it around untouched and gets
//! stuck exactly where something must be known about it.

use super::attackers::Attackers;
use super::questions::Split;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use whr_relations::Sides;
use whr_spec::{Arrow, Expr, Layout, Location, Policy, Shape, Signature, Term, Type, Var, deep};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// Any number.
    Number,
    /// A number that is a function of others.
    Computed(Polynomial),
    /// `inl` or `inr` of something.
    Sum(Shape),
    /// A sum that has been looked into, and replaced by this term.
    Refined(Term),
    /// A function that is in Figure 9 at this arrow. It stands in a term as [`function`].
    Function(Arrow),
    /// A call under way, which a `when` may leave and come back to.
    Running {
        arrow: Arrow,
        together: bool,
    },
    Cell(SymbolicCell),
    /// A location that the world does not have.
    Dangling,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SymbolicCell {
    pub ty: Type,
    /// Whether it is known to differ from every other such cell. An input may be an alias.
    pub is_distinct: bool,
    /// Whether `β` is known to match it with a distinct cell. If the goal still has that cell, a
    /// link names the two. So any distinct cell that no link names is known not to be its partner.
    pub is_matched: bool,
    /// Whether the program has put it in the state, or given it to a function, unseen.
    pub is_stored: bool,
}

/// A sorted vector: every goal is remembered, and a tree's one node is ten times the size.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Meanings(Vec<(Location, Meaning)>);

impl Meanings {
    pub fn get(&self, symbol: &Location) -> Option<&Meaning> {
        self.0.binary_search_by_key(symbol, |(own, _)| *own).ok().map(|index| &self.0[index].1)
    }

    pub fn insert(&mut self, symbol: Location, meaning: Meaning) {
        match self.0.binary_search_by_key(&symbol, |(own, _)| *own) {
            Ok(index) => self.0[index].1 = meaning,
            Err(index) => self.0.insert(index, (symbol, meaning)),
        }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, (Location, Meaning)> {
        self.0.iter()
    }
}

impl FromIterator<(Location, Meaning)> for Meanings {
    fn from_iter<I: IntoIterator<Item = (Location, Meaning)>>(meanings: I) -> Self {
        let mut meanings = Vec::from_iter(meanings);
        meanings.sort_by_key(|(symbol, _)| *symbol);
        meanings.shrink_to_fit();
        Self(meanings)
    }
}

/// `(left, right) ∈ ⟦shape⟧V`, if the attacker sees every policy in the guard.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub values: Sides<Term>,
    pub shape: Shape,
    pub guard: Vec<Policy>,
    /// Whether it comes from a release that let the game go on, and so may tell of other symbols.
    pub is_learned: bool,
}

impl Link {
    pub fn certain(values: Sides<Term>, shape: Shape) -> Self {
        Self { values, shape, guard: Vec::new(), is_learned: false }
    }

    /// The link with a value for each symbol from `first_symbol` up. `None` if one has no value.
    pub fn substitute(
        &self,
        first_symbol: Location,
        value_of: impl Fn(Location) -> Option<Term>,
    ) -> Option<Self> {
        let mut is_whole = true;
        let values = self.values.map(|term| {
            term.replace_locations_from(first_symbol, &mut |symbol| {
                let value = value_of(symbol);
                is_whole &= value.is_some();
                value
            })
        });
        is_whole.then(|| Self { values, ..self.clone() })
    }

    /// Whether it holds whoever the attacker is, and its consequences have been drawn.
    pub fn is_certain(&self) -> bool {
        self.guard.is_empty() && !self.is_learned
    }

    /// Whether a release has made this link, and it is not known if the attacker sees its guard. That is
    /// settled before any move: a release of `h + 1` tells of `h`, even once no term has `h + 1`.
    pub fn is_urgent(&self) -> bool {
        self.is_learned && !self.guard.is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operation {
    Sum,
    Difference,
    Product,
    Quotient,
}

/// `value = operands[0] ⊕ operands[1]`, where that is no polynomial or too big a one. The prover
/// uses only that equal operands give equal values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Definition {
    pub operation: Operation,
    pub operands: [Polynomial; 2],
    pub value: Polynomial,
}

impl Definition {
    pub fn map(&self, mut each: impl FnMut(&Polynomial) -> Option<Polynomial>) -> Option<Self> {
        let operands = [each(&self.operands[0])?, each(&self.operands[1])?];
        Some(Self { operation: self.operation, operands, value: each(&self.value)? })
    }

    pub fn inputs(&self) -> impl Iterator<Item = Location> {
        self.operands.iter().flat_map(Polynomial::variables)
    }
}

/// All that is known about the symbols of a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbols {
    pub meanings: Meanings,
    pub links: Vec<Link>,
    pub facts: Vec<Fact>,
    pub definitions: Vec<Definition>,
    /// A cell that was matched when it was allocated, and an older one, which is thus not its partner.
    pub never_matched: Vec<[Location; 2]>,
    /// The first name that is not in use.
    pub next: Location,
}

/// `λz. s z`, so that Figure 2 evaluates the argument. `s v` then stands for the body after β.
pub fn function(symbol: Location) -> Term {
    let z = Var::new("z");
    Term::lambda(z, Term::app(Term::loc(symbol), Term::var(z)))
}

pub fn location(term: &Term) -> Option<Location> {
    if let Expr::Loc(l) = term.expr() { Some(*l) } else { None }
}

/// Whether two values are related at a shape only if they are equal, whoever the attacker is.
pub fn is_public_data(signature: &Signature, shape: &Shape) -> bool {
    let is_public =
        |ty: &Type| ty.policy() == signature.bot() && is_public_data(signature, ty.shape());
    !matches!(shape, Shape::Ref(_) | Shape::Arrow(_)) && deep(|| shape.components().all(is_public))
}

impl Symbols {
    pub fn starting_at(next: Location) -> Self {
        let (meanings, links, facts, definitions, never_matched) = Default::default();
        Self { meanings, links, facts, definitions, never_matched, next }
    }

    /// All but how the two runs are related.
    pub fn unlinked(&self) -> Self {
        Self {
            meanings: self.meanings.clone(),
            facts: self.facts.clone(),
            definitions: self.definitions.clone(),
            ..Self::starting_at(self.next)
        }
    }

    pub fn add(&mut self, meaning: Meaning) -> Location {
        let symbol = self.next;
        self.next = Location::new(symbol.index() + 1);
        self.meanings.insert(symbol, meaning);
        symbol
    }

    /// What `term` means, if it is a symbol or a symbolic function.
    pub fn meaning(&self, term: &Term) -> Option<&Meaning> {
        match term.expr() {
            Expr::Loc(symbol) => self.meanings.get(symbol),
            Expr::Lambda(z, body) => {
                let Expr::App(callee, argument) = body.expr() else { return None };
                let meaning = self.meanings.get(&location(callee)?)?;
                (matches!(meaning, Meaning::Function(_)) && *argument.expr() == Expr::Var(*z))
                    .then_some(meaning)
            }
            _ => None,
        }
    }

    /// Any value that is in Figure 9 at `ty`.
    pub fn any_value(&mut self, signature: &Signature, ty: &Type) -> Term {
        match signature.layout(ty.shape()) {
            Layout::Unit => Term::unit(),
            Layout::Nat => Term::loc(self.add(Meaning::Number)),
            Layout::Sum(..) => Term::loc(self.add(Meaning::Sum(ty.shape().clone()))),
            Layout::Product(first, second) => deep(|| {
                Term::pair(self.any_value(signature, &first), self.any_value(signature, &second))
            }),
            Layout::Ref(ty) => Term::loc(self.add(Meaning::Cell(SymbolicCell {
                ty,
                is_distinct: false,
                is_matched: false,
                is_stored: false,
            }))),
            Layout::Arrow(arrow) => function(self.add(Meaning::Function(arrow))),
        }
    }

    /// Any two values that Figure 8 relates at `ty`.
    pub fn any_related(&mut self, signature: &Signature, ty: &Type) -> Sides<Term> {
        let is_public = ty.policy() == signature.bot();
        match signature.layout(ty.shape()) {
            Layout::Product(first, second) if is_public => deep(|| {
                let first = self.any_related(signature, &first);
                let second = self.any_related(signature, &second);
                Sides::from_fn(|side| Term::pair(first[side].clone(), second[side].clone()))
            }),
            _ if is_public && is_public_data(signature, ty.shape()) => {
                Sides::both(self.any_value(signature, ty))
            }
            _ => {
                let values = Sides::from_fn(|_| self.any_value(signature, ty));
                self.link(signature, values.clone(), ty, &[], false);
                values
            }
        }
    }

    /// Notes that `values` are related at `ty`, if the attacker sees every policy in `guard`.
    pub fn link(
        &mut self,
        signature: &Signature,
        values: Sides<Term>,
        ty: &Type,
        guard: &[Policy],
        is_learned: bool,
    ) {
        let mut guard = guard.to_vec();
        if ty.policy() != signature.bot() && !guard.contains(ty.policy()) {
            guard.push(ty.policy().clone());
        }
        match (signature.layout(ty.shape()), values.left.expr(), values.right.expr()) {
            _ if ty.policy().clauses().is_empty() => {}
            (Layout::Unit, Expr::Unit, Expr::Unit) => {}
            (Layout::Product(first, second), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                for (left, right, ty) in [(a1, a2, first), (b1, b2, second)] {
                    let values = Sides::new(left.clone(), right.clone());
                    deep(|| self.link(signature, values, &ty, &guard, is_learned));
                }
            }
            _ => self.links.push(Link { values, shape: ty.shape().clone(), guard, is_learned }),
        }
    }

    /// Before the game looks into a value, it finds out whether the other run's must look the same.
    pub fn decide_guards_of(&self, value: &Term, attackers: &Attackers) -> Result<(), Split> {
        self.decide_guards(attackers, |link| {
            link.values.left == *value || link.values.right == *value
        })
    }

    /// A guard is decided only when its link is needed. Deciding all at the start would give each
    /// capability a goal of its own.
    pub fn decide_guards(
        &self,
        attackers: &Attackers,
        is_needed: impl Fn(&Link) -> bool,
    ) -> Result<(), Split> {
        let guarded = self.links.iter().enumerate().filter(|(_, link)| !link.guard.is_empty());
        let mut needed = guarded.filter(|(_, link)| is_needed(link)).peekable();
        let Some(guard) = needed.peek().map(|(_, link)| &link.guard) else { return Ok(()) };
        let is_seen = attackers.see_all(guard)?;
        let links = needed.filter(|(_, link)| link.guard == *guard).map(|(index, _)| index);
        Err(Split::Guard { links: links.collect(), is_seen })
    }
}
