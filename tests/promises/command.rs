//! Calls of the command on stored files, against what release 0.1.0 answered.
//!
//! `stored/answers.jsonl` has a line for each call: its words, its exit code and its JSON, as that
//! release's binary gave them with `--json`. Lines may be added, and none may be changed.

use crate::support::{command, root};
use serde_json::Value;

/// Keys whose values are results, at the top of an object. The rest may be worded or found anew.
const RESULTS: [&str; 14] = [
    "file",
    "typed",
    "type",
    "verdict",
    "by",
    "value",
    "trace",
    "reductions",
    "state",
    "steps",
    "outcome",
    "repaired",
    "found",
    "first_order",
];

/// Objects whose keys are the user's names.
const BY_NAME: [&str; 7] = ["state", "inputs", "cells", "fixed", "low", "start", "possible"];

/// The keys in `then` that `now` lacks, or has with another kind of value.
fn lost(then: &Value, now: &Value, path: &str) -> Vec<String> {
    match (then, now) {
        (Value::Object(_), Value::Object(_)) if BY_NAME.iter().any(|key| path.ends_with(key)) => {
            Vec::new()
        }
        (Value::Object(then), Value::Object(now)) => {
            let of_key = |(key, then): (&String, &Value)| match now.get(key) {
                Some(now) => lost(then, now, &format!("{path}.{key}")),
                None => vec![format!("{path}.{key}")],
            };
            then.iter().flat_map(of_key).collect()
        }
        // A list may be found anew, so an item need only have its keys in some item now.
        (Value::Array(then), Value::Array(now)) => {
            let nearest = |item| now.iter().map(|own| lost(item, own, path)).min_by_key(Vec::len);
            then.iter().filter_map(nearest).flatten().collect()
        }
        (Value::Null, _) | (_, Value::Null) if path.matches('.').count() > 1 => Vec::new(),
        (Value::Null, _) => Vec::new(),
        _ if std::mem::discriminant(then) == std::mem::discriminant(now) => Vec::new(),
        _ => vec![format!("{path} is {now}")],
    }
}

#[test]
fn each_call_has_its_exit_code_its_results_and_all_its_keys() {
    let folder = root().join("tests/promises/stored");
    let answers = std::fs::read_to_string(folder.join("answers.jsonl")).unwrap();
    let mut broken = Vec::new();
    for line in answers.lines() {
        let then: Value = serde_json::from_str(line).unwrap();
        let call =
            Vec::from_iter(then["call"].as_array().unwrap().iter().filter_map(Value::as_str));
        let output = command(&call).arg("--json").current_dir(&folder).output().unwrap();
        let now: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let mut faults = lost(&then["json"], &now, "");
        let is_changed = |key: &&str| then["json"].get(key).is_some_and(|old| *old != now[key]);
        faults.extend(
            RESULTS.into_iter().filter(is_changed).map(|key| format!("{key}: {}", now[key])),
        );
        if output.status.code().map(Value::from).as_ref() != Some(&then["exit"]) {
            faults.push(output.status.to_string());
        }
        broken.extend((!faults.is_empty()).then(|| format!("whr {}: {faults:?}", call.join(" "))));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
    assert!(answers.lines().count() >= 40);
}

#[test]
fn a_lost_key_is_noticed() {
    let then = serde_json::json!({ "a": { "rows": [{ "b": 1, "c": 2 }] }, "d": "text" });
    let now = serde_json::json!({ "a": { "rows": [{ "b": 5, "new": 0 }] }, "d": 3 });
    assert_eq!(lost(&then, &now, ""), [".a.rows.c", ".d is 3"]);
}

#[test]
fn each_command_has_its_flags() {
    for (name, flags) in [
        ("check", "semantic seconds waive printed html latex"),
        ("type", "derivation waive html latex"),
        ("run", "set attacker steps fuel printed html latex"),
        ("falsify", "seed seconds programs waive printed plain"),
        ("knowledge", "attacker set prefixes search states fuel seconds printed"),
        ("paper", "html seconds"),
        ("repair", "seconds nodes"),
        ("completions", ""),
    ] {
        let help = String::from_utf8(command(&[name, "--help"]).output().unwrap().stdout).unwrap();
        for flag in flags.split_whitespace().chain(["json"]).map(|flag| format!("--{flag}")) {
            assert!(help.split_whitespace().any(|word| word == flag), "whr {name} {flag}");
        }
    }
}
