//! The replay of two plain runs against the prover, and on programs too long for the clauses alone.

use crate::support::program;
use crate::suspicious::suspicious;
use crate::{as_program, seeds};
use rayon::prelude::*;
use whr::execution::plain::Plain;
use whr::execution::values::{Values, at_random};
use whr::limits::{Allowance, Deadline};
use whr::security::check::{Options, check};
use whr::security::refuter::replay;
use whr::security::solver::Solver;
use whr::security::witness::Witness;
use whr_relations::Attacker;
use whr_spec::Reading;

/// The starts are random and not searched for, so the replay alone says whether they leak.
#[test]
fn what_two_plain_runs_refute_is_never_proved() {
    let found = seeds(600).into_par_iter().flat_map_iter(|seed| {
        let (signature, judgment) = &suspicious(seed);
        let (context, mut rng) = (&judgment.context, fastrand::Rng::with_seed(seed));
        [Reading::CORRECTED, Reading::STRICT].map(|reading| {
            let plain = Plain { signature, reading, judgment };
            let values =
                Values::for_terms(signature, reading, &context.store, &[&judgment.term], 2);
            let deadline = Deadline::after(Allowance::work(2.0));
            let attackers = Vec::from_iter(Attacker::all(signature));
            let failure = attackers.iter().cycle().take(24).find_map(|attacker| {
                let start = values.start(*attacker, context, &mut at_random(&mut rng, 2));
                replay(plain, *attacker, &start, deadline)
            })?;
            let deadline = Deadline::after(Allowance::work(2.0));
            let solver = Solver { signature, reading, step_over_typed: false, deadline };
            let source = || as_program(signature, judgment).to_source();
            assert!(!solver.proves(judgment), "seed {seed}, {reading:?}\n{}", source());
            Some(failure.is_abridged())
        })
    });
    let refuted: Vec<bool> = found.flatten().collect();
    let abridged = refuted.iter().filter(|is_abridged| **is_abridged).count();
    println!("refuted {}, of which by the derived rule alone {abridged}", refuted.len());
    assert!(refuted.len() as u64 > seeds(600).end / 4);
    // These runs are short, so the clauses confirm nearly all that the derived rule finds.
    assert!(abridged * 20 < refuted.len());
}

fn witness(text: &str) -> Option<Witness> {
    let options = Options { budget: Allowance::work(300.0), ..Options::default() };
    let report = check(&program(text), options).unwrap();
    assert_ne!(report.verdict.name(), "unknown", "{text}");
    report.verdict.witness().cloned()
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_leak_is_found_whatever_stands_before_it() {
    let head = "loc h : nat^top  var k : nat^top  loc l : nat";
    let cells = each(1001, |i| format!("loc c{i} : nat\n"));
    let copies = each(1000, |i| format!("c{} := !c{i};", i + 1));
    let secret_cells = each(60, |i| format!("let r{i} = new(0, nat^top) in r{i} := 1;"));
    for text in [
        format!("{head} {cells} main : unit = {copies} l := !h"),
        format!("{head} main : unit = {secret_cells} l := k"),
        format!("{head} main : unit = let rec go i = if i < 90 then go (i + 1) in go 0; l := k"),
        format!("{head} main : nat -> nat = fun _ -> {secret_cells} k"),
        // Plain runs do not show this one, so it takes the stuttering rule for allocations.
        format!("{head} main : unit = {secret_cells} h := 0; l := !h"),
    ] {
        assert!(witness(&text).is_some_and(|witness| witness.is_abridged), "{text}");
    }
}

#[test]
fn a_short_leak_is_replayed_by_the_clauses_alone() {
    let short = witness("var h : nat^top  loc l : nat  main : unit = l := 1; l := h");
    assert!(short.is_some_and(|witness| !witness.is_abridged));
}

/// Each needs a pairing of cells that the order of allocation does not suggest.
#[test]
fn the_derived_rules_leave_the_defender_its_choice_of_worlds() {
    let head = "var h : bool^top  loc p : ref nat^top  main : unit =";
    let idle = each(150, |_| "(); ".into());
    let both = "let x = new(0, nat^top) in let y = new(0, nat^top) in";
    assert!(witness(&format!("{head} {both} {idle} if h then p := x else p := x")).is_none());
    let crosswise = format!("if h then ({both} {idle} p := x) else ({both} {idle} p := y)");
    assert!(witness(&format!("{head} {crosswise}")).is_none());
    let twice = format!("{both} {idle} p := x; if h then p := x else p := y");
    assert!(witness(&format!("{head} {twice}")).is_some());
}
