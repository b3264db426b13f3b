//! The comments by which a file says what `whr check` should find, kept true across a repair.

use crate::limits::Deadline;
use crate::security::check::{Options, Report, check};
use crate::security::expectation::{Expectation, ExpectedTyping, Security, restated};
use crate::surface::{Source, parse_in_place_of};
use whr_spec::Reading;

/// The repaired `text`, which still has the comments of the original that `report` is about.
pub fn brought_up_to_date(
    source: &Source,
    text: &str,
    report: &Report,
    deadline: Deadline,
) -> String {
    let stated_in = |text: &str, reading| Expectation::stated_in(text, reading).ok();
    let Some(stated) = stated_in(text, Reading::CORRECTED) else { return text.into() };
    let found_in = |reading, stated: &Expectation| {
        let options = Options { reading, budget: deadline.time_left(), ..Options::default() };
        let found = stated.found_in(&check(&parse_in_place_of(source, text).ok()?, options).ok()?);
        (found.security != Security::Unknown).then_some(found)
    };
    // A verdict that was not expected of the original is for a person to look into.
    let was_met = stated.found_in(report) == stated;
    let found = was_met.then(|| found_in(Reading::CORRECTED, &stated)).flatten();
    let Expectation { security, warnings, .. } = found.as_ref().unwrap_or(&stated);
    let mut text = restated(text, "expect", &format!("{} {security}", ExpectedTyping::Typed));
    if *warnings != stated.warnings {
        text = restated(&text, "warns", &warnings.join(" "));
    }
    // Typing is a proof in the strict reading too.
    let doubted =
        stated_in(&text, Reading::STRICT).filter(|it| was_met && it.security != Security::Secure);
    match doubted.and_then(|stated| found_in(Reading::STRICT, &stated)) {
        Some(strict) => restated(&text, "strict", &strict.security.to_string()),
        None => text,
    }
}
