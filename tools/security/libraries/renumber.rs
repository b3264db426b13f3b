//! Which cells and locks a term or a type mentions, and the same with other numbers for them.

use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use whr_spec::{
    Arrow, Clause, Expr, Location, Lock, LockSet, Policy, Rule, Shape, Term, Type, deep,
};

#[derive(Default)]
pub struct Mentions {
    pub cells: BTreeSet<Location>,
    pub locks: LockSet,
    /// Whether an extension's construct or type occurs. It may have locks in places that are not known here.
    pub has_an_extension: bool,
    seen_terms: FxHashSet<usize>,
    seen_types: FxHashSet<Type>,
}

impl Mentions {
    /// The term must outlive this, which knows it by its address.
    pub fn term(&mut self, term: &Term) {
        let parts = term.descendants_where(|part| self.seen_terms.insert(part.address()));
        for part in Vec::from_iter(parts) {
            match part.expr() {
                Expr::Loc(l) => _ = self.cells.insert(*l),
                Expr::New(_, ty) => self.ty(ty),
                Expr::Open(lock, _)
                | Expr::Opened(lock, _)
                | Expr::Close(lock, _)
                | Expr::Closed(lock, _)
                | Expr::When(lock, ..) => self.locks = self.locks.with(*lock),
                other => self.has_an_extension |= Rule::of(other) > Rule::Arithmetic,
            }
        }
    }

    pub fn ty(&mut self, ty: &Type) {
        if self.seen_types.insert(ty.clone()) {
            self.locks = self.locks.union(ty.policy().locks());
            match ty.shape() {
                Shape::Arrow(arrow) => {
                    self.locks = self.locks.union(arrow.locks).union(arrow.pc.locks())
                }
                other => {
                    use Shape::{Nat, Product, Ref, Sum, Unit};
                    self.has_an_extension |=
                        !matches!(other, Unit | Nat | Sum(..) | Product(..) | Ref(_));
                }
            }
            ty.shape().components().for_each(|part| deep(|| self.ty(part)));
        }
    }
}

/// Each of some cells and locks gets its position among them for its number. What is shared stays so.
pub struct Renumbering {
    cells: FxHashMap<Location, Location>,
    locks: FxHashMap<Lock, Lock>,
    terms: FxHashMap<Term, Term>,
    types: FxHashMap<Type, Type>,
}

impl Renumbering {
    pub fn new(cells: &[Location], locks: LockSet) -> Self {
        let cells = cells.iter().copied().zip((0..).map(Location::new)).collect();
        let locks = locks.iter().zip((0..).map_while(Lock::new)).collect();
        Self { cells, locks, terms: FxHashMap::default(), types: FxHashMap::default() }
    }

    fn locks(&self, locks: LockSet) -> LockSet {
        locks.iter().map(|lock| self.locks[&lock]).collect()
    }

    pub fn policy(&self, policy: &Policy) -> Policy {
        Policy::new(policy.clauses().iter().map(|it| Clause { locks: self.locks(it.locks), ..*it }))
    }

    pub fn ty(&mut self, ty: &Type) -> Type {
        if let Some(known) = self.types.get(ty) {
            return known.clone();
        }
        let shape = deep(|| match ty.shape() {
            Shape::Sum(left, right) => Shape::Sum(self.ty(left), self.ty(right)),
            Shape::Product(first, second) => Shape::Product(self.ty(first), self.ty(second)),
            Shape::Ref(contents) => Shape::Ref(self.ty(contents)),
            Shape::Arrow(Arrow { argument, locks, pc, result }) => Shape::Arrow(Arrow {
                argument: self.ty(argument),
                locks: self.locks(*locks),
                pc: self.policy(pc),
                result: self.ty(result),
            }),
            other => other.clone(),
        });
        let new = Type::new(shape, self.policy(ty.policy()));
        self.types.insert(ty.clone(), new.clone());
        new
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let mut expr = term.expr().clone();
        expr.subterms_mut().for_each(|(_, inner)| *inner = deep(|| self.term(inner)));
        match &mut expr {
            Expr::Loc(l) => *l = self.cells[l],
            Expr::New(_, ty) => *ty = self.ty(ty),
            Expr::Open(lock, _)
            | Expr::Opened(lock, _)
            | Expr::Close(lock, _)
            | Expr::Closed(lock, _)
            | Expr::When(lock, ..) => *lock = self.locks[lock],
            _ => {}
        }
        let new = if expr == *term.expr() { term.clone() } else { expr.into() };
        self.terms.insert(term.clone(), new.clone());
        new
    }
}
