//! Links that open a program in the playground, with the switches of a call of `whr`.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'/');
const COMMANDS: [&str; 4] = ["check", "type", "run", "repair"];
const VALUED: [&str; 8] =
    ["waive", "printed", "attacker", "set", "open", "call", "take", "seconds"];

fn field(key: &str, value: &str) -> String {
    format!("{key}={}", utf8_percent_encode(value, ENCODED))
}

pub fn program(text: &str) -> String {
    field("program", text)
}

/// The playground has the programs of these folders already.
pub fn file(path: &str, text: &str) -> String {
    let is_carried = path.starts_with("examples/") || path.starts_with("docs/");
    if is_carried {
        field("file", path)
    } else {
        format!("{}&{}", field("file", path), program(text))
    }
}

/// From the site's root. `call` is what follows `whr`; of another command, the program is checked.
pub fn of_call(call: &[String], opened: String) -> String {
    let mut fields = vec![opened];
    let command = call.first().filter(|command| COMMANDS.contains(&command.as_str()));
    fields.extend(command.map(|command| field("do", command)));
    for (at, flag) in call.iter().enumerate() {
        match (flag.strip_prefix("--"), call.get(at + 1)) {
            (Some("strict"), _) => fields.push(field("strict", "1")),
            (Some(key), Some(value)) if VALUED.contains(&key) => fields.push(field(key, value)),
            _ => {}
        }
    }
    format!("/playground/index.html#{}", fields.join("&"))
}

/// In Markdown.
pub fn button(label: &str, target: &str) -> String {
    format!("<span class=\"launch\">[{label}]({target})</span>")
}

#[test]
fn a_link_has_the_program_and_the_switches() {
    let call = ["run", "--steps", "--set", "h=1", "--strict"].map(String::from);
    assert_eq!(
        of_call(&call, program("main = (1 + 2) -- &#λ")),
        "/playground/index.html#program=main%20%3D%20%281%20%2B%202%29%20--%20%26%23%CE%BB&do=run&set=h%3D1&strict=1"
    );
}
