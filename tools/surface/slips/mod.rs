//! Hints for the slips that a user of ML, Haskell or C makes.
//!
//! Nothing here decides what is legal. Once a file has been refused, the words around the error are
//! matched against slips that are known, and the first that fits gives the help.

mod libraries;
mod names;
mod syntax;

use super::lexer::{is_name, words};
use super::scope::Scope;
use super::{Diagnostic, Span};
use whr_spec::Var;

pub const DECLARATIONS: [&str; 11] =
    ["actors", "lock", "policy", "type", "loc", "var", "def", "semantic", "pc", "under", "main"];

pub const LISTS: &str = "for lists, `use \"list\"`: it has `nil`, `cons x xs`, `nth xs i` and more";
pub const LABELS: &str = "a label is written with `^`, as in `nat^top` or `nat^{s => a}`";

/// A hint looks no further past the error, since a list of words is many times the size of their text.
const MOST_BYTES_AFTER: usize = 1 << 20;

/// The file's words on each side of an error.
struct Around<'a> {
    text: &'a str,
    spans: &'a [Span],
    before: &'a [&'a str],
    /// From the word at the error on.
    after: &'a [&'a str],
    /// What the grammar would have taken there. Empty unless the error is one of syntax.
    expected: &'a [&'a str],
}

/// `error`, with the help for its slip in place of any other.
pub fn with_hint(
    mut error: Diagnostic,
    text: &str,
    expected: &[&str],
    scope: &Scope,
    needs_main: bool,
) -> Diagnostic {
    let Some(&(span, _)) = error.labels.first() else { return error };
    let end = span.range().start + MOST_BYTES_AFTER;
    let near = words(text).take_while(|(_, word)| word.range().start <= end);
    let (words, spans): (Vec<&str>, Vec<Span>) = near.unzip();
    let (before, after) =
        words.split_at(spans.partition_point(|word| word.range().end <= span.range().start));
    let around = Around { text, spans: &spans, before, after, expected };
    if let Some(hint) = libraries::hint(&around, scope) {
        return Diagnostic { helps: vec![hint], ..error };
    }
    let hint = match error.unresolved {
        Some(namespace) => names::hint(&around, namespace, scope),
        None => {
            around.after_a_foreign_word(scope).or_else(|| syntax::hint(&around)).map(String::from)
        }
    };
    let hint = needs_main.then(|| around.missing_main(span, hint.is_some())).flatten().or(hint);
    if let Some(hint) = hint {
        error.helps = vec![hint];
    }
    error
}

impl Around<'_> {
    fn expects(&self, token: &str) -> bool {
        self.expected.contains(&token)
    }

    /// Whether the error comes just after something that could be a whole expression or type.
    fn follows_a_phrase(&self) -> bool {
        self.before.last().is_some_and(|word| {
            is_name(word)
                || word.starts_with(|c: char| c.is_ascii_digit())
                || [")", "}", "true", "false"].contains(word)
        })
    }

    fn is_in_a_type(&self) -> bool {
        let start = self.before.iter().rposition(|word| [":", "="].contains(word));
        let count = |start: usize, bracket: &str| {
            self.before[start..].iter().filter(|word| **word == bracket).count()
        };
        self.expects("^")
            || self.declaration().starts_with(&["type"])
            || start.is_some_and(|start| {
                self.before[start] == ":" && count(start, "(") >= count(start, ")")
            })
    }

    /// The parser may stop at the word after an unknown name, before it has looked the name up.
    fn after_a_foreign_word(&self, scope: &Scope) -> Option<&'static str> {
        let word =
            self.before.last().filter(|_| !self.expected.is_empty() && !self.expects("="))?;
        names::foreign_word(word).filter(|_| scope.namespace_of(Var::new(word)).is_none())
    }

    fn word(&self) -> &str {
        self.after.first().copied().unwrap_or_default()
    }

    /// Whether the word with this index stands in the first column.
    fn is_unindented(&self, index: usize) -> bool {
        let start = |span: &Span| span.range().start;
        self.spans
            .get(index)
            .map(start)
            .is_some_and(|start| start == 0 || self.text[..start].ends_with('\n'))
    }

    /// The index of the last `opener` before the error that no `closer` has met.
    fn unclosed(&self, openers: &[&str], closer: &str) -> Option<usize> {
        let mut closed = 0usize;
        self.before.iter().rposition(|word| {
            let is_it = closed == 0 && openers.contains(word);
            closed = (closed + usize::from(*word == closer))
                .saturating_sub(usize::from(openers.contains(word)));
            is_it
        })
    }

    /// The keyword of the declaration that the error is in, and the words after it.
    fn declaration(&self) -> &[&str] {
        &self.before
            [self.before.iter().rposition(|word| DECLARATIONS.contains(word)).unwrap_or(0)..]
    }

    /// A program with no `main =` before it is read as more of the last declaration.
    fn missing_main(&self, error: Span, is_explained: bool) -> Option<String> {
        let words = || self.before.iter().chain(self.after);
        let first = self.before.len() - self.declaration().len();
        let goes_on = |index: usize| {
            index > 0 && matches!(words().nth(index - 1), Some(&("=" | "->" | "in")))
        };
        let (index, word) = words().enumerate().skip(first).find(|(index, word)| {
            let is_a_use = *word == &"use" || word.starts_with('"');
            self.is_unindented(*index)
                && !DECLARATIONS.contains(word)
                && !is_a_use
                && !goes_on(*index)
        })?;
        let is_a_slip_of_its_own = is_explained
            && index == self.before.len()
            && (*word == "let" || is_name(word) && self.expected.is_empty());
        let has_main = || super::lexer::words(self.text).any(|(word, _)| word == "main");
        let is_reached = self.spans[index].range().start <= error.range().end;
        let is_misspelt = super::did_you_mean(word, DECLARATIONS).is_some() && is_name(word);
        (is_reached && !is_a_slip_of_its_own && !is_misspelt && !has_main())
            .then(|| "a file is a list of declarations: put `main =` before the program".into())
    }
}
