//! The kernel can refuse: a slightly wrong step for each rule, and whole strategies that cheat.

mod alone;
mod calls;
mod learning;
mod mended;
mod notation;
mod numbers;
mod player;
mod proof;
mod steps;
mod summaries;
#[path = "../support/mod.rs"]
mod support;
mod together;
mod values;

use std::collections::BTreeSet;
use steps::Step;
use strum::VariantNames;
use whr_kernel::Move;

/// A test for each table, and the list of them all.
macro_rules! tables {
    ($($file:ident::$table:ident),* $(,)?) => {
        const TABLES: &[fn() -> Vec<Step>] = &[$($file::$table),*];

        mod rules {
            $(#[test]
            fn $table() {
                crate::steps::check(&crate::$file::$table());
            })*
        }
    };
}

// Each has the name of the file of `tools/kernel/src/moves/` that it tests.
tables![
    alone::alone,
    alone::challenge,
    calls::bind,
    calls::calls,
    learning::learning,
    learning::recall,
    numbers::numbers,
    summaries::summaries,
    together::releases,
    together::together,
    values::functions,
    values::values,
];

#[test]
fn the_rules_are_the_theorems_of_moves() {
    let mut theorems = Vec::new();
    for file in std::fs::read_dir(support::root().join("proofs-notes/coq/Moves")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|it| it == "v") {
            let text = std::fs::read_to_string(path).unwrap();
            let stated = text.lines().filter_map(|line| line.trim_start().strip_prefix("Theorem "));
            theorems.extend(stated.filter_map(|it| it.split([' ', ':']).next()).map(String::from));
        }
    }
    let mut rules = Move::VARIANTS.to_vec();
    rules.sort_unstable();
    theorems.sort_unstable();
    assert_eq!(rules, theorems);
}

#[test]
fn each_rule_has_a_step_that_is_accepted_and_one_that_is_refused() {
    let steps = TABLES.iter().flat_map(|table| table());
    let covered = BTreeSet::from_iter(steps.filter_map(|step| step.refusing_rule()));
    let left_out = Vec::from_iter(Move::VARIANTS.iter().filter(|it| !covered.contains(*it)));
    assert!(left_out.is_empty(), "no case for {left_out:?}");
}
