//! What a command says when its time is up and it has no result at all. The JSON has the command's
//! usual keys, with null for what is not known.

use super::style::{BAD, UNSURE, paint, printable_name};
use serde_json::{Value, json};

const TIME_RAN_OUT: &str = "the time ran out (`--seconds` gives more)";

pub fn check(file: &str, as_json: bool) -> String {
    let known = json!({
        "verdict": "unknown", "by": "semantics", "warnings": [], "insecure_start": [], "notes": [],
        "note_details": [], "unknown": { "obstacle": TIME_RAN_OUT, "tried": "nothing that finished" },
    });
    let unknown = [
        "typed",
        "type",
        "type_error",
        "declaration",
        "strict",
        "masked_leak",
        "not_strict",
        "witness",
    ];
    if as_json { object(file, known, &unknown) } else { line(file, paint(UNSURE, "unknown")) }
}

pub fn repair(file: &str, as_json: bool) -> String {
    let known = json!({
        "repaired": false, "outcome": "time-limit", "message": TIME_RAN_OUT, "rewrites": [],
        "verdict": "unknown", "warnings": [],
    });
    let unknown = ["program", "written", "type", "runs", "witness", "masked_leak"];
    if as_json { object(file, known, &unknown) } else { line(file, paint(BAD, "not repaired")) }
}

pub fn knowledge(file: &str, as_json: bool) -> String {
    let known = json!({
        "verdict": "unknown", "explanation": TIME_RAN_OUT, "warnings": [], "attackers": [],
    });
    let unknown = ["by", "first_order", "universe"];
    if as_json { object(file, known, &unknown) } else { line(file, paint(UNSURE, "unknown")) }
}

pub fn run(file: &str, as_json: bool) -> String {
    let known = json!({ "outcome": "out-of-time", "trace": [], "state": {} });
    let unknown = ["value", "stuck", "steps"];
    if as_json { object(file, known, &unknown) } else { line(file, paint(UNSURE, "unfinished")) }
}

pub fn typing(file: &str, as_json: bool) -> String {
    let known = json!({ "error": { "message": TIME_RAN_OUT, "line": null, "column": null } });
    if as_json {
        object(file, known, &["typed", "type"])
    } else {
        line(file, paint(UNSURE, "unknown"))
    }
}

fn line(file: &str, outcome: String) -> String {
    format!("{}: {outcome}: {TIME_RAN_OUT}", printable_name(file))
}

fn object(file: &str, mut known: Value, unknown: &[&str]) -> String {
    known["file"] = file.into();
    unknown.iter().for_each(|key| known[*key] = Value::Null);
    known.to_string()
}
