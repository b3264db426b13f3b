//! `whr relate`

use crate::support::{Ran, examples, whr, whr_on};

const HEAD: &str =
    "actors a\nlock s\nvar h : nat^{s => a} = 0\nvar n : nat = 0\nloc out : nat = 0\n";

fn relate_files(left: &str, right: &str, flags: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let paths = [("left.whr", left), ("right.whr", right)].map(|(name, text)| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_string()
    });
    whr(&[&["relate", &paths[0], &paths[1]], flags].concat())
}

fn relate(left: &str, right: &str, flags: &[&str]) -> Ran {
    relate_files(&format!("{HEAD}{left}"), &format!("{HEAD}{right}"), flags)
}

#[test]
fn each_pair_gets_its_verdict_and_exit_code() {
    let counting = "let rec go i = if i < n then (out := i; go (i + 1)) in go 0";
    for (left, right, is_related) in [
        ("main : nat = n + n", "main : nat = 2 * n", true),
        ("main : nat = n + 1", "main : nat = n", false),
        ("main : nat^top = 1", "main = 2", true),
        ("main : unit = out := 1; out := 2", "main : unit = out := 2", false),
        (
            "main : unit = if n == 4321 then out := 1",
            "main : unit = if n == 4322 then out := 1",
            false,
        ),
        // Each run has a secret of its own.
        ("main : nat = h", "main : nat = h", false),
        ("main : nat -> nat = fun x -> x * 3", "main : nat -> nat = fun y -> y + y + y", true),
        (
            "main : nat -> nat = fun x -> x",
            "main : nat -> nat = fun x -> if x > 70 then 0 else x",
            false,
        ),
        (
            "main : (nat -> unit) -> unit = fun f -> f 1",
            "main : (nat -> unit) -> unit = fun f -> f 2",
            false,
        ),
        (&format!("main : unit = {counting}"), &format!("main : unit = (); {counting}"), true),
        (
            &format!("main : unit = {counting}"),
            &format!("main : unit = {counting}; out := 0"),
            false,
        ),
        ("semantic f : nat -> nat = fun x -> x + 0\nmain = f n", "def f x = x\nmain = f n", true),
        // Figure 9 is asked of each.
        ("main : unit = let rec go i = go i in go 0", "main : unit = () ()", false),
    ] {
        for flags in [&["--json"][..], &["--json", "--strict"]] {
            for (left, right) in [(left, right), (right, left)] {
                let ran = relate(left, right, flags);
                let (verdict, code) = if is_related { ("related", 0) } else { ("unrelated", 1) };
                assert_eq!(
                    (ran.json()["verdict"].as_str(), ran.code),
                    (Some(verdict), code),
                    "{left}\n{right}"
                );
                assert_eq!(ran.json()["witness"].is_object(), !is_related);
            }
        }
    }
}

#[test]
fn a_file_is_related_to_itself_exactly_if_it_is_secure() {
    let plain = examples()
        .into_iter()
        .filter(|it| it.name.starts_with("paper/") || it.name.starts_with("beyond/"));
    for example in plain.filter(|example| !example.text.contains("semantic ")) {
        let path = example.path.to_str().unwrap();
        let ran = whr(&["relate", path, path]);
        assert_eq!(ran.code, i32::from(example.verdict == "insecure"), "{}", example.name);
    }
}

#[test]
fn one_attacker_can_be_asked_about() {
    let (left, right) = ("main : nat^{s => a} = 1", "main : nat^{s => a} = 2");
    let codes = [&[][..], &["--attacker", "a"], &["--attacker", "a:s"], &["--attacker", "b"]]
        .map(|flags| relate(left, right, flags).code);
    assert_eq!(codes, [1, 0, 1, 2]);
}

#[test]
fn a_release_that_hides_a_difference_is_pointed_out() {
    let cells = "let decoy = new(0, nat^top) in let r = new(0, nat^top) in";
    let file = |last| format!("main = {cells} (open s in new(r, ref nat^top)); out := {last}");
    let ran = relate(&file("h"), &file("h + 0"), &["--json"]);
    assert_eq!((ran.code, ran.json()["strict"].as_str()), (0, Some("unrelated")));
    assert!(
        relate(&file("h"), &file("h + 0"), &[])
            .stdout
            .contains("With `--strict` the answer is `unrelated`")
    );
    assert_eq!(relate(&file("h"), &file("h + 0"), &["--strict"]).code, 1);
}

#[test]
fn a_witness_points_into_both_files_and_runs_each() {
    let ran = relate("main : unit = out := n", "\nmain : unit = out := n + 1", &["--json"]);
    let commands = ran.json()["witness"]["commands"].to_string();
    assert!(commands.contains("left.whr") && commands.contains("right.whr"), "{commands}");
    let text = relate("main : unit = out := n", "\nmain : unit = out := n + 1", &[]).stdout;
    assert!(text.contains("left.whr:6") && text.contains("right.whr:7"), "{text}");
    let beside_a_secret = |last| format!("main : unit = out := {last}; open s in out := h");
    let ran = relate(&beside_a_secret(1), &beside_a_secret(2), &["--json"]);
    assert_eq!(ran.json()["witness"]["secrets"], serde_json::json!([]), "no secret is to blame");
}

#[test]
fn the_error_says_where_the_declarations_differ() {
    for (left, right, says) in [
        ("loc l : nat", "loc l : nat^top", "`loc l : nat^top` where"),
        ("loc l : nat", "", "`loc l : nat` is not declared in"),
        ("", "var x : nat", "`var x : nat` is not declared in"),
        ("var x : nat", "loc x : nat", "`loc x : nat` is not declared in"),
        ("loc k : nat loc l : nat", "loc l : nat loc k : nat", "in the same order"),
        ("lock s", "lock s : top", "`lock s : top` where"),
        ("actors a", "actors a, b", "the actor `b` is not declared in"),
        ("pc top", "", "`pc bot` where"),
        ("lock s under {s}", "lock s", "`under {}` where"),
        ("type t = nat loc l : t", "type t = unit loc l : t", "`loc l : unit` where"),
    ] {
        let ran = relate_files(&format!("{left}\nmain = ()"), &format!("{right}\nmain = ()"), &[]);
        assert!(ran.code == 2 && ran.stderr.contains(says), "{left} / {right}: {ran:?}");
    }
    let ran = relate_files("main : nat = 0", "\nmain : unit = ()", &["--json"]);
    assert_eq!((ran.code, ran.json()["error"]["line"].as_u64()), (2, Some(2)));
    assert!(ran.stderr.contains("left.whr:1 has `main : nat`"), "{ran:?}");
    assert!(relate_files("main = () ()", "main = ()", &[]).stderr.contains("state one"));
    // The order of the `var`s, and starting values, make no difference.
    let ran = relate_files(
        "var x : nat = 1 var y : nat main = x",
        "var y : nat var x : nat main = x",
        &[],
    );
    assert_eq!(ran.code, 0, "{ran:?}");
}

#[test]
fn one_file_may_be_standard_input() {
    let path = "examples/paper/4-allocate.whr";
    let text = std::fs::read_to_string(crate::support::root().join(path)).unwrap();
    assert_eq!(whr_on(&["relate", "-", path], &text).code, 0);
    assert_eq!(whr_on(&["relate", "-", "-"], &text).code, 2);
}

#[test]
fn without_time_the_verdict_is_unknown() {
    let ran = relate("main : nat = n + n", "main : nat = 2 * n", &["--json", "--seconds", "0"]);
    assert_eq!((ran.code, ran.json()["verdict"].as_str()), (3, Some("unknown")));
}
