//! Symbols: values that the attacker has chosen, and that the game has not looked into.
//!
//! A symbol stands in a term as a location above the declared ones. A location is a closed value that
//! Figure 2 can only read or write, so a step carries it around untouched, and is stuck exactly where
//! something must be known of it. Its number says what kind it is.

use crate::Game;
use std::sync::LazyLock;
use whr_spec::{Expr, Location, Operator, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Any natural number.
    Number,
    /// `inl` or `inr` of any closed value.
    Sum,
    /// Any closed `λ`. It is written `λz. f z`, and `f v` is its body with `v` for the argument.
    Function,
    /// Any term: the body of a function, under way. It is written `e ()`.
    Running,
    /// Any frames that leave the locks alone. `c[e]` is written `c + e`, which steps in `e` and is then stuck.
    Context,
    /// Any location.
    Cell,
    /// Any location too. The rules make neither. They are marks, for one who watches what becomes of a cell.
    Allocated,
    Stored,
}

const KINDS: [Kind; 8] = {
    use Kind::*;
    [Number, Sum, Function, Running, Context, Cell, Allocated, Stored]
};

static ARGUMENT: LazyLock<Var> = LazyLock::new(|| Var::new("z"));

impl Kind {
    pub fn is_a_cell(self) -> bool {
        matches!(self, Self::Cell | Self::Allocated | Self::Stored)
    }

    /// How a symbol of this kind is written.
    pub fn term(self, symbol: Location) -> Term {
        match self {
            Self::Function => {
                Term::lambda(*ARGUMENT, Term::app(Term::loc(symbol), Term::var(*ARGUMENT)))
            }
            Self::Running => Term::app(Term::loc(symbol), Term::unit()),
            _ => Term::loc(symbol),
        }
    }
}

impl Game<'_> {
    pub fn symbol(&self, kind: Kind, serial: u32) -> Location {
        Location::new(self.first_symbol.index() + serial * KINDS.len() as u32 + kind as u32)
    }

    /// `None` of a location that is no symbol.
    pub fn kind(&self, symbol: Location) -> Option<Kind> {
        let offset = symbol.index().checked_sub(self.first_symbol.index())?;
        Some(KINDS[offset as usize % KINDS.len()])
    }

    pub fn serial(&self, symbol: Location) -> Option<u32> {
        Some(symbol.index().checked_sub(self.first_symbol.index())? / KINDS.len() as u32)
    }

    /// The symbol that the whole of `term` is, and its kind.
    pub fn symbol_in(&self, term: &Term) -> Option<(Location, Kind)> {
        let symbol = term.highest_location()?;
        let kind = self.kind(symbol)?;
        let is_it = match (kind, term.expr()) {
            (Kind::Function, Expr::Lambda(z, body)) => {
                matches!(body.expr(), Expr::App(f, v) if location(f).is_some() && *v.expr() == Expr::Var(*z))
            }
            (Kind::Running, Expr::App(e, v)) => location(e).is_some() && *v.expr() == Expr::Unit,
            (Kind::Function | Kind::Running, _) => false,
            (_, expr) => matches!(expr, Expr::Loc(_)),
        };
        is_it.then_some((symbol, kind))
    }

    /// The symbol that `term` is, if it is of this kind.
    pub fn as_symbol(&self, kind: Kind, term: &Term) -> Option<Location> {
        self.symbol_in(term).filter(|(_, own)| *own == kind).map(|(symbol, _)| symbol)
    }

    /// `c` and `e`, if `term` is `c[e]`.
    pub fn surrounded<'t>(&self, term: &'t Term) -> Option<(Location, &'t Term)> {
        let Expr::Arithmetic(_, context, inner) = term.expr() else { return None };
        Some((location(context).filter(|it| self.kind(*it) == Some(Kind::Context))?, inner))
    }

    /// Whether `term` is a location whatever the symbols stand for.
    pub fn is_a_cell(&self, term: &Term) -> bool {
        location(term).is_some_and(|l| self.kind(l).map_or(l < self.first_part, Kind::is_a_cell))
    }

    pub fn is_a_number(&self, term: &Term) -> bool {
        matches!(term.expr(), Expr::Nat(_)) || self.as_symbol(Kind::Number, term).is_some()
    }

    pub fn has_symbols(&self, term: &Term) -> bool {
        term.highest_location() >= Some(self.first_symbol)
    }
}

/// `c[e]`
pub fn surround(context: Location, inner: Term) -> Term {
    Expr::Arithmetic(Operator::Add, Term::loc(context), inner).into()
}

pub fn location(term: &Term) -> Option<Location> {
    if let Expr::Loc(l) = term.expr() { Some(*l) } else { None }
}
