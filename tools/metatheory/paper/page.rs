//! The cross-check as a web page: the table, then each row's story, the findings first.

use super::report::{COLUMNS, KEY, totals};
use super::{Exhibit, Outcome, Stands, Trial};
use crate::output::html::{self, Tone, badge, prose, table};
use crate::output::text::style::without_colour;
use maud::{Markup, html};

pub fn page(outcomes: &[Outcome]) -> String {
    let rows = html! {
        @for outcome in outcomes {
            tr {
                td { (outcome.row.place) }
                td { (outcome.marked_name()) }
                @for trial in &outcome.trials { td { (trial_badge(trial)) } }
                td { (prose(outcome.row.says)) (off_record(outcome)) }
            }
        }
    };
    let (mut findings, claims): (Vec<_>, Vec<_>) =
        outcomes.iter().partition(|outcome| outcome.row.finding.is_some());
    findings.sort_by_key(|outcome| outcome.row.finding.map(|finding| finding.severity));
    let body = html! {
        p { (prose(&totals(outcomes))) }
        p { (prose(&KEY.join(" "))) }
        (table(&["place", "name", COLUMNS[0], COLUMNS[1], "the paper says"], rows))
        @for (title, group) in [("Findings, the gravest first", findings), ("Claims", claims)] {
            @if !group.is_empty() { h2 { (title) } }
            @for outcome in group { (story(outcome, outcomes.len() == 1)) }
        }
    };
    html::page("λ-WHR: the paper, cross-checked", body)
}

fn trial_badge(trial: &Trial) -> Markup {
    let tone = match trial.stands {
        Stands::Holds => Tone::Good,
        Stands::Fails => Tone::Bad,
        Stands::Unknown => Tone::Unsure,
    };
    badge(tone, &trial.summary())
}

fn off_record(outcome: &Outcome) -> Markup {
    html! { @if !outcome.is_reproduced() { " " (badge(Tone::Bad, "not reproduced")) } }
}

fn story(outcome: &Outcome, is_open: bool) -> Markup {
    html! {
        details open[is_open] {
            summary {
                code { (outcome.row.name) } " (" (outcome.row.place) ") "
                @if let Some(finding) = outcome.row.finding {
                    (badge(Tone::Neutral, finding.severity.name()))
                }
                (off_record(outcome))
            }
            @for (label, text) in outcome.paragraphs() { p { (label) ": " (prose(&text)) } }
            @for (position, (column, trial)) in COLUMNS.iter().zip(&outcome.trials).enumerate() {
                h3 { "Tried " (column) " " (trial_badge(trial)) }
                @if position > 0 && outcome.trials_are_alike() {
                    p { "As above." }
                } @else {
                    @for one in &trial.exhibits { (exhibit(one)) }
                }
            }
        }
    }
}

fn exhibit(exhibit: &Exhibit) -> Markup {
    match exhibit {
        Exhibit::Program(source) => html! { pre { (source.text.trim_end()) } },
        Exhibit::Note(text) => html! { p { (prose(text)) } },
        Exhibit::Output { command, text } => {
            html! { pre { "$ " (command) "\n" (without_colour(text)) } }
        }
        Exhibit::Check(judged) => {
            let checked = judged.checked();
            let (verdict, summary) = (checked.report.verdict.name(), checked.summary());
            html! {
                p { code { (judged.command) } " says " (verdict) (prose(&summary)) "." }
                @if let Some(shown) = checked.witness() { (html::witness(&shown)) }
            }
        }
    }
}
