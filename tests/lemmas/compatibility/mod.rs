//! A compatibility lemma for each rule of Figure 4, and the soundness of each rule of Figure 3.
//!
//! Each rule has a test of its `binary` lemma, one of its `unary` lemma, and one of both read
//! `strictly`. If it has side conditions, another shows that they `fail_when_waived`.
//! `proofs-notes/` states each lemma.

mod lemma;
mod proved;
mod steps;

pub use lemma::needed_by;

use crate::harness::{CLAUSES, Half, Implication, survey};
use lemma::{Instance, Lemma, Subject};
use whr::spec::{Condition, Printed, Reading, Rule, SubtypingRule};

fn floors(subject: Subject, half: Half) -> Vec<(&'static str, u64)> {
    let mut floors = vec![("held", 300), ("unmatched cells", 30)];
    let has_premises = !matches!(subject, Subject::Typing(Rule::Unit | Rule::Nat | Rule::Loc));
    if has_premises {
        let few = subject == Subject::Typing(Rule::Var);
        floors.extend([("ill-typed", if few { 10 } else { 50 }), ("a premise failed", 5)]);
    }
    if half == Half::Binary {
        floors.extend([("β ≠ id", 100), ("Σ ≠ Σ'", 30)]);
        if has_premises {
            floors.push(("different terms", 80));
            floors.extend(CLAUSES.map(|clause| (clause, 3)));
        }
    }
    floors
}

fn holds(subject: Subject, reading: Reading, half: Half, floors: &[(&str, u64)]) {
    let lemma = Lemma { subject, half, reading, broken: None };
    let strictly = if reading.is_strict() { ", strictly" } else { "" };
    survey(&format!("{}, {half:?}{strictly}", subject.name()), floors, |seed, tally| {
        if let Some(instance) = lemma.draw(seed) {
            instance.implication().confirm_or(tally, || instance.shrink());
        }
    });
}

/// An instance that goes against `condition` alone, and refutes one of these lemmas.
fn counterexample(subject: Subject, condition: Condition, halves: &[Half]) -> Instance {
    let mut found = None;
    let name = format!("{} waived, {halves:?}", condition.name());
    survey(&name, &[("refuted", 1)], |seed, tally| {
        for half in halves {
            let lemma = Lemma {
                subject,
                half: *half,
                reading: Reading::CORRECTED,
                broken: Some(condition),
            };
            if let Some(instance) = lemma.draw(seed).filter(|it| it.implication().is_refuted()) {
                tally.count("refuted");
                found = Some(instance);
            }
        }
    });
    found.unwrap()
}

fn fails_without_each_condition(subject: Subject) {
    for condition in subject.conditions() {
        let either: &[Half] = &[Half::Binary, Half::Unary];
        for halves in needed_by(condition).map_or(vec![either], |each| each.chunks(1).collect()) {
            println!("{}", counterexample(subject, condition, halves).implication());
        }
    }
}

macro_rules! lemmas {
    ($($name:ident: $subject:expr $(, $conditions:ident)?;)*) => {
        /// The rules that have tests of their own, and whether one is of their side conditions.
        pub const NAMED: &[(Subject, bool)] = {
            use Subject::*;
            &[$(($subject, !stringify!($($conditions)?).is_empty()),)*]
        };

        $(mod $name {
            use super::{Subject::*, *};

            #[test]
            fn binary() {
                holds($subject, Reading::CORRECTED, Half::Binary, &floors($subject, Half::Binary));
            }

            #[test]
            fn unary() {
                holds($subject, Reading::CORRECTED, Half::Unary, &floors($subject, Half::Unary));
            }

            #[test]
            fn strictly() {
                for half in [Half::Binary, Half::Unary] {
                    holds($subject, Reading::STRICT, half, &floors($subject, half));
                }
            }

            $(#[test]
            fn $conditions() {
                assert_ne!($subject.conditions().count(), 0);
                fails_without_each_condition($subject);
            })?
        })*
    };
}

lemmas! {
    var: Typing(Rule::Var);
    unit: Typing(Rule::Unit);
    nat: Typing(Rule::Nat);
    lambda: Typing(Rule::Lambda), fail_when_waived;
    open: Typing(Rule::Open), fail_when_waived;
    opened: Typing(Rule::Opened), fail_when_waived;
    close: Typing(Rule::Close), fail_when_waived;
    closed: Typing(Rule::Closed), fail_when_waived;
    prod: Typing(Rule::Prod);
    fst: Typing(Rule::Fst), fail_when_waived;
    snd: Typing(Rule::Snd), fail_when_waived;
    inl: Typing(Rule::Inl);
    inr: Typing(Rule::Inr);
    case: Typing(Rule::Case), fail_when_waived;
    sub: Typing(Rule::Sub), fail_when_waived;
    app: Typing(Rule::App), fail_when_waived;
    deref: Typing(Rule::Deref), fail_when_waived;
    new: Typing(Rule::New), fail_when_waived;
    loc: Typing(Rule::Loc);
    assign: Typing(Rule::Assign), fail_when_waived;
    when: Typing(Rule::When), fail_when_waived;
    arithmetic: Typing(Rule::Arithmetic), fail_when_waived;

    sub_policy: Subtyping(SubtypingRule::Policy), fail_when_waived;
    sub_ref: Subtyping(SubtypingRule::Ref), fail_when_waived;
    sub_prod: Subtyping(SubtypingRule::Prod), fail_when_waived;
    sub_sum: Subtyping(SubtypingRule::Sum), fail_when_waived;
    sub_arrow: Subtyping(SubtypingRule::Arrow), fail_when_waived;
    sub_unit: Subtyping(SubtypingRule::Unit);
    sub_nat: Subtyping(SubtypingRule::Nat);
}

/// A new rule gets its lemmas here with no code of its own. `assign` shows that they work.
#[test]
fn rules_of_extensions() {
    let is_named = |rule: &&Rule| NAMED.iter().any(|(named, _)| *named == Subject::Typing(**rule));
    for rule in Rule::ALL.iter().filter(|rule| !is_named(rule)).chain([&Rule::Assign]) {
        for half in [Half::Binary, Half::Unary] {
            for reading in [Reading::CORRECTED, Reading::STRICT] {
                holds(Subject::Generated(*rule), reading, half, &[("held", 100)]);
            }
        }
        fails_without_each_condition(Subject::Generated(*rule));
    }
}

/// No condition escapes, even one that is added to a rule that had none.
#[test]
fn every_condition_is_waived_by_some_test() {
    let (waived, others): (Vec<_>, Vec<_>) =
        NAMED.iter().copied().partition(|(_, is_waived)| *is_waived);
    others.into_iter().for_each(|(subject, _)| fails_without_each_condition(subject));
    let count: usize =
        waived.into_iter().map(|(subject, _): (Subject, _)| subject.conditions().count()).sum();
    assert!(count >= 40, "only {count} conditions are waived");
}

/// The lemmas are of the corrected reading. Each of these corrections is needed by one of them.
#[test]
fn some_are_false_as_printed() {
    for (place, rule) in [
        (Printed::ProjectionValues, Rule::Fst),
        (Printed::DerefCongruence, Rule::Deref),
        (Printed::CaseRightVariable, Rule::Case),
        (Printed::StateTyping, Rule::Deref),
        (Printed::FunctionLocks, Rule::Lambda),
    ] {
        let lemma = Lemma {
            subject: Subject::Typing(rule),
            half: Half::Binary,
            reading: Reading::CORRECTED,
            broken: None,
        };
        let name = format!("{} with {} as printed", rule.name(), place.name());
        survey(&name, &[("refuted", 1)], |seed, tally| {
            let Some(corrected) = lemma.draw(seed).map(|it| it.implication()) else { return };
            tally.count_if(corrected.with_printed(place).is_refuted(), "refuted");
        });
    }
}

/// So the strict tests do play the strict relation: the paper's unary lemma for `lambda`, which does
/// not ask that the body be related to itself, is false there.
#[test]
fn a_confined_body_is_not_enough_in_the_strict_reading() {
    let (subject, half) = (Subject::Typing(Rule::Lambda), Half::Unary);
    let lemma = Lemma { subject, half, reading: Reading::CORRECTED, broken: None };
    survey("lambda with only the paper's premise", &[("refuted", 3)], |seed, tally| {
        let Some(paper) = lemma.draw(seed).map(|it| it.implication()) else { return };
        tally.count_if(Implication { reading: Reading::STRICT, ..paper }.is_refuted(), "refuted");
    });
}

#[test]
fn a_counterexample_is_shrunk() {
    let subject = Subject::Typing(Rule::New);
    let shrunk = counterexample(subject, Condition::NewFlow, &[Half::Binary]).shrink();
    assert!(shrunk.is_refuted() && shrunk.conclusion.terms.left.size() <= 8, "{shrunk}");
}
