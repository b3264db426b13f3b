//! The cross-check of the paper as a web page: the table, then each row's evidence, the findings first.

use super::parts::cards;
use super::{Tone, badge, page, prose, witness};
use crate::metatheory::paper::{CheckedRow, CrossCheck, Status, Trial};
use crate::output::text::paper::{
    COLUMNS, EvidenceBlock, HEADINGS, KEY, SLIP_HEADINGS, in_other_texts, in_the_appendix,
};
use crate::output::text::style::without_colour;
use maud::{Markup, html};

pub fn cross_check(result: &CrossCheck) -> String {
    let rows = result.rows.iter().map(|checked| {
        let [printed, corrected] = checked.trials.each_ref().map(trial_badge);
        vec![
            html! { (checked.row.place) },
            html! { (checked.marked_name()) },
            printed,
            corrected,
            html! { (checked.basis()) },
            html! { (in_the_appendix(checked.row.name)) },
            html! { (prose(checked.row.says)) (off_record(checked)) },
        ]
    });
    let slips = result.slips.iter().map(|slip| {
        let others =
            html! { @for (label, text) in in_other_texts(slip.name) { (label) ": " (prose(&text)) " " } };
        slip.cells().into_iter().map(|cell| html! { (cell) }).chain([others]).collect()
    });
    let (mut findings, claims) =
        (Vec::from_iter(result.findings()), Vec::from_iter(result.claims()));
    findings.sort_by_key(|checked| checked.row.finding.map(|finding| finding.severity));
    let body = html! {
        p { (prose(&result.totals())) }
        p { (prose(&KEY.join(" "))) }
        @if !result.rows.is_empty() { (cards(&HEADINGS, rows)) }
        @for (title, group) in [("Findings, the gravest first", findings), ("Claims", claims)] {
            @if !group.is_empty() { h2 { (title) } }
            @for checked in group { (details(checked, result.rows.len() == 1)) }
        }
        @if !result.slips.is_empty() {
            h2 { "Slips that rest on reading" }
            (cards(&[&SLIP_HEADINGS[..], &["the other texts"]].concat(), slips))
        }
    };
    page("λ-WHR: the paper, cross-checked", body)
}

fn trial_badge(trial: &Trial) -> Markup {
    let tone = match trial.status {
        Status::Holds => Tone::Good,
        Status::Fails => Tone::Bad,
        Status::Unknown => Tone::Unsure,
    };
    badge(tone, &trial.summary())
}

fn off_record(checked: &CheckedRow) -> Markup {
    html! { @if !checked.is_reproduced() { " " (badge(Tone::Bad, "not reproduced")) } }
}

fn details(checked: &CheckedRow, is_open: bool) -> Markup {
    html! {
        details open[is_open] {
            summary {
                code { (checked.row.name) } " (" (checked.row.place) ") "
                @if let Some(finding) = checked.row.finding {
                    (badge(Tone::Neutral, &finding.severity.to_string()))
                }
                (off_record(checked))
            }
            @for (label, text) in checked.paragraphs() { p { (label) ": " (prose(&text)) } }
            @for (position, (column, trial)) in COLUMNS.iter().zip(&checked.trials).enumerate() {
                h3 { "Tried " (column) " " (trial_badge(trial)) }
                @if position > 0 && checked.trials_are_alike() {
                    p { "As above." }
                } @else {
                    @for one in trial.blocks() { (block(one)) }
                }
            }
        }
    }
}

fn block(block: EvidenceBlock<'_>) -> Markup {
    match block {
        EvidenceBlock::Listing(text) => html! { pre { (text.trim_end()) } },
        EvidenceBlock::Paragraph(text) => html! { p { (prose(&text)) } },
        EvidenceBlock::Output { command, text } => {
            html! { pre { "$ " (command) "\n" (without_colour(&text)) } }
        }
        EvidenceBlock::Verdict { command, checked } => html! {
            p { code { (command) } " says " (checked.report.verdict.name()) (prose(&checked.summary())) "." }
            @if let Some(shown) = checked.witness() { (witness(&shown)) }
        },
    }
}
