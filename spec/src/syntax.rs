//! Figure 1: expressions and values.

use crate::{Lock, Operator, Printed, Reading, Term, Type, deep};
use arrayvec::ArrayVec;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;
use ustr::Ustr;

/// A variable `x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Var(Ustr);

impl Var {
    pub fn new(name: &str) -> Self {
        Self(name.into())
    }

    /// `_`, the binder that nothing refers to.
    pub fn wildcard() -> Self {
        static WILDCARD: LazyLock<Var> = LazyLock::new(|| Var::new("_"));
        *WILDCARD
    }

    pub fn name(self) -> &'static str {
        self.0.as_str()
    }

    /// The first of `x`, `x'`, `x''`, … that is not `taken`.
    pub fn avoiding(mut self, mut taken: impl FnMut(Self) -> bool) -> Self {
        while taken(self) {
            self = Self::new(&format!("{}'", self.name()));
        }
        self
    }
}

/// A location `l`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location(u32);

impl Location {
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    pub const fn index(self) -> u32 {
        self.0
    }
}

/// The outermost construct of an expression `e`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Expr {
    /// `x`
    Var(Var),
    /// `()`
    Unit,
    /// `n`
    Nat(BigUint),
    /// `λx. e`
    Lambda(Var, Term),
    /// `(e, e')`
    Pair(Term, Term),
    /// `fst(e)`
    Fst(Term),
    /// `snd(e)`
    Snd(Term),
    /// `inl(e)`
    Inl(Term),
    /// `inr(e)`
    Inr(Term),
    /// `case e of inl(x) ⇒ e' | inr(y) ⇒ e''`
    Case(Term, Var, Term, Var, Term),
    /// `e e'`
    App(Term, Term),
    /// `new(e, τ)`
    New(Term, Type),
    /// `!e`
    Deref(Term),
    /// `e := e'`
    Assign(Term, Term),
    /// `open σ in e`
    Open(Lock, Term),
    /// `opened σ in e`
    Opened(Lock, Term),
    /// `close σ in e`
    Close(Lock, Term),
    /// `closed σ in e`
    Closed(Lock, Term),
    /// `when σ then e else e'`
    When(Lock, Term, Term),
    /// `l`
    Loc(Location),
    /// `e ⊕ e'`: an extension, not in Figure 1.
    Arithmetic(Operator, Term, Term),
}

/// Each construct's subterms from left to right, each with the variable bound in it.
/// Every generic traversal goes through this one table, borrowed or mutable.
macro_rules! subterms {
    ($expr:expr) => {{
        use Expr::*;
        match $expr {
            Var(_) | Unit | Nat(_) | Loc(_) => ArrayVec::new(),
            Lambda(x, e) => ArrayVec::from_iter([(Some(x), e)]),
            Fst(e) | Snd(e) | Inl(e) | Inr(e) | New(e, _) | Deref(e) => {
                ArrayVec::from_iter([(None, e)])
            }
            Open(_, e) | Opened(_, e) | Close(_, e) | Closed(_, e) => {
                ArrayVec::from_iter([(None, e)])
            }
            Pair(a, b) | App(a, b) | Assign(a, b) | When(_, a, b) => {
                ArrayVec::from_iter([(None, a), (None, b)])
            }
            Case(e, x, a, y, b) => ArrayVec::from_iter([(None, e), (Some(x), a), (Some(y), b)]),
            Arithmetic(_, a, b) => ArrayVec::from_iter([(None, a), (None, b)]),
        }
    }};
}

impl Expr {
    /// The immediate subterms from left to right, each with the variable that is bound in it.
    #[inline]
    pub fn subterms(&self) -> impl ExactSizeIterator<Item = (Option<Var>, &Term)> {
        let subterms: ArrayVec<_, 4> = subterms!(self);
        subterms.into_iter().map(|(binder, term)| (binder.copied(), term))
    }

    /// [`Expr::subterms`], to be replaced in place.
    #[inline]
    pub fn subterms_mut(&mut self) -> impl Iterator<Item = (Option<&mut Var>, &mut Term)> {
        let subterms: ArrayVec<_, 4> = subterms!(self);
        subterms.into_iter()
    }

    /// `v ::= λx. e | (v, v') | inl(v) | inr(v) | () | l | n`
    pub(crate) fn is_value(&self) -> bool {
        match self {
            Self::Lambda(..) | Self::Unit | Self::Loc(_) | Self::Nat(_) => true,
            Self::Pair(v, w) => v.is_value() && w.is_value(),
            Self::Inl(v) | Self::Inr(v) => v.is_value(),
            _ => false,
        }
    }
}

impl Reading {
    /// `e ∈ 𝒱`. As printed, `fst(v)` and `snd(v)` are values too.
    #[inline]
    pub fn is_value(self, term: &Term) -> bool {
        term.is_value() || self.is_printed(Printed::ProjectionValues) && self.is_printed_value(term)
    }

    fn is_printed_value(self, term: &Term) -> bool {
        deep(|| match term.expr() {
            Expr::Fst(v) | Expr::Snd(v) | Expr::Inl(v) | Expr::Inr(v) => self.is_value(v),
            Expr::Pair(v, w) => self.is_value(v) && self.is_value(w),
            _ => false,
        })
    }
}

/// Constructors for the commonest terms, and the sugar that the paper's examples use.
/// Any other construct is `Term::from(Expr::…)`.
impl Term {
    pub fn var(x: Var) -> Self {
        Expr::Var(x).into()
    }

    pub fn unit() -> Self {
        Expr::Unit.into()
    }

    pub fn nat(n: impl Into<BigUint>) -> Self {
        Expr::Nat(n.into()).into()
    }

    pub fn loc(l: Location) -> Self {
        Expr::Loc(l).into()
    }

    pub fn lambda(x: Var, body: Self) -> Self {
        Expr::Lambda(x, body).into()
    }

    pub fn app(function: Self, argument: Self) -> Self {
        Expr::App(function, argument).into()
    }

    pub fn pair(first: Self, second: Self) -> Self {
        Expr::Pair(first, second).into()
    }

    /// `true ≜ inl ()` and `false ≜ inr ()`
    pub fn boolean(truth: bool) -> Self {
        if truth { Expr::Inl(Self::unit()) } else { Expr::Inr(Self::unit()) }.into()
    }

    /// `let x = e in e' ≜ (λx. e') e`
    pub fn let_in(x: Var, bound: Self, body: Self) -> Self {
        Self::app(Self::lambda(x, body), bound)
    }

    /// `e; e' ≜ (λ_. e') e`
    pub fn sequence(first: Self, second: Self) -> Self {
        Self::let_in(Var::wildcard(), first, second)
    }

    /// `if e then a else b ≜ case e of inl(_) ⇒ a | inr(_) ⇒ b`
    pub fn if_then_else(test: Self, yes: Self, no: Self) -> Self {
        Expr::Case(test, Var::wildcard(), yes, Var::wildcard(), no).into()
    }
}
