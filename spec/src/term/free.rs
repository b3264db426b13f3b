//! Free variables. Each node remembers its own, so that substitution can pass over the rest.

use crate::{Expr, Term, Var, deep};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Past this many a node stops counting, or a long chain of `let`s would take quadratic space.
const MOST_REMEMBERED: usize = 32;

#[derive(Clone)]
pub(super) enum FreeVariables {
    None,
    One(Var),
    Several(Arc<[Var]>),
    Uncounted,
}

impl FreeVariables {
    fn counted(&self) -> Option<&[Var]> {
        match self {
            Self::None => Some(&[]),
            Self::One(x) => Some(std::slice::from_ref(x)),
            Self::Several(all) => Some(all),
            Self::Uncounted => None,
        }
    }

    /// Adds a subterm's variables, but for the one that is bound in it.
    #[inline]
    pub(super) fn include(&mut self, inner: &Self, binder: Option<Var>) {
        if !matches!(inner, Self::None) {
            self.include_some(inner, binder);
        }
    }

    fn include_some(&mut self, inner: &Self, binder: Option<Var>) {
        let (Some(known), Some(more)) = (self.counted(), inner.counted()) else {
            return *self = Self::Uncounted;
        };
        let new = || more.iter().copied().filter(|x| Some(*x) != binder && !known.contains(x));
        let added = new().count();
        *self = match known.len() + added {
            _ if added == 0 => return,
            total if total == more.len() && added == total => inner.clone(),
            1 => new().next().map_or(Self::None, Self::One),
            ..=MOST_REMEMBERED => Self::Several(known.iter().copied().chain(new()).collect()),
            _ => Self::Uncounted,
        };
    }
}

impl Term {
    /// The free variables, if there are few enough for the node to remember them.
    pub(super) fn remembered_variables(&self) -> Option<&[Var]> {
        self.0.free.counted()
    }

    /// Whether `x` occurs free.
    pub fn mentions(&self, x: Var) -> bool {
        match self.remembered_variables() {
            Some(free) => free.contains(&x),
            None if x == Var::wildcard() => false,
            None => deep(|| {
                self.expr().subterms().any(|(binder, inner)| binder != Some(x) && inner.mentions(x))
            }),
        }
    }

    pub fn free_variables(&self) -> BTreeSet<Var> {
        if let Some(free) = self.remembered_variables() {
            return free.iter().copied().collect();
        }
        let mut all = BTreeSet::new();
        for (binder, inner) in self.expr().subterms() {
            let mut free = deep(|| inner.free_variables());
            if let Some(x) = binder {
                free.remove(&x);
            }
            if free.len() > all.len() {
                std::mem::swap(&mut free, &mut all);
            }
            all.extend(free);
        }
        all
    }

    /// Equality up to the names of bound variables.
    pub fn alpha_eq(&self, other: &Self) -> bool {
        fn equal(a: &Term, b: &Term, bound: &mut Vec<(Var, Var)>) -> bool {
            if let (Expr::Var(x), Expr::Var(y)) = (a.expr(), b.expr()) {
                let binding = bound.iter().rev().find(|(left, right)| left == x || right == y);
                return binding.map_or(x == y, |pair| *pair == (*x, *y));
            }
            let hollow = |term: &Term| {
                let mut expr = term.expr().clone();
                for (binder, inner) in expr.subterms_mut() {
                    *inner = a.clone();
                    binder.into_iter().for_each(|x| *x = Var::wildcard());
                }
                expr
            };
            hollow(a) == hollow(b)
                && a.expr().subterms().zip(b.expr().subterms()).all(|((x, a), (y, b))| {
                    let outer = bound.len();
                    bound.extend(x.zip(y));
                    let same = deep(|| equal(a, b, bound));
                    bound.truncate(outer);
                    same
                })
        }
        equal(self, other, &mut Vec::new())
    }
}
