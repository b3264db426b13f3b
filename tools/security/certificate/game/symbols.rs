//! Coq's variables. As in the prover, each stands in a term as a location above the declared ones.

use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::position::{Meaning, function, location};
use whr_spec::{Expr, Location, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Number,
    Sum,
    Function,
    /// The body of a function, under way.
    Running,
    Cell,
}

const KINDS: [SymbolKind; 5] = [
    SymbolKind::Number,
    SymbolKind::Sum,
    SymbolKind::Function,
    SymbolKind::Running,
    SymbolKind::Cell,
];

impl SymbolKind {
    pub fn of(meaning: &Meaning) -> Self {
        match meaning {
            Meaning::Number | Meaning::Computed(_) => Self::Number,
            Meaning::Sum(_) | Meaning::Refined(_) => Self::Sum,
            Meaning::Function(_) => Self::Function,
            Meaning::Running { .. } => Self::Running,
            Meaning::Cell(_) | Meaning::Dangling => Self::Cell,
        }
    }
}

/// A symbol's location says what kind it is, so a term reads the same in every lemma.
#[derive(Clone, Copy, Debug)]
pub struct CoqVariables {
    pub first: Location,
}

impl CoqVariables {
    pub fn symbol(self, kind: SymbolKind, serial: u32) -> Location {
        Location::new(self.first.index() + serial * KINDS.len() as u32 + kind as u32)
    }

    /// The kind and the serial number. `None` of a declared cell.
    pub fn read(self, symbol: Location) -> Option<(SymbolKind, u32)> {
        let offset = symbol.index().checked_sub(self.first.index())?;
        Some((KINDS[offset as usize % KINDS.len()], offset / KINDS.len() as u32))
    }

    /// The symbol that `term` is, if it is of this kind.
    pub fn as_symbol(self, kind: SymbolKind, term: &Term) -> Option<Location> {
        let symbol = match (kind, term.expr()) {
            (SymbolKind::Function, Expr::Lambda(_, body)) => {
                let Expr::App(callee, _) = body.expr() else { return None };
                location(callee).filter(|callee| function(*callee) == *term)
            }
            (SymbolKind::Running, Expr::App(marker, _)) => location(marker),
            (SymbolKind::Function | SymbolKind::Running, _) => None,
            _ => location(term),
        };
        symbol.filter(|symbol| self.read(*symbol).is_some_and(|(own, _)| own == kind))
    }

    pub fn number(self, term: &Term) -> Option<Polynomial> {
        match term.expr() {
            Expr::Nat(n) => Some(Polynomial::constant(n.clone().into())),
            _ => self.as_symbol(SymbolKind::Number, term).map(Polynomial::variable),
        }
    }

    pub fn replace(self, term: &Term, value_of: impl Fn(Location) -> Option<Term>) -> Term {
        term.replace_locations_from(self.first, &mut |symbol| value_of(symbol))
    }
}

/// The term for a body under way.
pub fn running(symbol: Location) -> Term {
    Term::app(Term::loc(symbol), Term::unit())
}
