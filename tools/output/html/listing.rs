//! The source beside a witness, with its lines numbered and its places marked.

use super::prose;
use crate::output::witness::{Highlight, Lines, Mark, TableLine, WitnessReport};
use crate::surface::{Source, Span};
use maud::{Markup, html};
use std::collections::BTreeSet;
use std::ops::Range;
use whr_relations::Side;

/// Of a longer file, only the lines near a step or a mark are shown.
const MOST_LINES: usize = 400;
const LINES_AROUND: usize = 2;
/// Of a longer line, only so much is shown, around its first mark if it has one.
const MOST_LINE_BYTES: usize = 4000;

/// Tells apart the listings of a witness: `number` is that of a library, or 0 for the file itself.
pub fn listing_number(file: Side, number: usize) -> usize {
    2 * number + file as usize
}

/// The file, and each of its libraries that has a step or a mark.
pub fn listings<'e>(
    report: &WitnessReport<'_>,
    file: Side,
    entries: impl Iterator<Item = &'e TableLine<'e>>,
) -> Markup {
    let marks = Vec::from_iter(report.marks().into_iter().filter(|mark| mark.file == file));
    let mut places = Vec::from_iter(marks.iter().map(|mark| mark.span));
    for entry in entries {
        let TableLine::Row(row) = entry else { continue };
        let own = Side::BOTH.into_iter().filter(|side| report.file_of(*side) == file);
        places.extend(own.filter_map(|side| row.actions[side].as_ref()?.place));
    }
    let whole = report.files[file].source;
    html! {
        @for (number, source) in whole.files().enumerate() {
            @let own = Vec::from_iter(places.iter().copied().filter(|span| whole.file_at(*span).1 == number));
            @if number == 0 || !own.is_empty() {
                (listing(source, listing_number(file, number), &report.lines[file], &own, &marks))
            }
        }
    }
}

fn listing(source: &Source, id: usize, lines: &Lines, places: &[Span], marks: &[Mark]) -> Markup {
    let edges =
        BTreeSet::from_iter(places.iter().flat_map(|span| [span.range().start, span.range().end]));
    let used = BTreeSet::from_iter(places.iter().map(|span| lines.of(*span)));
    let is_short = source.text.lines().count() <= MOST_LINES;
    let is_shown = |number: usize| {
        is_short
            || used
                .range(number.saturating_sub(LINES_AROUND)..=number + LINES_AROUND)
                .next()
                .is_some()
    };
    let lines = source.text.lines().scan(source.start, |start, line| {
        let from = std::mem::replace(start, *start + line.len() + 1);
        Some(from..from + line.len())
    });
    html! {
        div.listing data-file=(id) {
            div.name { (source.name) }
            @for (number, bytes) in (1..).zip(lines) {
                @if is_shown(number) {
                    @let own = Vec::from_iter(marks.iter().filter(|mark| bytes.contains(&mark.span.range().start)));
                    div.code data-line=(number) { (line(source, bytes, &edges, &own)) }
                    @for mark in own { div.label.(<&str>::from(mark.role)) { (prose(&mark.label)) } }
                } @else if is_shown(number - 1) {
                    div.code data-line="⋮" {}
                }
            }
        }
    }
}

/// In pieces that are split at the `edges`, so that any step's place is a series of pieces.
fn line(source: &Source, whole: Range<usize>, edges: &BTreeSet<usize>, marks: &[&Mark]) -> Markup {
    let floor = |at: usize| source.start + source.text.floor_char_boundary(at - source.start);
    let wanted =
        marks.first().map_or(0, |mark| mark.span.range().start.saturating_sub(MOST_LINE_BYTES / 2));
    let start = floor(wanted.min(whole.end.saturating_sub(MOST_LINE_BYTES)).max(whole.start));
    let end = floor(whole.end.min(start + MOST_LINE_BYTES));
    let cuts =
        Vec::from_iter([start].into_iter().chain(edges.range(start..end).copied()).chain([end]));
    // A secret is often read inside the write that shows it, and the inner mark is the one to see.
    let role = |at: usize| -> Option<Highlight> {
        let around = marks.iter().filter(|mark| mark.span.range().contains(&at));
        around.min_by_key(|mark| mark.span.range().len()).map(|mark| mark.role)
    };
    html! {
        @if start > whole.start { "…" }
        @for piece in cuts.windows(2).filter(|piece| piece[0] < piece[1]) {
            span class=[role(piece[0]).map(<&str>::from)] data-at=(piece[0]) { (source.text[piece[0] - source.start..piece[1] - source.start]) }
        }
        @if end < whole.end { "…" }
    }
}
