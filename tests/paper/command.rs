//! `whr paper`, as a user calls it.

use crate::support::{command, whr};
use serde_json::Value;

#[test]
fn every_outcome_is_the_recorded_one_in_any_folder() {
    let elsewhere = tempfile::tempdir().unwrap();
    let args = ["paper", "--json", "--seconds", "600", "--html", "paper.html"];
    let output = command(&args).current_dir(&elsewhere).output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    let [claims, findings] = ["claims", "findings"].map(|key| json[key].as_array().unwrap());
    let off_record = claims.iter().chain(findings).filter(|row| row["reproduced"] != true);
    assert_eq!(Vec::from_iter(off_record), Vec::<&Value>::new());
    assert_eq!(output.status.code(), Some(0));
    let slips = json["by_reading"].as_array().unwrap();
    assert!(claims.len() >= 85 && findings.len() >= 20 && slips.len() >= 13);
    let is_computed =
        |row: &Value| ["coq", "run", "sample"].iter().any(|basis| row["rests_on"] == *basis);
    assert!(claims.iter().chain(findings).all(is_computed));
    assert!(slips.iter().all(|slip| slip["rests_on"] == "reading" && slip["reproduced"].is_null()));
    assert!(claims.iter().all(|claim| claim["corrected"]["outcome"] == "holds"));
    assert!(findings.iter().all(|finding| finding["printed"]["outcome"] == "fails"));
    let theorems = claims.iter().filter(|claim| claim["name"].as_str().unwrap().contains('.'));
    assert!(theorems.into_iter().all(|theorem| theorem["corrected"]["tried"].as_u64() >= Some(30)));

    let page = std::fs::read_to_string(elsewhere.path().join("paper.html")).unwrap();
    assert_eq!(page.matches("<summary><code>").count(), claims.len() + findings.len());
    assert!(page.contains("fun x -&gt; l := !h") && page.contains("witness"));
}

#[test]
fn a_row_shows_the_program_the_command_and_the_witness() {
    let ran = whr(&["paper", "state-typing"]);
    assert_eq!(ran.code, 0);
    for part in [
        "let x = new(3, nat^top) in !x",
        "--printed state-typing",
        "first fails at index 8",
        "C_Par",
        "unaided",
    ] {
        assert!(ran.stdout.contains(part), "{part}: {}", ran.stdout);
    }
}

#[test]
fn a_masked_leak_shows_both_halves() {
    for (name, control) in [("masked-by-function", 8), ("masked-by-bijection", 12)] {
        let json = whr(&["paper", name, "--json"]).json();
        let evidence =
            json["findings"][0]["printed"]["evidence"].as_str().unwrap().replace('\n', " ");
        assert_eq!(evidence.matches("at every index up to 26").count(), 2, "{evidence}");
        assert_eq!(evidence.matches("$ whr run").count(), 2, "{evidence}");
        assert!(evidence.contains(&format!("first fails at index {control}")), "{evidence}");
    }
}

#[test]
fn the_limit_of_the_strict_reading_shows_its_runs_and_is_not_laid_on_the_paper() {
    let ran = whr(&["paper", "released-address"]);
    assert_eq!(ran.code, 0);
    for part in ["pr := @3 under {}", "pr := @4 under {}", "--strict", "no error in the paper"] {
        assert!(ran.stdout.contains(part), "{part}: {}", ran.stdout);
    }
}

#[test]
fn a_withdrawn_name_answers_that_the_paper_is_right() {
    let names = [
        "no-required-lock",
        "witness-attacker",
        "higher-order-state",
        "policy-preorder",
        "continuing-run",
        "two-types",
    ];
    for name in names {
        let ran = whr(&["paper", name]);
        assert!(ran.code == 0 && ran.stdout.contains("The paper is right."), "{ran:?}");
        assert!(ran.stdout.contains("Tried as printed: holds"), "{ran:?}");
        let json = whr(&["paper", name, "--json"]).json();
        assert!(json["claims"][0]["withdrawn"].is_string() && json["findings"][0].is_null());
    }
}

#[test]
fn a_slip_that_rests_on_reading_says_so_and_is_not_counted() {
    let ran = whr(&["paper", "pc-upper-bound", "leaky-call"]);
    assert!(ran.code == 0 && ran.stdout.contains("Rests on: reading."), "{ran:?}");
    let json = whr(&["paper", "pc-upper-bound", "--json"]).json();
    assert_eq!(json["by_reading"][0]["name"], "pc-upper-bound");
    assert_eq!(json["findings"], serde_json::json!([]));
}

#[test]
fn with_no_time_a_row_is_unknown() {
    let ran = whr(&["paper", "theorem-4.3", "--seconds", "0", "--json"]);
    assert_eq!(ran.code, 1);
    assert_eq!(ran.json()["claims"][0]["corrected"]["outcome"], "unknown");
}

#[test]
fn a_bad_call_is_refused() {
    let ran = whr(&["paper", "state-typng"]);
    assert!(
        ran.code == 2 && ran.stderr.contains("`state-typing`") && ran.stdout.is_empty(),
        "{ran:?}"
    );
    assert_eq!(whr(&["paper", "--html", "no/such/folder/page.html"]).code, 2);
}
