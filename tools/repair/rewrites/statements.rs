//! Terms as sequences of statements, and the renaming that moving a binder takes.

use super::effects::{is_pure, returns_unit};
use super::simplify::{may_drop, may_inline};
use crate::surface::prelude::Library;
use rustc_hash::FxHashSet;
use whr_spec::{Expr, Term, Var, deep};

/// The parts of `let x = bound in body`, and so of `bound; body`.
pub fn as_let(term: &Term) -> Option<(Var, &Term, &Term)> {
    let Expr::App(function, bound) = term.expr() else { return None };
    let Expr::Lambda(x, body) = function.expr() else { return None };
    // The library is never opened up: inference and the printer know it only as a whole.
    Library::of(function).is_none().then_some((*x, bound, body))
}

/// Equal up to the names of bound variables.
pub fn same(a: &Term, b: &Term) -> bool {
    if a == b || a.size() != b.size() {
        return a == b;
    }
    // `alpha_eq` would go to the last statement before it looked at the first.
    match as_let(a).zip(as_let(b)) {
        Some(((x, first, rest), (y, other, others))) if deep(|| same(first, other)) => {
            if x == y {
                deep(|| same(rest, others))
            } else {
                a.alpha_eq(b)
            }
        }
        Some(_) => false,
        None => a.alpha_eq(b),
    }
}

/// A name like `x` that is free in none of `terms`.
pub fn fresh(x: Var, terms: &[&Term]) -> Var {
    x.avoiding(|y| terms.iter().any(|term| term.mentions(y)))
}

pub fn rename(body: &Term, from: Var, to: Var) -> Term {
    if from == to { body.clone() } else { body.substitute(from, &Term::var(to)) }
}

/// The binder `x` and its `body`, renamed if need be so that `others` can go under it.
pub fn clear_of(x: Var, body: &Term, others: &[&Term]) -> (Var, Term) {
    if !others.iter().any(|other| other.mentions(x)) {
        return (x, body.clone());
    }
    let y = fresh(x, &[others, &[body]].concat());
    (y, rename(body, x, y))
}

/// One binder for two bodies. It captures nothing in them or in `others`, and is not `taken`.
pub fn one_binder(sides: [(Var, &Term); 2], others: &[&Term], taken: &[Var]) -> (Var, [Term; 2]) {
    let Some((name, _)) = sides.iter().find(|(x, body)| body.mentions(*x)) else {
        return (Var::wildcard(), sides.map(|(_, body)| body.clone()));
    };
    let z = name.avoiding(|z| {
        taken.contains(&z)
            || others.iter().any(|other| other.mentions(z))
            || sides.iter().any(|(x, body)| *x != z && body.mentions(z))
    });
    (z, sides.map(|(x, body)| rename(body, x, z)))
}

/// `let binder = action in rest`
#[derive(Clone)]
pub struct Statement {
    pub binder: Var,
    pub action: Term,
    pub rest: Term,
}

impl Statement {
    /// A `let` that simplifying would keep. One that it would remove, such as the call of a `def`
    /// with a pure argument, counts as a single statement.
    fn written(term: &Term) -> Option<Self> {
        let (binder, action, rest) = as_let(term)?;
        let vanishes = may_drop(binder, action, rest) || may_inline(binder, action, rest);
        (!vanishes).then(|| Self { binder, action: action.clone(), rest: rest.clone() })
    }

    /// What `term` does first. A lone `e` counts as `e; ()` or as `let result = e in result`.
    pub fn first(term: &Term) -> Option<Self> {
        Self::written(term).or_else(|| {
            let (action, result) = (term.clone(), Var::new("result"));
            match () {
                () if is_pure(term) => None,
                () if returns_unit(term) => {
                    Some(Self { binder: Var::wildcard(), action, rest: Term::unit() })
                }
                () => Some(Self { binder: result, action, rest: Term::var(result) }),
            }
        })
    }

    /// Whether the rest uses the result.
    pub fn binds(&self) -> bool {
        self.rest.mentions(self.binder)
    }
}

/// `let binder = action in rest`, or just `action` if that says the same.
pub fn bind(binder: Var, action: Term, rest: Term) -> Term {
    match rest.expr() {
        Expr::Unit if returns_unit(&action) => action,
        Expr::Var(x) if *x == binder => action,
        _ => Term::let_in(binder, action, rest),
    }
}

/// A term's statements in order.
pub struct Chain {
    whole: Term,
    statements: Vec<Statement>,
}

impl Chain {
    pub fn of(term: &Term) -> Self {
        let all = std::iter::successors(Statement::first(term), |s| Statement::first(&s.rest));
        Self { whole: term.clone(), statements: all.collect() }
    }

    pub fn count(&self) -> usize {
        self.statements.len()
    }

    /// The first `count` statements, with the result `()`.
    pub fn before(&self, count: usize) -> Term {
        let backwards = self.statements.iter().take(count).rev();
        backwards.fold(Term::unit(), |rest, s| bind(s.binder, s.action.clone(), rest))
    }

    /// What is left after `count` statements.
    pub fn after(&self, count: usize) -> &Term {
        let last = count.checked_sub(1).and_then(|index| self.statements.get(index));
        last.map_or(&self.whole, |statement| &statement.rest)
    }

    /// Each count up to `most` at which what is left uses no result of the statements before.
    pub fn cuts(&self, most: usize) -> Vec<usize> {
        let (mut live, mut cuts) = (FxHashSet::default(), vec![0]);
        for (index, statement) in self.statements.iter().take(most).enumerate() {
            live.insert(statement.binder);
            live.retain(|x| statement.rest.mentions(*x));
            cuts.extend(live.is_empty().then_some(index + 1));
        }
        cuts
    }
}
