//! The rows themselves, and what the notes say of them.

use crate::support::{root, whr};
use std::collections::BTreeSet;
use whr::limits::{Allowance, Deadline};
use whr::metatheory::paper::{
    Basis, CrossCheck, Draw, Exhibit, Experiment, PaperRow, SLIPS, Severity, Status, rows,
};
use whr::output::html;
use whr::spec::{Printed, Reading};

const NEVER_REACHED: Allowance = Allowance::work(600.0);

fn row(name: &str) -> PaperRow {
    rows().into_iter().find(|row| row.name == name).unwrap_or_else(|| panic!("no row {name}"))
}

#[test]
fn names_are_distinct_and_each_theorem_has_a_row() {
    let names = BTreeSet::from_iter(
        rows().iter().map(|row| row.name).chain(SLIPS.iter().map(|slip| slip.name)),
    );
    assert_eq!(names.len(), rows().len() + SLIPS.len());
    for name in
        ["theorem-4.1", "lemma-4.1", "lemma-4.2", "theorem-4.2", "theorem-4.3", "theorem-5.1"]
    {
        assert!(names.contains(name), "{name}");
    }
}

/// One test serves for both readings, so only the switch can change its answer.
#[test]
fn each_switch_alone_causes_its_finding() {
    for place in Printed::ALL {
        let row = row(place.name());
        let under = |reading| {
            Experiment::new(reading, Deadline::after(NEVER_REACHED)).trial(row.tests[0]).status
        };
        assert_eq!(Vec::from_iter(row.printed_reading().printed()), [*place]);
        assert_eq!(under(row.printed_reading()), Status::Fails, "{}", row.name);
        assert_eq!(under(Reading::CORRECTED), Status::Holds, "{}", row.name);
    }
}

#[test]
fn progress_as_printed_hides_the_two_faults_in_figure_2() {
    for place in [Printed::DerefCongruence, Printed::CaseRightVariable] {
        let file = format!("examples/findings/{}.whr", place.name());
        let check = |printed: &str| whr(&["check", &file, "--printed", printed]).code;
        assert_eq!((check(place.name()), check(&format!("{},progress", place.name()))), (1, 0));
    }
}

#[test]
fn an_outcome_is_computed_and_not_copied_from_the_record() {
    let misrecorded = PaperRow { recorded: [Status::Fails; 2], ..row("leaky-call") };
    let result = CrossCheck::run(vec![misrecorded], Vec::new(), NEVER_REACHED, |_| {});
    assert_eq!(result.rows[0].trials.each_ref().map(|trial| trial.status), [Status::Holds; 2]);
    assert!(result.table().contains("NOT REPRODUCED"));
    assert!(result.details().contains("Not reproduced"));
    assert!(html::cross_check(&result).contains("not reproduced"));
    assert_eq!(result.json(false)["claims"][0]["reproduced"], false);
}

/// Our own repair of `progress` is left out, so that it cannot be what breaks the theorem.
#[test]
fn a_finding_is_said_to_break_a_theorem_only_if_it_does_so_unaided() {
    let typed_and_insecure = [
        ("projection-values", "examples/findings/projection-values.whr"),
        ("state-typing", "examples/paper/4-allocate-secretly.whr"),
        ("function-locks", "examples/findings/function-locks.whr"),
    ];
    for (name, file) in typed_and_insecure {
        let json = whr(&["check", file, "--printed", &format!("{name},progress"), "--json"]).json();
        assert!(json["typed"] == true && json["verdict"] == "insecure", "{json}");
    }
    let grave = rows()
        .into_iter()
        .filter(|row| row.finding.is_some_and(|finding| finding.severity == Severity::Theorem));
    assert_eq!(Vec::from_iter(grave.map(|row| row.name)), typed_and_insecure.map(|(name, _)| name));
}

#[test]
fn a_sample_does_not_pass_on_cases_that_are_vacuous_or_undecided() {
    fn every<const N: u64>(
        experiment: &mut Experiment,
        rest: fn() -> Draw,
        nth: fn() -> Draw,
    ) -> Result<bool, String> {
        let drawn = std::cell::Cell::new(0u64);
        experiment.sample(100, |_, _| {
            Ok(if drawn.replace(drawn.get() + 1).is_multiple_of(N) { nth() } else { rest() })
        })
    }
    let trial =
        |test| Experiment::new(Reading::CORRECTED, Deadline::after(NEVER_REACHED)).trial(test);
    let few_undecided = trial(|it| every::<20>(it, || Draw::Passed, || Draw::Undecided));
    assert_eq!(few_undecided.summary(), "holds (95 tried, 5 undecided)");
    assert_eq!(
        trial(|it| every::<4>(it, || Draw::Passed, || Draw::Undecided)).status,
        Status::Unknown
    );
    assert_eq!(
        trial(|it| every::<20>(it, || Draw::Vacuous, || Draw::Passed)).status,
        Status::Unknown
    );
    assert_eq!(
        trial(|it| every::<99>(it, || Draw::Passed, || Draw::Failed(String::new()))).status,
        Status::Fails
    );
}

#[test]
fn the_basis_is_read_off_what_the_test_did() {
    for (name, basis) in [
        ("leaky-call", Basis::Run),
        ("value-relation", Basis::Run),
        ("related-functions", Basis::Sample),
        ("policy-join", Basis::Sample),
        ("function-locks", Basis::Run),
        ("masked-by-function", Basis::Sample),
    ] {
        assert_eq!(
            PaperRow { coq: &[], ..row(name) }.run(Deadline::after(NEVER_REACHED)).basis(),
            basis,
            "{name}"
        );
    }
}

#[test]
fn the_notes_have_every_withdrawn_name() {
    let notes = std::fs::read_to_string(root().join("proofs-notes/findings.md")).unwrap();
    for row in rows().into_iter().filter(|row| row.withdrawn.is_some()) {
        assert!(notes.contains(&format!("| `{}` |", row.name)), "{}", row.name);
    }
}

/// Or a new construct, which changes what each seed gives, could cost a row its outcome.
#[test]
fn no_claim_fails_by_the_luck_of_a_seed() {
    let fails = |row: &PaperRow| row.finding.is_none() && row.recorded[0] == Status::Fails;
    let failing = Vec::from_iter(rows().into_iter().filter(fails));
    for row in &failing {
        let experiment = Experiment::new(row.printed_reading(), Deadline::after(NEVER_REACHED));
        let trial = experiment.trial(row.tests[0]);
        let is_seeded =
            trial.exhibits.iter().any(|it| matches!(it, Exhibit::Counterexample { .. }));
        assert!(trial.status == Status::Fails && !is_seeded, "{}", row.name);
    }
    assert!(failing.len() >= 5);
}
