//! Goals: `Moves/Claims.v`.
//!
//! A [`Goal`] is written `Φ ⊢ c`. It says that for each of its attackers, for all values of its
//! symbols that meet what is known of the numbers, in every world that extends `(θ, θ, id)` and at
//! every index, the claim `c` follows from the facts `Φ`. All that it knows is stated, so to forget a
//! fact only ever makes it harder to prove.

use crate::{Attackers, Continuation, Game, Kind, Numbers, Polynomial, Stand};
use std::sync::Arc;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Layout, Location, LockSet, Policy, Shape, Term, Type, deep};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Assertion {
    /// `v ∈ ⌈A⌉V`, in one run's half of the world (Figure 9).
    Value(Side, Shape, Term),
    /// `e ∈ ⌈τ⌉E` at a pc, likewise.
    Term(Side, Type, Policy, Term),
    /// `(v₁, v₂) ∈ ⟦τ⟧V` (Figure 8).
    Values(Type, Sides<Term>),
    /// `(v₁, v₂) ∈ ⟦A⟧V`, if the attacker sees every policy in the guard.
    Link(Vec<Policy>, Shape, Sides<Term>),
    /// `(e₁, e₂) ∈ ⟦τ⟧E`, with these locks open in both runs (Figure 5).
    Terms(Type, LockSet, Sides<Term>),
    /// As `Value` and `Link`, one index up. So they speak of the functions' bodies at this index.
    Callable(Side, Shape, Term),
    Callables(Vec<Policy>, Shape, Sides<Term>),
    /// The two locations are not the same.
    Differ(Sides<Term>),
    /// The first term comes to the second by silent steps that need neither the state nor the locks.
    Yields(Term, Term),
    Continues(Box<Continuation>),
    At(Box<Stand>),
    Trivial,
    Absurd,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub attackers: Attackers,
    pub numbers: Arc<Numbers>,
    /// From the oldest.
    pub facts: Arc<Vec<Assertion>>,
    pub claim: Assertion,
    /// The first serial number that no symbol has.
    pub next: u32,
    /// The symbols that the last move brought in, in order.
    pub introduced: Vec<Location>,
}

/// The one table of an assertion's terms, borrowed or mutable.
macro_rules! terms {
    ($assertion:expr, $($borrow:tt)+) => {{
        use Assertion::*;
        let mut more = $($borrow)+ [][..];
        let terms = match $assertion {
            Value(.., term) | Term(.., term) | Callable(.., term) => [Some(term), None],
            Values(_, it) | Link(.., it) | Terms(.., it) | Callables(.., it) | Differ(it) => {
                [$($borrow)+ it.left, $($borrow)+ it.right].map(Some)
            }
            At(it) => [$($borrow)+ it.terms.left, $($borrow)+ it.terms.right].map(Some),
            Yields(call, result) => [Some(call), Some(result)],
            Continues(it) => {
                more = $($borrow)+ it.arguments[..];
                [$($borrow)+ it.stand.terms.left, $($borrow)+ it.stand.terms.right].map(Some)
            }
            Trivial | Absurd => [None, None],
        };
        terms.into_iter().flatten().chain(more)
    }};
}

impl Assertion {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        terms!(self, &)
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        terms!(self, &mut)
    }

    /// Replaces symbols from `lowest` up, all at once.
    pub fn replace(&mut self, lowest: Location, mut value_of: &impl Fn(Location) -> Option<Term>) {
        self.terms_mut().for_each(|it| *it = it.replace_locations_from(lowest, &mut value_of));
    }

    /// `Link` with no guard.
    pub fn related(shape: Shape, values: Sides<Term>) -> Self {
        Self::Link(Vec::new(), shape, values)
    }

    /// `θ(cell) = τ`, in one run's half of the world.
    pub fn is_a_cell(side: Side, cell: &Term, ty: &Type) -> Self {
        Self::Value(side, Shape::Ref(ty.clone()), cell.clone())
    }
}

impl Goal {
    /// With nothing known, and no symbol.
    pub fn new(attackers: Attackers, claim: Assertion) -> Self {
        let (numbers, facts, next, introduced) = Default::default();
        Self { attackers, numbers, facts, claim, next, introduced }
    }

    /// Another claim, from the same facts.
    pub fn then(&self, claim: Assertion) -> Self {
        let Self { attackers, numbers, facts, next, .. } = self;
        let (numbers, facts) = (numbers.clone(), facts.clone());
        Self { numbers, facts, next: *next, ..Self::new(attackers.clone(), claim) }
    }

    pub fn learn(&mut self, fact: Assertion) {
        Arc::make_mut(&mut self.facts).push(fact);
    }

    pub fn numbers_mut(&mut self) -> &mut Numbers {
        Arc::make_mut(&mut self.numbers)
    }

    /// Replaces symbols from `lowest` up, in the claim and in the facts.
    pub fn replace(&mut self, lowest: Location, value_of: &impl Fn(Location) -> Option<Term>) {
        self.claim.replace(lowest, value_of);
        Arc::make_mut(&mut self.facts).iter_mut().for_each(|fact| fact.replace(lowest, value_of));
    }

    /// Whether `fact` says as much as `wanted`. A guard need not have what these attackers see.
    pub fn implies(&self, fact: &Assertion, wanted: &Assertion) -> bool {
        use Assertion::{Callables, Link};
        match (fact, wanted) {
            (Link(own, a, linked), Link(guard, b, values))
            | (Callables(own, a, linked), Callables(guard, b, values)) => {
                let is_covered = |p| guard.contains(p) || self.attackers.all_see(p);
                linked == values && a == b && own.iter().all(is_covered)
            }
            _ => fact == wanted,
        }
    }

    /// The place of a fact that says as much.
    pub fn find(&self, wanted: &Assertion) -> Option<usize> {
        self.facts.iter().rposition(|fact| self.implies(fact, wanted))
    }

    /// The shape at which a fact puts `value` in Figure 9.
    pub fn shape_of(&self, side: Side, value: &Term) -> Option<&Shape> {
        self.facts.iter().rev().find_map(|fact| match fact {
            Assertion::Value(own, shape, it) if it == value && *own == side => Some(shape),
            _ => None,
        })
    }

    /// The type of what a cell holds, by `θ` or by a fact.
    pub fn contents(&self, game: &Game<'_>, side: Side, cell: &Term) -> Option<Type> {
        match game.declared(cell) {
            Some(ty) => Some(ty.clone()),
            None => {
                match game.layout(self.shape_of(side, cell).filter(|_| game.is_a_cell(cell))?) {
                    Layout::Ref(ty) => Some(ty),
                    _ => None,
                }
            }
        }
    }

    /// Whether two cells are partners in `β` at this type, by `θ` or by a fact.
    pub fn are_partners(&self, game: &Game<'_>, cells: &Sides<Term>, ty: &Type) -> bool {
        cells.left == cells.right && game.declared(&cells.left) == Some(ty)
            || self.find(&Assertion::related(Shape::Ref(ty.clone()), cells.clone())).is_some()
    }

    /// The number that `term` is, if it is a numeral or a symbol for one.
    pub fn number(&self, game: &Game<'_>, term: &Term) -> Option<Polynomial> {
        match term.expr() {
            Expr::Nat(n) => Some(Polynomial::constant(n.clone())),
            _ => game.as_symbol(Kind::Number, term).map(|symbol| self.numbers.value_of(symbol)),
        }
    }

    pub fn fresh(&mut self, game: &Game<'_>, kind: Kind) -> Location {
        let symbol = game.symbol(kind, self.next);
        self.next += 1;
        self.introduced.push(symbol);
        symbol
    }

    /// A term for a polynomial that is at least 0.
    pub(crate) fn term_for(&mut self, game: &Game<'_>, value: Polynomial) -> Term {
        value.as_term().unwrap_or_else(|| {
            let symbol = self.fresh(game, Kind::Number);
            self.numbers_mut().named.insert(symbol, value);
            Term::loc(symbol)
        })
    }

    /// Any value that is in Figure 9, with a symbol for each part that is no pair.
    pub fn any_value(&mut self, game: &Game<'_>, side: Side, shape: &Shape) -> Term {
        let kind = match game.layout(shape) {
            Layout::Unit => return Term::unit(),
            Layout::Product(first, second) => {
                let mut part = |ty: Type| deep(|| self.any_value(game, side, ty.shape()));
                return Term::pair(part(first), part(second));
            }
            Layout::Nat => Kind::Number,
            Layout::Sum(..) => Kind::Sum,
            Layout::Ref(_) => Kind::Cell,
            Layout::Arrow(_) => Kind::Function,
        };
        let value = kind.term(self.fresh(game, kind));
        if kind != Kind::Number {
            self.learn(Assertion::Value(side, shape.clone(), value.clone()));
        }
        value
    }

    /// Any two values that Figure 8 relates at `ty`, if the attacker sees the `guard`. Related public
    /// data is equal, so there one symbol does for both runs.
    pub fn any_related(&mut self, game: &Game<'_>, ty: &Type, guard: &[Policy]) -> Sides<Term> {
        let (guard, shape) = (guarded(game, guard, ty), ty.shape());
        match game.layout(shape) {
            Layout::Unit => Sides::both(Term::unit()),
            Layout::Product(first, second) => {
                let [a, b] = [first, second].map(|ty| deep(|| self.any_related(game, &ty, &guard)));
                Sides::from_fn(|side| Term::pair(a[side].clone(), b[side].clone()))
            }
            layout if guard.is_empty() && game.is_public_data(shape) => {
                let value = self.any_value(game, Side::Left, shape);
                if layout != Layout::Nat {
                    self.learn(Assertion::Value(Side::Right, shape.clone(), value.clone()));
                }
                Sides::both(value)
            }
            _ => {
                let values = Sides::from_fn(|side| self.any_value(game, side, shape));
                self.learn(Assertion::Link(guard, shape.clone(), values.clone()));
                values
            }
        }
    }
}

/// The guard with the policy of `ty` too. Every attacker sees `⊥`.
pub(crate) fn guarded(game: &Game<'_>, guard: &[Policy], ty: &Type) -> Vec<Policy> {
    let is_new = ty.policy() != game.signature.bot() && !guard.contains(ty.policy());
    guard.iter().chain(is_new.then(|| ty.policy())).cloned().collect()
}
