//! A cursor takes the steps that Figure 2 takes on the whole term.

use crate::support::program;
use crate::untyped::Untyped;
use fastrand::Rng;
use whr::execution::cursor::Cursor;
use whr_semantics::{Redex, Run};
use whr_spec::{Expr, Lock, LockSet, Printed, Reading, Term, Var};

/// How many steps were taken with some construct set aside. The locks change now and then.
fn compare(Run { reading, mut term, mut locks, mut state }: Run, rng: &mut Rng) -> usize {
    let (mut cursor, mut deep_steps) = (Cursor::from(term.clone()), 0);
    for _ in 0..1500 {
        if rng.u8(..40) == 0 {
            locks = (0..3).filter(|_| rng.bool()).filter_map(Lock::new).collect::<LockSet>();
        }
        cursor.make_ready_for(locks, |_| {});
        let (whole, own) = (Redex::find(reading, &term, locks), cursor.redex(reading, locks));
        assert_eq!((own.term, &own.axiom, own.locks), (whole.term, &whole.axiom, whole.locks));
        let Some((step, own)) =
            whole.step(&state, state.fresh()).zip(own.step(&state, state.fresh()))
        else {
            break;
        };
        deep_steps += usize::from(own.rules.len() < step.rules.len());
        cursor.move_on(reading, locks, (own.term, own.rules.len() - 1), |_| {});
        assert_eq!((cursor.whole(), own.active), (step.term.clone(), step.active));
        (term, state) = (step.term, step.state);
        if term.size() > 5000 {
            break;
        }
    }
    deep_steps
}

fn inside_one_more(term: Term, rng: &mut Rng) -> Term {
    let (lock, x) = (Lock::new(rng.usize(..3)).unwrap(), Var::new("x"));
    match rng.u8(..8) {
        0 => Expr::Open(lock, term).into(),
        1 => Expr::Close(lock, term).into(),
        2 => Expr::When(lock, term.clone(), if term.size() < 200 { term } else { Term::unit() })
            .into(),
        3 => Term::pair(term, Term::sequence(Term::unit(), Term::unit())),
        4 => Term::pair(Term::unit(), term),
        5 => Expr::Inl(term).into(),
        6 => Expr::Fst(Term::pair(term, Term::unit())).into(),
        _ => Term::let_in(x, term, Term::var(x)),
    }
}

#[test]
fn on_random_terms_deep_inside_random_constructs() {
    let deep_steps = (0..300).map(|seed| {
        let (run, mut rng) = (Untyped::run(seed), Rng::with_seed(seed));
        let term = (0..70).fold(run.term.clone(), |term, _| inside_one_more(term, &mut rng));
        let printed = Reading::CORRECTED.with(Printed::ProjectionValues);
        compare(
            Run { term, reading: if seed % 3 == 0 { printed } else { run.reading }, ..run },
            &mut rng,
        )
    });
    assert!(deep_steps.sum::<usize>() > 1000);
}

#[test]
fn down_a_recursion_and_up_again() {
    let text = "main = let rec sum n = if n == 0 then 0 else n + sum (n - 1) in (sum 60, sum 40)";
    let run = Run { term: program(text).main, ..Untyped::run(0) };
    assert!(compare(run, &mut Rng::with_seed(0)) > 300);
}
