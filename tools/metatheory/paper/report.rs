//! The table and the stories, in words and in JSON.

use super::{Exhibit, Outcome, Stands, Trial};
use crate::limits::with_commas;
use crate::output::text::style::{
    BAD, GOOD, HEADING, UNSURE, columns, count, paint, without_colour,
};
use serde_json::{Value, json};

pub const COLUMNS: [&str; 2] = ["as printed", "as corrected"];

pub const KEY: [&str; 3] = [
    "As printed, a claim is tried with every misprint in the figures. A finding, marked *, is tried on its own.",
    "A row with a count rests on that many cases, and is evidence, not a proof.",
    "All this concerns the paper's text; its technical appendix was not consulted.",
];

const WIDTH: usize = 96;

impl Trial {
    /// `holds`, `holds (200 tried)`, `fails`.
    pub fn summary(&self) -> String {
        match self.tried.filter(|_| self.stands == Stands::Holds) {
            Some(tried) => format!("holds ({} tried)", with_commas(tried)),
            None => self.stands.name().into(),
        }
    }

    fn painted(&self) -> String {
        let style = match self.stands {
            Stands::Holds => GOOD,
            Stands::Fails => BAD,
            Stands::Unknown => UNSURE,
        };
        paint(style, self.summary())
    }

    fn evidence(&self) -> String {
        let blocks = Vec::from_iter(self.exhibits.iter().map(|exhibit| match exhibit {
            Exhibit::Program(source) => {
                let lines = source.text.lines().filter(|line| !line.starts_with("-- expect:"));
                Vec::from_iter(lines.map(|line| format!("| {line}"))).join("\n")
            }
            Exhibit::Note(text) => wrap(text),
            Exhibit::Output { command, text } => format!("$ {command}\n{text}"),
            Exhibit::Check(judged) => format!("$ {}\n{}", judged.command, judged.checked().text()),
        }));
        blocks.join("\n\n")
    }
}

impl Outcome {
    /// The name, with a star if the row is a finding.
    pub fn marked_name(&self) -> String {
        format!("{}{}", self.row.name, if self.row.finding.is_some() { " *" } else { "" })
    }

    /// What is said of the row before its trials, each paragraph with its label.
    pub fn paragraphs(&self) -> Vec<(&'static str, String)> {
        let mut paragraphs = vec![("Under test", format!("{}.", self.row.says))];
        if let Some(finding) = self.row.finding {
            paragraphs.push(("Finding", finding.problem.into()));
            paragraphs.push(("Repair", finding.repair.unwrap_or("None is proposed.").into()));
        }
        if !self.is_reproduced() {
            let [printed, corrected] = self.row.recorded.map(Stands::name);
            let recorded =
                format!("on record, it {printed} as printed and {corrected} as corrected.");
            paragraphs.push(("Not reproduced", recorded));
        }
        paragraphs
    }

    /// Whether the second trial has nothing to add to the first.
    pub fn trials_are_alike(&self) -> bool {
        let [printed, corrected] = &self.trials;
        printed.stands == corrected.stands && printed.evidence() == corrected.evidence()
    }

    pub fn story(&self) -> String {
        let mut lines = vec![paint(HEADING, format!("{} ({})", self.row.name, self.row.place))];
        lines.extend(
            self.paragraphs().iter().map(|(label, text)| wrap(&format!("{label}: {text}"))),
        );
        for (position, (column, trial)) in COLUMNS.iter().zip(&self.trials).enumerate() {
            lines.push(format!(
                "\n{} {}\n",
                paint(HEADING, format!("Tried {column}:")),
                trial.painted()
            ));
            let is_repeat = position > 0 && self.trials_are_alike();
            let evidence = if is_repeat { "As above.".into() } else { trial.evidence() };
            lines.extend(evidence.lines().map(|line| format!("  {line}").trim_end().to_string()));
        }
        lines.join("\n")
    }

    fn json(&self, with_evidence: bool) -> Value {
        let trial = |position: usize| {
            let trial = &self.trials[position];
            let mut json = json!({
                "outcome": trial.stands.name(),
                "recorded": self.row.recorded[position].name(),
                "tried": trial.tried,
            });
            if with_evidence {
                json["evidence"] = without_colour(&trial.evidence()).into();
            }
            json
        };
        let mut json = json!({
            "name": self.row.name,
            "place": self.row.place,
            "says": self.row.says,
            "printed": trial(0),
            "corrected": trial(1),
            "reproduced": self.is_reproduced(),
        });
        if let Some(finding) = self.row.finding {
            json["severity"] = finding.severity.name().into();
            json["problem"] = finding.problem.into();
            json["repair"] = finding.repair.into();
        }
        json
    }
}

pub fn table(outcomes: &[Outcome]) -> String {
    let headings = ["place", "name", COLUMNS[0], COLUMNS[1], "the paper says"];
    let mut rows = vec![headings.map(|heading| paint(HEADING, heading)).to_vec()];
    rows.extend(outcomes.iter().map(|outcome| {
        let [printed, corrected] = outcome.trials.each_ref().map(Trial::painted);
        let flag =
            if outcome.is_reproduced() { String::new() } else { paint(BAD, "NOT REPRODUCED: ") };
        vec![
            outcome.row.place.into(),
            outcome.marked_name(),
            printed,
            corrected,
            flag + outcome.row.says,
        ]
    }));
    let mut lines = columns(&rows);
    lines.push(String::new());
    lines.extend(KEY.map(String::from));
    lines.push("`whr paper NAME` shows a row's programs and witnesses.\n".into());
    lines.push(totals(outcomes));
    lines.join("\n")
}

pub fn totals(outcomes: &[Outcome]) -> String {
    let (findings, claims): (Vec<_>, Vec<_>) =
        outcomes.iter().partition(|outcome| outcome.row.finding.is_some());
    let holding = |column: usize| {
        claims.iter().filter(|claim| claim.trials[column].stands == Stands::Holds).count()
    };
    let reproduced = findings.iter().filter(|finding| finding.is_reproduced()).count();
    let off_record = outcomes.iter().filter(|outcome| !outcome.is_reproduced()).count();
    format!(
        "Claims that hold: {} of {} as printed, {} as corrected. Findings reproduced: {reproduced} of {}.\n{}",
        holding(0),
        claims.len(),
        holding(1),
        findings.len(),
        match off_record {
            0 => "Every outcome is the recorded one.".into(),
            rows => format!("The record is not met in {}.", count(rows, "row")),
        }
    )
}

pub fn json(outcomes: &[Outcome], with_evidence: bool) -> Value {
    let rows = |findings: bool| {
        let chosen = outcomes.iter().filter(|outcome| outcome.row.finding.is_some() == findings);
        Vec::from_iter(chosen.map(|outcome| outcome.json(with_evidence)))
    };
    json!({
        "claims": rows(false),
        "findings": rows(true),
        "reproduced": outcomes.iter().all(Outcome::is_reproduced),
    })
}

/// Breaks lines between words, but not inside backticks, so that a command can be copied.
fn wrap(text: &str) -> String {
    let (mut lines, mut is_code) = (vec![String::new()], false);
    let words = text.split(|c| {
        is_code ^= c == '`';
        c == ' ' && !is_code
    });
    for word in words {
        match lines.last_mut() {
            Some(line) if line.is_empty() => *line = word.into(),
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
