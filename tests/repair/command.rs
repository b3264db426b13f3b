//! The command: its file, its JSON, its limits and its exit codes.

use crate::DECLARATIONS;
use crate::support::{root, whr, whr_on};

const POSTAGE: &str = "examples/paper/1-postage.whr";

/// What follows the declarations in the repaired file, up to the list of rewrites.
fn rewritten(rest: &str) -> String {
    let ran = whr_on(&["repair", "-"], format!("{DECLARATIONS}{rest}"));
    let file = ran.stdout.strip_prefix(DECLARATIONS).unwrap_or_else(|| panic!("{ran:?}"));
    file.split("\n\n-- Rewritten").next().unwrap().to_string()
}

#[test]
fn the_output_is_a_file_that_has_a_type_and_needs_no_more_repair() {
    let ran = whr(&["repair", POSTAGE]);
    assert_eq!(ran.code, 0);
    assert_eq!(whr_on(&["type", "-"], &ran.stdout).code, 0);
    let again = whr_on(&["repair", "-"], &ran.stdout);
    assert_eq!((again.code, &again.stdout), (0, &ran.stdout));

    let json = whr(&["repair", "--json", POSTAGE]).json();
    assert_eq!((&json["repaired"], &json["outcome"]), (&true.into(), &"repaired".into()));
    assert_eq!(json["program"], ran.stdout);
    let rewrites = json["rewrites"].as_array().unwrap();
    let names = Vec::from_iter(rewrites.iter().map(|rewrite| &rewrite["name"]));
    assert_eq!(names, ["inline", "hoist-suffix"]);
}

#[test]
fn a_typed_program_comes_back_as_it_is() {
    let file = "examples/paper/4-allocate.whr";
    let json = whr(&["repair", "--json", file]).json();
    assert_eq!((&json["repaired"], &json["outcome"]), (&false.into(), &"typed".into()));
    assert_eq!(json["program"], std::fs::read_to_string(root().join(file)).unwrap());
}

#[test]
fn a_leak_is_refused_with_its_evidence() {
    for (file, outcome, evidence) in [
        ("examples/rules/case.pc.whr", "insecure", "witness"),
        ("examples/findings/masked-by-function.whr", "masked-leak", "masked_leak"),
    ] {
        let (ran, checked) = (whr(&["repair", "--json", file]), whr(&["check", "--json", file]));
        let json = ran.json();
        assert_eq!((ran.code, &json["outcome"]), (1, &outcome.into()));
        assert!(json["program"].is_null() && json[evidence].is_object());
        assert_eq!(json[evidence], checked.json()[evidence]);
        assert!(whr(&["repair", file]).stdout.ends_with(&whr(&["check", file]).stdout));
    }
    let declared = "semantic leak : nat^top -> nat = fun x -> x main : nat = leak 1";
    assert_eq!(whr_on(&["repair", "-"], declared).code, 1);
}

#[test]
fn each_limit_is_named() {
    for (flag, outcome) in [("--nodes", "node-limit"), ("--seconds", "time-limit")] {
        let ran = whr(&["repair", "--json", flag, "0", POSTAGE]);
        assert_eq!((ran.code, &ran.json()["outcome"]), (1, &outcome.into()));
        assert!(ran.json()["message"].as_str().unwrap().contains(flag));
    }
}

#[test]
fn a_bad_call_or_file_is_exit_2() {
    assert_eq!(whr_on(&["repair", "-"], "main : unit = if").code, 2);
    assert_eq!(whr(&["repair", "no-such-file.whr"]).code, 2);
    assert_eq!(whr(&["repair", "--nodes", "many", POSTAGE]).code, 2);
}

#[test]
fn only_what_changes_is_written_anew() {
    let before = "def log = λx. k := x
main : unit =
  let (y : nat) = !l in   -- kept, with its annotation
  (if !h then (log y; m := y) -- moved
   else m := y);
  log (1+1) -- kept
-- the end";
    let after = "def log = λx. k := x
main : unit =
  let (y : nat) = !l in   -- kept, with its annotation
  (-- moved
   if !h then log y else ();
   m := y);
  log (1+1) -- kept
-- the end";
    assert_eq!(rewritten(before), after);
}

#[test]
fn a_def_that_follows_main_is_not_used() {
    let file = rewritten("main : unit = if !h then l := 1 else l := 1\ndef set = l := 1");
    assert_eq!(file, "main : unit = l := 1\ndef set = l := 1");
}

#[test]
fn sugar_is_repaired_inside_and_stays_sugar() {
    let looped = "main : unit =\n  let rec go i =\n    if i > 0 then ((if b then l := i % 2 else l := i % 2); go (i - 1))\n  in go n";
    assert_eq!(
        rewritten(looped),
        looped.replace("if b then l := i % 2 else l := i % 2", "l := i % 2")
    );
    for (main, kept) in [
        ("unit = if b && pin >= 2 then (k := n / 2; l := n % 3) else l := n % 3", "b && pin >= 2"),
        ("unit = if b then l := n / 2 else (k := 1; l := n / 2)", "l := n / 2"),
        (
            "nat * nat^top -> unit = fun (x, y) -> if y != 0 then (k := y; l := x) else l := x",
            "(x, y)",
        ),
        (
            "unit = let rec go i = if i < 3 then go (i + 1) in if b then (go 0; l := 1) else l := 1",
            "let rec go i",
        ),
        ("unit = if b then (* why (* not *) *) l := 1 else l := 1", "(* why (* not *) *)"),
        ("unit = l := pin % 1 + 0 / pin", "l := 0"),
        ("unit = if b then l := 7 / 2 else l := 7 % 4", "l := 3"),
    ] {
        let repaired = rewritten(&format!("main : {main}"));
        assert!(repaired.contains(kept) && !repaired.contains("fun f"), "{repaired}");
    }
}
