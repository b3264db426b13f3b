//! `whr run`: its text, its JSON, its exit codes and its errors.

use crate::support::{Ran, whr_on};
use crate::{TWO, forever};
use serde_json::json;

const PUBLISH: &str = "lock z lock a loc out : nat = 0 var x : nat = 7
    main = open z in open a in (out := x; close z in new((1, true), nat * bool))";

pub fn run(flags: &[&str], text: &str) -> Ran {
    whr_on(&[&["run", "-"], flags].concat(), text)
}

#[test]
fn text_has_the_trace_the_value_and_the_final_state() {
    let expected = "\
open z under {}
open a under {z}
out := 7 under {z, a}
close z under {z, a}
@1 := (1, true) under {a}
unclose z under {z, a}
unopen a under {z}
unopen z under {}
value @1, after 9 steps
final state
  out = 7
  @1 = (1, true)
";
    let ran = run(&[], PUBLISH);
    assert_eq!((ran.code, ran.stdout.as_str(), ran.stderr.as_str()), (0, expected, ""));
}

#[test]
fn json_is_one_object_with_sorted_locks() {
    let json = run(&["--json", "--set", "x=9"], PUBLISH).json();
    let write = json!({ "kind": "write", "location": "out", "value": "9", "locks": ["a", "z"] });
    assert_eq!(json["trace"][0], json!({ "kind": "open", "lock": "z", "locks": [] }));
    assert_eq!(json["trace"][2], write);
    let kinds: Vec<_> = json["trace"].as_array().unwrap().iter().map(|e| &e["kind"]).collect();
    assert_eq!(kinds, ["open", "open", "write", "close", "write", "unclose", "unopen", "unopen"]);
    assert_eq!((&json["value"], &json["steps"]), (&json!("@1"), &json!(9)));
    assert_eq!(json["state"], json!({ "out": "9", "@1": "(1, true)" }));
    assert_eq!(json["outcome"], "value");
}

#[test]
fn each_step_comes_with_its_rules_and_changes_nothing_else() {
    let text = run(&["--steps"], "loc l : nat = 0 main = l := 1 + 2").stdout;
    let steps = "1: Eassignr EArithmeticBeta -> l := 3\n2: Eassign -> ()\n    l := 3 under {}\n";
    assert!(text.starts_with(steps), "{text}");

    for (program, fuel) in
        [(PUBLISH, "100"), (PUBLISH, "9"), (PUBLISH, "4"), ("main = !(1 + 1)", "9")]
    {
        let mut json = run(&["--json", "--steps", "--fuel", fuel], program).json();
        let reductions = json.as_object_mut().unwrap().remove("reductions").unwrap();
        assert_eq!(json, run(&["--json", "--fuel", fuel], program).json());
        let reductions = reductions.as_array().unwrap();
        assert_eq!(json["steps"], reductions.len());
        let seen = reductions.iter().map(|step| &step["observation"]).filter(|e| !e.is_null());
        assert!(seen.eq(json["trace"].as_array().unwrap()));
    }
    let third = &run(&["--json", "--steps"], PUBLISH).json()["reductions"][2];
    assert_eq!(third["rules"], json!(["Eopened", "Eopened", "EAppr", "Eassign"]));
}

#[test]
fn the_exit_code_tells_a_value_from_stuck_and_from_out_of_fuel() {
    let ending = |fuel, text| {
        let ran = run(&["--json", "--fuel", fuel], text);
        (ran.code, ran.json()["outcome"].clone(), ran.json()["steps"].clone())
    };
    assert_eq!(ending("1", "main = 1 + 1"), (0, json!("value"), json!(1)));
    assert_eq!(ending("0", "main = 1 + 1"), (3, json!("out-of-fuel"), json!(0)));
    assert_eq!(ending("1", "main = (1 + 1) ()"), (1, json!("stuck"), json!(1)));
    assert_eq!(ending("777", &forever("!again u")), (3, json!("out-of-fuel"), json!(777)));
    assert_eq!(run(&[], "main = (3, (1 + 1) ())").stdout, "stuck at 2 (), after 1 step\n");
}

#[test]
fn a_printed_reading_runs_the_figure_as_printed() {
    assert_eq!(run(&["--json"], "main = fst (1, 2)").json()["value"], "1");
    let as_printed = run(&["--json", "--printed", "projection-values"], "main = fst (1, 2)");
    assert_eq!(as_printed.json()["value"], "fst (1, 2)");
    assert_eq!(run(&[], "main = !new(0, nat)").code, 0);
    assert_eq!(run(&["--printed", "all"], "main = !new(0, nat)").code, 1);
}

#[test]
fn the_default_fuel_finishes_65536_calls() {
    let text = format!("{TWO} loc l : nat = 0 main = two two two two (fun u -> l := !l + 1) ()");
    let ran = run(&[], &text);
    assert_eq!((ran.code, ran.stdout.lines().count()), (0, 65_536 + 3));
    assert!(ran.stdout.ends_with("  l = 65536\n"));
}

#[test]
fn a_long_final_state_is_cut_in_text_and_whole_in_json() {
    let text = format!("{TWO} main = two (two two two) (fun u -> !new(u, unit)) ()");
    assert!(
        run(&[], &text)
            .stdout
            .ends_with("  @19 = ()\n  and 236 more cells, which `--json` lists\n")
    );
    assert_eq!(run(&["--json"], &text).json()["state"].as_object().unwrap().len(), 256);
}

#[test]
fn a_bad_start_is_refused_with_its_cause() {
    let unset = "loc count : nat var flag : bool main = count := 1";
    let cases: [(&[&str], &str, &str); 9] = [
        (&[], unset, "`flag` has no value to run with"),
        (&["--set", "flag=true"], unset, "--set count=VALUE"),
        (&["--set", "flag=3"], unset, "does not have type `bool`"),
        (&["--set", "count=1 + 1"], unset, "value"),
        (&["--set", "count=("], unset, "expected"),
        (&["--set", "cuont=1"], unset, "did you mean `count`?"),
        (&["--set", "count"], unset, "expected NAME=VALUE"),
        (&["--attacker", "pubic"], PUBLISH, "did you mean `public`?"),
        (&["--attacker", "public:q"], PUBLISH, "no lock named `q`"),
    ];
    for (flags, text, cause) in cases {
        let ran = run(flags, text);
        assert!(ran.code == 2 && ran.stdout.is_empty() && ran.stderr.contains(cause), "{ran:?}");
        assert!(run(&[flags, &["--json"]].concat(), text).json()["error"]["message"].is_string());
    }
    assert_eq!(run(&["--set", "flag=true", "--set", "count=0"], unset).code, 0);
}

#[test]
fn open_starts_the_run_under_more_locks() {
    let text = "lock s, t, u  under {u}  loc l : nat = 0  main = l := (when s then 1 else 2)";
    let first_line = |flags: &[&str]| {
        let ran = whr_on(&[&["run", "-"], flags].concat(), text);
        ran.stdout.lines().next().unwrap_or(&ran.stderr).to_string()
    };
    assert_eq!(first_line(&[]), "l := 2 under {u}");
    assert_eq!(first_line(&["--open", "s"]), "l := 1 under {s, u}");
    assert_eq!(first_line(&["--open", "t", "--open", "s"]), "l := 1 under {s, t, u}");
    assert_eq!(first_line(&["--open", "s,t"]), "l := 1 under {s, t, u}");
    assert!(first_line(&["--open", "v"]).contains("no lock named `v`"));
}

#[test]
fn a_file_may_be_named_like_a_flag() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("-x.whr"), "var n : nat  main = n").unwrap();
    for words in [["--set", "n=4", "--", "-x.whr"], ["./-x.whr", "--set", "n=4", "--"]] {
        let mut command = crate::support::command(&[&["run"], &words[..]].concat());
        let output = command.current_dir(folder.path()).output().unwrap();
        assert!(output.stdout.starts_with(b"value 4"), "{output:?}");
    }
}

#[test]
fn a_recursive_function_is_shown_as_it_was_written() {
    let ran = run(&["--json"], "main = let rec go n = if n > 0 then go (n / 2) else go in go 9");
    assert_eq!(ran.json()["value"], "let rec go n = if n > 0 then go (n / 2) else go in go");
}

#[test]
fn a_step_of_a_long_program_shows_the_beginning_of_the_figures_term() {
    let each = |form: fn(usize) -> String| (0..300).map(form).collect::<String>();
    let lets = each(|n| format!("let r{n} = new({n}, nat) in "));
    let text = format!("main = {lets}{}()", each(|n| format!("r{n} := !r0 / 2 + 1; ")));
    // Under a printed reading the steps are those of Figure 2 itself.
    let [machine, figure] = [&[][..], &["--printed", "progress"]]
        .map(|flags| run(&[&["--steps", "--fuel", "1200"], flags].concat(), &text).stdout);
    assert!(machine.lines().count() > 1200);
    assert_eq!(machine.lines().zip(figure.lines()).find(|(a, b)| a != b), None);
}

#[test]
fn seconds_stops_a_run() {
    let ran = run(&["--json", "--seconds", "0"], &forever("!again u"));
    assert_eq!((ran.code, &ran.json()["outcome"]), (3, &json!("out-of-time")));
}
