//! Colours, columns and plurals; and how a user's text is kept apart from a terminal's codes.
//!
//! Text for a terminal is a `String` with the colour codes in it. So whatever a user wrote that may
//! hold a control character, such as a file's name, goes through [`printable`] on its way in. Names
//! from a program hold none, and a diagnostic sees to its own. JSON, HTML and LaTeX take the user's
//! text as it is. Where they quote a terminal's text, such as a drawn diagnostic, [`without_colour`]
//! takes out whr's own codes and nothing else.

use anstyle::{AnsiColor, Style};
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const UNSURE: Style = AnsiColor::Yellow.on_default().bold();
pub const HEADING: Style = Style::new().bold();

pub fn paint(style: Style, text: impl std::fmt::Display) -> String {
    format!("{style}{text}{style:#}")
}

/// With a sign in place of each control character but a newline or a tab: `␛` for ESC.
pub fn printable(text: &str) -> Cow<'_, str> {
    const CONTROL_PICTURES: u32 = 0x2400;
    let acts = |c: char| c.is_control() && c != '\n' && c != '\t';
    if !text.contains(acts) {
        return text.into();
    }
    let shown = |c: char| match c {
        _ if !acts(c) => c.to_string(),
        '\x7f' => "␡".into(),
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(c)).into_iter().collect(),
        _ => c.escape_unicode().to_string(),
    };
    text.chars().map(shown).collect::<String>().into()
}

/// A file's name, which must stay on its line.
pub fn printable_name(name: &str) -> String {
    printable(name).replace('\n', "␊").replace('\t', "␉")
}

/// Painted text with no control character but its colour codes, and those only if `has_colour`.
pub fn for_terminal(painted: &str, has_colour: bool) -> String {
    let mut pieces = painted.split('\x1b');
    let mut safe = printable(pieces.next().unwrap_or_default()).into_owned();
    for piece in pieces {
        // A colour code is ESC, `[`, numbers with `;` between them, and `m`.
        let after_code = piece.strip_prefix('[').and_then(|code| {
            code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m')
        });
        let (start, rest) = match after_code {
            Some(_) if has_colour => ("\x1b", piece),
            Some(rest) => ("", rest),
            None => ("␛", piece),
        };
        safe.extend([start, &printable(rest)]);
    }
    safe
}

/// Painted text as it would go into a pipe.
pub fn without_colour(painted: &str) -> String {
    for_terminal(painted, false)
}

/// One line for each row, with the cells lined up. Cells may be painted.
pub fn columns(rows: &[Vec<String>]) -> Vec<String> {
    let width = |cell: &str| without_colour(cell).width();
    let widest = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| width(cell)).max().unwrap_or(0)
    };
    let widths: Vec<usize> =
        (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, widest)| format!("{cell}{}", " ".repeat(widest - width(cell) + 2)));
        padded.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

/// `1 step`, `2 steps`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", crate::limits::with_commas(n), if n == 1 { "" } else { "s" })
}
