//! The certificates of programs that are secure and have no type.

use crate::command::certificate_of;
use crate::random_certificates::{certified, coq_on, programs_wanted, proved};
use crate::support::{examples, program, root};
use crate::suspicious::suspicious;
use std::collections::BTreeSet;
use strum::VariantNames;
use whr::limits::Allowance;
use whr::output::coq;
use whr::security::certificate::{GameProof, Proof, RelatedPair};
use whr::security::check::relate::{Options, relate};
use whr::surface::Program;
use whr_kernel::Move;
use whr_relations::{Attacker, Sides};
use whr_spec::{LockSet, Reading};

/// Releases of values that cannot be related. They end the game only for an attacker without the lock.
const MISFITS: [&str; 2] = ["new((), nat)", "new(flag, ref nat)"];

fn moves_in(GameProof { proved, .. }: &GameProof) -> impl Iterator<Item = &'static str> {
    let lemmas = proved.order().iter().flat_map(|it| &*proved.strategy().lemmas[it].moves);
    lemmas.chain(&proved.strategy().start).map(Move::name)
}

/// The certificates of the [`MISFITS`], and of each program in `games/` in each reading, and the moves that they make.
fn corners() -> (Vec<String>, BTreeSet<&'static str>) {
    let (mut certificates, mut moves) = (Vec::new(), BTreeSet::new());
    for file in std::fs::read_dir(root().join("tests/coq/games")).unwrap() {
        let source = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for reading in [Reading::CORRECTED, Reading::STRICT] {
            let (program, certificate, verdict) = proved(&program(&source), reading);
            if reading.is_strict() && source.starts_with("-- Masked") {
                assert_ne!(verdict, "ill-typed secure", "{source}");
                continue;
            }
            let Some((_, Ok(Proof::Game(game)))) = certificate.obligations.last() else {
                panic!("{verdict}, {:?}\n{source}", certificate.gap().map(|it| it.1))
            };
            moves.extend(moves_in(game));
            certificates.push(coq::certificate("a corner", &program, &certificate).unwrap());
        }
    }
    for release in MISFITS {
        let program = program(&format!(
            "actors a  lock s  var h : nat^top  loc flag : bool  loc out : nat
             main : unit = (open s in {release}); out := h"
        ));
        let (both, mut actors) = (Sides::both(&program), program.signature.actors());
        let attacker = actors.next().map(|actor| Attacker { actor, capability: LockSet::EMPTY });
        let options = Options {
            reading: Reading::CORRECTED,
            attacker,
            literal: false,
            budget: Allowance::work(2.0),
        };
        let pair = RelatedPair::of(both, attacker, &relate(both, options).unwrap()).unwrap();
        moves.extend(moves_in(&pair.proof));
        certificates.push(coq::pair::certificate(Sides::both(release), &program, &pair).unwrap());
    }
    (certificates, moves)
}

#[test]
fn the_corners_make_every_move() {
    let made = corners().1;
    let unmade = Vec::from_iter(Move::VARIANTS.iter().filter(|name| !made.contains(*name)));
    assert!(unmade.is_empty(), "{unmade:?}");
}

#[test]
fn every_ill_typed_secure_example_of_the_paper_has_a_certificate() {
    let mut examples = examples();
    examples.retain(|it| it.name.starts_with("paper/") && !it.typed && it.verdict == "secure");
    assert!(examples.iter().any(|it| it.name == "paper/1-postage"));
    for example in examples {
        let (text, _) = certified(&example.name, &program(&example.text), Reading::CORRECTED);
        assert!(text.is_ok(), "{}: {text:?}", example.name);
    }
}

#[test]
fn a_game_that_is_won_by_which_cells_are_matched_has_a_certificate() {
    let mut examples = examples();
    let names = ["hard/fresh-cell-is-no-input", "findings/masked-by-bijection"];
    examples.retain(|it| names.contains(&it.name.as_str()));
    assert_eq!(examples.len(), names.len());
    for example in examples {
        let (text, _) = certified(&example.name, &program(&example.text), Reading::CORRECTED);
        assert!(text.is_ok_and(|text| text.contains("two_partners")), "{}", example.name);
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_corners_of_the_game() {
    coq_on(&corners().0).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_rejects_a_game_whose_program_leaks() {
    let source =
        "var h : bool^top = true  loc l : nat = 0  main : unit = if h then l := 1 else l := 1";
    let secure = certified("secure", &program(source), Reading::CORRECTED).0.unwrap();
    let leaking = secure.replacen("#1", "#2", 1);
    assert_eq!(coq_on(&[secure]), Ok(()));
    assert!(coq_on(&[leaking]).is_err_and(|said| said.contains("eq_refl")));
}

/// Half of them are in the strict reading.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_game_of_each_random_program() {
    let mut certificates = Vec::new();
    for seed in 0..programs_wanted(80) {
        let (signature, judgment) = suspicious(seed);
        let program =
            Program::from_judgment(signature, judgment.context, judgment.term, Some(judgment.ty));
        let reading = if seed / 2 % 2 == 0 { Reading::CORRECTED } else { Reading::STRICT };
        match certified(&format!("seed {seed}"), &program, reading) {
            (_, verdict) if verdict != "ill-typed secure" => {}
            (Ok(text), _) => certificates.push(text),
            (Err(why), _) => panic!("seed {seed}: {why}\n{}", program.to_source()),
        }
    }
    println!("{} ill-typed secure programs certified", certificates.len());
    assert!(!certificates.is_empty());
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
fn a_loop_is_certified_from_its_last_invariant_and_not_from_each_guess() {
    let source = "var n : nat  var vote : nat -[{}, top]-> bool^top  loc out : nat
        main : unit = let rec go i yes =
          if i < n then (if vote i then go (i + 1) (yes + 1) else go (i + 1) yes)
          else (if yes <= n then out := 1 else out := 0) in go 0 0";
    let out = tempfile::TempDir::new().unwrap();
    let lines = certificate_of(source, &["--seconds", "600"], out.path()).lines().count();
    assert!(lines < 1500, "{lines}");
}
