//! Calls that are proved by themselves, with the [summary] of these tests.

use crate::notation::{summary, term};
use crate::steps::{MOVED, NO_EVIDENCE, STALE, Step, step};
use std::sync::Arc;
use whr::relations::Sides;
use whr_kernel::{CallSummary, Move, Resumption};

fn summarise(depths: [Option<usize>; 2], argument: &str) -> Move {
    Move::Summarise(Sides::new(depths[0], depths[1]), summary(), vec![term(argument)])
}

fn with_result(result: &str) -> Move {
    let mut own = CallSummary::clone(&summary());
    own.outcomes[0].results.left = term(result);
    Move::Summarise(Sides::new(Some(1), None), Arc::new(own), vec![term("k")])
}

fn resume(outcome: usize, values: &[&str]) -> Move {
    let values = values.iter().map(|it| term(it)).collect();
    Move::Resume(0, Box::new(Resumption { outcome, values, evidence: Vec::new() }))
}

pub fn summaries() -> Vec<Step> {
    const KIND: &str = "a value of each symbol's kind";
    const UNBOUND: &str = "a value for each of the summary's symbols";
    const RESULTS: &str = "the outcome's results, in that continuation";
    const SURE: &str = "a subterm that is sure to run";
    vec![
        step(summarise([Some(2), None], "k"), "l := 1 + f 2 ~ !h")
            .leaves("k awaits o0 + () ~ w1 ⊢ o0 + f 2 ~ w1")
            .leaves("n0 == k + 1 ⊢ l := 1 + n0 ~ !h")
            .leaves("left c0 : ref nat ⊢ l := 1 + c0 ~ !h")
            .not_by(summarise([Some(2), None], "n0"), STALE)
            .not_by(summarise([Some(2), None], "c"), KIND)
            .not_by(summarise([Some(3), None], "k"), "a subterm that deep")
            .not_by(with_result("j"), UNBOUND)
            .not_by(with_result("o + n"), UNBOUND)
            .not_on("when s then () else 1 + f 2 ~ !h", SURE)
            .not_on("opens left s ⊢ l := 1 + f 2 ~ !h", MOVED),
        // The frames down to the last lock are kept.
        step(summarise([Some(3), Some(0)], "2"), "inl (opened s in l := f 2) ~ !h")
            .leaves("2 awaits inl (opened s in o0 + ()) ~ o1 + () ⊢ inl (opened s in o0 + f 2) ~ o1 + !h")
            .leaves("n0 == 3 ⊢ inl (opened s in l := n0) ~ ()")
            .leaves("left c0 : ref nat ⊢ inl (opened s in l := c0) ~ ()"),
        step(summarise([Some(1), None], "k"), "h := f 2 at top")
            .leaves("k awaits o0 + () at top ⊢ o0 + f 2 at top")
            .leaves("n0 == k + 1 ⊢ h := n0 at top")
            .leaves("left c0 : ref nat ⊢ h := c0 at top")
            .not_by(summarise([Some(1), Some(0)], "k"), "a run that plays"),
        step(resume(0, &["j"]), "k awaits o + () ~ w & j == k + 1 ⊢ o + j ~ w")
            .not_on("k awaits o + () ~ w & j == k + 2 ⊢ o + j ~ w", NO_EVIDENCE)
            .not_on("k awaits o + () ~ w & j == k + 1 ⊢ o + m ~ w", RESULTS)
            .not_on("k awaits o + () ~ w & j == k + 1 ⊢ o + j ~ ()", RESULTS)
            .not_on("k awaits o + () ~ w & j == k + 1 ⊢ o + j ~ w under s", RESULTS)
            .not_on("k awaits o + () ~ w & j == k + 1 ⊢ inl (o + j) ~ w", RESULTS)
            .not_on("trivial & j == k + 1 ⊢ o + j ~ w", "a continuation")
            .not_by(resume(0, &[]), UNBOUND)
            .not_by(resume(2, &["j"]), "an outcome of that number"),
        step(resume(1, &["d"]), "k awaits o + () ~ w ⊢ o + d ~ w")
            .leaves("left d : ref nat")
            .not(resume(1, &["!h"]), "k awaits o + () ~ w ⊢ o + !h ~ w", KIND)
            .not(resume(1, &["c0"]), "k awaits o + () ~ w ⊢ o + c0 ~ w", STALE),
    ]
}
