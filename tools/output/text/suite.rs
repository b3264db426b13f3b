//! `whr check` on many files: whether each is as it expects, and the count at the end.

use super::style::{BAD, GOOD, count, paint, printable_name};
use crate::limits::with_commas;
use crate::security::check::Report;
use crate::security::expectation::Expectation;
use serde_json::{Value, json};

/// What a file expects, beside what was found.
pub struct ExpectedAndFound {
    pub expected: Expectation,
    pub found: Expectation,
}

impl ExpectedAndFound {
    pub fn is_met(&self) -> bool {
        self.expected == self.found
    }

    pub fn text(&self, file: &str) -> String {
        let (file, expected) = (printable_name(file), words(&self.expected));
        match self.is_met() {
            true => format!("{file}: {}, {expected}", paint(GOOD, "as expected")),
            false => format!(
                "{file}: {}: it expects {expected}, and is {}",
                paint(BAD, "not as expected"),
                words(&self.found)
            ),
        }
    }

    /// The file's result, with the key `expectation`.
    pub fn beside(&self, mut result: Value) -> Value {
        let (expected, found) = (words(&self.expected), words(&self.found));
        result["expectation"] =
            json!({ "met": self.is_met(), "expected": expected, "found": found });
        result
    }
}

fn words(Expectation { typing, security, warnings }: &Expectation) -> String {
    let warnings: String =
        warnings.iter().map(|name| format!(" [{}]", printable_name(name))).collect();
    format!("{typing} {security}{warnings}")
}

/// What a file is counted as, in the order of the last line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Counted {
    #[strum(serialize = "as expected")]
    AsExpected,
    #[strum(serialize = "not as expected")]
    NotAsExpected,
    Secure,
    #[strum(serialize = "secure with a warning")]
    Warned,
    Insecure,
    Unknown,
    Refused,
}

impl Counted {
    pub fn of(report: &Report, comparison: Option<&ExpectedAndFound>) -> Self {
        match comparison.map(ExpectedAndFound::is_met) {
            Some(true) => Self::AsExpected,
            Some(false) => Self::NotAsExpected,
            None if report.verdict.witness().is_some() => Self::Insecure,
            None if !report.verdict.is_secure() => Self::Unknown,
            None if report.warnings().is_empty() => Self::Secure,
            None => Self::Warned,
        }
    }
}

/// `3 files: 2 secure, 1 insecure.`
pub fn totals(mut files: Vec<Counted>) -> String {
    files.sort_unstable();
    let kinds = files
        .chunk_by(PartialEq::eq)
        .map(|same| format!("{} {}", with_commas(same.len()), same[0]));
    format!("{}: {}.", count(files.len(), "file"), Vec::from_iter(kinds).join(", "))
}
