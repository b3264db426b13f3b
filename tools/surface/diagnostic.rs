//! A message about a place in a file, drawn with the line and a caret.

use super::{Source, Span};
use crate::limits::Limit;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// How much of a long line is shown on each side of a label.
const CONTEXT_BYTES: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    /// The first is where the error is.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), labels: Vec::new(), notes: Vec::new(), helps: Vec::new() }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self::new(message).label(span, "")
    }

    pub fn label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Self {
        self.labels.extend(span.into().map(|span| (span, text.into())));
        self
    }

    pub fn note(mut self, text: impl Into<Option<String>>) -> Self {
        self.notes.extend(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// Adds "did you mean …?" if one of `known` is close to `name`.
    pub fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.helps.extend(did_you_mean(name, known));
        self
    }

    /// With colour codes, which `anstream` strips where they are unwanted.
    pub fn render(&self, source: &Source) -> String {
        let title = match self.labels.is_empty() {
            true => format!("{}: {}", source.name, self.message),
            false => self.message.clone(),
        };
        let group = Group::with_title(Level::ERROR.primary_title(title))
            .elements(self.snippets(source))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(plain(note))))
            .elements(self.helps.iter().map(|help| Level::HELP.message(plain(help))));
        Renderer::styled().render(&[group])
    }

    /// One snippet with every label; or, in a file too big for that to be quick, one for each.
    fn snippets<'a>(
        &'a self,
        source: &'a Source,
    ) -> Vec<Snippet<'a, annotate_snippets::Annotation<'a>>> {
        let text = source.text.as_str();
        let marks = self.labels.iter().enumerate().map(|(index, (span, label))| {
            let start = text.floor_char_boundary(span.range().start);
            let end =
                text.floor_char_boundary(span.range().end.min(start + CONTEXT_BYTES)).max(start);
            let end = text[start..end].find('\n').map_or(end, |newline| start + newline);
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = move |offset: usize| {
                kind.span(start - offset..end - offset)
                    .label((!label.is_empty()).then_some(label.as_str()))
            };
            (*span, start, end, mark)
        });
        if self.labels.is_empty() {
            return Vec::new();
        }
        if text.len() < 1 << 16 && text.lines().all(|line| line.len() <= CONTEXT_BYTES) {
            let whole = Snippet::source(text).path(source.name.as_str());
            return vec![whole.annotations(marks.map(|(.., mark)| mark(0)))];
        }
        let window = marks.map(|(span, start, end, mark)| {
            let (line, column) = source.position(span);
            let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
            let from =
                text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES)).max(line_start);
            let shown = &text[from..text.floor_char_boundary(end + CONTEXT_BYTES)];
            let shown = shown.split('\n').next().unwrap_or(shown);
            let name = match from == line_start {
                true => source.name.clone(),
                false => format!("{}:{line}:{column}, in an excerpt", source.name),
            };
            Snippet::source(shown).path(name).line_start(line).annotation(mark(from))
        });
        window.collect()
    }
}

fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}")
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Self {
        Self::new(limit.to_string())
    }
}

/// "did you mean …?", if one of `known` is close to `name`.
pub fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let comparable = |other: &&str| name.len() <= 100 && other.len().abs_diff(name.len()) <= 8;
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, _, closest) = known
        .into_iter()
        .filter(comparable)
        .map(|other| (distance(other), other.len().abs_diff(name.len()), other))
        .min()?;
    let length = name.chars().count();
    (distance <= (length / 3).max(1) && distance < length)
        .then(|| format!("did you mean `{closest}`?"))
}
