//! Runs the `console` blocks of a page. docs/testing.md says how to write and regenerate them.

use crate::support::command;
use std::io::Read;

const OPENING: &str = "```console\n";
const CLOSING: &str = "\n```\n";
const LINES_LEFT_OUT: &str = "...";
const EXIT: &str = "<!-- exit ";
const FIGURES_VARY: &str = "; figures vary";

/// The page as it should be, and what is wrong in it that only its writer can mend.
pub fn regenerate(page: &str) -> (String, Vec<String>) {
    let (mut pieces, mut faults) = (page.split(OPENING), Vec::new());
    let mut new = pieces.next().unwrap().to_string();
    for piece in pieces {
        let (block, prose) = piece.split_once(CLOSING).expect("the block's closing line");
        let comment = new.trim_end().lines().last().is_some_and(|line| line.starts_with(EXIT));
        let comment = if comment { new.split_off(new.rfind(EXIT).unwrap()) } else { String::new() };
        let figures_vary = comment.contains(FIGURES_VARY);
        let (mut calls, mut codes) = (Vec::new(), Vec::new());
        for call in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, shown) = call.split_once('\n').unwrap_or((call, ""));
            let ((code, actual), shown) = (run(line), shown.trim_end());
            let is_right = shows(shown, &actual, figures_vary);
            let is_excerpt = shown.lines().any(|line| line == LINES_LEFT_OUT);
            if !is_right && is_excerpt {
                faults.push(format!("the excerpt under `$ {line}` is not from:\n{actual}"));
            }
            let output = if is_right || is_excerpt { shown } else { &actual };
            calls.push(format!("$ {line}\n{output}").trim_end().to_string());
            codes.push(code.to_string());
        }
        assert!(block.starts_with("$ "), "a console block starts with a command: {block}");
        if figures_vary || codes.iter().any(|code| code != "0") {
            let vary = if figures_vary { FIGURES_VARY } else { "" };
            new += &format!("{EXIT}{}{vary} -->\n", codes.join(", "));
        }
        new.extend([OPENING, &calls.join("\n\n"), CLOSING, prose]);
    }
    (new, faults)
}

/// The exit code, and both streams as a terminal would have them.
fn run(line: &str) -> (i32, String) {
    let words = shlex::split(line).expect("balanced quotes");
    assert_eq!(words[0], "whr", "{line}");
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut child = command(&Vec::from_iter(words[1..].iter().map(String::as_str)))
        .stdin(std::process::Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    (child.wait().unwrap().code().unwrap_or(-1), output.trim_end().into())
}

fn shows(shown: &str, actual: &str, figures_vary: bool) -> bool {
    let comparable = |line: &str| match figures_vary || line.split(' ').any(is_unit_of_time) {
        true => without_figures(line, figures_vary),
        false => line.trim_end().to_string(),
    };
    let [shown, actual] = [shown, actual].map(|text| Vec::from_iter(text.lines().map(comparable)));
    lines_match(&shown, &actual)
}

fn lines_match(shown: &[String], actual: &[String]) -> bool {
    match (shown, actual) {
        ([first, rest @ ..], _) if first == LINES_LEFT_OUT => {
            (0..=actual.len()).any(|skipped| lines_match(rest, &actual[skipped..]))
        }
        ([first, rest @ ..], [real, more @ ..]) => {
            let is_start = first.strip_suffix(" ...").is_some_and(|start| real.starts_with(start));
            (first == real || is_start) && lines_match(rest, more)
        }
        _ => shown.is_empty() && actual.is_empty(),
    }
}

fn is_unit_of_time(word: &str) -> bool {
    matches!(word.trim_end_matches([')', '.', ',']), "s" | "ms")
}

/// With a sign for each time, or for `all` figures. A figure's width moves the columns after it,
/// so spaces are not compared either.
fn without_figures(line: &str, all: bool) -> String {
    let mut words = Vec::from_iter(line.split_whitespace());
    for index in 0..words.len() {
        let is_figure =
            words[index].trim_start_matches('(').starts_with(|c: char| c.is_ascii_digit());
        if is_figure && (all || words.get(index + 1).copied().is_some_and(is_unit_of_time)) {
            words[index] = "#";
        } else if is_unit_of_time(words[index]) && index > 0 && words[index - 1] == "#" {
            // A slower machine prints `1.4 s` for `900.0 ms`.
            words[index] = words[index].trim_start_matches('m');
        }
    }
    words.join(" ")
}

#[test]
fn a_wrong_line_or_exit_code_is_found() {
    let page =
        |comment, output| format!("A\n\n{comment}{OPENING}$ whr --version\n{output}{CLOSING}");
    let right = page("", concat!("whr ", env!("CARGO_PKG_VERSION")));
    for wrong in [&right, &page("", "whr"), &right.replace("A\n\n", "A\n\n<!-- exit 1 -->\n")] {
        assert_eq!(regenerate(wrong), (right.clone(), Vec::new()));
    }
    assert_eq!(regenerate(&page("", "...\nother")).1.len(), 1);
}

#[test]
fn only_what_is_marked_or_timed_may_differ() {
    let actual = "2 programs (0.5 s).\nsecond line\nthird";
    for (shown, figures_vary, is_right) in [
        ("2 programs (12.0 s).\n...", false, true),
        ("2 programs (90.0 ms).\n...", false, true),
        ("3 programs (0.5 s).\n...", false, false),
        ("3 programs (0.5 s).\n...", true, true),
        ("...\nsecond ...\nthird", false, true),
        ("...\nsecond line", false, false),
        ("...\nthird\n...\nsecond line\n...", false, false),
    ] {
        assert_eq!(shows(shown, actual, figures_vary), is_right, "{shown}");
    }
}
