//! `whr check --strict`, and the warnings that keep a masked leak from exiting with 0.

use crate::support::{Ran, whr, whr_on};
use serde_json::{Value, json};

const HEAD: &str = "actors a\nlock s\nloc pin : nat^{s => a} = 0\nloc bit : bool^{s => a} = true\n\
                    loc out : nat = 0\nloc hook : unit -> unit = fun _ -> ()\n";
/// Secure, and has no type.
const HARMLESS: &str = "(if !bit then out := 1 else out := 1)";

fn check(text: &str, flags: &[&str]) -> Ran {
    whr_on(
        &[&["check", "--json", "--seconds", "120", "-"], flags].concat(),
        format!("{HEAD}{text}"),
    )
}

#[test]
fn the_examples_get_their_strict_verdicts() {
    let ran = whr(&[
        "check",
        "--strict",
        "--expect",
        "--seconds",
        "120",
        "examples/strict",
        "examples/paper",
    ]);
    assert_eq!(ran.code, 0, "{}", ran.stdout);
}

#[test]
fn a_masked_leak_has_two_short_commands_that_show_it() {
    let guarded = "(open s in hook := fun _ -> if !pin == 4242 then out := 1 else out := 0)";
    let leaky = "(open s in hook := fun _ -> out := !pin)";
    for (text, most_settings) in [
        (format!("main : unit = {guarded}; !hook ()"), 1),
        (format!("loc mode : nat = 0\nmain : unit = {guarded}; if !mode == 9 then !hook ()"), 3),
        (format!("var mode : nat = 0\nmain : unit = if mode == 31 then ({guarded}; !hook ())"), 3),
        (format!("main : unit = {leaky}; let rec go i = if i < 200 then go (i + 1) in go 0; !hook ()"), 1),
        (format!("var x : nat^{{s => a}} = 3\nmain : unit = {leaky}; if x == 500 then out := 1"), 1),
        (format!("loc again : nat -> unit = fun n -> if n > 0 then !again (n - 1) else !hook ()\nmain : unit = {leaky}; !again 3"), 1),
        ("loc test : nat -> bool = fun _ -> true\nmain : bool = (open s in test := fun n -> n == !pin); !test 17".into(), 1),
        ("main : unit = let c = (open s in new(fun _ -> out := !pin, unit -> unit)) in !c ()".into(), 1),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("masked.whr");
        std::fs::write(&path, format!("{HEAD}{text}")).unwrap();
        let ran = whr(&["check", "--json", "--seconds", "120", path.to_str().unwrap()]);
        let json = ran.json();
        assert_eq!((ran.code, &json["warnings"]), (3, &json!(["masked-leak"])), "{text}");
        assert_eq!(json["strict"], "insecure", "{text}");
        assert!(json["masked_leak"]["witness"].is_object() && json["witness"].is_null(), "{text}");
        let commands = json["masked_leak"]["commands"].as_array().unwrap();
        let words = Vec::from_iter(commands.iter().map(|it| shlex::split(it.as_str().unwrap()).unwrap()));
        let settings = words.iter().flatten().filter(|word| *word == "--set").count();
        assert!(settings <= most_settings, "{commands:?}");
        let seen = |words: &Vec<String>| {
            let words = Vec::from_iter(words[1..].iter().map(String::as_str).chain(["--json"]));
            let json = whr(&words).json();
            (json["trace"].clone(), json["value"].clone())
        };
        assert_ne!(seen(&words[0]), seen(&words[1]), "{text}");
    }
}

#[test]
fn without_two_plain_runs_the_warning_is_not_strict() {
    let ran = check("main : unit = open s in hook := fun _ -> out := !pin", &[]);
    let json = ran.json();
    assert_eq!(
        (ran.code, &json["verdict"], &json["warnings"]),
        (3, &json!("secure"), &json!(["not-strict"]))
    );
    assert!(json["not_strict"]["witness"].is_object() && json["masked_leak"].is_null());
}

#[test]
fn only_views_that_do_not_agree_are_a_masked_leak() {
    let leaky = "(open s in hook := fun _ -> out := !pin)";
    for main in [
        // The runs differ only in the addresses of hidden cells.
        format!(
            "let one = new(0, nat^top) in let two = new(0, nat^top) in
             let shown = open s in new(if !bit then one else two, ref nat^top) in shown := one; {leaky}"
        ),
        // They release two different closures, after which nothing is promised.
        "let x = !pin in (open s in hook := fun _ -> (x; out := !pin)); out := x".into(),
    ] {
        let json = check(&format!("main : unit = {main}"), &[]).json();
        let runs = &json["masked_leak"]["commands"];
        assert_eq!(json["warnings"], json!(["not-strict"]), "{main}: {runs}");
    }
}

#[test]
fn a_masked_leak_that_needs_calls_has_commands_that_make_them() {
    let install = "fun _ -> open s in hook := fun _ -> out := !pin";
    let module = format!("(unit -> unit) * (unit -> unit) = ({install}, fun _ -> !hook ())");
    for (text, calls) in [
        (format!("main : {module}"), "--take fst --call '()' --take main --take snd --call '()'"),
        (
            format!("semantic lib : {module} main = ()"),
            "--take lib --take fst --call '()' --take lib --take snd --call '()'",
        ),
    ] {
        let commands = check(&text, &[]).json()["masked_leak"]["commands"].take();
        assert!(commands[1].as_str().is_some_and(|it| it.ends_with(calls)), "{commands}");
    }
}

#[test]
fn honest_releases_pass() {
    for text in [
        format!("main : unit = {HARMLESS}; (open s in hook := fun _ -> out := 7); !hook ()"),
        format!("main : unit = (open s in hook := fun _ -> {HARMLESS}); !hook ()"),
        format!("main : unit = (open s in hook := fun _ -> ({HARMLESS}; !hook ())); !hook ()"),
        format!(
            "main : unit = {HARMLESS}; (open s in hook := fun _ -> open s in out := !pin); !hook ()"
        ),
        format!(
            "main : unit = {HARMLESS}; let r = new(0, nat^top) in (open s in new(r, ref nat^top)); ()"
        ),
        "var x : nat^{s => a} = 1\nmain : unit = (open s in hook := fun _ -> out := x); !hook ()"
            .into(),
        format!(
            "semantic add : unit -> unit = fun _ -> open s in hook := fun _ -> {HARMLESS}\nmain = add ()"
        ),
    ] {
        let ran = check(&text, &[]);
        assert_eq!((ran.code, &ran.json()["strict"]), (0, &json!("secure")), "{text}");
    }
}

#[test]
fn the_strict_question_arises_only_where_it_matters() {
    let strict = |text: &str, flags| check(text, flags).json()["strict"].clone();
    let typed = "main : unit = open s in hook := fun _ -> ()";
    assert_eq!((strict(typed, &[]), strict(typed, &["--strict"])), (Value::Null, json!("secure")));
    assert_eq!(strict(&format!("main : unit = {HARMLESS}; hook := fun _ -> ()"), &[]), Value::Null);
    assert_eq!(
        strict("main : unit = (open s in hook := fun _ -> ()); out := !pin", &[]),
        Value::Null
    );
    let of_data = whr(&["check", "--json", "examples/paper/4-branch-on-declassified.whr"]);
    assert_eq!((of_data.code, &of_data.json()["strict"]), (0, &Value::Null));
}

#[test]
fn the_files_own_values_are_held_to_their_types() {
    for (text, name) in [
        ("var f : unit -> unit = fun _ -> out := !pin\nmain = f ()", "f"),
        ("var m : nat * (unit -> nat) = (1, fun _ -> !pin)\nmain = snd m ()", "m"),
        ("var f : unit -> unit = fun _ -> () ()\nmain = f ()", "f"),
        ("var h : nat^top = 1\nloc l : nat = h\nmain = out := !l", "l"),
        // These two are secure in the paper's reading.
        (
            "loc kept : (unit -> unit)^{s => a} = fun _ -> out := !pin\nmain = (open s in hook := !kept); !hook ()",
            "kept",
        ),
        (
            "var f : unit -> unit = fun _ -> ((open s in hook := fun _ -> out := !pin); !hook ())\nmain = f ()",
            "f",
        ),
    ] {
        for flags in [&[][..], &["--strict"]] {
            let ran = check(text, flags);
            let json = ran.json();
            assert_eq!(
                (ran.code, &json["by"], &json["warnings"]),
                (3, &json!("typing"), &json!(["insecure-start"])),
                "{text}"
            );
            let start = &json["insecure_start"][0];
            assert_eq!(
                (&start["name"], &start["verdict"]),
                (&json!(name), &json!("insecure")),
                "{text}"
            );
            assert!(start["line"].as_u64() > Some(6), "{text}");
        }
    }
    let honest = format!(
        "loc go : nat -> unit = fun n -> if n < 5 then ({HARMLESS}; !go (n + 1))\nmain = !go 0"
    );
    assert_eq!(check(&honest, &[]).code, 0);
}

#[test]
fn falsify_runs_in_the_strict_reading() {
    let sound = whr(&["falsify", "--strict", "--json", "--programs", "2000"]).json();
    assert_eq!((&sound["found"], &sound["strict"]), (&json!(false), &json!(true)));
    assert!(sound["proved"].as_u64() > Some(100), "{sound}");
    let broken = whr(&["falsify", "--strict", "--waive", "assign.flow", "--programs", "100000"]);
    assert!(broken.code == 1 && broken.stdout.contains("--strict` refutes it"), "{broken:?}");
}
