//! The page of `whr check`: a section for each file.

use super::witness::command_lines;
use super::{Tone, badge, page, prose, source, table, witness};
use crate::output::text::style::{count, without_colour};
use crate::output::text::verdict::CheckedFile;
use crate::security::check::Verdict;
use maud::{Markup, html};

/// What the page has about one file.
pub struct Section {
    file: String,
    /// For the table of contents.
    badges: Markup,
    body: Markup,
}

impl Section {
    pub fn of(checked: &CheckedFile<'_>) -> Self {
        let badges = html! {
            (verdict_badge(&checked.report.verdict))
            @for kind in checked.report.warnings() { " " (badge(Tone::Unsure, kind.name())) }
        };
        Self { file: checked.source.name.clone(), badges, body: verdict(checked) }
    }

    /// For a file that was not parsed in time.
    pub fn late(file: String, why: &str) -> Self {
        let badges = badge(Tone::Unsure, "unknown");
        Self { file, body: html! { p { (badges) ": " (prose(why)) } }, badges }
    }

    /// For a file that could not be checked. `why` is a rendered diagnostic.
    pub fn refused(file: String, why: &str) -> Self {
        let badges = badge(Tone::Bad, "refused");
        Self { file, body: html! { p { (badges) } pre { (without_colour(why)) } }, badges }
    }
}

fn verdict_badge(verdict: &Verdict) -> Markup {
    let tone = match verdict {
        Verdict::Secure(_) => Tone::Good,
        Verdict::Insecure(_) => Tone::Bad,
        Verdict::Unknown(_) => Tone::Unsure,
    };
    badge(tone, verdict.name())
}

/// One file's verdict, with its witness or its warning, and its source.
fn verdict(checked: &CheckedFile<'_>) -> Markup {
    let warnings = checked.warnings();
    // A witness has the source beside it.
    let has_witness = checked.report.verdict.witness().is_some()
        || warnings.iter().any(|it| it.witness.is_some());
    html! {
        p { (verdict_badge(&checked.report.verdict)) (prose(&checked.summary())) }
        @for remark in checked.remarks() { p { (prose(&remark)) } }
        @if let Some(report) = checked.witness() { (witness(&report)) }
        @for warning in &warnings {
            p { (badge(Tone::Unsure, warning.kind.name())) " " (prose(&warning.message)) }
            @if warning.witness.as_ref().is_none_or(|(_, report)| report.commands().is_empty()) {
                (command_lines(&warning.commands))
            }
            @if let Some((lead, report)) = &warning.witness { p { (prose(lead)) } (witness(report)) }
        }
        @for note in checked.notes().texts() { pre { (without_colour(&note)) } }
        @if !has_witness { (source(checked.source)) }
    }
}

/// The whole page. Several files get a table of contents.
pub fn check_page(sections: &[Section]) -> String {
    if let [only] = sections {
        return page(&format!("whr check {}", only.file), only.body.clone());
    }
    let numbered = || (1..).zip(sections);
    let contents = html! {
        @for (number, Section { file, badges, .. }) in numbered() {
            tr { td { a href={ "#file-" (number) } { (file) } } td { (badges) } }
        }
    };
    let body = html! {
        (table(&["file", "verdict"], contents))
        @for (number, section) in numbered() {
            h2 id={ "file-" (number) } { (section.file) }
            (section.body)
        }
    };
    page(&format!("whr check, on {}", count(sections.len(), "file")), body)
}
