//! What is said when the definitions are not just the paper's: a variation, an edit, or `--literal`.

use super::style::count;
use crate::security::literal::Reach;
use serde_json::Value;
use whr_kernel::{edited_files, is_relation_edited, is_typing_edited};
use whr_relations::Variation;
use whr_spec::Reading;

/// So many edited files are named, and the rest counted.
const MOST_NAMED: usize = 3;

/// " in the strict reading", or nothing for the paper's relation.
pub fn in_reading(reading: Reading) -> String {
    match Variation::of(reading) {
        Variation::PAPER => String::new(),
        Variation::STRICT => " in the strict reading".into(),
        other => format!(" in the variation `{}`", other.name()),
    }
}

/// The flag that selects the reading's relation, after a space.
pub fn flag(reading: Reading) -> String {
    match Variation::of(reading) {
        Variation::PAPER => String::new(),
        Variation::STRICT => " --strict".into(),
        other => format!(" --variation {}", other.name()),
    }
}

/// Which files have been edited and what follows from that, if any has.
pub fn edit() -> Option<String> {
    let (named, others) = edited_files().split_at(edited_files().len().min(MOST_NAMED));
    let mut files = Vec::from_iter(named.iter().map(String::clone));
    files.extend((!others.is_empty()).then(|| count(others.len(), "other file")));
    let effect = match () {
        () if files.is_empty() => return None,
        () if is_relation_edited() => "nothing is proved, and only the literal relation is played",
        () if is_typing_edited() => "a type is no proof",
        () => "Theorem 5.1 is not used",
    };
    Some(format!(
        "The definitions are not those that the kernel and the theorems were held to (edited: {}). So {effect}.",
        files.join(", ")
    ))
}

pub const HOW_TO_ACCEPT: &str =
    "if they still hold, `cargo run --example accept` in the source accepts the edit";

/// Adds the keys that say which definitions an answer is about.
pub fn beside(mut json: Value, reading: Reading, is_literal: bool) -> Value {
    json["variation"] = Variation::of(reading).name().into();
    json["literal"] = is_literal.into();
    json["edited"] = edited_files().into();
    json
}

/// Why the literal relation alone was played.
pub fn why_literal(reading: Reading) -> String {
    match () {
        () if is_relation_edited() => "the kernel was held to other definitions".into(),
        () if whr_kernel::knows(reading) => "`--literal` looks for none".into(),
        () => "the kernel does not know this variation".into(),
    }
}

pub fn how_far(Reach { attackers, choices, index, width, out_of_time }: &Reach) -> String {
    if attackers.is_empty() {
        return "the time ran out before the literal relation was played".into();
    }
    format!(
        "the literal relation survived {} of inputs, states and locks by {}, with up to {width} values for a quantifier and step indices up to {}{}",
        count(*choices as usize, "choice"),
        count(attackers.len(), "attacker"),
        crate::limits::with_commas(index.get() as usize),
        if *out_of_time { ", before the time ran out (`--seconds` gives more)" } else { "" }
    )
}
