//! Taking statements out from under a test.
//!
//! A `when` keeps both branches and may switch between them at any step, so an effect that they
//! share can happen twice. Only a pure result ever leaves one.

use super::Site;
use super::arithmetic::always_equal;
use super::branches::{Branching, inject, same_construct};
use super::effects::is_pure;
use super::simplify::after;
use super::statements::{Chain, Statement, bind, fresh, same};
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Term, Var};

/// `if e then a else a = e; a`
pub fn merge_branches(Site { term, .. }: &Site) -> Option<Term> {
    let are_equal = |a, b| same(a, b) || always_equal(a, b);
    match term.expr() {
        Expr::When(_, a, b) => (is_pure(a) && are_equal(a, b)).then(|| a.clone()),
        Expr::Case(test, x, a, y, b) => {
            (!a.mentions(*x) && !b.mentions(*y) && are_equal(a, b)).then(|| after(test, a.clone()))
        }
        _ => None,
    }
}

/// `if e then (a; c) else (b; c) = (if e then a else b); c`
pub fn hoist_suffix(Site { term, .. }: &Site) -> Option<Term> {
    let (before, suffix) = if let Expr::When(lock, yes, no) = term.expr() {
        let ([yes, no], suffix) = common_suffix([yes, no], |[a, b]| same(a, b) && is_pure(a))?;
        (Expr::When(*lock, yes, no).into(), suffix)
    } else {
        let case = Branching::of(term)?;
        let (bodies, suffix) = common_suffix(case.bodies(), |ends| case.shares(ends))?;
        (case.around(bodies), suffix)
    };
    Some(Term::sequence(before, suffix))
}

/// What comes before the longest shared ending in each body, and that ending.
fn common_suffix(
    bodies: [&Term; 2],
    are_shared: impl Fn([&Term; 2]) -> bool,
) -> Option<([Term; 2], Term)> {
    let [left, right] = bodies.map(Chain::of);
    let by_size: FxHashMap<usize, usize> =
        right.cuts(usize::MAX).into_iter().map(|cut| (right.after(cut).size(), cut)).collect();
    let (i, j) = left.cuts(usize::MAX).into_iter().find_map(|i| {
        let j = *by_size.get(&left.after(i).size())?;
        are_shared([left.after(i), right.after(j)]).then_some((i, j))
    })?;
    (i + j > 0 && *left.after(i) != Term::unit())
        .then(|| ([left.before(i), right.before(j)], left.after(i).clone()))
}

/// `if p then (a; c) else (b; d) = (if p then a else b); if p then c else d`, where `a` and `b`
/// are all that may stay under the test, and may be empty.
pub fn split_branches(site: &Site) -> Option<Term> {
    let case = Branching::of(&site.term)?;
    if case
        .first_statements()
        .is_some_and(|[a, b]| case.shares([&a.action, &b.action]) && !a.binds())
    {
        return None;
    }
    let chains = case.bodies().map(Chain::of);
    let cuts = [0, 1].map(|side| chains[side].cuts(site.may_stay[side]).pop().unwrap_or(0));
    let ends = [0, 1].map(|side| chains[side].after(cuts[side]).clone());
    if cuts == [0; 2] || ends.iter().all(|end| *end == Term::unit()) {
        return None;
    }
    let starts = [0, 1].map(|side| chains[side].before(cuts[side]));
    case.with_pure_test(|case| Some(Term::sequence(case.around(starts), case.around(ends))))
}

/// `if p then (a; b) else (a; c) = a; if p then b else c`
pub fn hoist_prefix(site: &Site) -> Option<Term> {
    Branching::of(&site.term)?.with_pure_test(|case| {
        let (mut rest, mut hoisted) = (case.clone(), Vec::new());
        while let Some([a, b]) = rest.first_statements() {
            // Hoisting a statement whose result is used gives both arms one name for it, which may be
            // the wrong pairing. So it is a rewrite by itself, which extraction can pass over.
            let is_choice = (a.binds() || b.binds()) && !hoisted.is_empty();
            if is_choice || !case.shares([&a.action, &b.action]) {
                break;
            }
            let (x, bodies) = case.one_binder([(a.binder, &a.rest), (b.binder, &b.rest)]);
            [rest.arms[0].1, rest.arms[1].1] = bodies;
            hoisted.push((x, a.action));
        }
        let last = (!hoisted.is_empty()).then(|| rest.choose(rest.bodies().map(Term::clone)))?;
        Some(hoisted.into_iter().rev().fold(last, |body, (x, action)| bind(x, action, body)))
    })
}

/// `if p then (let x = a in c) else (let x = b in d) = let x = (if p then a else b) in if p then c else d`
pub fn align(site: &Site) -> Option<Term> {
    Branching::of(&site.term)?.with_pure_test(|case| {
        let [a, b] = case.first_statements()?;
        let actions = [&a.action, &b.action];
        let belong_together = site.may_stay == [0; 2] || same_construct(&a.action, &b.action);
        if !belong_together || case.shares(actions) || actions == case.bodies() {
            return None;
        }
        let (x, rests) = case.one_binder([(a.binder, &a.rest), (b.binder, &b.rest)]);
        Some(Term::let_in(x, case.around([a.action, b.action]), case.choose(rests)))
    })
}

/// `if p then (let x = !r in a) else b = let x = !r in if p then a else b`. Nobody sees a read.
pub fn hoist_read(site: &Site) -> Vec<Term> {
    let on = |side: usize| {
        Branching::of(&site.term)?.with_pure_test(|case| {
            let (payload, body) = &case.arms[side];
            let read = Statement::first(body).filter(Statement::binds)?;
            let Expr::Deref(cell) = read.action.expr() else { return None };
            if !is_pure(cell) || cell.mentions(*payload) {
                return None;
            }
            let other = (Var::wildcard(), case.bodies()[1 - side]);
            let (x, [rest, _]) = case.one_binder([(read.binder, &read.rest), other]);
            Some(Term::let_in(x, read.action.clone(), case.with_arm(side, *payload, rest).term()))
        })
    };
    (0..2).filter_map(on).collect()
}

/// `case e of inl _ -> (let x = a in b) | inr y -> c` is
/// `let z = (case e of inl _ -> inl a | inr y -> inr y) in case z of inl x -> b | inr y -> c`.
/// If `b` uses the first arm's payload, that goes along in a pair.
pub fn carry(site: &Site) -> Vec<Term> {
    let on = |side: usize| {
        let case = Branching::of(&site.term)?;
        let ((payload, body), (other, otherwise)) = (&case.arms[side], &case.arms[1 - side]);
        let Statement { binder, action, rest } =
            Statement::first(body).filter(|first| first.binds() && !is_pure(&first.rest))?;
        let (mut x, mut carried, mut rest) = (binder, action, rest);
        if binder != *payload && rest.mentions(*payload) {
            x = fresh(Var::new("both"), &[&rest]);
            carried = Term::pair(Term::var(*payload), carried);
            rest = rest
                .substitute(*payload, &Expr::Fst(Term::var(x)).into())
                .substitute(binder, &Expr::Snd(Term::var(x)).into());
        }
        let passed = if otherwise.mentions(*other) { Term::var(*other) } else { Term::unit() };
        let first = case.with_arm(side, *payload, inject(side, carried));
        let first = first.with_arm(1 - side, *other, inject(1 - side, passed));
        let z = fresh(Var::new("carried"), &[&site.term, &Term::var(x), &Term::var(*other)]);
        let second = Branching { test: Term::var(z), ..case.with_arm(side, x, rest) };
        Some(Term::let_in(z, first.term(), second.term()))
    };
    (0..2).filter(|side| site.may_stay[*side] > 0).filter_map(on).collect()
}
