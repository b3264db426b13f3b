//! The rows themselves, and what the notes say of them.

use crate::support::root;
use std::collections::BTreeSet;
use std::time::Duration;
use whr::metatheory::paper::{Lab, Row, Stands, cross_check, page, report, rows};
use whr::spec::{Printed, Reading};

const NEVER_REACHED: Duration = Duration::from_secs(600);

fn row(name: &str) -> Row {
    rows().into_iter().find(|row| row.name == name).unwrap_or_else(|| panic!("no row {name}"))
}

#[test]
fn names_are_distinct_and_each_theorem_has_a_row() {
    let names = BTreeSet::from_iter(rows().iter().map(|row| row.name));
    assert_eq!(names.len(), rows().len());
    for name in
        ["theorem-4.1", "lemma-4.1", "lemma-4.2", "theorem-4.2", "theorem-4.3", "theorem-5.1"]
    {
        assert!(names.contains(name), "{name}");
    }
}

/// The tests are told that the text is as printed, so only the switch can change their answer.
#[test]
fn each_switch_alone_causes_its_finding() {
    for place in Printed::ALL {
        let row = row(place.name());
        let under = |reading| Lab::new(reading, true, NEVER_REACHED).trial(row.test).stands;
        assert_eq!(Vec::from_iter(row.printed_reading().printed()), [*place]);
        assert_eq!(under(row.printed_reading()), Stands::Fails, "{}", row.name);
        assert_eq!(under(Reading::CORRECTED), Stands::Holds, "{}", row.name);
    }
}

#[test]
fn progress_as_printed_hides_the_two_faults_in_figure_2() {
    for place in [Printed::DerefCongruence, Printed::CaseRightVariable] {
        let file = format!("examples/findings/{}.whr", place.name());
        let check =
            |printed: &str| crate::support::whr(&["check", &file, "--printed", printed]).code;
        assert_eq!((check(place.name()), check(&format!("{},progress", place.name()))), (1, 0));
    }
}

#[test]
fn an_outcome_is_computed_and_not_copied_from_the_record() {
    let misrecorded = Row { recorded: [Stands::Fails; 2], ..row("leaky-call") };
    let outcomes = cross_check(vec![misrecorded], NEVER_REACHED, |_| {});
    assert_eq!(outcomes[0].trials.each_ref().map(|trial| trial.stands), [Stands::Holds; 2]);
    assert!(report::table(&outcomes).contains("NOT REPRODUCED"));
    assert!(outcomes[0].story().contains("Not reproduced"));
    assert!(page::page(&outcomes).contains("not reproduced"));
    assert_eq!(report::json(&outcomes, false)["claims"][0]["reproduced"], false);
}

#[test]
fn the_notes_have_every_finding() {
    let notes = std::fs::read_to_string(root().join("proofs-notes/findings.md")).unwrap();
    for row in rows().iter().filter(|row| row.finding.is_some()) {
        assert!(notes.contains(&format!("`{}`", row.name)), "{}", row.name);
    }
}
