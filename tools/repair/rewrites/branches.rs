//! A `case` taken apart, and the rewrites that move its test past other constructs.

use super::Site;
use super::effects::{FirstOperand, is_known, is_pure, operands};
use super::known::repeated_test;
use super::simplify::after;
use super::statements::{Statement, as_let, bind, clear_of, fresh, one_binder, same};
use crate::surface::prelude::Library;
use whr_spec::{Expr, Term, Var};

/// `case test of inl x -> a | inr y -> b`, where `test` mentions neither `x` nor `y`.
/// Side 0 is the `inl`, and side 1 the `inr`.
#[derive(Clone)]
pub struct Branching {
    pub test: Term,
    pub arms: [(Var, Term); 2],
}

pub(super) fn inject(side: usize, payload: Term) -> Term {
    if side == 0 { Expr::Inl(payload) } else { Expr::Inr(payload) }.into()
}

impl Branching {
    pub fn of(term: &Term) -> Option<Self> {
        let Expr::Case(test, x, left, y, right) = term.expr() else { return None };
        let arms = [clear_of(*x, left, &[test]), clear_of(*y, right, &[test])];
        Some(Self { test: test.clone(), arms })
    }

    pub fn term(&self) -> Term {
        self.around(self.bodies().map(Term::clone))
    }

    /// The same test, around other bodies.
    pub fn around(&self, [left, right]: [Term; 2]) -> Term {
        let used = |x: Var, body: &Term| if body.mentions(x) { x } else { Var::wildcard() };
        let [x, y] = self.payloads();
        Expr::Case(self.test.clone(), used(x, &left), left.clone(), used(y, &right), right).into()
    }

    pub fn bodies(&self) -> [&Term; 2] {
        [&self.arms[0].1, &self.arms[1].1]
    }

    pub(super) fn payloads(&self) -> [Var; 2] {
        [self.arms[0].0, self.arms[1].0]
    }

    pub(super) fn with_arm(&self, side: usize, payload: Var, body: Term) -> Self {
        let mut changed = self.clone();
        changed.arms[side] = (payload, body);
        changed
    }

    /// Whether these parts of the two arms are one term, which means the same outside them.
    pub(super) fn shares(&self, [a, b]: [&Term; 2]) -> bool {
        let [x, y] = self.payloads();
        same(a, b) && !a.mentions(x) && !b.mentions(y)
    }

    /// Two parts of the arms as one term: a `case`, unless they are the same.
    pub(super) fn choose(&self, parts: [Term; 2]) -> Term {
        if self.shares(parts.each_ref()) { parts[0].clone() } else { self.around(parts) }
    }

    pub(super) fn first_statements(&self) -> Option<[Statement; 2]> {
        let [left, right] = self.bodies().map(Statement::first);
        Some([left?, right?])
    }

    /// One binder for a body from each arm, such that the test can go under it.
    pub(super) fn one_binder(&self, sides: [(Var, &Term); 2]) -> (Var, [Term; 2]) {
        one_binder(sides, &[&self.test], &self.payloads())
    }

    /// What `build` makes of this `case` with a test that can be repeated and moved. One that is
    /// not pure is made once, first, and named.
    pub(super) fn with_pure_test(&self, build: impl FnOnce(&Self) -> Option<Term>) -> Option<Term> {
        if is_pure(&self.test) {
            return build(self);
        }
        let is_taken =
            |x| self.arms.iter().any(|(payload, body)| *payload == x || body.mentions(x));
        let name = Var::new("test").avoiding(is_taken);
        let built = build(&Self { test: Term::var(name), arms: self.arms.clone() })?;
        Some(match built.mentions(name) {
            true => Term::let_in(name, self.test.clone(), built),
            false => after(&self.test, built),
        })
    }
}

/// Whether two terms differ at most in their subterms and binders.
pub(super) fn same_construct(a: &Term, b: &Term) -> bool {
    let hollow = |term: &Term| term.map_subterms(|_| Term::unit());
    hollow(a).alpha_eq(&hollow(b))
}

/// `if p then F(a, b) else F(a', b') = F(if p then a else a', if p then b else b')`, for any one
/// construct `F`. Only a pure test goes into a function or a lock's scope.
pub fn factor(site: &Site) -> Option<Term> {
    let case = Branching::of(&site.term)?;
    let [left, right] = case.bodies();
    let is_sugar = |arm| as_let(arm).is_some() || Library::applied_in(arm).is_some();
    if !is_known(left) || !same_construct(left, right) || is_sugar(left) || is_sugar(right) {
        return None;
    }
    let pairs = || left.expr().subterms().zip(right.expr().subterms());
    let inside = |case: &Branching| {
        let mut expr = left.expr().clone();
        for ((binder, inner), ((x, a), (y, b))) in expr.subterms_mut().zip(pairs()) {
            let mut parts = [a.clone(), b.clone()];
            if let (Some(binder), Some(x), Some(y)) = (binder, x, y) {
                (*binder, parts) = case.one_binder([(x, a), (y, b)]);
            }
            *inner = case.choose(parts);
        }
        Some(expr.into())
    };
    // If the arms differ in just the operand that is evaluated first, the test is still made once
    // and first, so even a test with effects can move there unnamed.
    let mut differing = pairs().enumerate().filter(|(_, ((_, a), (_, b)))| !case.shares([a, b]));
    let is_first = |at| at < operands(left).count() && operands(left).take(at).all(is_pure);
    let binds = pairs().any(|((binder, _), _)| binder.is_some());
    match (differing.next(), differing.next()) {
        (Some((position, _)), None) if is_first(position) && !binds => inside(&case),
        _ => case.with_pure_test(inside),
    }
}

/// `F[e] = let x = e in F[x]`, for the first effect `e` of each arm.
pub fn name_operand(site: &Site) -> Option<Term> {
    let case = Branching::of(&site.term)?;
    if case.first_statements().is_some_and(|[a, b]| case.shares([&a.action, &b.action])) {
        return None;
    }
    let named = |body: &Term| {
        let Statement { binder, action, rest } = Statement::first(body)?;
        let effect = FirstOperand::find(&action, &|e| !is_pure(e) && operands(e).all(is_pure))?;
        let x = fresh(Var::new("value"), &[body]);
        Some(Term::let_in(x, effect.term.clone(), bind(binder, effect.plug(Term::var(x)), rest)))
    };
    let bodies = case.bodies().map(|body| named(body).unwrap_or_else(|| body.clone()));
    (bodies.each_ref() != case.bodies()).then(|| case.around(bodies))
}

/// `if p then (if q then a else b) else c = if q then (if p then a else c) else (if p then b else c)`,
/// for a pure `q` that an arm starts with.
pub fn swap_tests(site: &Site) -> Option<Term> {
    Branching::of(&site.term)?.with_pure_test(|outer| {
        (0..2).filter(|side| site.may_stay[*side] == 0).find_map(|side| {
            let (payload, body) = &outer.arms[side];
            let Statement { binder, action, rest } = Statement::first(body)?;
            let inner = Branching::of(&action)
                .filter(|inner| is_pure(&inner.test) && !inner.test.mentions(*payload))?;
            let others = [&outer.term(), &rest, &Term::var(*payload)];
            let arms = inner.arms.each_ref().map(|(x, arm)| {
                let (x, arm) = if arm.mentions(*x) {
                    clear_of(*x, arm, &others)
                } else {
                    (Var::wildcard(), arm.clone())
                };
                (x, outer.with_arm(side, *payload, bind(binder, arm, rest.clone())).term())
            });
            let swapped = Branching { arms, ..inner }.term();
            Some(repeated_test(&Site::of(&swapped)).unwrap_or(swapped))
        })
    })
}

/// `F[if e then a else b] = if e then F[a] else F[b]`, where `F` evaluates its hole first.
pub fn distribute(Site { term, .. }: &Site) -> Option<Term> {
    let focus = FirstOperand::find(term, &|e| matches!(e.expr(), Expr::Case(..)))?;
    let case = Branching::of(focus.term)?;
    // Copying the rest of a sequence into both arms helps only if the rest uses the result, or may
    // make the same test again.
    if let Some((x, _, rest)) = as_let(term).filter(|(x, _, rest)| !rest.mentions(*x)) {
        let variables = case.test.free_variables();
        if !is_pure(&case.test) || !variables.iter().all(|y| *y != x && rest.mentions(*y)) {
            return None;
        }
    }
    let arms = case.arms.each_ref().map(|(x, arm)| {
        let (x, arm) = clear_of(*x, arm, &[term]);
        (x, focus.plug(arm))
    });
    Some(Branching { arms, ..case }.term())
}
