//! What `proofs-notes/findings.md` says beyond the rows' own tests.

use crate::support::{program, root};
use whr::limits::Allowance;
use whr::metatheory::knowledge::{self, KnowledgeVerdict, analyse};
use whr::relations::flow_locks::Prefixes;
use whr::security::check::WarningKind;
use whr::security::check::{Options, check};
use whr::semantics::{Run, State};
use whr::spec::{Printed, Reading, Term};

const NEVER_REACHED: Allowance = Allowance::work(600.0);

fn finding(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("examples/findings/{name}.whr"))).unwrap()
}

fn verdict(text: &str, reading: Reading) -> whr::security::check::Report {
    check(&program(text), Options { reading, budget: NEVER_REACHED, ..Options::default() }).unwrap()
}

#[test]
fn a_leak_is_masked_only_if_the_lock_releases_it_to_every_actor() {
    for name in ["masked-by-function", "masked-by-bijection"] {
        let two_actors = finding(name).replace("actors a", "actors a, b");
        assert!(verdict(&two_actors, Reading::CORRECTED).verdict.witness().is_some(), "{name}");
        let to_both =
            verdict(&two_actors.replace("{s => a}", "{s => a; s => b}"), Reading::CORRECTED);
        assert!(to_both.verdict.witness().is_none(), "{name}");
        assert_eq!(to_both.warnings(), [WarningKind::MaskedLeak], "{name}");
    }
}

#[test]
fn figure_1_as_printed_leaves_the_projections_their_steps() {
    let reading = Reading::CORRECTED.with(Printed::ProjectionValues);
    let text = "main : nat = (fst (fun x -> x, 0)) 1";
    let (term, locks) = (program(text).main, Default::default());
    let last = Run { reading, term, locks, state: State::new() }.last().unwrap();
    assert_eq!(last.term, Term::nat(1u8));
    assert!(verdict(text, reading).verdict.is_secure());
    assert!(
        verdict("loc l : nat  main : unit = l := fst (1, 2)", reading).verdict.witness().is_some()
    );
}

#[test]
fn a_released_reference_refutes_theorem_5_1_only_once_prefixes_are_repaired() {
    for name in ["late-reference", "masked-by-bijection"] {
        let is_refuted = |prefixes| {
            let options = knowledge::Options {
                prefixes,
                use_theorem: false,
                budget: NEVER_REACHED,
                ..Default::default()
            };
            analyse(&program(&finding(name)), options).unwrap().verdict
                == KnowledgeVerdict::Insecure
        };
        let ways = [Prefixes::Irrelevant, Prefixes::Indistinguishable, Prefixes::InSomeFuture];
        assert_eq!(ways.map(is_refuted), [false, false, true], "{name}");
    }
}
