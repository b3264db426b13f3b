//! `whr relate --certify`.

use crate::certificates::{borrow_the_compiled_library, make};
use crate::command::{certify, path};
use crate::random_certificates::coq_on;
use crate::support::{Ran, whr, whr_on};
use std::fs;
use tempfile::TempDir;

const LOGIN: &str = "examples/relate/login.whr";
const REWRITTEN: &str = "examples/relate/login-rewritten.whr";
const MISCOUNTED: &str = "examples/relate/login-miscounted.whr";

const DECLARATIONS: &str = "actors a, b  lock s  var n : nat  var h : nat^top
    loc out : nat  loc kept : nat^{s => a}";

/// Two sources, and beside them the output folder `o`.
struct Pair(TempDir);

impl Pair {
    fn of(left: &str, right: &str) -> Self {
        let pair = Self(TempDir::new().unwrap());
        pair.write("l.whr", left);
        pair.write("r.whr", right);
        pair
    }

    fn at(&self, file: &str) -> String {
        path(&self.0.path().join(file)).into()
    }

    fn write(&self, file: &str, rest: &str) {
        fs::write(self.at(file), format!("{DECLARATIONS} {rest}")).unwrap();
    }

    fn relate(&self, flags: &[&str]) -> Ran {
        let [left, right, out] = ["l.whr", "r.whr", "o"].map(|file| self.at(file));
        whr(&[&["relate", &left, &right, "--json", "--certify", &out], flags].concat())
    }

    fn certificate(&self, flags: &[&str]) -> String {
        let ran = self.relate(flags);
        assert_eq!(ran.code, 0, "{ran:?}");
        fs::read_to_string(ran.json()["certificate"].as_str().unwrap()).unwrap()
    }

    fn certify_the_left(&self) -> Ran {
        whr(&["certify", &self.at("l.whr"), "--out", &self.at("o")])
    }

    fn written(&self) -> Vec<String> {
        let files = fs::read_dir(self.at("o/certificates")).unwrap();
        let mut names =
            Vec::from_iter(files.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }
}

fn doubling() -> Pair {
    Pair::of("main : unit = out := n + n", "main : unit = out := 2 * n")
}

/// Only `a` with the lock can tell them apart.
fn keeping() -> Pair {
    Pair::of("main : unit = kept := 1", "main : unit = kept := 2")
}

#[test]
fn the_first_part_states_both_programs_and_the_theorem_what_was_asked() {
    let text = doubling().certificate(&[]);
    let stated = text.split_once("(** * The proof *)").unwrap().0;
    assert!(stated.contains(r#"main_left : expr := (Loc loc_out ::= "n" + "n")"#), "{stated}");
    assert!(stated.contains(r#"main_right : expr := (Loc loc_out ::= #2 * "n")"#), "{stated}");
    assert!(text.contains("Theorem verdict : related corrected Γ Σ θ pc main_left main_right τ."));
    let text = keeping().certificate(&["--strict", "--attacker", "b:s"]);
    assert!(text.contains("{| attacker_actor := actor_b; capability := (locks [lock_s]) |}"));
    assert!(text.contains("Theorem verdict : related_against strict_reading the_attacker Γ"));
}

#[test]
fn the_flag_only_adds_to_the_answer() {
    let out = TempDir::new().unwrap();
    for (right, code, said) in
        [(REWRITTEN, 0, "Certified in "), (MISCOUNTED, 1, "There is no cert")]
    {
        let call = |flags: &[&str]| whr(&[&["relate", LOGIN, right], flags].concat());
        let (plain, with) = (call(&[]), call(&["--certify", path(out.path())]));
        assert_eq!([plain.code, with.code], [code; 2]);
        assert!(with.stdout.strip_prefix(&plain.stdout).unwrap().starts_with(said), "{with:?}");
        assert_eq!(with.stdout.contains("make -C"), code == 0);

        let mut with = call(&["--json", "--certify", path(out.path())]).json();
        let added = ["certificate", "reason"].map(|key| with.as_object_mut().unwrap().remove(key));
        assert_eq!(added.map(|it| it.unwrap().is_string()), [code == 0, code != 0]);
        assert_eq!(with, call(&["--json"]).json());
    }
}

#[test]
fn related_with_no_certificate_is_exit_code_3_and_says_why() {
    let long = format!("main : unit = {}()", "out := 1; ".repeat(2_500));
    let ran = Pair::of(&long, &long).relate(&["--seconds", "600"]);
    assert_eq!((ran.code, ran.json()["verdict"].as_str()), (3, Some("related")));
    assert!(ran.json()["reason"].as_str().unwrap().contains("too large"));
}

#[test]
fn each_question_has_its_own_file_until_its_answer_changes() {
    let pair = keeping();
    assert_eq!(pair.certify_the_left().code, 0);
    for _ in 0..2 {
        let codes = ["a", "b", "a:s"].map(|it| pair.relate(&["--attacker", it]).code);
        assert_eq!((codes, pair.relate(&[]).code), ([0, 0, 1], 1));
        assert_eq!(pair.certify_the_left().code, 0);
        assert_eq!(pair.written(), ["l.v", "l_and_r_for_a.v", "l_and_r_for_b.v"]);
    }
    pair.write("r.whr", "main : unit = out := 2");
    let ran = pair.relate(&["--attacker", "a"]);
    assert!(ran.code == 1 && ran.stderr.contains("l_and_r_for_b.v is stale"), "{ran:?}");
    assert!(ran.stderr.contains("r.whr has changed"), "{ran:?}");
    assert_eq!(pair.written(), ["l.v", "l_and_r_for_b.v"]);
}

#[test]
fn a_new_library_has_a_pair_certified_anew_as_it_was_asked() {
    let pair = keeping();
    let before = pair.certificate(&["--strict", "--attacker", "b:s"]);
    fs::write(pair.at("o/library/Moves/Values.v"), "(* of another release *)").unwrap();
    assert!(pair.certify_the_left().stderr.contains("r.whr: related, certified in"));
    assert_eq!(fs::read_to_string(pair.at("o/certificates/l_and_r_for_b_s.v")).unwrap(), before);
}

#[test]
fn a_pipe_will_do_for_a_source_but_not_a_foreign_folder_for_the_output() {
    let pair = doubling();
    let call = |out: &str| {
        let right = fs::read(pair.at("r.whr")).unwrap();
        whr_on(&["relate", &pair.at("l.whr"), "-", "--certify", &pair.at(out)], right)
    };
    assert_eq!([call("o").code, call("o").code, pair.certify_the_left().code], [0; 3]);
    assert_eq!(pair.written(), ["l.v", "l_and_stdin.v"]);
    let ran = call(".");
    assert!(ran.code == 2 && ran.stderr.contains("--certify") && ran.stdout.is_empty(), "{ran:?}");
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn make_accepts_a_pair_beside_a_single_program() {
    let out = TempDir::new().unwrap();
    assert_eq!(whr(&["relate", LOGIN, REWRITTEN, "--certify", path(out.path())]).code, 0);
    assert_eq!(certify(&[LOGIN], out.path()).0, 0);
    borrow_the_compiled_library(out.path());
    let made = make(out.path());
    assert!(String::from_utf8_lossy(&made.stdout).contains("accepts all 2 "), "{made:?}");
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_related_pairs() {
    let same = "main : unit = if h == 0 then out := n else out := n";
    let power = "def rec power b e = if e == 0 then 1 else b * power b (e - 1)";
    let pairs = [
        doubling(),
        Pair::of(same, same),
        Pair::of("main : unit = out := 0", "main : unit = out := (h % 2) / 2"),
        // One name is a different `semantic` value in each, and then a bound variable.
        Pair::of(
            "semantic f : nat -> nat = fun x -> x + n  main : nat -> nat = f",
            "semantic f : nat = 0  main : nat -> nat = let z = f in fun f -> n + f + z",
        ),
        Pair::of(
            &format!("{power} main : unit = out := power n n"),
            &format!(
                "{power} main : unit = let v = power n n in if h == 0 then out := v else out := v"
            ),
        ),
    ];
    let flags: [&[&str]; 4] = [&[], &["--strict"], &["--attacker", "a:s"], &["--attacker", "b"]];
    let all = pairs.iter().flat_map(|pair| flags.map(|flags| pair.certificate(flags)));
    coq_on(&Vec::from_iter(all)).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_rejects_a_pair_with_either_program_or_the_attacker_changed() {
    let (all, one) = (doubling().certificate(&[]), keeping().certificate(&["--attacker", "b:s"]));
    assert_eq!(coq_on(&[all.clone(), one.clone()]), Ok(()));
    for tampered in [
        all.replacen(r#""n" + "n""#, r#""n" * "n""#, 1),
        all.replacen("#2", "#3", 1),
        one.replacen("attacker_actor := actor_b", "attacker_actor := actor_a", 1),
        one.replace("related_against corrected the_attacker", "related corrected"),
    ] {
        assert!(coq_on(&[tampered]).is_err());
    }
}
