//! The cross-check of the paper in words: its table, and each row's evidence.

mod exhibits;
mod json;

pub use exhibits::EvidenceBlock;

use super::style::{BAD, GOOD, HEADING, UNSURE, columns, count, paint};
use crate::limits::with_commas;
use crate::metatheory::paper::{
    Basis, CheckedRow, CrossCheck, OtherTexts, Severity, Slip, Status, TextStanding, Trial,
    VERSIONS,
};
use crate::output::witness::Detail;

pub const COLUMNS: [&str; 2] = ["as printed", "as corrected"];
pub const HEADINGS: [&str; 7] =
    ["place", "name", COLUMNS[0], COLUMNS[1], "rests on", "appendix", "the paper says"];
pub const SLIP_HEADINGS: [&str; 6] =
    ["place", "name", "rests on", "appendix", "the paper says", "what is meant"];

pub const KEY: [&str; 5] = [
    "As printed, a claim is tried with every misprint in the figures. A finding, marked *, is tried on its own.",
    "`rests on` is what shows a claim as corrected, or a finding as printed: a proof in Coq, a run of the row's programs, a sample, or reading.",
    "A sample is evidence, not a proof. This command runs every test, and does not check the Coq.",
    "The paper is arXiv:2604.18300v1. `appendix` says whether its technical appendix has the same, has the place right, or does not have it.",
    VERSIONS,
];

const WIDTH: usize = 96;

impl Trial {
    /// `holds`, `holds (200 tried)`, `holds (190 tried, 10 undecided)`, `fails`.
    pub fn summary(&self) -> String {
        match (self.tried().map(with_commas), self.undecided()) {
            (None, _) => self.status.to_string(),
            (Some(tried), 0) => format!("holds ({tried} tried)"),
            (Some(tried), undecided) => format!("holds ({tried} tried, {undecided} undecided)"),
        }
    }

    fn painted(&self) -> String {
        let style = match self.status {
            Status::Holds => GOOD,
            Status::Fails => BAD,
            Status::Unknown => UNSURE,
        };
        paint(style, self.summary())
    }

    pub fn blocks(&self) -> impl Iterator<Item = EvidenceBlock<'_>> {
        self.exhibits.iter().flat_map(exhibits::blocks)
    }

    fn evidence(&self) -> String {
        let blocks = self.blocks().map(|block| match block {
            EvidenceBlock::Listing(text) => {
                let lines = text.lines().filter(|line| !is_expectation(line));
                Vec::from_iter(lines.map(|line| format!("| {line}"))).join("\n")
            }
            EvidenceBlock::Paragraph(text) => wrap(&text),
            EvidenceBlock::Output { command, text } => format!("$ {command}\n{text}"),
            EvidenceBlock::Verdict { command, checked } => {
                format!("$ {command}\n{}", checked.text_in(Detail::Rounds))
            }
        });
        Vec::from_iter(blocks).join("\n\n")
    }
}

impl CheckedRow {
    /// The name, with a star if the row is a finding.
    pub fn marked_name(&self) -> String {
        format!("{}{}", self.row.name, if self.row.finding.is_some() { " *" } else { "" })
    }

    /// What is said of the row before its trials, each paragraph with its label.
    pub fn paragraphs(&self) -> Vec<(&'static str, String)> {
        let row = &self.row;
        let mut paragraphs = vec![("Under test", format!("{}.", row.says))];
        paragraphs.extend(row.withdrawn.map(|why| ("Withdrawn as a finding", paper_is_right(why))));
        if let Some(finding) = row.finding {
            paragraphs.push(("Finding", finding.problem.into()));
            let otherwise = match finding.severity {
                Severity::Note => "None, as this is no error in the paper.",
                _ => "No small one is known.",
            };
            paragraphs.push(("Repair", finding.repair.unwrap_or(otherwise).into()));
        }
        paragraphs.extend(in_other_texts(row.name));
        paragraphs.push(("Rests on", rests_on(self.basis(), row.coq)));
        if !self.is_reproduced() {
            let [printed, corrected] = row.recorded;
            let recorded =
                format!("on record, it {printed} as printed and {corrected} as corrected.");
            paragraphs.push(("Not reproduced", recorded));
        }
        paragraphs
    }

    /// Whether the second trial has nothing to add to the first.
    pub fn trials_are_alike(&self) -> bool {
        let [printed, corrected] = &self.trials;
        printed.status == corrected.status && printed.evidence() == corrected.evidence()
    }

    fn details(&self) -> String {
        let mut lines = introduction(self.row.name, self.row.place, &self.paragraphs());
        for (position, (column, trial)) in COLUMNS.iter().zip(&self.trials).enumerate() {
            let heading = paint(HEADING, format!("Tried {column}:"));
            lines.push(format!("\n{heading} {}\n", trial.painted()));
            let is_repeat = position > 0 && self.trials_are_alike();
            let evidence = if is_repeat { "As above.".into() } else { trial.evidence() };
            lines.extend(evidence.lines().map(|line| format!("  {line}").trim_end().to_string()));
        }
        lines.join("\n")
    }

    fn cells(&self) -> Vec<String> {
        let [printed, corrected] = self.trials.each_ref().map(Trial::painted);
        let flag =
            if self.is_reproduced() { String::new() } else { paint(BAD, "NOT REPRODUCED: ") };
        let (place, basis) = (self.row.place.into(), self.basis().to_string());
        let appendix = in_the_appendix(self.row.name);
        vec![place, self.marked_name(), printed, corrected, basis, appendix, flag + self.row.says]
    }
}

impl Slip {
    /// Under [`SLIP_HEADINGS`].
    pub fn cells(&self) -> Vec<String> {
        [
            self.place,
            self.name,
            &Basis::Reading.to_string(),
            &in_the_appendix(self.name),
            self.says,
            self.meant,
        ]
        .map(String::from)
        .into()
    }

    fn details(&self) -> String {
        let mut paragraphs = vec![
            ("The paper says", format!("{}.", self.says)),
            ("What is meant", format!("{}.", self.meant)),
        ];
        paragraphs.extend(in_other_texts(self.name));
        paragraphs.push(("Rests on", rests_on(Basis::Reading, &[])));
        introduction(self.name, self.place, &paragraphs).join("\n")
    }
}

impl CrossCheck {
    pub fn table(&self) -> String {
        let table = |headings: &[&str], rows: Vec<Vec<String>>| {
            let headings = Vec::from_iter(headings.iter().map(|heading| paint(HEADING, heading)));
            columns(&[vec![headings], rows].concat()).join("\n")
        };
        [
            table(&HEADINGS, self.rows.iter().map(CheckedRow::cells).collect()),
            table(&SLIP_HEADINGS, self.slips.iter().map(Slip::cells).collect()),
            KEY.join("\n") + "\n`whr paper NAME` shows a row's programs and witnesses.",
            self.totals(),
        ]
        .join("\n\n")
    }

    /// Each row with its programs, commands and witnesses.
    pub fn details(&self) -> String {
        let (rows, slips) =
            (self.rows.iter().map(CheckedRow::details), self.slips.iter().map(Slip::details));
        let versions = self.other_texts().next().map(|_| wrap(VERSIONS));
        Vec::from_iter(rows.chain(slips).chain(versions)).join("\n\n")
    }

    fn other_texts(&self) -> impl Iterator<Item = &'static OtherTexts> {
        let findings = self.findings().map(|finding| finding.row.name);
        findings.chain(self.slips.iter().map(|slip| slip.name)).filter_map(OtherTexts::of)
    }

    pub fn totals(&self) -> String {
        let [printed, corrected] = [0, 1].map(|column| {
            self.claims().filter(|claim| claim.trials[column].status == Status::Holds).count()
        });
        let reproduced = self.findings().filter(|finding| finding.is_reproduced()).count();
        let record = match self.rows.iter().filter(|row| !row.is_reproduced()).count() {
            0 => "Every outcome is the recorded one.".into(),
            rows => format!("The record is not met in {}.", count(rows, "row")),
        };
        let [right, same] = [TextStanding::Right, TextStanding::Same].map(|standing| {
            self.other_texts().filter(|texts| texts.appendix.standing == standing).count()
        });
        format!(
            "Claims that hold: {printed} of {} as printed, {corrected} as corrected. Findings reproduced: {reproduced} of {}.\n\
             Slips that rest on reading, and are not counted: {}.\n\
             Of the findings and slips, the appendix has {right} right and shares {same}.\n{record}",
            self.claims().count(),
            self.findings().count(),
            self.slips.len(),
        )
    }
}

/// A line that tells `whr check --expect` the verdict, and is no part of the program's argument.
fn is_expectation(line: &str) -> bool {
    ["-- expect:", "-- strict:", "-- warns:"].iter().any(|start| line.starts_with(start))
}

/// One word for a table, or none for a claim that holds.
pub fn in_the_appendix(name: &str) -> String {
    OtherTexts::of(name).map(|texts| texts.appendix.standing.to_string()).unwrap_or_default()
}

/// A labelled paragraph for each of the two other texts.
pub fn in_other_texts(name: &str) -> impl Iterator<Item = (&'static str, String)> {
    OtherTexts::of(name).into_iter().flat_map(|texts| {
        [("Appendix", texts.appendix.to_string()), ("OOPSLA version", texts.oopsla.to_string())]
    })
}

fn paper_is_right(why: &str) -> String {
    format!("The paper is right. {why}")
}

fn rests_on(basis: Basis, coq: &[&str]) -> String {
    match basis {
        Basis::Coq => {
            let names = Vec::from_iter(coq.iter().map(|name| format!("`{name}`"))).join(", ");
            format!("a proof in Coq ({names}, in `proofs-notes/coq`). The trials test the Rust.")
        }
        Basis::Run => "a run of the programs below.".into(),
        Basis::Sample => "a sample, which is evidence and no proof.".into(),
        Basis::Reading => "reading. Nothing is run, and it is not counted as reproduced.".into(),
    }
}

fn introduction(name: &str, place: &str, paragraphs: &[(&str, String)]) -> Vec<String> {
    let paragraphs = paragraphs.iter().map(|(label, text)| wrap(&format!("{label}: {text}")));
    [paint(HEADING, format!("{name} ({place})"))].into_iter().chain(paragraphs).collect()
}

/// Breaks lines between words, but not inside backticks, so that a command can be copied.
pub(super) fn wrap(text: &str) -> String {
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
