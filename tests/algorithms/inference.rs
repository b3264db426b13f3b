//! Inference against Figure 4. It is sound because the checker replays each derivation; these tests
//! are evidence that it is complete.

use crate::support::{examples, program};
use crate::{as_program, seeds};
use whr::limits::{Allowance, Deadline};
use whr::metatheory::generate::Generator;
use whr::typing::{TypeError, attempt_before, infer};
use whr_spec::{Checker, Condition, Waivers};

#[test]
fn every_term_built_by_the_rules_is_accepted() {
    let single = Condition::ALL.iter().map(|condition| Waivers::NONE.with(*condition));
    for (waivers, count) in
        [(Waivers::NONE, 8000)].into_iter().chain(single.map(|waivers| (waivers, 200)))
    {
        for seed in seeds(count) {
            let mut generator = Generator::new(seed).waiving(waivers);
            let judgment = generator.judgment(5 + seed as usize % 30);
            for expected in [Some(&judgment.ty), None] {
                let inferred =
                    infer(generator.checker(), &judgment.context, &judgment.term, expected);
                let (waived, source) = (Vec::from_iter(waivers.iter()), || {
                    as_program(generator.signature(), &judgment).to_source()
                });
                let derivation = inferred
                    .unwrap_or_else(|error| panic!("waiving {waived:?}: {error:?}\n{}", source()));
                assert!(
                    derivation.term == judgment.term
                        && expected.is_none_or(|ty| *ty == derivation.ty),
                    "{}",
                    source()
                );
            }
        }
    }
}

#[test]
fn a_rejection_names_a_flow_that_is_really_forbidden() {
    let mut flows = 0;
    for seed in seeds(3000) {
        let mut generator = Generator::new(seed).careless();
        let judgment = generator.judgment(15);
        match infer(
            Checker::new(generator.signature()),
            &judgment.context,
            &judgment.term,
            Some(&judgment.ty),
        ) {
            Err(TypeError::Flow(flow)) => {
                let open = flow
                    .chain
                    .iter()
                    .filter_map(|link| link.open)
                    .fold(flow.reader.locks, |all, open| all.union(open));
                assert!(
                    flow.sink.1.clauses().contains(&flow.reader)
                        && !flow.source.1.allows(flow.reader.actor, open),
                    "{flow:?}"
                );
                flows += 1;
            }
            Ok(_) | Err(TypeError::Locks { .. }) => {}
            Err(other) => panic!("{other:?}"),
        }
    }
    assert!(flows > 500, "{flows}");
}

#[test]
fn each_rule_example_is_typed_once_its_condition_is_waived() {
    let mut count = 0;
    for example in examples() {
        let Some(name) = example.name.strip_prefix("rules/") else { continue };
        let condition = Condition::ALL.iter().find(|condition| condition.name() == name).unwrap();
        let file = program(&example.text);
        let typed = |waivers| {
            infer(
                Checker::new(&file.signature).waiving(waivers),
                &file.context,
                &file.main,
                file.ty.as_ref(),
            )
            .is_ok()
        };
        assert!(!typed(Waivers::NONE) && typed(Waivers::NONE.with(*condition)), "{name}");
        count += 1;
    }
    assert!(count >= 27);
}

#[test]
fn an_omitted_type_has_the_least_policies_and_only_the_locks_it_needs() {
    for (main, expected) in [
        ("fun x -> x", "unit -> unit"),
        ("fun _ -> l := !h", "unit -[{s}, bot]-> unit"),
        ("(!h + 1, !l == 2)", "nat^{s => a} * bool"),
        ("if !h == 0 then (1, 2) else (3, 4)", "(nat * nat)^{s => a}"),
        ("inr l", "unit + ref nat"),
    ] {
        let file = program(&format!(
            "actors a  lock s  lock t  loc h : nat^{{s => a}}  loc l : nat  main = {main}"
        ));
        let derivation =
            infer(Checker::new(&file.signature), &file.context, &file.main, None).unwrap();
        assert_eq!(file.printer().ty(&derivation.ty), expected);
    }
}

/// A copy of the type for each `let` would be past the limit on inference's work.
#[test]
fn a_wide_type_is_shared_by_the_lets_that_take_it_apart() {
    let width = 20_000;
    let names = Vec::from_iter((0..width).map(|n| format!("x{n}"))).join(", ");
    let product = vec!["nat"; width].join(" * ");
    let file = program(&format!("var p : {product}  main = let q = p in let ({names}) = q in x7"));
    let derivation = infer(Checker::new(&file.signature), &file.context, &file.main, None).unwrap();
    assert_eq!(file.printer().ty(&derivation.ty), "nat");
}

#[test]
fn past_its_deadline_inference_gives_no_answer() {
    for main in ["l := 1", "l := !h"] {
        let file = program(&format!("loc h : nat^top  loc l : nat  main = {main}"));
        let (checker, passed) =
            (Checker::new(&file.signature), Deadline::after(Allowance::work(0.0)));
        let attempt = attempt_before(passed, checker, &file.context, &file.main, None);
        assert!(matches!(attempt, Err(TypeError::OutOfTime)), "{main}");
    }
}

#[test]
fn policies_with_many_clauses_are_compared_like_any_other() {
    let locks = Vec::from_iter((0..13).map(|n| format!("s{n}")));
    let pairs = (0..13).flat_map(|n| (0..n).map(move |m| format!("s{n}, s{m} => public")));
    let (locks, policy) = (locks.join(", "), Vec::from_iter(pairs).join("; "));
    for (opened, is_typed) in [("open s1 in open s2 in", true), ("open s1 in", false)] {
        let file = program(&format!(
            "lock {locks}  var h : nat^{{{policy}}}  loc l : nat  main = {opened} l := h"
        ));
        let inferred = infer(Checker::new(&file.signature), &file.context, &file.main, None);
        assert_eq!(inferred.is_ok(), is_typed, "{opened}");
    }
}
