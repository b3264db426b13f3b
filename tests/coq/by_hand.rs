//! Goals, and what a person can do with one.

use crate::command::path;
use crate::random_certificates::coq_on;
use crate::support::whr_on;
use tempfile::TempDir;

const BLANK: &str = "  (* To be written. *)\n";

/// With no time, any program that has no type is `unknown`.
fn goal_for(source: &str, flags: &[&str]) -> String {
    let out = TempDir::new().unwrap();
    let call = ["certify", "-", "--json", "--seconds", "0", "--out", path(out.path())];
    let ran = whr_on(&[&call, flags].concat(), source);
    std::fs::read_to_string(ran.json()["goal"].as_str().unwrap()).unwrap()
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn a_proof_by_computing_still_checks() {
    let goal = goal_for(include_str!("repeated-addition.whr"), &[]);
    let proved = goal.replace(BLANK, include_str!("by-computing.v"));
    coq_on(&[proved]).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn the_opening_in_a_goal_begins_a_proof() {
    let source = "var fix : bool^top * ref nat  var f : nat -> nat  loc k : nat^top = 0
        main : nat * unit = f; let (h, r) = fix in if h then (k := 1; (!r + 1, ())) else (1 + !r, ())";
    let rest = "all: cases fix_1_fst; try cases fix_2_fst; run.
        all: repeat (access; intros; run; identify); finish.";
    let proofs = [&[][..], &["--strict"]].map(|flags| {
        let goal = goal_for(source, flags);
        let opening = goal.split_once("go on.\n").unwrap().1.split_once("\n*)").unwrap().0;
        goal.replace(BLANK, &format!("{opening}\n{rest}\n"))
    });
    coq_on(&proofs).unwrap_or_else(|said| panic!("{said}"));
}
