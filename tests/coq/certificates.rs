//! Coq on the certificates of the examples, and on some that it must reject.

use crate::command::{LEAKING, SECURE, UNKNOWN, certificate_of, certify, path};
use crate::random_certificates::{certified, coq_on};
use crate::support::{Example, all_examples, examples, program, root};
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use std::time::SystemTime;
use tempfile::TempDir;
use whr::output::coq::library;
use whr_spec::Reading;

pub fn make(folder: &Path) -> Output {
    let jobs = format!("-j{}", std::thread::available_parallelism().map_or(1, usize::from));
    Command::new("make").args([&jobs, "-C"]).arg(folder).output().expect("make is installed")
}

/// Spares `make` from compiling the library again. Its text is the checkout's (`command.rs` tests
/// that), which is compiled already. A file that the binary failed to carry is still missed.
pub fn borrow_the_compiled_library(folder: &Path) {
    let now = SystemTime::now();
    for (source, _) in library::FILES {
        let compiled = Path::new(source).with_extension("vo");
        let copy = folder.join(library::LIBRARY).join(&compiled);
        fs::copy(root().join("proofs-notes/coq").join(compiled), &copy).unwrap();
        fs::File::options().write(true).open(copy).unwrap().set_modified(now).unwrap();
    }
}

/// The lines from `Definition main` to the end of that sentence.
fn main_of(certificate: &str) -> &str {
    let from = &certificate[certificate.find("Definition main").unwrap()..];
    &from[..from.find(".\n").unwrap()]
}

/// As a user does it, with the library that the binary carries.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn make_accepts_the_examples_leaves_goals_out_and_rejects_a_swapped_program() {
    let out = TempDir::new().unwrap();
    let mut files = all_examples();
    files.retain(|example| !example.text.contains("semantic assumed "));
    let (_, lines) = certify(&Vec::from_iter(files.iter().map(|it| path(&it.path))), out.path());
    assert!(certify(&[UNKNOWN, "--seconds", "0"], out.path()).1[0]["goal"].is_string());
    let count = fs::read_dir(out.path().join(library::CERTIFICATES)).unwrap().count();
    assert!(count >= lines.iter().filter(|line| line["certificate"].is_string()).count());
    borrow_the_compiled_library(out.path());
    let made = make(out.path());
    assert!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    assert!(String::from_utf8_lossy(&made.stdout).contains(&format!("accepts all {count} ")));
    println!("make accepts {count} certificates for {} examples", lines.len());

    let [secure, leaking] = [SECURE, LEAKING].map(|source| certificate_of(source, &[], out.path()));
    for (proof, other) in [(&secure, &leaking), (&leaking, &secure)] {
        let file = out.path().join("certificates/swapped.v");
        fs::write(file, proof.replace(main_of(proof), main_of(other))).unwrap();
        let made = make(out.path());
        let said = String::from_utf8_lossy(&made.stderr);
        assert!(
            !made.status.success() && said.contains("swapped.v") && said.contains("true = true"),
            "{said}"
        );
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn make_rejects_a_proof_that_is_not_finished() {
    let out = TempDir::new().unwrap();
    let (_, lines) = certify(&[UNKNOWN, "--seconds", "0"], out.path());
    let goal = fs::read_to_string(lines[0]["goal"].as_str().unwrap()).unwrap();
    borrow_the_compiled_library(out.path());
    let accepts = |count: usize| {
        let said = String::from_utf8(make(out.path()).stdout).unwrap();
        assert!(said.contains(&format!("accepts all {count} ")), "{said}");
    };
    accepts(0);
    // A module may have the name of a keyword.
    let secure = certificate_of(SECURE, &[], out.path());
    fs::write(out.path().join("certificates/at.v"), secure).unwrap();
    let file = out.path().join("certificates/mine.v");
    let admitted = goal.replace("Qed.", "Admitted.");
    for text in [admitted.replace("verdict", "mine"), admitted, goal.replace("Qed.", "Abort.")] {
        fs::write(&file, text).unwrap();
        let made = make(out.path());
        let said = String::from_utf8_lossy(&made.stderr);
        assert!(!made.status.success() && said.contains("is unfinished"), "{said}");
    }
    fs::write(&file, "(* Admitted. *) Lemma helper : True. Proof. exact I. Qed.").unwrap();
    accepts(2);
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_examples_in_the_strict_reading() {
    let certify = |example: &Example| {
        let (text, verdict) = certified(&example.name, &program(&example.text), Reading::STRICT);
        let is_excused = |why: &String| !verdict.ends_with(" secure") || why == "TooLarge";
        assert!(text.as_ref().err().is_none_or(is_excused), "{}: {text:?}", example.name);
        text.ok()
    };
    let certificates = Vec::from_iter(examples().iter().filter_map(certify));
    println!("{} examples certified in the strict reading", certificates.len());
    assert!(certificates.len() >= 90);
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
}

/// Each uses something that no example does.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_corners_of_the_language() {
    let long = format!("loc l : nat = 0 main : unit = {}()", "l := !l + 1; ".repeat(900));
    let sources = [
        "actors é, e_9  lock σ' : {σ' => é}  policy Π = {σ' => e_9}  loc fix : nat^Π  var 名 : nat
         main : unit = let forall = 名 in fix := forall / 2 + 名 % 340282366920938463463374607431768211456",
        "var x : nat^top
         semantic pair : nat^top * (nat -[{}, top]-> nat) = (x, fun y -> y)
         semantic same : nat^top * (nat -[{}, top]-> nat) = pair
         main : nat^top = if x == 0 then (snd same) 1 else fst pair",
        "var h : nat^top  semantic leak : unit -> nat = fun _ -> h  main : unit = ()",
        "semantic a : nat = 1  semantic b : nat = 2  semantic c : nat * nat = (a, a)
         semantic leak : nat^top -> nat = fun h -> h + fst c  main : nat = b",
        "var h : nat^top  loc l : nat  main = l := h; fun x -> x x",
        "loc l : nat  main : unit = (l 1) (() ()) (1 2) ((fun x -> x, l) !l)",
        "var h : nat^top  loc l : nat
         main : unit = let rec go i = if i < 300 then (l := i; go (i + 1)) else l := h in go 0",
        "loc h : nat^top  main : nat = let r = new(0, nat^top) in r := 1; !r",
        "lock s  var h : nat^{s => public}  loc hook : unit -> nat^top  loc out : nat
         main : unit = (open s in hook := fun _ -> h); out := h",
        &long,
    ];
    let mut certificates = Vec::new();
    for (source, reading) in
        sources.iter().flat_map(|it| [(it, Reading::CORRECTED), (it, Reading::STRICT)])
    {
        let (text, verdict) = certified("corner", &program(source), reading);
        certificates.push(text.unwrap_or_else(|why| panic!("{source}: {verdict}, {why}")));
    }
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn the_manuals_proof_by_hand_proves_the_goal() {
    let out = TempDir::new().unwrap();
    let (_, lines) = certify(&[UNKNOWN, "--seconds", "0"], out.path());
    let goal = fs::read_to_string(lines[0]["goal"].as_str().unwrap()).unwrap();
    let manual = fs::read_to_string(root().join("docs/certify.md")).unwrap();
    let proof = manual.split_once("```coq\nProof.\n").unwrap().1.split_once("Qed.").unwrap().0;
    let proved = goal.replace("  (* To be written. *)\n", proof);
    coq_on(std::slice::from_ref(&proved)).unwrap_or_else(|said| panic!("{said}"));
    assert!(coq_on(&[goal]).is_err());
    assert!(coq_on(&[proved.replace(r#"("a" + "b")"#, r#"("a" * "b")"#)]).is_err());
}
