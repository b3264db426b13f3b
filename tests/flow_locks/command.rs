//! `whr knowledge`, as a user calls it.

use crate::support::{Ran, whr, whr_on};
use serde_json::{Value, json};

const CELLS: &str = "lock s  loc h : nat^{s => public} = 1  loc l : nat = 0";
const LOOP: &str = "(fun x -> x x) (fun x -> x x)";

fn call(text: &str, flags: &[&str]) -> Ran {
    whr_on(&[&["knowledge", "-", "--seconds", "60"], flags].concat(), text)
}

/// The exit code and the JSON.
fn knowledge(text: &str, flags: &[&str]) -> (i32, Value) {
    let ran = call(text, &[&["--json"], flags].concat());
    (ran.code, ran.json())
}

#[track_caller]
fn assert_outcome(text: &str, flags: &[&str], code: i32, verdict: &str, by: Option<&str>) -> Value {
    let (exit, json) = knowledge(text, flags);
    assert_eq!(
        (exit, &json["verdict"], &json["by"]),
        (code, &json!(verdict), &json!(by)),
        "{json}"
    );
    json
}

fn main_is(main: &str) -> String {
    format!("{CELLS} main : unit = {main}")
}

#[test]
fn secure_says_what_it_rests_on() {
    assert_outcome(&main_is("open s in l := !h"), &[], 0, "secure", Some("theorem"));
    assert_outcome(&main_is("open s in l := !h"), &["--search"], 0, "secure", Some("exhaustion"));
    let overwritten = main_is("h := 0; l := !h");
    let json = assert_outcome(&overwritten, &[], 0, "secure", Some("exhaustion"));
    assert_eq!(json["universe"]["cells"], json!({ "h": ["0", "1", "2"] }));
    let finite = "loc h : bool^top  loc l : bool  main = h := true; l := !h";
    assert_outcome(finite, &[], 0, "secure", Some("exhaustion"));
    assert_outcome(&main_is("l := 1"), &["--printed", "progress"], 0, "secure", Some("exhaustion"));
}

#[test]
fn a_universe_that_may_miss_a_leak_proves_nothing() {
    let square = main_is("if !h * !h == 49 then l := 1 else l := 0");
    assert_outcome(&square, &["--set", "h=7"], 1, "insecure", Some("violation"));
    let many: String = (0..30).map(|n| format!("l := {n}; ")).collect();
    for text in [
        square,
        format!("{CELLS} var f : nat -> nat  main = l := f !h"),
        main_is(&format!("{many} h := 0; l := !h")),
        // Each run writes something that is not even related to itself.
        "loc h : bool^top  loc b : bool^top  main = new((h, !b), ref unit^top * bool); ()".into(),
        "loc h : bool^top  loc l : bool  loc out : bool  main = l := (); out := !h".into(),
    ] {
        assert_outcome(&text, &[], 3, "unknown", Some("universe"));
        assert!(call(&text, &[]).stdout.contains("no proof"));
    }
}

#[test]
fn an_insecure_value_for_a_variable_is_not_held_against_the_program() {
    let text =
        "loc h : bool^top  loc l : bool  var p : (unit -> unit) * unit = (fun _ -> l := !h, ())
        main : unit = fst p ()";
    assert_outcome(text, &[], 0, "secure", Some("theorem"));
}

#[test]
fn a_leak_comes_with_two_runs() {
    let json = assert_outcome(&main_is("l := !h"), &[], 1, "insecure", Some("violation"));
    let [weak, strong] = [0, 1].map(|n| &json["attackers"][n]);
    assert_eq!((&weak["violated"], &strong["violated"]), (&json!(true), &json!(false)));
    let known = |n: usize| &weak["runs"][n]["trace"][0]["knowledge"]["set"];
    assert_eq!((known(0), known(1)), (&json!("h = 1"), &json!("h = 0")));
}

#[test]
fn knowledge_shrinks_along_the_run_that_is_asked_for() {
    let text = main_is("open s in (l := (if !h > 0 then 1 else 0); l := !h)");
    let (_, json) = knowledge(&text, &["--attacker", "public", "--set", "h=2"]);
    let trace = json["attackers"][0]["runs"][0]["trace"].as_array().unwrap();
    let sets = Vec::from_iter(trace.iter().map(|event| &event["knowledge"]["set"]));
    assert_eq!(sets, ["h ∈ {0, 1, 2, 3}", "h ∈ {1, 2, 3}", "h = 2", "h = 2"]);
    assert!(
        call(&main_is("l := !h"), &["--attacker", "public:s"])
            .stdout
            .contains("secure against `public:s`")
    );
}

#[test]
fn variables_are_part_of_the_initial_state() {
    let leaks = |declarations: &str, main: &str| {
        knowledge(&format!("loc l : nat  {declarations}  main = {main}"), &[]).1["verdict"]
            == "insecure"
    };
    assert!(leaks("var x : nat^top", "l := x"));
    assert!(!leaks("var x : nat", "l := x"));
    assert!(leaks("var x : nat * nat^top", "l := snd x"));
    assert!(!leaks("var x : nat * nat^top", "l := fst x"));
    assert!(leaks("var r : (ref nat)^top", "r := 1"));
    assert!(leaks("var r : ref nat^top", "l := !r"));
    assert!(leaks("var f : nat -> nat -> nat^top", "l := f 0 0"));
    assert!(leaks("var f : (nat -> nat)^top", "l := f 0"));
    assert!(!leaks("var f : nat -> nat", "l := f 0"));
    assert!(leaks("var x : nat^top", "if x == 4242 then l := 1 else l := 2"));
}

#[test]
fn higher_order_state_is_explained_and_shows_the_anomaly() {
    let ran = whr(&["knowledge", "examples/paper/5-copy-function.whr", "--json"]);
    let json = ran.json();
    assert_eq!(
        (ran.code, &json["verdict"], &json["first_order"]),
        (3, &json!("unknown"), &json!(false))
    );
    assert!(json["explanation"].as_str().unwrap().contains("not transitive"));
    assert_eq!(json["attackers"][0]["violated"], true);
    assert_outcome("main = new(fun x -> x, unit -> unit)", &[], 3, "unknown", None);
}

#[test]
fn runs_that_never_end() {
    let after_overwriting = |rest: &str| main_is(&format!("h := 0; l := !h; {rest}"));
    assert_outcome(&after_overwriting(LOOP), &["--search"], 0, "secure", Some("exhaustion"));
    let chatty = "(fun x -> x x) (fun x -> l := 1; x x)";
    assert_outcome(&after_overwriting(chatty), &["--search"], 3, "unknown", None);
    let counting = "(fun x -> x x 0) (fun x n -> x x (n + 1))";
    let json = assert_outcome(
        &after_overwriting(counting),
        &["--search", "--fuel", "500"],
        3,
        "unknown",
        None,
    );
    assert!(json["explanation"].as_str().unwrap().contains("--fuel"));
    let late =
        main_is(&format!("if !h == 0 then {chatty} else ({} l := 2)", "l := 1; ".repeat(40)));
    assert_outcome(&late, &["--search"], 1, "insecure", Some("violation"));
}

#[test]
fn a_large_universe_is_sampled_and_still_shows_a_leak() {
    let cells: String = (0..40).map(|n| format!("loc h{n} : bool^top  loc l{n} : bool ")).collect();
    let reads: String = (0..40).map(|n| format!("!h{n}; !l{n}; ")).collect();
    let text = |last: &str| format!("{cells} main = {reads} {last}");
    let leak = text("if !h39 then l0 := true else l0 := !h7");
    let json =
        assert_outcome(&leak, &["--search", "--states", "400"], 1, "insecure", Some("violation"));
    assert_eq!(json["universe"]["sampled"], true);
    let harmless = text("h0 := true; l0 := !h0");
    assert_outcome(&harmless, &["--search", "--states", "100"], 3, "unknown", Some("universe"));
}

#[test]
fn a_secure_that_says_little_has_a_warning() {
    let fresh = main_is("new(new(0, nat), ref nat); l := !h");
    let json = assert_outcome(&fresh, &[], 3, "secure", Some("exhaustion"));
    assert_eq!(json["warnings"], json!(["fresh-prefix"]));
    assert_outcome(&fresh, &["--prefixes", "future"], 1, "insecure", Some("violation"));
    let no_runs = "loc h : nat^top  loc r : ref nat^top  loc l : nat  main = l := !h";
    let json = assert_outcome(no_runs, &[], 3, "unknown", Some("universe"));
    assert_eq!(json["warnings"], json!(["no-runs"]));
    let json = assert_outcome(&no_runs.replace("!h", "1"), &[], 3, "secure", Some("theorem"));
    assert_eq!(json["warnings"], json!(["no-runs"]));
}

#[test]
fn no_time_gives_no_verdict() {
    let ran = whr_on(&["knowledge", "-", "--seconds", "0"], main_is("l := !h"));
    assert!(ran.code == 3 && ran.stdout.contains("time ran out"), "{ran:?}");
}

#[test]
fn a_bad_call_is_refused() {
    for flags in
        [["--attacker", "nobody"], ["--states", "1"], ["--prefixes", "6"], ["--set", "h=()"]]
    {
        assert_eq!(call(&main_is("()"), &flags).code, 2, "{flags:?}");
    }
    assert_eq!(call("main =", &[]).code, 2);
}
