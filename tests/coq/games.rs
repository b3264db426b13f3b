//! The certificates of programs that are secure and have no type.

use crate::command::certificate_of;
use crate::random_certificates::{certified, coq_on};
use crate::support::{examples, program, root};
use crate::suspicious::suspicious;
use whr::surface::Program;
use whr_spec::Reading;

/// The certificate of each program in `games/`, in each reading. Together they make most moves.
fn corners() -> Vec<String> {
    let mut certificates = Vec::new();
    for file in std::fs::read_dir(root().join("tests/coq/games")).unwrap() {
        let source = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for reading in [Reading::CORRECTED, Reading::STRICT] {
            let (text, verdict) = certified("a corner", &program(&source), reading);
            assert_eq!(verdict, "ill-typed secure", "{source}");
            certificates.push(text.unwrap_or_else(|why| panic!("{why}\n{source}")));
        }
    }
    certificates
}

#[test]
fn the_corners_make_the_rarer_moves() {
    let all = corners().concat();
    let calls = ["together_resume", "alone_resume", "together_start", "alone_start"];
    let opaque = ["parts_related", "part_formed", "bodies_related", "body_formed"];
    let others = ["(ahead ", "(take_division ", "(bind_", "split_sum"];
    for lemma in [calls, opaque, others].concat() {
        assert!(all.contains(lemma), "{lemma}");
    }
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
    coq_on(&corners()).unwrap_or_else(|said| panic!("{said}"));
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

/// `WHR_PROGRAMS=3000` draws that many. Half of them are in the strict reading.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_game_of_each_random_program() {
    let count = std::env::var("WHR_PROGRAMS").map_or(80, |count| count.parse().unwrap());
    let (mut certificates, mut refused) = (Vec::new(), 0);
    for seed in 0..count {
        let (signature, judgment) = suspicious(seed);
        let program =
            Program::from_judgment(signature, judgment.context, judgment.term, Some(judgment.ty));
        let reading = if seed / 2 % 2 == 0 { Reading::CORRECTED } else { Reading::STRICT };
        match certified(&format!("seed {seed}"), &program, reading) {
            (_, verdict) if verdict != "ill-typed secure" => {}
            (Ok(text), _) => certificates.push(text),
            (Err(why), _) => {
                eprintln!("-- seed {seed}: {why}\n{}", program.to_source());
                refused += 1;
            }
        }
    }
    println!("{} ill-typed secure programs certified, {refused} refused", certificates.len());
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
    assert!(certificates.len() > 20 * refused);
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
