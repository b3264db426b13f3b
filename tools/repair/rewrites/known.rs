//! Tests whose outcome is known, and what a branch knows of its test.

use super::Site;
use super::branches::{Branching, inject};
use super::effects::{is_known, is_pure};
use super::statements::{as_let, fresh, rename, same};
use whr_spec::{Expr, Lock, Operator, Term, Var, deep};

/// `case inl e of inl x -> a | inr y -> b = let x = e in a`, and likewise for `inr`.
pub fn known_case(site: &Site) -> Option<Term> {
    let Expr::Case(test, x, left, y, right) = site.term.expr() else { return None };
    let (x, payload, arm) = match test.expr() {
        Expr::Inl(payload) => (*x, payload, left),
        Expr::Inr(payload) => (*y, payload, right),
        _ => return None,
    };
    Some(match payload.is_value() {
        true => arm.substitute(x, payload),
        false => Term::let_in(x, payload.clone(), arm.clone()),
    })
}

/// Inside an arm of a `case` on a pure term, a `case` on the same term takes the same arm.
/// A read is not pure: two reads of one cell may differ.
pub fn repeated_test(site: &Site) -> Option<Term> {
    let mut outer = Branching::of(&site.term).filter(|case| is_pure(&case.test))?;
    let (variables, mut is_changed) = (Vec::from_iter(outer.test.free_variables()), false);
    for (side, (x, arm)) in outer.arms.iter_mut().enumerate() {
        let is_test =
            |part: &Term| matches!(part.expr(), Expr::Case(test, ..) if same(test, &outer.test));
        let may_hold_it = |part: &Term| variables.iter().all(|x| part.mentions(*x));
        if !arm.descendants_where(may_hold_it).any(is_test) {
            continue;
        }
        let binders = arm.descendants().flat_map(|part| part.expr().subterms());
        let taken = Vec::from_iter(binders.filter_map(|(binder, _)| binder));
        let name = if *x == Var::wildcard() { Var::new("payload") } else { *x };
        let payload = name.avoiding(|y| {
            taken.contains(&y) || variables.contains(&y) || y != *x && arm.mentions(y)
        });
        let named = rename(arm, *x, payload);
        let resolved =
            Tested { test: &outer.test, variables: &variables, side, payload }.within(&named);
        if resolved != named {
            *x = if resolved.mentions(payload) { payload } else { Var::wildcard() };
            (*arm, is_changed) = (resolved, true);
        }
    }
    is_changed.then(|| outer.term())
}

/// `test` is the injection on `side` of `payload`, which no binder in the arm hides.
struct Tested<'t> {
    test: &'t Term,
    variables: &'t [Var],
    side: usize,
    payload: Var,
}

impl Tested<'_> {
    fn within(&self, term: &Term) -> Term {
        if !self.variables.iter().all(|x| term.mentions(*x)) {
            return term.clone();
        }
        if let Some(case) = Branching::of(term).filter(|case| same(&case.test, self.test)) {
            let (x, arm) = &case.arms[self.side];
            return deep(|| self.within(&rename(arm, *x, self.payload)));
        }
        let mut binders = term.expr().subterms().map(|(binder, _)| binder);
        term.map_subterms(|inner| match binders.next().flatten() {
            Some(x) if self.variables.contains(&x) => inner.clone(),
            _ => self.within(inner),
        })
    }
}

/// Inside `open σ`, and in the first branch of `when σ`, every step has `σ` open. Inside `close σ`,
/// and in the second branch, none has. The body of a function may run elsewhere.
pub fn known_lock(Site { term, .. }: &Site) -> Option<Term> {
    let (lock, states) = match term.expr() {
        Expr::Open(lock, _) | Expr::Opened(lock, _) => (*lock, [true; 2]),
        Expr::Close(lock, _) | Expr::Closed(lock, _) => (*lock, [false; 2]),
        Expr::When(lock, ..) => (*lock, [true, false]),
        _ => return None,
    };
    let mut states = states.into_iter();
    let resolved = term.map_subterms(|inner| with_lock(inner, lock, states.next() == Some(true)));
    (resolved != *term).then_some(resolved)
}

fn with_lock(term: &Term, lock: Lock, is_open: bool) -> Term {
    use Expr::*;
    let inside = |inner: &Term| deep(|| with_lock(inner, lock, is_open));
    if let Some((x, bound, body)) = as_let(term) {
        return Term::let_in(x, inside(bound), inside(body));
    }
    match term.expr() {
        When(tested, yes, no) if *tested == lock => inside(if is_open { yes } else { no }),
        Open(own, _) | Opened(own, _) | Close(own, _) | Closed(own, _) if *own == lock => {
            term.clone()
        }
        _ if term.is_value() || !is_known(term) => term.clone(),
        _ => term.map_subterms(inside),
    }
}

/// In its arms, a tested variable is `inl x` or `inr y`. Where `x == p` holds, `x` is `p`.
pub fn tested_value(site: &Site) -> Vec<Term> {
    let Some(case) = Branching::of(&site.term).filter(|case| is_pure(&case.test)) else {
        return Vec::new();
    };
    let knowing = |side: usize, variable: &Term, value: &Term| {
        let (Expr::Var(x), (payload, arm)) = (variable.expr(), &case.arms[side]) else {
            return None;
        };
        (arm.mentions(*x) && !value.mentions(*x))
            .then(|| case.with_arm(side, *payload, arm.substitute(*x, value)).term())
    };
    let (zero, one) = (Term::nat(0u8), Term::nat(1u8));
    let results = match case.test.expr() {
        Expr::Arithmetic(Operator::Equal, a, b) => [knowing(0, a, b), knowing(0, b, a)],
        Expr::Arithmetic(Operator::Less, small, large)
        | Expr::Arithmetic(Operator::Greater, large, small) => [
            knowing(0, small, &zero).filter(|_| *large == one),
            knowing(1, large, &zero).filter(|_| *small == zero),
        ],
        Expr::Var(tested) => [0, 1].map(|side| {
            let (x, arm) = &case.arms[side];
            let unnamed = || fresh(Var::new("payload"), &[arm, &case.test]);
            let x = if *x == Var::wildcard() { unnamed() } else { *x };
            let known = arm.substitute(*tested, &inject(side, Term::var(x)));
            arm.mentions(*tested).then(|| case.with_arm(side, x, known).term())
        }),
        _ => [None, None],
    };
    results.into_iter().flatten().collect()
}
