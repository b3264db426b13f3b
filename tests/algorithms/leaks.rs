//! `whr check` on leaks that take some finding, and how it shares its work between a proof and a leak.

use crate::leaking::{other_leaks, plain_leaks};
use crate::support::program;
use rayon::prelude::*;
use whr::execution::plain::{Plain, attackers_to_try};
use whr::limits::{Allowance, Deadline, with_work};
use whr::security::check::{Options, Report, check};
use whr::security::refuter::Hunt;
use whr::security::witness::{Fault, Reproduction};
use whr_relations::{Judgment, Sides};
use whr_spec::Reading;

fn report(text: &str) -> Report {
    check(&program(text), Options::default()).unwrap()
}

fn main_of(text: &str) -> &str {
    text.rsplit("main :").next().unwrap()
}

#[test]
fn each_plain_leak_is_found_with_its_two_runs() {
    let is_missed = |text: &String| {
        let report = report(text);
        !report
            .verdict
            .witness()
            .is_some_and(|it| matches!(it.reproduction, Reproduction::TwoRuns(_)))
    };
    let missed: Vec<_> = plain_leaks().into_par_iter().filter(is_missed).collect();
    assert_eq!(Vec::from_iter(missed.iter().map(|text| main_of(text))), [""; 0]);
}

#[test]
fn the_provers_facts_lead_to_leaks_that_plain_runs_do_not_show() {
    for text in other_leaks() {
        assert!(report(&text).verdict.witness().is_some(), "{}", main_of(&text));
    }
}

#[test]
fn a_run_that_gets_stuck_only_after_many_rounds_is_found() {
    let text = "var h : nat^top
        def rec count n = if n == 0 then 0 else 1 + count (n - 1)
        main : unit = if count h == 9 * 9 then (fst h; ())";
    assert_eq!(report(text).verdict.witness().map(|it| it.fault), Some(Fault::Stuck));
}

#[test]
fn a_witness_has_the_least_numbers_that_leak() {
    let report = report("var h : nat^top  var p : nat  main : nat = h / 10 / 10 + p % 7");
    let gamma = &report.verdict.witness().unwrap().instance.gamma;
    let value = |name| gamma.map(|it| it[&whr_spec::Var::new(name)].clone());
    let numbers = |left: u8, right: u8| Sides::new(left, right).map(|n| whr_spec::Term::nat(*n));
    assert_eq!((value("h"), value("p")), (numbers(100, 0), numbers(0, 0)));
}

/// The work is counted, so this is the same on every computer.
#[test]
fn a_short_proof_does_not_wait_for_long_runs() {
    let text = "var h : nat^top  loc l : nat
        main : unit = let rec spin n = spin (n + h) in spin 0; l := h";
    let (report, to_decide) = with_work(|| report(text));
    assert!(report.passes());

    let program = program(text);
    let (context, term) = (program.context.clone(), program.main.clone());
    let (signature, judgment) =
        (&program.signature, &Judgment { context, term, ty: program.ty.unwrap() });
    let plains = Sides::both(Plain { signature, reading: Reading::CORRECTED, judgment });
    let deadline = Deadline::after(Allowance::work(0.1));
    let hunt = Hunt::new(plains, &attackers_to_try(signature, judgment), deadline);
    let ((), to_hunt) = with_work(|| hunt.finish());
    assert!(!hunt.has_found_a_leak() && 10 * to_decide < to_hunt, "{to_decide}, {to_hunt}");
}
