//! `whr falsify`, as a user calls it.

use crate::support::{whr, whr_on};
use serde_json::json;
use whr::spec::Condition;

#[test]
fn standard_output_is_a_file_for_the_other_commands() {
    let ran = whr(&["falsify", "--waive", "assign.target", "--programs", "100000"]);
    assert_eq!(ran.code, 1);
    assert!(ran.stderr.starts_with("A counterexample of 3 nodes after "), "{ran:?}");
    let code = |args: &[&str]| whr_on(args, &ran.stdout).code;
    assert_eq!(code(&["type", "-", "--waive", "assign.target"]), 0);
    assert_eq!(code(&["type", "-"]), 1);
    assert_eq!(code(&["check", "-"]), 1);
    assert_eq!(code(&["run", "-"]), 0);
}

#[test]
fn the_starting_values_show_a_stuck_run() {
    let flag = "--printed=case-right-variable";
    let ran = whr(&["falsify", flag, "--programs", "100000", "--json"]);
    let found = ran.json();
    assert_eq!((ran.code, &found["found"], &found["fault"]), (1, &json!(true), &json!("progress")));
    let file = found["program"].as_str().unwrap();
    assert_eq!(whr_on(&["run", "-", flag], file).code, 1);
    assert_eq!(whr_on(&["check", "-", flag], file).code, 1);
    assert_eq!(whr_on(&["run", "-"], file).code, 0);
}

#[test]
fn finding_nothing_is_success_and_no_proof() {
    let ran = whr(&["falsify", "--programs", "333", "--seed", "18446744073709551615", "--json"]);
    let result = ran.json();
    assert_eq!((ran.code, &result["found"], &result["tried"]), (0, &json!(false), &json!(333)));
    assert!(result["program"].is_null() && result["seconds"].is_f64());

    let ran = whr(&["falsify", "--seconds", "0"]);
    assert_eq!(ran.code, 0);
    assert!(ran.stdout.contains("in 0 programs") && ran.stdout.contains("not a proof"), "{ran:?}");
}

#[test]
fn each_gives_a_row_for_every_condition() {
    let result = whr(&["falsify", "--waive", "each", "--programs", "100000", "--json"]).json();
    let rows = result["conditions"].as_array().unwrap();
    assert_eq!(rows.len(), Condition::ALL.len());
    for (row, condition) in rows.iter().zip(Condition::ALL) {
        assert_eq!((&row["waived"], &row["refuted"]), (&json!([condition.name()]), &json!(true)));
    }

    // So few programs leave some conditions standing.
    let table = whr(&["falsify", "--waive", "each", "--programs", "40"]).stdout;
    assert_eq!(table.lines().count(), Condition::ALL.len() + 2);
    assert!(table.contains("none found"), "{table}");
    let (row, at) = table.lines().find_map(|row| Some((row, row.find("actors")?))).unwrap();
    assert_eq!(whr_on(&["check", "-"], &row[at..]).code, 1, "{row}");
}

#[test]
fn bad_calls_are_refused() {
    for (flag, complaint) in [
        ("--waive=assign.pcc", "assign.pc`"),
        ("--waive=each,app.pc", "one condition at a time"),
        ("--printed=nothing", "state-typing"),
        ("--seconds=-1", "number of seconds"),
        ("--programs=many", "--programs"),
    ] {
        let ran = whr(&["falsify", flag]);
        assert!(ran.code == 2 && ran.stderr.contains(complaint), "{ran:?}");
    }
}

#[test]
fn lockstep_rejects_a_typed_program() {
    let ran = whr(&["falsify", "--variation", "lockstep", "--programs", "100000"]);
    assert_eq!(ran.code, 1);
    assert!(ran.stdout.contains("`whr check --variation lockstep` refutes it"), "{ran:?}");
    let code = |args: &[&str]| whr_on(args, &ran.stdout).code;
    assert_eq!(code(&["check", "-", "--variation", "lockstep"]), 1);
    assert_eq!((code(&["type", "-"]), code(&["check", "-", "--semantic"])), (0, 0));
}

#[test]
fn a_literal_search_proves_nothing() {
    for flag in ["--literal", "--variation=matched-locations"] {
        let result = whr(&["falsify", flag, "--programs", "300", "--json"]).json();
        let counts = ["tried", "proved", "undecided"].map(|key| result[key].as_u64().unwrap());
        assert_eq!((counts, &result["literal"]), ([300, 0, 300], &json!(true)), "{flag}");
    }
    let ran = whr(&["falsify", "--literal", "--waive", "assign.pc", "--programs", "100000"]);
    assert!(ran.code == 1 && ran.stdout.contains("`whr check --literal` refutes it"), "{ran:?}");
}
