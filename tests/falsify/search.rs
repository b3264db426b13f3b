//! The search finds what it should, nothing else, and always the same.

use crate::support::program;
use whr::metatheory::falsify::{BrokenProperty, Counterexample, Search};
use whr::security::check::{Options, check};
use whr::spec::{Checker, Condition, Printed, Reading, Waivers};
use whr::typing::infer;

/// Far more than any of these searches needs.
const PLENTY: u64 = 200_000;

fn waiving(condition: Condition) -> Search {
    Search { waivers: Waivers::NONE.with(condition), ..Search::of(PLENTY) }
}

fn printed(places: &[Printed]) -> Search {
    Search { reading: places.iter().copied().collect(), ..Search::of(PLENTY) }
}

/// The counterexample, held to all that is promised of it from its text alone.
#[track_caller]
fn confirmed(search: Search) -> Counterexample {
    let outcome = search.run();
    assert_eq!(outcome.tally.untyped, 0, "{search:?}");
    let found = outcome.counterexample.unwrap_or_else(|| panic!("none in {search:?}"));
    let (text, file) = (&found.source, program(&found.source));
    assert!(found.is_refuted && text.is_ascii() && file.main.size() <= 15, "{text}");
    assert!(file.inputs.iter().all(|input| input.value.is_some()), "{text}");
    assert!(file.cells.iter().all(|cell| cell.value.is_some()), "{text}");
    let is_typed = |waivers| {
        let checker = Checker::new(&file.signature).waiving(waivers);
        infer(checker, &file.context, &file.main, file.ty.as_ref()).is_ok()
    };
    assert!(is_typed(search.waivers), "{text}");
    assert_eq!(is_typed(Waivers::NONE), search.waivers == Waivers::NONE, "{text}");
    let report = check(&file, Options { reading: search.reading, ..Options::default() }).unwrap();
    assert_eq!(report.verdict.name(), "insecure", "{text}");
    found
}

#[test]
fn no_side_condition_can_be_dropped() {
    for seed in [1, 2] {
        for condition in Condition::ALL {
            let found = confirmed(Search { seed, ..waiving(*condition) });
            assert!(found.nodes() <= 8, "{} is hardly shrunk:\n{}", condition.name(), found.source);
        }
    }
}

#[test]
fn places_that_break_a_theorem_are_rediscovered() {
    for (place, fault) in [
        (Printed::ProjectionValues, BrokenProperty::Preservation),
        (Printed::DerefCongruence, BrokenProperty::Progress),
        (Printed::CaseRightVariable, BrokenProperty::Progress),
        (Printed::StateTyping, BrokenProperty::Relation),
        (Printed::FunctionLocks, BrokenProperty::Relation),
    ] {
        let found = confirmed(printed(&[place]));
        assert_eq!(found.fault, fault, "{}", found.source);
        let corrected =
            Options { reading: Reading::CORRECTED, semantic_only: true, ..Options::default() };
        assert!(check(&found.program, corrected).unwrap().verdict.is_secure(), "{}", found.source);
    }
}

#[test]
fn a_stuck_program_is_reported_even_where_the_relation_accepts_it() {
    let search = printed(&[Printed::Progress, Printed::DerefCongruence]);
    let found = search.run().counterexample.unwrap();
    assert_eq!((found.fault, found.is_refuted), (BrokenProperty::Progress, false));
}

#[test]
fn the_calculus_as_corrected_survives() {
    let outcome = Search::of(24_000).run();
    assert!(outcome.counterexample.is_none(), "{}", outcome.counterexample.unwrap().source);
    let tally = outcome.tally;
    assert_eq!((tally.tried, tally.untyped), (24_000, 0));
    assert!(tally.proved > 2500 && tally.undecided * 100 < tally.proved, "{tally:?}");
    assert!(tally.replayed > 200, "{tally:?}");
    assert!(tally.nodes > 6 * tally.tried, "{tally:?}");
}

#[test]
fn plain_runs_alone_see_leaks_and_the_pc_but_not_into_functions() {
    let plain = |condition| Search { plain_only: true, ..waiving(condition) };
    assert_eq!(confirmed(plain(Condition::CaseResult)).fault, BrokenProperty::Leak);
    assert_eq!(confirmed(plain(Condition::WhenResult)).fault, BrokenProperty::Leak);
    assert_eq!(confirmed(plain(Condition::OpenPc)).fault, BrokenProperty::Pc);
    assert_eq!(confirmed(waiving(Condition::SubArrowPc)).fault, BrokenProperty::Relation);
    assert_eq!(Search { programs: 500, ..plain(Condition::SubArrowLocks) }.run().tally.proved, 0);
}

#[test]
fn the_seed_decides_the_outcome_whatever_the_number_of_threads() {
    let on = |threads, search: Search| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let outcome = pool.install(|| search.run());
        (outcome.tally, outcome.counterexample.map(|found| found.source))
    };
    for search in [waiving(Condition::WhenElse), waiving(Condition::LambdaLocks), Search::of(1000)]
    {
        assert_eq!(on(1, search), on(5, search));
        assert_ne!(on(2, search).0, on(2, Search { seed: 1, ..search }).0);
    }
}

#[test]
fn tried_is_the_place_of_the_counterexample() {
    let search = waiving(Condition::WhenElse);
    let tried = search.run().tally.tried;
    assert!(Search { programs: tried, ..search }.run().counterexample.is_some());
    assert!(Search { programs: tried - 1, ..search }.run().counterexample.is_none());
}
