//! Programs whose game is exponential or quadratic if played naively. The budget is far above what
//! any of them needs; the benchmarks, not these tests, measure speed.

use crate::support::program;
use whr::limits::Allowance;
use whr::security::check::{Options, Report, check};

const DECLARATIONS: &str =
    "loc h : bool^top  loc k : nat^top  loc l : nat  def two = fun f x -> f (f x)";
const SAME_WRITE: &str = "if !h then l := 1 else l := 1";

fn report(text: &str) -> Report {
    check(&program(text), Options { budget: Allowance::work(300.0), ..Options::default() }).unwrap()
}

fn verdict(main: &str) -> &'static str {
    report(&format!("{DECLARATIONS} main : unit = {main}")).verdict.name()
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

#[test]
fn secret_branches_in_sequence_join_again() {
    let statements = each(300, |_| format!("{SAME_WRITE};"));
    assert_eq!(verdict(&format!("{statements} ()")), "secure");
    assert_eq!(verdict(&format!("{statements} l := !k")), "insecure");
}

#[test]
fn typed_parts_are_stepped_over() {
    let paths = each(60, |n| format!("let y{n} = (if !h then 1 else 2) in "))
        + "k := 0"
        + &each(60, |n| format!(" + y{n}"));
    assert_eq!(verdict(&format!("{paths}; {SAME_WRITE}")), "secure");
    assert_eq!(
        verdict(&format!("two two two two two (fun u -> l := !l) (); {SAME_WRITE}")),
        "secure"
    );
}

#[test]
fn a_leak_after_a_long_unseen_stretch_is_replayed_by_stuttering() {
    let report = report(&format!(
        "{DECLARATIONS} main : unit = {} l := !k",
        each(300, |_| "k := !k;".into())
    ));
    assert!(report.verdict.witness().is_some_and(|witness| witness.is_abridged));
}

#[test]
fn a_leak_after_many_public_reads_is_found() {
    let reads =
        each(14, |n| format!("let y{n} = !l in ")) + "l := 0" + &each(14, |n| format!(" + y{n}"));
    assert_eq!(verdict(&format!("{reads}; l := !k")), "insecure");
}

#[test]
fn attackers_are_not_enumerated() {
    let policy = |n: usize| {
        format!(
            "{{s{n}, s{} => a{}; s{} => a{}}}",
            (7 * n + 3) % 40,
            n % 5,
            (11 * n + 1) % 40,
            (n + 2) % 5
        )
    };
    let declarations = "actors a0, a1, a2, a3, a4 ".to_string()
        + &each(40, |n| format!("lock s{n} "))
        + &each(40, |n| format!("var b{n} : bool^{0}  loc c{n} : nat^{0} ", policy(n)));
    let statements = each(40, |n| format!("(if b{n} then (c{n} := 1; l := 1) else l := 1);"));
    let verdict = |last| {
        report(&format!("{declarations} loc l : nat  main : unit = {statements} {last}"))
            .verdict
            .name()
    };
    assert_eq!((verdict("()"), verdict("c3 := !c8")), ("secure", "insecure"));
}
