//! What a command says when its time is up. With no result at all, the JSON has the command's usual
//! keys, with null for what is not known.

use super::diagnostic::line_aside;
use super::style::{BAD, UNSURE, paint, printable_name};
use super::verdict::CheckedFile;
use crate::security::check::{Activity, CheckStage, ValuedName};
use serde_json::{Value, json};

pub fn time_ran_out(place: &str) -> String {
    format!("the time ran out{place} (`--seconds` gives more)")
}

/// In which declaration the time ran out, and at what.
pub fn place(CheckedFile { source, program, report, .. }: &CheckedFile<'_>) -> String {
    let Activity { subject, stage, ty, is_strict } = &report.last_activity;
    // A library's time may have run out in the check of another client.
    if let Some(name) = report.culprit.filter(|it| *subject != Some(ValuedName::Variable(*it))) {
        let span = ValuedName::Variable(name).value_in(program).and_then(|(_, span)| span);
        return format!(" in `semantic {}`{}", name.name(), line_aside(source, span));
    }
    let is_semantic = |name| program.semantic.iter().any(|declared| declared.name == name);
    let declaration = match *subject {
        None => "main".into(),
        Some(ValuedName::Variable(name)) if is_semantic(name) => {
            format!("semantic {}", name.name())
        }
        Some(ValuedName::Variable(name)) => format!("var {}", name.name()),
        Some(ValuedName::Cell(cell)) => format!("loc {}", program.names.location(cell)),
    };
    let span = subject.map_or(program.spans.main, |name| name.value_in(program)?.1);
    let line = line_aside(source, span);
    let stage = match stage {
        CheckStage::Typing => "typing it",
        CheckStage::PlainRuns => "comparing plain runs",
        CheckStage::Relation if *is_strict => "deciding the strict relation",
        CheckStage::Relation => "deciding the logical relation",
        CheckStage::Witness => "replaying a witness",
    };
    let at = ty.as_ref().map(|ty| format!(" at `{}`", program.printer().brief_type(ty)));
    format!(" in `{declaration}`{line}, while {stage}{}", at.unwrap_or_default())
}

/// Of a file that was not even parsed in time, `check` says no more than this.
pub fn unparsed() -> String {
    time_ran_out(" while the file was being parsed")
}

pub fn check(file: &str, as_json: bool) -> String {
    let known = json!({
        "verdict": "unknown", "by": "semantics", "warnings": [], "insecure_start": [], "notes": [],
        "note_details": [], "assumed": [], "uninstantiated": [], "edited": whr_kernel::edited_files(),
        "unknown": { "obstacle": unparsed(), "tried": "nothing" },
    });
    let unknown = [
        "typed",
        "type",
        "type_error",
        "declaration",
        "declaration_file",
        "library",
        "strict",
        "masked_leak",
        "not_strict",
        "released_address",
        "witness",
        "variation",
        "literal",
    ];
    if as_json {
        object(file, known, &unknown)
    } else {
        format!("{}: {}: {}", printable_name(file), paint(UNSURE, "unknown"), unparsed())
    }
}

pub fn relate([left, right]: &[String; 2]) -> String {
    line(&format!("{left} and {right}"), paint(UNSURE, "unknown"))
}

pub fn relate_json([left, right]: &[String; 2]) -> Value {
    json!({
        "left": left, "right": right, "type": null, "attacker": null, "verdict": "unknown", "strict": null,
        "variation": null, "literal": null, "edited": whr_kernel::edited_files(),
        "witness": null, "unknown": { "obstacle": time_ran_out(""), "tried": "nothing that finished" },
    })
}

pub fn repair(file: &str, as_json: bool) -> String {
    let known = json!({
        "repaired": false, "outcome": "time-limit", "message": time_ran_out(""), "rewrites": [],
        "verdict": "unknown", "warnings": [],
    });
    let unknown = ["program", "written", "type", "runs", "witness", "masked_leak"];
    if as_json { object(file, known, &unknown) } else { line(file, paint(BAD, "not repaired")) }
}

pub fn knowledge(file: &str, as_json: bool) -> String {
    let known = json!({
        "verdict": "unknown", "explanation": time_ran_out(""), "warnings": [], "attackers": [],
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
    let known = json!({ "error": { "message": time_ran_out(""), "file": null, "line": null, "column": null } });
    if as_json {
        object(file, known, &["typed", "type"])
    } else {
        line(file, paint(UNSURE, "unknown"))
    }
}

pub fn derivation() -> String {
    format!("note: {}", time_ran_out(" before all of the derivation was printed"))
}

fn line(file: &str, outcome: String) -> String {
    format!("{}: {outcome}: {}", printable_name(file), time_ran_out(""))
}

fn object(file: &str, mut known: Value, unknown: &[&str]) -> String {
    known["file"] = file.into();
    unknown.iter().for_each(|key| known[*key] = Value::Null);
    known.to_string()
}
