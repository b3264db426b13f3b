//! The page of `whr check`: a section for each file.

use super::witness::command_lines;
use super::{Html, Tone, page, source, witness};
use crate::output::text::style::count;
use crate::output::text::verdict::Checked;
use crate::security::check::Verdict;

#[derive(Default)]
pub struct Section {
    /// For the table of contents.
    pub badges: Html,
    pub body: Html,
}

impl Section {
    pub fn of(checked: &Checked<'_>) -> Self {
        let warnings = checked.report.warnings().into_iter();
        let warnings = warnings.map(|name| Html::text(" ") + Html::badge(Tone::Unsure, name));
        Self { badges: badge(&checked.report.verdict) + warnings.collect(), body: verdict(checked) }
    }
}

fn badge(verdict: &Verdict) -> Html {
    let tone = match verdict {
        Verdict::Secure(_) => Tone::Good,
        Verdict::Insecure(_) => Tone::Bad,
        Verdict::Unknown(_) => Tone::Unsure,
    };
    Html::badge(tone, verdict.name())
}

/// One file's verdict, with its witness or its warning, and its source.
pub fn verdict(checked: &Checked<'_>) -> Html {
    let mut html = (badge(&checked.report.verdict) + Html::prose(checked.summary())).paragraph();
    html += checked.remarks().iter().map(|remark| Html::prose(remark).paragraph()).collect();
    html += checked.witness().iter().map(witness).collect();
    if let Some(masked) = &checked.report.masked_leak {
        let warning = Html::prose(format!(" {}", checked.masked_leak(masked)));
        html += (Html::badge(Tone::Unsure, "masked-leak") + warning).paragraph();
        html += command_lines(&checked.masked_commands(masked));
    }
    html + source(checked.source)
}

/// The whole page, from each file's name and section. Several get a table of contents.
pub fn verdicts(files: Vec<(String, Section)>) -> String {
    if let [(name, only)] = &files[..] {
        return page(&format!("whr check {name}"), only.body.clone());
    }
    let title = format!("whr check, on {}", count(files.len(), "file"));
    let (mut contents, mut sections) = (Vec::new(), Html::default());
    for (number, (name, Section { badges, body })) in (1..).zip(files) {
        let id = format!("file-{number}");
        contents.push([Html::text(&name).element("a", &[("href", &format!("#{id}"))]), badges]);
        sections += Html::text(&name).element("h2", &[("id", &id)]) + body;
    }
    page(&title, Html::table(&["file", "verdict"], contents) + sections)
}
