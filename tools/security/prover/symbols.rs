//! Symbols: values that the attacker has chosen and the game has not yet looked into.
//!
//! A symbol stands in a term as a location above the declared ones. A location is a closed value
//! that Figure 2 can only read or write, so the step function carries it around untouched and gets
//! stuck exactly where something must be known about it.

use super::arithmetic::{Fact, Polynomial};
use super::links::Link;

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
    /// A sum that has been replaced, by an `inl` if `true`.
    Refined(bool),
    /// A function that is in Figure 9 at this arrow. It stands in a term as [`function`].
    Function(Arrow),
    /// A call under way, which a `when` may leave and come back to.
    Running {
        arrow: Arrow,
        together: bool,
    },
    Cell(Cell),
    /// A location that the world does not have.
    Dangling,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub ty: Type,
    /// Whether it is known to differ from every other such cell. An input may be an alias.
    pub is_distinct: bool,
    /// Whether it is known to be in `β`, with a distinct cell.
    pub is_matched: bool,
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

/// All that is known about the symbols of a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbols {
    pub meanings: Meanings,
    pub links: Vec<Link>,
    pub numbers: Vec<Fact>,
    /// Symbols are only ever added, so of two the lower was chosen first.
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

impl Symbols {
    pub fn starting_at(next: Location) -> Self {
        Self { meanings: Meanings::default(), links: Vec::new(), numbers: Vec::new(), next }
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
            Layout::Ref(ty) => Term::loc(self.add(Meaning::Cell(Cell {
                ty,
                is_distinct: false,
                is_matched: false,
            }))),
            Layout::Arrow(arrow) => function(self.add(Meaning::Function(arrow))),
        }
    }

    /// Any two values that Figure 8 relates at `ty`.
    pub fn any_related(&mut self, signature: &Signature, ty: &Type) -> Sides<Term> {
        let values = Sides::from_fn(|_| self.any_value(signature, ty));
        self.link(signature, values.clone(), ty, &[], false);
        values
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
        guard.extend(
            Some(ty.policy())
                .filter(|policy| *policy != signature.bot() && !guard.contains(policy))
                .cloned(),
        );
        match (signature.layout(ty.shape()), values.left.expr(), values.right.expr()) {
            _ if ty.policy().clauses().is_empty() => {}
            (Layout::Unit, Expr::Unit, Expr::Unit) => {}
            (Layout::Product(first, second), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                deep(|| {
                    self.link(
                        signature,
                        Sides::new(a1.clone(), a2.clone()),
                        &first,
                        &guard,
                        is_learned,
                    );
                    self.link(
                        signature,
                        Sides::new(b1.clone(), b2.clone()),
                        &second,
                        &guard,
                        is_learned,
                    );
                })
            }
            _ => self.links.push(Link { values, shape: ty.shape().clone(), guard, is_learned }),
        }
    }
}
