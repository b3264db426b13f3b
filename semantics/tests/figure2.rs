//! Each rule of Figure 2 on a term of its own.

use std::collections::BTreeSet;
use whr_semantics::Reduction::*;
use whr_semantics::*;
use whr_spec::Expr::*;
use whr_spec::{Expr, Location, Lock, LockSet, Policy, Printed, Reading, Shape, Term, Type, Var};

const L: Location = Location::new(0);

fn nat() -> Type {
    Type::new(Shape::Nat, Policy::top())
}

fn n(number: u8) -> Term {
    Term::nat(number)
}

fn t(expr: Expr) -> Term {
    expr.into()
}

fn state() -> State {
    State::new().with(L, n(7), nat())
}

#[test]
fn every_rule_of_the_figure_fires() {
    let (open, shut) = (Lock::new(0).unwrap(), Lock::new(1).unwrap());
    let (x, y, l) = (Var::new("x"), Var::new("y"), || Term::loc(L));
    let (read, id, both) =
        (|| t(Deref(l())), || Term::lambda(x, Term::var(x)), || Term::pair(n(1), n(2)));
    let case = |e| t(Case(e, x, Term::var(x), y, Term::pair(Term::var(y), n(0))));
    let (sigma, silent) = (LockSet::EMPTY.with(open), || Observation::Silent);
    let write = |location, value| Observation::Write { location, ty: nat(), value };
    let fresh = Location::new(1);
    let axioms = [
        (EOpen, t(Open(shut, read())), t(Opened(shut, read())), Observation::Open(shut)),
        (EOpenedBeta, t(Opened(shut, n(1))), n(1), Observation::Unopen(shut)),
        (EClose, t(Close(open, read())), t(Closed(open, read())), Observation::Close(open)),
        (EClosedBeta, t(Closed(open, n(1))), n(1), Observation::Unclose(open)),
        (EDerefBeta, read(), n(7), silent()),
        (ENewBeta, t(New(n(1), nat())), Term::loc(fresh), write(fresh, n(1))),
        (EAssign, t(Assign(l(), n(1))), Term::unit(), write(L, n(1))),
        (EAppBeta, Term::app(id(), n(1)), n(1), silent()),
        (EFstBeta, t(Fst(both())), n(1), silent()),
        (ESndBeta, t(Snd(both())), n(2), silent()),
        (ECaseL, case(t(Inl(n(1)))), n(1), silent()),
        (ECaseR, case(t(Inr(n(1)))), Term::pair(n(1), n(0)), silent()),
        (EWhenOpenBeta, t(When(open, n(1), read())), n(1), silent()),
        (EWhenClosedBeta, t(When(shut, read(), n(2))), n(2), silent()),
    ];
    type Frame<'a> = &'a dyn Fn(Term) -> Term;
    let congruences: [(Reduction, Frame<'_>, LockSet); 17] = [
        (EOpened, &|e| t(Opened(shut, e)), sigma.with(shut)),
        (EClosed, &|e| t(Closed(open, e)), LockSet::EMPTY),
        (EDeref, &|e| t(Deref(e)), sigma),
        (ENew, &|e| t(New(e, nat())), sigma),
        (EAssignL, &|e| t(Assign(e, read())), sigma),
        (EAssignR, &|e| t(Assign(l(), e)), sigma),
        (EAppL, &|e| Term::app(e, read()), sigma),
        (EAppR, &|e| Term::app(id(), e), sigma),
        (EPairL, &|e| Term::pair(e, read()), sigma),
        (EPairR, &|e| Term::pair(n(1), e), sigma),
        (EFst, &|e| t(Fst(e)), sigma),
        (ESnd, &|e| t(Snd(e)), sigma),
        (EInl, &|e| t(Inl(e)), sigma),
        (EInr, &|e| t(Inr(e)), sigma),
        (ECase, &case, sigma),
        (EWhenOpen, &|e| t(When(open, e, read())), sigma),
        (EWhenClosed, &|e| t(When(shut, read(), e)), sigma),
    ];
    let mut fired = BTreeSet::new();
    let mut check = |term, rules: Vec<Reduction>, expected: (Term, Observation, LockSet)| {
        let taken = step(Reading::CORRECTED, &term, sigma, &state()).unwrap();
        let after = match &expected.1 {
            Observation::Write { location, value, .. } => {
                state().with(*location, value.clone(), nat())
            }
            _ => state(),
        };
        assert_eq!((&taken.rules, taken.state), (&rules, after));
        assert_eq!((taken.term, taken.observation, taken.active), expected, "{rules:?}");
        fired.extend(rules);
    };
    for (rule, term, result, observation) in axioms {
        check(term, vec![rule], (result, observation, sigma));
    }
    for (rule, around, active) in congruences {
        check(around(read()), vec![rule, EDerefBeta], (around(n(7)), silent(), active));
    }
    assert_eq!(Vec::from_iter(fired), Reduction::ALL[..31]);
}

#[test]
fn allocation_may_pick_any_fresh_location_and_no_other() {
    let term = t(New(n(1), nat()));
    let redex = Redex::find(Reading::CORRECTED, &term, LockSet::EMPTY);
    assert_eq!(redex.step(&state(), Location::new(99)).unwrap().term, Term::loc(Location::new(99)));
    assert_eq!(redex.step(&state(), L), None);
}

#[test]
fn a_wrong_operand_is_stuck_before_the_next_one_runs() {
    let read = || t(Deref(Term::loc(L)));
    for term in [
        Term::app(n(1), read()),
        t(Assign(n(1), read())),
        t(Deref(Term::loc(Location::new(5)))),
        t(Fst(n(1))),
    ] {
        assert_eq!(step(Reading::CORRECTED, &term, LockSet::EMPTY, &state()), None, "{term:?}");
    }
}

#[test]
fn the_printed_figure_differs_in_three_places() {
    let (x, y) = (Var::new("x"), Var::new("y"));
    let after = |place, term: &Term| {
        step(Reading::CORRECTED.with(place), term, LockSet::EMPTY, &state()).map(|step| step.term)
    };
    assert_eq!(after(Printed::ProjectionValues, &t(Fst(Term::pair(n(1), n(2))))), None);
    assert_eq!(after(Printed::DerefCongruence, &t(Deref(t(New(n(1), nat()))))), None);
    assert_eq!(
        after(Printed::CaseRightVariable, &t(Case(t(Inr(n(1))), x, n(0), y, Term::var(y)))),
        Some(Term::var(y))
    );
}

#[test]
fn a_projection_that_is_a_value_still_steps_where_a_rule_needs_its_form() {
    let (x, reading) = (Var::new("x"), Reading::CORRECTED.with(Printed::ProjectionValues));
    let first = |v| t(Fst(Term::pair(v, n(0))));
    let second = |v| t(Snd(Term::pair(n(0), v)));
    let (id, l) = (Term::lambda(x, Term::var(x)), Term::loc(L));
    let end = |term: Term| {
        let run = Run { reading, term: term.clone(), locks: LockSet::EMPTY, state: state() };
        run.last().map_or(term, |step| step.term)
    };
    for (term, result) in [
        (Term::app(first(id.clone()), n(1)), n(1)),
        (Term::app(second(first(id.clone())), n(1)), n(1)),
        (Term::app(t(Fst(second(Term::pair(id.clone(), n(2))))), n(1)), n(1)),
        (t(Deref(second(l.clone()))), n(7)),
        (t(Assign(first(l), n(1))), Term::unit()),
        (t(Case(first(t(Inr(n(3)))), x, n(0), x, Term::var(x))), n(3)),
        (t(Arithmetic(whr_spec::Operator::Add, first(n(1)), second(n(2)))), n(3)),
        (Term::app(id, first(n(1))), first(n(1))),
        (Term::app(t(Fst(n(1))), n(2)), Term::app(t(Fst(n(1))), n(2))),
    ] {
        assert_eq!(end(term.clone()), result, "{term:?}");
    }
}
