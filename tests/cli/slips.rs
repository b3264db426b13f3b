//! What a user of ML types either works, or gets a hint that names the cause.

use crate::support::whr_on;
use serde_json::json;

macro_rules! assert_snapshot {
    ($text:expr) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($text) })
    };
}

const DECLARATIONS: &str = "actors a, b  lock s, t  loc l : nat = 0  loc m : nat = 0  loc h : nat^{s => a} = 3\n\
    var x : nat = 5  var c : bool = true  var p : nat * nat = (1, 2)  def f u v = u + v\n";

/// A line of the tables below is the body of `main`; or, after `file:`, all that follows the declarations.
fn file(typed: &str) -> String {
    let typed = typed.replace('⏎', "\n");
    match typed.strip_prefix("file: ") {
        Some(rest) => format!("{DECLARATIONS}{rest}"),
        None => format!("{DECLARATIONS}main = {typed}"),
    }
}

fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().map(|line| line.split_once("  ⟹  ").unwrap_or_else(|| panic!("{line}")))
}

#[test]
fn what_works_has_a_type_and_the_value_that_ml_gives() {
    for (typed, value) in rows(include_str!("slips/works.txt")) {
        let (has_type, ran) =
            (whr_on(&["type", "-"], file(typed)), whr_on(&["run", "-"], file(typed)));
        assert_eq!(has_type.code, 0, "{typed}: {has_type:?}");
        assert!(ran.stdout.contains(&format!("value {value}, after")), "{typed}: {ran:?}");
    }
}

#[test]
fn what_does_not_work_gets_a_hint() {
    let mut wrong = Vec::new();
    for (typed, hint) in rows(include_str!("slips/hints.txt")) {
        let ran = whr_on(&["type", "-"], file(typed));
        let said = ran.stdout + &ran.stderr;
        if ran.code == 0
            || !said.lines().any(|line| line.contains("= help:") && line.contains(hint))
        {
            wrong.push(format!("{typed}\nwants: {hint}\n{said}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn transcript(command: &str, programs: &[&str]) -> String {
    let one = |typed: &&str| {
        let ran = whr_on(&[command, "-"], file(typed));
        format!("=== {typed}\n{}{}exit {}\n", ran.stdout, ran.stderr, ran.code)
    };
    programs.iter().map(one).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_commonest_slips_in_full() {
    assert_snapshot!(transcript(
        "type",
        &[
            "l := h",
            "l := l + 1",
            "!c",
            "c == true",
            "file: main : nat = true",
            "file: loc k : nat^{a, b}⏎main = ()",
            "if s then 1 else 2",
            "match c with inl _ -> 1 | inr _ -> 2",
            "ref 0",
            "new(0)",
            "file: loc k : nat ref⏎main = ()",
            "file: loc k : int⏎main = ()",
            "while !l < 3 do l := !l + 1 done",
            "for i = 1 to 3 do l := i done",
            "x mod 2",
            "\\y. y",
            "x <> 1",
            "if x = 1 then 1 else 2",
            "l := 1;",
            "file: let y = 1⏎main = y",
            "file: l := 1",
            "open s; l := !h",
        ]
    ));
}

#[test]
fn a_secret_branch_whose_only_fault_is_its_unit_says_so() {
    let branch = "file: main : unit = if !h == 0 then h := 1 else h := 2";
    assert_snapshot!(transcript("type", &[branch]));
    let says_so = |typed: &str| whr_on(&["check", "-"], file(typed)).stdout.contains("only fault");
    assert!(says_so(branch));
    assert!(!says_so(&branch.replace("h := 2", "l := 2")));
    assert!(!says_so("file: main : nat = if !h == 0 then 1 else 2"));
    // Both remedies work.
    for mended in [branch.replace("unit", "unit^{s => a}"), format!("{branch}; ()")] {
        assert_eq!(whr_on(&["type", "-"], file(&mended)).code, 0, "{mended}");
    }
}

#[test]
fn a_type_error_is_the_first_in_the_order_of_evaluation_and_has_its_place() {
    for (typed, line, column) in [("l := !h;⏎m := !h", 3, 8), ("l := 1;⏎m := true;⏎l := ()", 4, 6)]
    {
        let reason = &whr_on(&["type", "--json", "-"], file(typed)).json()["reason"];
        assert_eq!((&reason["line"], &reason["column"]), (&json!(line), &json!(column)), "{typed}");
    }
}

#[test]
fn a_main_with_no_type_is_checked_at_the_least_one() {
    for (typed, least) in [
        ("if true then 1 else 1 + true", "nat"),
        ("if true then () else 1 + true", "unit"),
        ("if true then !h else 1 + true", "nat^{s => a}"),
        ("if true then !h == 0 else 1 + true", "bool^{s => a}"),
        ("if true then (1, !h) else 1 + true", "nat * nat^{s => a}"),
        (
            "file: var k : nat^{t => a; b}⏎main = if true then !h + k else 1 + true",
            "nat^{s, t => a}",
        ),
        ("file: var k : nat^top⏎main = if true then k else 1 + true", "nat^top"),
    ] {
        let json = whr_on(&["check", "--json", "-"], file(typed)).json();
        assert_eq!((&json["verdict"], &json["type"]), (&json!("secure"), &json!(least)), "{typed}");
    }
}

#[test]
fn notes_in_full() {
    assert_snapshot!(transcript(
        "type",
        &[
            "⏎  open s in m := 1;⏎  l := 2",
            "(true : nat)",
            "let (y : nat) = !h in ()",
            "fun (y : nat^top) -> l := y"
        ]
    ));
}

#[test]
fn notes_are_given_where_they_are_due_and_change_no_verdict() {
    for (typed, names) in rows(include_str!("slips/notes.txt")) {
        for command in ["check", "type"] {
            let ran = whr_on(&[command, "--json", "-"], file(typed));
            let due: Vec<&str> = names.split(' ').filter(|name| *name != "none").collect();
            assert_eq!((ran.code, &ran.json()["notes"]), (0, &json!(due)), "{typed}: {ran:?}");
        }
    }
}

#[test]
fn a_program_that_gets_stuck_is_told_of_its_mismatch_first() {
    for typed in
        ["l := h", "l := l + 1", "if !c then l := 1", "c == true", "file: main : nat = true"]
    {
        let (checked, why) =
            (whr_on(&["check", "-"], file(typed)), whr_on(&["type", "-"], file(typed)));
        let (_verdict, rest) = checked.stdout.split_once('\n').unwrap();
        assert!(checked.code == 1 && why.stdout.contains("mismatched types"), "{checked:?}");
        assert!(rest.starts_with(&why.stdout) && !rest.contains("sees"), "{checked:?}");
    }
}
