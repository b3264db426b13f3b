//! Theorem 5.1 on generated programs, and the search held to the literal definition.
//! A passing test is evidence, not a proof.

use crate::searching;
use crate::support::{examples, program};
use whr::limits::Deadline;
use whr::metatheory::generate::Generator;
use whr::metatheory::knowledge::{KnowledgeVerdict, Options, Report, analyse};
use whr::relations::flow_locks::{FlowLocks, Prefixes, Setting};
use whr::relations::{Attacker, Judgment, Model, NoOffers, StepIndex};
use whr::security::solver::Solver;
use whr::semantics::Run;
use whr::spec::{Checker, Reading, Term};
use whr::surface::Program;
use whr::typing::infer;

/// With first-order state; ill-typed more often than not.
fn draw(seed: u64) -> (Program, Judgment) {
    let mut generator = Generator::new(seed).first_order();
    if !seed.is_multiple_of(4) {
        generator = generator.careless();
    }
    let judgment = generator.judgment(6 + seed as usize % 14);
    let Judgment { context, term, ty } = judgment.clone();
    (Program::from_judgment(generator.signature().clone(), context, term, Some(ty)), judgment)
}

fn search(program: &Program, prefixes: Prefixes, most_states: usize) -> Report {
    analyse(program, Options { prefixes, most_states, ..searching() }).unwrap()
}

#[test]
fn theorem_5_1() {
    let (mut typed, mut ill_typed, mut releasing, mut refuted) = (0, 0, 0, 0);
    for seed in 0..4000 {
        let (program, judgment) = draw(seed);
        let signature = &program.signature;
        let (reading, deadline) = (Reading::CORRECTED, Deadline::NEVER);
        let report = search(&program, Prefixes::Irrelevant, 48);
        if report.higher_order.is_some() || report.pairs() == 0 {
            continue;
        }
        if !(Solver { signature, reading, step_over_typed: false, deadline }).proves(&judgment) {
            refuted += usize::from(report.verdict == KnowledgeVerdict::Insecure);
            continue;
        }
        for verdict in [report.verdict, search(&program, Prefixes::Indistinguishable, 48).verdict] {
            assert!(verdict.is_unrefuted(), "seed {seed}, {verdict:?}:\n{}", program.to_source());
        }
        match infer(Checker::new(signature), &judgment.context, &judgment.term, Some(&judgment.ty))
        {
            Ok(_) => typed += 1,
            Err(_) => ill_typed += 1,
        }
        let mut runs = report.views.iter().flat_map(|view| &view.runs);
        releasing += usize::from(runs.any(|run| (1..=run.events.len()).any(|n| run.shrinks_at(n))));
    }
    // Each of these had two different states whose runs met the premises of Definition 5.2.
    println!("{typed} typed, {ill_typed} ill-typed, {releasing} releasing, {refuted} refuted");
    assert!(typed >= 200 && ill_typed >= 30 && releasing >= 10 && refuted >= 30);
}

#[test]
fn theorem_5_1_on_the_examples() {
    let (mut typed, mut ill_typed) = (0, 0);
    for example in examples().iter().filter(|example| example.verdict == "secure") {
        let report = search(&program(&example.text), Prefixes::Irrelevant, 512);
        assert_ne!(report.verdict, KnowledgeVerdict::Insecure, "{}", example.name);
        if report.verdict.is_unrefuted() && report.pairs() > 0 {
            *if example.typed { &mut typed } else { &mut ill_typed } += 1;
        }
    }
    assert!(typed >= 5 && ill_typed >= 8, "{typed} typed, {ill_typed} ill-typed");
}

#[test]
fn the_converse_of_theorem_5_1_fails() {
    let text = "loc h : bool^top  loc l : bool  main : unit = h := true; l := !h";
    assert_eq!(
        analyse(&program(text), searching()).unwrap().verdict,
        KnowledgeVerdict::SecureByExhaustion
    );
    assert_eq!(whr::check(text, std::time::Duration::MAX).unwrap().verdict, whr::Verdict::Insecure);
}

/// More numerals widen the universe, and change nothing else.
#[test]
fn a_wider_universe_refutes_no_proof_by_exhaustion() {
    let mut widened = 0;
    for seed in 0..2500 {
        let (mut program, _) = draw(seed);
        let narrow = search(&program, Prefixes::Irrelevant, 64);
        if narrow.verdict == KnowledgeVerdict::SecureByExhaustion && narrow.pairs() > 0 {
            program.main =
                Term::sequence(Term::pair(Term::nat(10u8), Term::nat(20u8)), program.main);
            let wide = search(&program, Prefixes::Irrelevant, 256);
            assert_ne!(wide.verdict, KnowledgeVerdict::Insecure, "{}", program.to_source());
            widened += usize::from(wide.universe.states.len() > narrow.universe.states.len());
        }
    }
    assert!(widened >= 20, "{widened}");
}

/// Definition 5.2 with nothing left out: every `L`, every pair of runs, every knowledge set.
fn literally_fails(
    program: &Program,
    report: &Report,
    attacker: Attacker,
    prefixes: Prefixes,
) -> bool {
    let (signature, reading) = (&program.signature, Reading::CORRECTED);
    let model = Model { signature, reading, universe: &NoOffers };
    let definition = FlowLocks::new(model, attacker, StepIndex::ZERO);
    let executions = Vec::from_iter(report.universe.states.iter().cloned().map(|state| {
        let (term, locks) = (report.closed.term.clone(), program.context.locks);
        definition.execute(Run { reading, term, locks, state }, 1000)
    }));
    let mut lows =
        Vec::from_iter(executions.iter().map(|execution| definition.low(&execution.start)));
    lows.dedup();
    lows.iter().any(|low| {
        let (executions, store) = (&Vec::from_iter(&executions), &report.closed.store);
        definition
            .secure(Setting { executions, low, store, is_typed: &|_, _, _| true }, prefixes)
            .fails()
    })
}

#[test]
fn the_search_agrees_with_the_literal_definition() {
    let all = [Prefixes::Irrelevant, Prefixes::Indistinguishable, Prefixes::InSomeFuture];
    let generated = (0..1500).map(|seed| draw(seed).0);
    let programs = examples().into_iter().map(|example| program(&example.text)).chain(generated);
    let (mut violated, mut kept) = (0, 0);
    for (program, prefixes) in programs.zip(all.into_iter().cycle()) {
        let report = search(&program, prefixes, 10);
        for view in report.views.iter().take(4).filter(|_| report.higher_order.is_none()) {
            let expected = literally_fails(&program, &report, view.attacker, prefixes);
            assert_eq!(view.is_violated(), expected, "{prefixes:?}:\n{}", program.to_source());
            violated += usize::from(expected);
            kept += usize::from(!expected && view.pairs > 0);
        }
    }
    assert!(violated >= 30 && kept >= 200, "{violated} violated, {kept} kept");
}
