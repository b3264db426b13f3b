//! `whr certify` as a user meets it. These tests need no Coq.

use crate::support::{examples, program, root, whr, whr_on};
use serde_json::Value;
use std::fs;
use std::path::Path;
use tempfile::TempDir;
use whr::limits::{Allowance, Deadline};
use whr::security::certificate::{Certificate, ClientParts, Missing};
use whr::security::check::{Options, check};
use whr_spec::Reading;

pub const SECURE: &str = "loc h : nat^top = 1  loc l : nat = 0  main : unit = h := !l";
pub const LEAKING: &str = "loc h : nat^top = 1  loc l : nat = 0  main : unit = l := !h";
pub const UNKNOWN: &str = "docs/certify/powers.whr";

pub fn path(folder: &Path) -> &str {
    folder.to_str().unwrap()
}

/// The exit code, and the JSON line for each file.
pub fn certify(arguments: &[&str], out: &Path) -> (i32, Vec<Value>) {
    let ran = whr(&[&["certify", "--json", "--out", path(out)], arguments].concat());
    (ran.code, ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

/// The text of the certificate for this source.
pub fn certificate_of(source: &str, flags: &[&str], out: &Path) -> String {
    let ran = whr_on(&[&["certify", "-", "--json", "--out", path(out)], flags].concat(), source);
    assert_eq!(ran.code, 0, "{source}: {ran:?}");
    fs::read_to_string(ran.json()["certificate"].as_str().unwrap()).unwrap()
}

#[test]
fn a_certificate_states_the_judgment_or_its_negation() {
    let out = TempDir::new().unwrap();
    let secure = certificate_of(SECURE, &[], out.path());
    assert!(secure.contains("main : expr := (Loc loc_h ::= ! (Loc loc_l))%program."), "{secure}");
    assert!(secure.contains("Theorem verdict : secure corrected Γ Σ θ pc main τ."));
    let leaking = certificate_of(LEAKING, &["--strict"], out.path());
    assert!(leaking.contains("Theorem verdict : ¬ secure strict_reading Γ Σ θ pc main τ."));
}

#[test]
fn the_library_is_the_checkouts_and_is_whole() {
    let out = TempDir::new().unwrap();
    certificate_of(SECURE, &[], out.path());
    let files = whr::output::coq::library::FILES;
    for (file, _) in files {
        let written = fs::read_to_string(out.path().join("library").join(file)).unwrap();
        assert_eq!(
            written,
            fs::read_to_string(root().join("proofs-notes/coq").join(file)).unwrap()
        );
    }
    for needed in ["Spec/Locks.v", "Moves/Play.v"] {
        assert!(files.iter().any(|(file, _)| *file == needed), "{needed}");
    }
}

#[test]
fn every_typed_example_and_nine_in_ten_insecure_ones_have_a_certificate() {
    let mut examples = examples();
    examples.retain(|it| it.typed || it.verdict == "insecure");
    let (out, files) = (TempDir::new().unwrap(), examples.iter().map(|it| path(&it.path)));
    let (_, lines) = certify(&Vec::from_iter(files), out.path());
    let (mut insecure, mut missing) = (0, Vec::new());
    for (example, line) in examples.iter().zip(&lines) {
        assert_eq!(line["certificate"].is_null(), line["reason"].is_string(), "{line}");
        insecure += usize::from(example.verdict == "insecure");
        if line["certificate"].is_null() {
            let says = whr(&["check", path(&example.path)]).stdout;
            assert!(line["verdict"] == "insecure" && !says.contains("whr run "), "{line}");
            missing.push(&example.name);
        }
    }
    assert!(lines.len() == examples.len() && missing.len() <= insecure / 10, "{missing:?}");
}

#[test]
fn an_unknown_gets_a_goal_which_is_never_overwritten_once_edited() {
    let out = TempDir::new().unwrap();
    let run = || certify(&[UNKNOWN, "--seconds", "0"], out.path());
    let (code, lines) = run();
    assert_eq!((code, &lines[0]["verdict"]), (3, &Value::from("unknown")));
    assert!(lines[0]["certificate"].is_null() && lines[0]["reason"].is_string());
    assert_eq!(fs::read_dir(out.path().join("certificates")).unwrap().count(), 0);
    assert_eq!(run().1, lines);

    let goal = lines[0]["goal"].as_str().unwrap();
    let begun = fs::read_to_string(goal).unwrap().replace("(* To be written. *)", "intros.");
    fs::write(goal, &begun).unwrap();
    assert_ne!(run().1[0]["goal"], goal);
    assert_eq!(fs::read_to_string(goal).unwrap(), begun);
}

#[test]
fn a_new_verdict_takes_away_the_old_certificate() {
    let out = TempDir::new().unwrap();
    certificate_of(SECURE, &[], out.path());
    let unknown = fs::read(root().join(UNKNOWN)).unwrap();
    let ran = whr_on(&["certify", "-", "--seconds", "0", "--out", path(out.path())], unknown);
    assert_eq!(ran.code, 3);
    assert_eq!(fs::read_dir(out.path().join("certificates")).unwrap().count(), 0);
}

#[test]
fn files_with_one_name_get_a_certificate_each() {
    let (sources, out) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    for name in ["1-a.whr", "1.a.whr", "1-A.whr"] {
        fs::write(sources.path().join(name), SECURE).unwrap();
    }
    let (code, lines) = certify(&[path(sources.path())], out.path());
    let written = fs::read_dir(out.path().join("certificates")).unwrap().count();
    assert!(code == 0 && written == lines.len() && written >= 2);
}

#[test]
fn a_folder_with_other_files_and_a_bad_program_are_refused() {
    let out = TempDir::new().unwrap();
    fs::write(out.path().join("Makefile"), "mine").unwrap();
    let ran = whr_on(&["certify", "-", "--out", path(out.path())], SECURE);
    assert!(ran.code == 2 && ran.stderr.contains("is not empty"), "{ran:?}");
    assert_eq!(fs::read_to_string(out.path().join("Makefile")).unwrap(), "mine");
    assert_eq!(
        whr_on(&["certify", "-", "--out", path(&out.path().join("Makefile"))], SECURE).code,
        2
    );
    assert_eq!(whr_on(&["certify", "-", "--out", path(&out.path().join("new"))], "main =").code, 2);
}

#[test]
fn a_program_too_large_for_coq_gets_a_reason() {
    let out = TempDir::new().unwrap();
    let long = format!("loc l : nat = 0 main : unit = {}()", "l := 1; ".repeat(5_000));
    let ran = whr_on(&["certify", "-", "--json", "--out", path(out.path())], long);
    assert!(ran.code == 3 && ran.json()["reason"].as_str().unwrap().contains("too large"));
}

#[test]
fn a_refuted_semantic_value_is_named_and_certified_however_large_the_rest() {
    let out = TempDir::new().unwrap();
    let long = "l := 1; ".repeat(5_000);
    let source = format!(
        "loc l : nat  semantic unused : unit -> unit = fun _ -> {long}()  semantic one : nat = 1
         semantic f : nat^top -> nat = fun h -> h + one  main : unit = {long}()"
    );
    let text = certificate_of(&source, &[], out.path());
    assert!(text.contains("Definition semantic_one") && text.len() < 3_000, "{text:.3000}");
    let call = ["certify", "-", "--out", path(out.path())];
    assert!(whr_on(&call, &source).stdout.contains("insecure: `semantic f` is not secure"));
    let call = [&call[..], &["--json"]].concat();
    assert_eq!(whr_on(&call, &source).json()["declaration"], "f");
    assert!(whr_on(&call, LEAKING).json().get("declaration").unwrap().is_null());
}

#[test]
fn an_attack_stops_at_the_deadline_and_a_game_needs_no_more_time() {
    let game = "var h : bool^top  main : nat = if h then 1 else 1";
    for (source, when_late) in [(game, None), (LEAKING, Some(Missing::Time))] {
        let program = program(source);
        let report = check(&program, Options::default()).unwrap();
        let gap = |deadline| {
            let certificate =
                Certificate::of(&ClientParts::of(&program), &report, Reading::CORRECTED, deadline);
            certificate.unwrap().gap().map(|(_, missing)| missing.clone())
        };
        assert_eq!(gap(Deadline::NEVER), None);
        assert_eq!(gap(Deadline::after(Allowance::work(0.0))), when_late);
    }
}

#[test]
fn certificates_for_another_library_are_set_aside_with_it() {
    let out = TempDir::new().unwrap();
    let (old, aside) = (out.path(), out.path().join("earlier/1"));
    let certificate = certificate_of(SECURE, &[], old);
    fs::write(old.join("certificates/mine.v"), "(* by hand *)").unwrap();
    assert_eq!(certify(&["examples/paper/1-postage.whr"], old).0, 0);
    assert!(!aside.exists());

    fs::write(old.join("library/Moves/Values.v"), "(* of another release *)").unwrap();
    let ran = whr(&["certify", "examples/paper/4-wrong-lock.whr", "--out", path(old)]);
    assert!(ran.code == 0 && ran.stderr.contains(path(&aside)), "{ran:?}");
    let read = |folder: &Path, file: &str| fs::read_to_string(folder.join(file)).ok();
    assert_eq!(read(&aside, "certificates/stdin.v"), Some(certificate));
    assert_eq!(read(old, "certificates/stdin.v"), None);
    assert_eq!(read(&aside, "library/Moves/Values.v").unwrap(), "(* of another release *)");
    assert!(read(old, "library/Moves/Values.v").unwrap().contains("Lemma"));
    for kept in ["certificates/mine.v", "Makefile", "_CoqProject", "library/Spec/Locks.v"] {
        assert_eq!(read(old, kept).unwrap(), read(&aside, kept).unwrap());
    }
}
