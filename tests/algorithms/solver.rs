//! The solver against the literal relation and against plain runs, on random small programs.

use crate::suspicious::suspicious;
use crate::{as_program, seeds};
use rayon::prelude::*;
use whr::execution::plain::{Leak, Plain};
use whr::execution::values::{Form, Owner, Start, Values, at_random, simplest};
use whr::limits::{Allowance, Deadline};
use whr::metatheory::generate::Generator;
use whr::security::check::{Options, Report, Verdict, check};
use whr::security::refuter::universe::{Bounds, Finite};
use whr::security::solver::Solver;
use whr_relations::{Attacker, Cause, Instance, Judgment, Offer, StepIndex, Truth, secure};
use whr_spec::{Printed, Reading, Signature};

/// A few programs use up any budget. The tests allow for some unknowns.
fn decide(signature: &Signature, judgment: &Judgment, semantic_only: bool) -> Report {
    let options = Options { semantic_only, budget: Allowance::work(2.0), ..Options::default() };
    check(&as_program(signature, judgment), options).unwrap()
}

/// The literal relation alone, with no solver to guide it.
fn literal(
    signature: &Signature,
    reading: Reading,
    judgment: &Judgment,
    stuttering: bool,
) -> Truth {
    let universe = Finite::new(
        signature,
        reading,
        Bounds::sampled(6, Deadline::NEVER),
        &judgment.context.store,
        &[&judgment.term],
    );
    let universe = if stuttering { universe.stuttering() } else { universe }.limited_to(3000);
    let instances = Attacker::all(signature)
        .flat_map(|attacker| universe.instances(judgment, attacker, StepIndex::new(40)));
    secure(universe.model(), judgment, instances)
}

/// It shares nothing with the search that `check` makes but the runs and their comparison.
fn leak_from_random_starts(
    plain: Plain<'_>,
    attackers: &[Attacker],
) -> Option<(Attacker, Start, Leak)> {
    const TRIES: usize = 60;
    let Judgment { context, term, .. } = plain.judgment;
    let values = Values::for_terms(plain.signature, plain.reading, &context.store, &[term], 2);
    let mut rng = fastrand::Rng::with_seed(0);
    attackers.iter().cycle().take(TRIES).enumerate().find_map(|(index, attacker)| {
        // The first tries vary only the secrets.
        let mut random = at_random(&mut rng, 0);
        let mut choose = |forms: &[Form], owner| match random(forms, owner) {
            _ if owner == Owner::Both && index < TRIES / 4 => simplest(forms, owner),
            form => form,
        };
        let start = values.start(*attacker, context, &mut choose);
        plain.leak(*attacker, &start).map(|leak| (*attacker, start, leak))
    })
}

#[test]
fn the_solver_never_contradicts_the_literal_relation_or_two_plain_runs() {
    let outcomes: Vec<(bool, &str, bool)> = seeds(1200)
        .into_par_iter()
        .map(|seed| {
            let (signature, judgment) = suspicious(seed);
            let source =
                || format!("seed {seed}\n{}", as_program(&signature, &judgment).to_source());
            let (report, without_typing) =
                (decide(&signature, &judgment, false), decide(&signature, &judgment, true));
            let is_refuted = literal(&signature, Reading::CORRECTED, &judgment, false).fails();
            let verdicts = [&report.verdict, &without_typing.verdict];
            let has_witness =
                is_refuted || verdicts.iter().any(|verdict| verdict.witness().is_some());
            assert!(
                !(has_witness && verdicts.iter().any(|verdict| verdict.is_secure())),
                "{}",
                source()
            );
            if report.verdict.is_secure() && report.masked_leak.is_none() {
                let (plain, attackers) = (
                    Plain {
                        signature: &signature,
                        reading: Reading::CORRECTED,
                        judgment: &judgment,
                    },
                    Vec::from_iter(Attacker::all(&signature)),
                );
                let leak = leak_from_random_starts(plain, &attackers);
                assert!(leak.is_none(), "{leak:?}\n{}", source());
            }
            if matches!(report.verdict, Verdict::Unknown(_)) {
                println!("unknown: {}", source());
            }
            (report.is_typed(), report.verdict.name(), is_refuted)
        })
        .collect();
    let share = |test: &dyn Fn(&(bool, &str, bool)) -> bool| {
        outcomes.iter().filter(|outcome| test(outcome)).count() as f64 / outcomes.len() as f64
    };
    let (ill_typed, proved, refuted) =
        (share(&|o| !o.0), share(&|o| !o.0 && o.1 == "secure"), share(&|o| o.2));
    let unknown = share(&|o| o.1 == "unknown");
    println!(
        "ill-typed {ill_typed}, ill-typed and proved {proved}, refuted unaided {refuted}, unknown {unknown}"
    );
    assert!(ill_typed > 0.6 && proved > 0.2 && refuted > 0.2 && unknown < 0.01);
}

#[test]
fn the_solver_proves_typed_programs_without_typing() {
    let proved = seeds(1500).into_par_iter().filter(|&seed| {
        let mut generator = Generator::new(seed);
        let judgment = generator.judgment(5 + seed as usize % 25);
        let report = decide(generator.signature(), &judgment, true);
        let source = || as_program(generator.signature(), &judgment).to_source();
        assert!(report.verdict.witness().is_none() && report.masked_leak.is_none(), "{}", source());
        report.verdict.is_secure()
    });
    assert!(proved.count() as u64 * 1000 >= seeds(1500).end * 995);
}

#[test]
fn a_proof_under_a_printed_reading_is_never_refuted_under_it() {
    for place in Printed::ALL {
        let reading = Reading::CORRECTED.with(*place);
        let proved = seeds(300).into_par_iter().filter(|seed| {
            let (signature, judgment) = suspicious(*seed);
            let is_proved = Solver {
                signature: &signature,
                reading,
                step_over_typed: false,
                deadline: Deadline::after(Allowance::work(3.0)),
            }
            .proves(&judgment);
            assert!(
                !(is_proved && literal(&signature, reading, &judgment, false).fails()),
                "{place:?}\n{}",
                as_program(&signature, &judgment).to_source()
            );
            is_proved
        });
        assert!(proved.count() > 50, "{place:?}");
    }
}

/// A failure's index is computed from its shape, and the stuttering rule skips clauses. Both are
/// checked here by playing every clause again, at that index, on the same inputs.
#[test]
fn a_failure_holds_at_the_index_it_states_with_stuttering_or_without() {
    let replayed: Vec<bool> = seeds(800).into_par_iter().filter_map(|seed| {
        let (signature, judgment) = suspicious(seed);
        let stuttering = seed % 4 != 0;
        let failure = literal(&signature, Reading::CORRECTED, &judgment, stuttering).failure()?.clone();

        let Cause::Instance { instance, .. } = &failure.cause else { panic!("{failure:?}") };
        let same_inputs = |offer: &Offer<Instance>| matches!(offer, Offer::Item(other) if other.gamma == instance.gamma);
        // Stuttering fixes one run's reads first, so it gets more out of a narrow sample.
        for width in [6, 24] {
            let bounds = Bounds::sampled(width, Deadline::NEVER);
            let universe = Finite::new(&signature, Reading::CORRECTED, bounds, &judgment.context.store, &[&judgment.term]).limited_to(20_000);
            let instances = universe.instances(&judgment, instance.attacker, failure.index).filter(same_inputs);
            if secure(universe.model(), &judgment, instances).fails() {
                return Some(failure.is_abridged);
            } else if !universe.has_more() {
                return None;
            }
        }
        panic!("{:?}\n{}", failure.index, as_program(&signature, &judgment).to_source())
    }).collect();
    assert!(
        replayed.len() > 150 && replayed.iter().filter(|is_abridged| **is_abridged).count() > 50,
        "{replayed:?}"
    );
}
