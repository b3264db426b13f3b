//! Terms, derivations, traces and witnesses as LaTeX. Each needs `mathpartir` and no other package.

mod derivation;
mod entry;
mod escape;
mod math;
mod trace;
mod witness;

pub use derivation::typing;
pub use entry::entries;
pub use trace::{MOST_STEPS, trace};
pub use witness::verdict;

use crate::surface::{Printer, Source};
use escape::text;
use math::math;
use whr_spec::Term;

const LINE_WIDTH: usize = 64;
const MOST_TERM_NODES: usize = 1500;
const MOST_TERM_BYTES: usize = 10_000;

/// `json` with the key `latex`, if there is a fragment to put there.
pub fn beside(mut json: serde_json::Value, fragment: Option<String>) -> serde_json::Value {
    if let Some(fragment) = fragment {
        json["latex"] = fragment.into();
    }
    json
}

/// Something to paste into a document, headed by the file's name.
fn fragment(source: &Source, body: &str) -> String {
    with_preamble(&format!("\\noindent{}\\par\\nopagebreak\n{body}", typewriter(&source.name)))
}

fn with_preamble(body: &str) -> String {
    let definitions = if body.contains(escape::OTHER) { escape::DEFINE_OTHER } else { "" };
    format!("% Needs \\usepackage{{mathpartir}}.\n{definitions}{body}\\bigskip\n")
}

/// A paragraph in which backticks enclose code.
fn prose(words: &str) -> String {
    with_code(words, |code| format!("${}$", math(code)))
}

fn with_code(words: &str, set: fn(&str) -> String) -> String {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => text(piece),
        _ => set(piece),
    };
    flush_left(&words.split('`').enumerate().map(piece).collect::<String>())
}

fn typewriter(code: &str) -> String {
    format!("\\texttt{{{}}}", text(code))
}

fn note(words: Option<String>) -> String {
    words.map(|words| flush_left(&format!("\\emph{{{}}}", text(&words)))).unwrap_or_default()
}

/// A paragraph that is not justified. TeX may then end a line early, at a break in a long formula.
fn flush_left(body: &str) -> String {
    format!("\\begin{{flushleft}}\n{body}\n\\end{{flushleft}}\n")
}

/// A term on as many lines as it needs.
fn displayed(printer: Printer<'_>, term: &Term) -> String {
    let whole = (term.size() <= MOST_TERM_NODES).then(|| printer.pretty(term, LINE_WIDTH));
    let Some(whole) = whole.filter(|whole| whole.len() <= MOST_TERM_BYTES) else {
        let beginning = math(&printer.within(term, 8 * LINE_WIDTH));
        return flush_left(&format!("${beginning}$")) + &note(Some("The term is cut.".into()));
    };
    let line = |line: &str| {
        let indent = (line.len() - line.trim_start().len()).min(24) / 2 + 1;
        format!(
            "\\hangindent={}em \\hspace*{{{indent}em}}${}$",
            indent + 2,
            math(line.trim_start())
        )
    };
    flush_left(&whole.lines().map(line).collect::<Vec<_>>().join("\\par\n"))
}

fn mathpar(items: &[String]) -> String {
    let items = items.join("\n\\and\n");
    format!("{{\\small\\begin{{mathparpagebreakable}}\n{items}\n\\end{{mathparpagebreakable}}}}\n")
}

fn inferrule(name: &str, premises: &[String], conclusion: &str) -> String {
    // With nothing at all above it, mathpartir draws no line.
    let premises = if premises.is_empty() { " ".into() } else { premises.join(" \\\\\n") };
    format!("\\inferrule*[right={{{name}}}]{{{premises}}}\n{{{conclusion}}}")
}

/// About how many characters wide `printed` is once it is set.
fn width(printed: &str) -> usize {
    printed.chars().map(escape::width).sum()
}
