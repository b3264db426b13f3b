//! Attacks that no example needs, and what is said where there is none.

use crate::leaking::plain_leaks;
use crate::random_certificates::{certified, coq_on};
use crate::support::{program, root};
use whr_spec::Reading;

fn attack_on(source: &str) -> Result<String, String> {
    let (text, verdict) = certified("a corner", &program(source), Reading::CORRECTED);
    assert_eq!(verdict, "ill-typed insecure", "{source}");
    text
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_functions_that_differ_in_a_secret_pair_or_a_secret_sum() {
    let sources = [
        "var f : unit -> (nat * nat)^top  main : nat = fst (f ())",
        "var f : unit -> (nat + (nat -> nat))^top  main : nat = if f () then 0 else 1",
    ];
    coq_on(&sources.map(|it| attack_on(it).unwrap())).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
fn each_plain_leak_has_an_attack() {
    for source in plain_leaks() {
        assert_eq!(attack_on(&source).err(), None, "{source}");
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_attacks_with_long_division_tables_and_functions_with_state() {
    let kinds = ["h % 1000 / 999", "a 0 == 4", "next () + 100", "h % 100 == 99", "ship_row"];
    let sources = plain_leaks().into_iter().filter(|it| kinds.iter().any(|kind| it.contains(kind)));
    let attacks = Vec::from_iter(sources.map(|it| attack_on(&it).unwrap()));
    assert_eq!(attacks.len(), kinds.len());
    coq_on(&attacks).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
fn the_strict_reading_has_an_attack_after_a_reference_is_released() {
    let source = std::fs::read_to_string(root().join("examples/findings/masked-by-bijection.whr"));
    let (text, verdict) = certified("masked", &program(&source.unwrap()), Reading::STRICT);
    assert!(verdict == "ill-typed insecure" && text.is_ok(), "{verdict}: {text:?}");
}

#[test]
fn the_reason_says_what_the_witness_does() {
    for (source, reason) in [
        (
            "var h : bool^top  loc a : nat  main : nat = if h then !a + !a else 2 * !a",
            "changes a visible cell between",
        ),
        (
            "var h : bool^top  loc a : nat  loc out : nat
             main : unit = out := (if h then !a + !a else 2 * !a); let rec go () = go () in go ()",
            "changes a visible cell between",
        ),
        (
            "lock s  var h : bool^top
             main : nat = if h then (when s then 0 else 1) + (when s then 1 else 0) else 1",
            "opens or shuts a visible lock between",
        ),
    ] {
        let why = attack_on(source).unwrap_err();
        assert!(why.contains(reason), "{source}: {why}");
    }
}
