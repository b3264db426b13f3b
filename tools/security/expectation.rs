//! What a file's comments say that `whr check` should find.

use super::check::{Report, Verdict, WarningKind};
use crate::surface::{Diagnostic, Program, Span};
use whr_spec::Reading;

const FORM: &str = "the line is `-- expect: typed|untyped secure|insecure|masked|unknown`";

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum ExpectedTyping {
    Typed,
    Untyped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Security {
    Secure,
    Insecure,
    /// Not refuted, and with a warning of a leak that the definition accepts.
    Masked,
    Unknown,
}

/// What is expected of a file, or what is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    pub typing: ExpectedTyping,
    pub security: Security,
    /// Those of a secure program, sorted.
    pub warnings: Vec<String>,
}

impl Expectation {
    /// What the text of `program` states. A library need state nothing, and is then to be secure.
    pub fn of(text: &str, program: &Program, reading: Reading) -> Result<Self, Diagnostic> {
        match program.library().is_some() && line(text, "expect").is_none() {
            true => Self::stated_in(&format!("{text}\n-- expect: typed secure"), reading),
            false => Self::stated_in(text, reading),
        }
    }

    /// From the lines `-- expect:` and `-- warns:`; in the strict reading, `-- strict:` too.
    pub fn stated_in(text: &str, reading: Reading) -> Result<Self, Diagnostic> {
        let (words, span) = line(text, "expect")
            .ok_or_else(|| Diagnostic::new("the file states no expectation").help(FORM))?;
        let (typing, mut security) = match words[..] {
            [typing, security] => typing.parse().ok().zip(security.parse().ok()),
            _ => None,
        }
        .ok_or_else(|| Diagnostic::at(span, "this is no expectation").help(FORM))?;
        if reading.is_strict() {
            security = match (line(text, "strict"), security) {
                (Some((words, span)), _) => words.join(" ").parse().map_err(|_| {
                    Diagnostic::at(span, "this is no verdict")
                        .help("the line is `-- strict: secure|insecure|unknown`")
                })?,
                (None, Security::Masked) => Security::Insecure,
                (None, same) => same,
            };
        }
        let mut warnings = line(text, "warns").map(|(names, _)| names).unwrap_or_default();
        // That warning is about the strict verdict, and is not given beside it.
        warnings.retain(|name| !(reading.is_strict() && *name == WarningKind::NotStrict.name()));
        Ok(Self::new(typing, security, warnings))
    }

    /// What was found of a file that expects this. With `not-strict` a leak may or may not be
    /// masked, so that warning will do for `masked`, and for `secure` if it is listed.
    pub fn found_in(&self, report: &Report) -> Self {
        let warnings = report.warnings();
        let is_masked = warnings.contains(&WarningKind::MaskedLeak)
            || warnings.contains(&WarningKind::NotStrict) && self.security == Security::Masked;
        let security = match report.verdict {
            Verdict::Insecure(_) => Security::Insecure,
            _ if is_masked => Security::Masked,
            Verdict::Secure(_) => Security::Secure,
            Verdict::Unknown(_) => Security::Unknown,
        };
        Self::new(
            if report.is_typed() { ExpectedTyping::Typed } else { ExpectedTyping::Untyped },
            security,
            warnings.into_iter().map(WarningKind::name).collect(),
        )
    }

    fn new(typing: ExpectedTyping, security: Security, mut warnings: Vec<&str>) -> Self {
        warnings.retain(|_| security == Security::Secure);
        warnings.sort_unstable();
        Self { typing, security, warnings: warnings.into_iter().map(String::from).collect() }
    }

    /// Whether more time could still turn `found` into this.
    pub fn is_left_open_by(&self, found: &Self) -> bool {
        self.typing == found.typing && found.security == Security::Unknown
    }
}

/// `text` with these words after `-- KEY:`, if it has such a line. With no words, the line goes.
pub fn restated(text: &str, key: &str, words: &str) -> String {
    let Some((_, span)) = line(text, key) else { return text.into() };
    let (before, old, after) =
        (&text[..span.range().start], &text[span.range()], &text[span.range().end..]);
    match old.split_once(':') {
        Some((head, _)) if !words.is_empty() => format!("{before}{head}: {words}{after}"),
        _ => format!("{before}{}", after.strip_prefix('\n').unwrap_or(after)),
    }
}

/// The words after `-- KEY:` on the first line that starts so, and that line.
fn line<'t>(text: &'t str, key: &str) -> Option<(Vec<&'t str>, Span)> {
    let mut start = 0;
    text.split('\n').find_map(|line| {
        let span = Span::new(start, start + line.len());
        start += line.len() + 1;
        let comment = line.trim_start().strip_prefix("--")?.trim_start();
        Some((comment.strip_prefix(key)?.strip_prefix(':')?.split_whitespace().collect(), span))
    })
}
