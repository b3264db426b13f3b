//! One item of Rust or Coq, cut from its file by name.

use super::drawing::{Drawing, drawn_in};

const RUST_ITEMS: [&str; 6] = ["fn", "struct", "enum", "type", "trait", "const"];
const COQ_ITEMS: [&str; 11] = [
    "Theorem",
    "Lemma",
    "Corollary",
    "Definition",
    "Fixpoint",
    "Inductive",
    "Record",
    "Class",
    "Instance",
    "Coercion",
    "Ltac",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CutItem {
    pub path: String,
    /// Of the item's name, from 1.
    pub line: usize,
    /// With its comment but for the drawings, and without a proof.
    pub code: String,
    pub drawings: Vec<Drawing>,
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The name of the item that this line of the file at `path` starts.
pub fn defined_by<'l>(path: &str, line: &'l str) -> Option<&'l str> {
    const BEFORE: [&str; 7] = ["pub", "crate", "super", "Global", "Local", "Program", "global"];
    let items: &[&str] = if path.ends_with(".v") { &COQ_ITEMS } else { &RUST_ITEMS };
    let is_comment = ["//", "(*"].iter().any(|start| line.trim_start().starts_with(start));
    let mut words = words(line).skip_while(|word| BEFORE.contains(word));
    words.next().filter(|first| items.contains(first) && !is_comment)?;
    // As in `const fn`.
    words.find(|word| *word != "fn")
}

/// A name may be a Coq constructor's, or in Rust `Type::function`.
pub fn cut(path: &str, text: &str, name: &str) -> Option<CutItem> {
    let lines = Vec::from_iter(text.lines());
    let (owner, name) = name.rsplit_once("::").map_or((None, name), |(it, name)| (Some(it), name));
    let is_owner =
        |line: &&str| line.starts_with("impl") && words(line).any(|it| Some(it) == owner);
    let from = lines.iter().position(is_owner).unwrap_or(0);
    let find = |test: &dyn Fn(&str) -> bool| (from..lines.len()).find(|at| test(lines[*at]));
    let item = find(&|line| defined_by(path, line) == Some(name));
    if !path.ends_with(".v") {
        return Some(rust_item(path, &lines, item?));
    }
    let is_case = |line: &str| line.trim_start().starts_with("| ");
    let at = item.or_else(|| find(&|line| is_case(line) && words(line).next() == Some(name)))?;
    let is_last = |last: &usize| {
        let is_outdented = |next: &&str| indent(next) <= indent(lines[at]);
        lines[*last].ends_with('.')
            || item.is_none() && lines.get(last + 1).is_none_or(is_outdented)
    };
    let last = (at..lines.len()).find(is_last)?;
    let has_comment = at > 0 && lines[at - 1].ends_with("*)");
    let comment = (0..at).rfind(|above| has_comment && lines[*above].contains("(*"));
    Some(excerpt(path, at, &lines[comment.unwrap_or(at)..=last], Vec::new()))
}

/// Each function of a Rust file that has a drawing.
pub fn drawn_items(path: &str, text: &str) -> Vec<CutItem> {
    let lines = Vec::from_iter(text.lines());
    let items = (0..lines.len()).filter(|at| defined_by(path, lines[*at]).is_some());
    items.map(|at| rust_item(path, &lines, at)).filter(|item| !item.drawings.is_empty()).collect()
}

/// The first line that starts so, as a row of a macro does.
pub fn line_starting(path: &str, text: &str, start: &str) -> Option<CutItem> {
    let (at, line) = text.lines().enumerate().find(|it| it.1.trim_start().starts_with(start))?;
    Some(excerpt(path, at, &[line], Vec::new()))
}

/// It relies on `rustfmt`: an item ends where its indentation does.
fn rust_item(path: &str, lines: &[&str], at: usize) -> CutItem {
    let is_attached = |line: &str| ["///", "#["].iter().any(|it| line.trim_start().starts_with(it));
    let first = (0..at).rfind(|above| !is_attached(lines[*above])).map_or(0, |above| above + 1);
    let is_last = |line: &str| indent(line) == indent(lines[at]) && line.ends_with(['}', ';']);
    let last = (at..lines.len()).find(|last| is_last(lines[*last])).unwrap_or(at);
    let (mut code, mut drawings) = (Vec::new(), Vec::new());
    let pieces = lines[first..at].split(|line| line.trim_start().starts_with("/// ```"));
    for (number, piece) in pieces.enumerate() {
        if number % 2 == 0 {
            code.extend(piece);
        } else {
            let bare = piece.iter().map(|line| line.trim_start().get("/// ".len()..).unwrap_or(""));
            drawings.extend(drawn_in(&Vec::from_iter(bare)));
        }
    }
    code.extend(&lines[at..=last]);
    excerpt(path, at, &code, drawings)
}

fn excerpt(path: &str, at: usize, lines: &[&str], drawings: Vec<Drawing>) -> CutItem {
    let margin = lines.iter().filter(|line| !line.is_empty()).map(|line| indent(line)).min();
    let code = lines.iter().map(|line| line.get(margin.unwrap_or(0)..).unwrap_or(""));
    CutItem { path: path.into(), line: at + 1, code: Vec::from_iter(code).join("\n"), drawings }
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}
