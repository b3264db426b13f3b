//! Substitution, and terms too deep for the stack.

use whr_spec::*;

fn var(name: &str) -> Term {
    Term::var(Var::new(name))
}

fn lambda(name: &str, body: Term) -> Term {
    Term::lambda(Var::new(name), body)
}

#[test]
fn substitution_respects_shadowing_and_avoids_capture() {
    let x = Var::new("x");
    assert_eq!(lambda("x", var("x")).substitute(x, &Term::unit()), lambda("x", var("x")));
    let substituted = lambda("y", Term::pair(var("x"), var("y"))).substitute(x, &var("y"));
    assert!(substituted.alpha_eq(&lambda("z", Term::pair(var("y"), var("z")))));
    assert!(!substituted.alpha_eq(&lambda("y", Term::pair(var("y"), var("y")))));
}

#[test]
fn a_term_with_many_free_variables_still_knows_them() {
    let names: Vec<String> = (0..100).map(|n| format!("x{n}")).collect();
    let tuple = names.iter().fold(Term::unit(), |rest, name| Term::pair(var(name), rest));
    let function = lambda("x7", tuple);
    assert_eq!(function.free_variables().len(), 99);
    assert!(function.mentions(Var::new("x8")) && !function.mentions(Var::new("x7")));
    let gamma = names.iter().map(|name| (Var::new(name), Term::unit())).collect();
    assert!(function.close(&gamma).free_variables().is_empty());
    assert!(function.close(&gamma).descendants().any(|part| *part == var("x7")));
}

#[test]
fn a_deep_term_is_compared_substituted_and_dropped() {
    let nest = |innermost: Term| (0..200_000).fold(innermost, |inner, _| Expr::Inl(inner).into());
    assert_eq!(nest(var("x")).substitute(Var::new("x"), &Term::unit()), nest(Term::unit()));
}
