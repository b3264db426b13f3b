//! A diagnostic as rustc draws one: the user's own lines, with labels under them.

use super::style::{printable, printable_name};
use crate::surface::{Diagnostic, Source, SourcePosition, Span};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

/// How much of a long line is shown on each side of a label.
const CONTEXT_BYTES: usize = 120;
/// The renderer reads all the text that it is given, so of a bigger file it gets only pieces.
const MOST_BYTES_WHOLE: usize = 1 << 16;

impl Diagnostic {
    /// As an error, painted.
    pub fn render(&self, source: &Source) -> String {
        self.render_as(Level::ERROR, source)
    }

    pub fn render_as(&self, level: Level<'_>, source: &Source) -> String {
        let title = match self.labels.is_empty() {
            true => format!("{}: {}", printable_name(&source.name), self.message),
            false => self.message.clone(),
        };
        // The renderer drops a zero-width joiner, and a file's name would be another's without it.
        let title = title.replace('\u{200d}', r"\u{200d}");
        let group = Group::with_title(level.primary_title(title))
            .elements(snippets(source, &self.labels))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))))
            .elements(self.helps.iter().map(|help| Level::HELP.message(printable(help))));
        Renderer::styled().render(&[group])
    }
}

/// The labelled lines alone, with no message above them. The first label is the main one.
pub fn excerpt(source: &Source, labels: &[(Span, String)]) -> String {
    Renderer::styled().render(&[Group::with_level(Level::ERROR).elements(snippets(source, labels))])
}

/// ` (line 6)`, or in a library ` (line 6 of shop.whr)`. With no span it is empty.
pub fn line_aside(source: &Source, span: Option<Span>) -> String {
    span.map(|span| format!(" ({})", line_in_words(source, span))).unwrap_or_default()
}

pub fn line_in_words(source: &Source, span: Span) -> String {
    let SourcePosition { file, is_in_a_library, line, .. } = source.position(span);
    let file =
        if is_in_a_library { format!(" of {}", printable_name(file)) } else { String::new() };
    format!("line {line}{file}")
}

/// File by file, in the order of their first labels.
fn snippets<'a>(
    source: &'a Source,
    labels: &'a [(Span, String)],
) -> Vec<Snippet<'a, Annotation<'a>>> {
    let (mut met, mut all) = (Vec::new(), Vec::new());
    for (file, number) in labels.iter().map(|(span, _)| source.file_at(*span)) {
        if !met.contains(&number) {
            met.push(number);
            let own = labels
                .iter()
                .enumerate()
                .filter(|(_, (span, _))| source.file_at(*span).1 == number);
            all.extend(snippets_of(file, own));
        }
    }
    all
}

/// One snippet with every label; or, if the file is big or has long lines, one for each line or piece.
fn snippets_of<'a>(
    source: &'a Source,
    labels: impl Iterator<Item = (usize, &'a (Span, String))>,
) -> Vec<Snippet<'a, Annotation<'a>>> {
    let (text, name) = (source.text.as_str(), printable_name(&source.name));
    let marks = labels.map(|(index, (span, label))| {
        let start = text.floor_char_boundary(span.range().start - source.start);
        let end = text
            .floor_char_boundary((span.range().end - source.start).min(start + CONTEXT_BYTES))
            .max(start);
        let end = text[start..end].find('\n').map_or(end, |newline| start + newline);
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let mark = move |offset: usize| {
            kind.span(start - offset..end - offset)
                .label((!label.is_empty()).then(|| printable(label)))
        };
        (*span, start, end, mark)
    });
    if text.len() < MOST_BYTES_WHOLE && text.lines().all(|line| line.len() <= CONTEXT_BYTES) {
        return vec![Snippet::source(text).path(name).annotations(marks.map(|(.., mark)| mark(0)))];
    }
    let mut pieces: Vec<(Range<usize>, Snippet<'a, Annotation<'a>>)> = Vec::new();
    for (span, start, end, mark) in marks {
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES)).max(line_start);
        let most = text.floor_char_boundary(end + CONTEXT_BYTES);
        let to = text[from..most].find('\n').map_or(most, |newline| from + newline);
        if let Some((shown, snippet)) =
            pieces.iter_mut().find(|(it, _)| it.start <= start && end <= it.end)
        {
            *snippet = snippet.clone().annotation(mark(shown.start));
            continue;
        }
        let SourcePosition { line, column, .. } = source.position(span);
        let name = match from == line_start {
            true => name.to_string(),
            false => format!("{name}:{line}:{column}, in an excerpt"),
        };
        let snippet = Snippet::source(&text[from..to]).path(name).line_start(line);
        pieces.push((from..to, snippet.annotation(mark(from))));
    }
    pieces.into_iter().map(|(_, snippet)| snippet).collect()
}
