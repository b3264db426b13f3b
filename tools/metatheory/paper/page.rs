//! The cross-check as a web page: the table, then each row's story, the findings first.

use super::report::{COLUMNS, KEY, totals};
use super::{Exhibit, Outcome, Stands, Trial};
use crate::output::html::{self, Html, Tone};

pub fn page(outcomes: &[Outcome]) -> String {
    let mut body = Html::prose(totals(outcomes)).paragraph();
    body += Html::prose(KEY.join(" ")).paragraph();
    let row = |outcome: &Outcome| {
        let [printed, corrected] = outcome.trials.each_ref().map(badge);
        let says = Html::prose(outcome.row.says) + off_record(outcome);
        [Html::text(outcome.row.place), Html::text(outcome.marked_name()), printed, corrected, says]
    };
    let headings = ["place", "name", COLUMNS[0], COLUMNS[1], "the paper says"];
    body += Html::table(&headings, outcomes.iter().map(row));

    let (mut findings, claims): (Vec<_>, Vec<_>) =
        outcomes.iter().partition(|outcome| outcome.row.finding.is_some());
    findings.sort_by_key(|outcome| outcome.row.finding.map(|finding| finding.severity));
    for (title, group) in [("Findings, the gravest first", findings), ("Claims", claims)] {
        if !group.is_empty() {
            body += Html::text(title).heading();
            body += group.into_iter().map(|outcome| story(outcome, outcomes.len() == 1)).collect();
        }
    }
    html::page("λ-WHR: the paper, cross-checked", body)
}

fn badge(trial: &Trial) -> Html {
    let tone = match trial.stands {
        Stands::Holds => Tone::Good,
        Stands::Fails => Tone::Bad,
        Stands::Unknown => Tone::Unsure,
    };
    Html::badge(tone, trial.summary())
}

fn off_record(outcome: &Outcome) -> Html {
    match outcome.is_reproduced() {
        true => Html::default(),
        false => Html::text(" ") + Html::badge(Tone::Bad, "not reproduced"),
    }
}

fn story(outcome: &Outcome, is_open: bool) -> Html {
    let paragraph = |(label, text)| Html::prose(format!("{label}: {text}")).paragraph();
    let mut body: Html = outcome.paragraphs().into_iter().map(paragraph).collect();
    for (position, (column, trial)) in COLUMNS.iter().zip(&outcome.trials).enumerate() {
        body += (Html::text(format!("Tried {column} ")) + badge(trial)).subheading();
        body += match position > 0 && outcome.trials_are_alike() {
            true => Html::text("As above.").paragraph(),
            false => trial.exhibits.iter().map(exhibit).collect(),
        };
    }
    let mut summary =
        Html::code(outcome.row.name) + Html::text(format!(" ({}) ", outcome.row.place));
    if let Some(finding) = outcome.row.finding {
        summary += Html::badge(Tone::Quiet, finding.severity.name());
    }
    Html::fold(summary + off_record(outcome), body, is_open)
}

fn exhibit(exhibit: &Exhibit) -> Html {
    match exhibit {
        Exhibit::Program(source) => Html::listing(source.text.trim_end()),
        Exhibit::Note(text) => Html::prose(text).paragraph(),
        Exhibit::Output { command, text } => Html::listing(format!("$ {command}\n{text}")),
        Exhibit::Check(judged) => {
            let checked = judged.checked();
            let verdict = format!(
                "`{}` says {}{}.",
                judged.command,
                checked.report.verdict.name(),
                checked.summary()
            );
            let witness = checked.witness().map(|shown| html::witness(&shown));
            Html::prose(verdict).paragraph() + witness.unwrap_or_default()
        }
    }
}
