//! A witness as two runs side by side, beside the source. It opens on the step that fails.

use super::listing::{listing_number, listings};
use super::{Tone, badge, note, prose, table};
use crate::output::text::style::{count, without_colour};
use crate::output::witness::{Detail, RunInRow, TableLine, WitnessReport};
use maud::{Markup, html};
use whr_relations::Side;

/// A longer witness shows this many rounds at each end.
const ROUNDS_AT_EACH_END: usize = 200;
/// A cell wraps its text, so only a term that would fill the screen is cut.
const TERM_WIDTH: usize = 1200;

pub fn witness(report: &WitnessReport<'_>) -> Markup {
    let (folded, _) = report.folded_table(TERM_WIDTH);
    let rounds = report.table_of_rounds(ROUNDS_AT_EACH_END, TERM_WIDTH);
    let files = report.witness.sides().into_iter().map(|side| report.file_of(side));
    let mut files = Vec::from_iter(files);
    files.dedup();
    html! {
        @if let Some((file, error)) = report.mismatch() {
            pre { (without_colour(&error.render(report.files[file].source))) }
        }
        p.failure { (prose(&report.summary())) }
        div.witness {
            div.runs {
                (runs(report, &folded, Detail::Folded))
                @for sentence in report.reproduction() { p { (prose(&sentence)) } }
                (command_lines(&report.commands()))
                details.rounds {
                    summary { "Every round of the relation, with its clause" }
                    p.quiet { "Under each step is the whole term before it." }
                    (runs(report, &rounds, Detail::Rounds))
                    p { (prose(&report.conclusion())) }
                }
            }
            div.sources { @for file in files { (listings(report, file, folded.iter().chain(&rounds))) } }
        }
    }
}

fn runs(report: &WitnessReport<'_>, entries: &[TableLine<'_>], detail: Detail) -> Markup {
    let (sides, has_rounds) = (report.witness.sides(), detail == Detail::Rounds);
    // The bijection stands between the two runs.
    let has_pairs_before = |side| has_rounds && sides.len() == 2 && side == Side::Right;
    let mut headings = Vec::from_iter(has_rounds.then(|| "round".to_string()));
    for side in &sides {
        headings.extend(has_pairs_before(*side).then(|| "β gains".into()));
        headings.extend(["line".into(), report.run_heading(*side)]);
    }
    headings.push(String::new());
    let pairs =
        |pairs: &[String]| html! { td.pairs { @for pair in pairs { div.pair { (pair) } } } };
    let rows = html! {
        @if has_rounds || !report.inputs().is_empty() {
            tr {
                @if has_rounds { td.clause { "start" } }
                @for side in &sides {
                    @if has_pairs_before(*side) { (pairs(&report.first_pairs())) }
                    td.line {}
                    td.run { @for input in report.given(*side, TERM_WIDTH) { div.action { "is given " (input) } } }
                }
                td {}
            }
        }
        @for entry in entries {
            @match entry {
                TableLine::Gap(rows) => {
                    tr { td colspan=(headings.len()) { (note(format!("{} left out.", count(*rows, "row")))) } }
                }
                TableLine::Row(row) => {
                    tr.step.fails[row.fails] tabindex="0" {
                        @if has_rounds {
                            td.clause { @if let Some(number) = row.number { (number) " " } (clause_name(row.clause)) }
                        }
                        @for side in &sides {
                            @if has_pairs_before(*side) { (pairs(&row.matched)) }
                            (action(report, *side, row.actions[*side].as_ref(), detail))
                        }
                        td.verdict { @if row.fails { (badge(Tone::Bad, "fails")) } }
                    }
                }
            }
        }
    };
    table(&Vec::from_iter(headings.iter().map(String::as_str)), rows)
}

/// Two cells: the line, and what the run does. `page.js` marks the bytes `from` to `to` of `file`.
fn action(
    report: &WitnessReport<'_>,
    side: Side,
    action: Option<&RunInRow<'_>>,
    detail: Detail,
) -> Markup {
    let Some(RunInRow { words, place, is_seen, term, .. }) = action else {
        return html! { td.line {} td.run.quiet { @if detail == Detail::Rounds { "waits" } } };
    };
    let (from, to) = place.map(|span| (span.range().start, span.range().end)).unzip();
    let file = place.map_or(0, |span| report.files[side].source.file_at(span).1);
    html! {
        td.line { (report.line_label(side, *place)) }
        td.run data-file=(listing_number(report.file_of(side), file)) data-from=[from] data-to=[to] {
            div.action.seen[*is_seen] { (words) }
            @if let (Some(term), Detail::Rounds) = (term, detail) {
                div.whole { (report.printer_of(side).within(&term.whole(), TERM_WIDTH)) }
            }
        }
    }
}

fn clause_name(name: &str) -> Markup {
    match name.split_once('_') {
        Some((base, subscript)) => html! { (base) sub { (subscript) } },
        None => html! { (name) },
    }
}

pub fn command_lines(commands: &[String]) -> Markup {
    html! { @if !commands.is_empty() { pre.commands { (commands.join("\n")) } } }
}
