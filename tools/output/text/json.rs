//! What the JSON of all commands has in common.

use crate::surface::{Diagnostic, Source, Span};
use serde_json::{Value, json};
use std::borrow::Cow;

/// For a bad call or a bad file.
pub fn refusal(source: &Source, diagnostic: &Diagnostic) -> Value {
    let error = placed(json!({ "message": diagnostic.message }), source, diagnostic.place());
    json!({ "file": source.name, "error": error })
}

/// The object with the keys `file`, `line` and `column`, which are null if there is no such place.
pub fn placed(mut json: Value, source: &Source, span: Option<Span>) -> Value {
    let position = span.map(|span| source.position(span));
    json["file"] = position.map(|it| it.file).into();
    json["line"] = position.map(|it| it.line).into();
    json["column"] = position.map(|it| it.column).into();
    json
}

/// The same JSON with no control character that a terminal would act on.
/// `serde_json` escapes those below U+0020, and leaves U+007F to U+009F as they are.
pub fn with_controls_escaped(json: &str) -> Cow<'_, str> {
    let is_left = |c: char| ('\x7f'..='\u{9f}').contains(&c);
    // A run prints gigabytes, and looking at bytes is much quicker. In UTF-8 each has one of these.
    if !json.as_bytes().contains(&0x7f) && !json.as_bytes().contains(&0xc2) {
        return json.into();
    }
    let escaped = |c| if is_left(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escaped).collect::<String>().into()
}

/// For `whr completions`.
pub fn script(text: &str) -> Value {
    json!({ "script": text })
}
