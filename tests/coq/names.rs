//! No choice of names in a source makes Coq reject its certificate.

use crate::random_certificates::{certified, coq_on};
use crate::support::{program, root};
use std::process::Command;
use whr_spec::Reading;

fn certificate(source: &str) -> String {
    let (text, _) = certified("names", &program(source), Reading::CORRECTED);
    text.unwrap_or_else(|why| panic!("{source}: {why}"))
}

#[test]
fn a_binder_is_renamed_where_it_hides_a_var_from_a_semantic_value() {
    let text = certificate(
        "semantic g : nat -> nat = fun x -> x  def f x = g x  var x : bool  main : nat = f 1",
    );
    assert!(text.contains(r#"let: "x'" := #1 in semantic_g "x'""#), "{text}");
    assert!(text.contains(r#"(fun: "x" => "x")"#), "{text}");
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_a_binder_with_the_name_of_a_later_var() {
    let g = "semantic g : nat -> nat = fun y -> y";
    let sources = [
        "semantic f : nat -> nat = fun x -> g x  var x : bool  main : nat = f 1",
        "def f x = g x  var x : bool  main : nat = f 1",
        "def f x x' = g x + x'  var x : bool  var x'' : unit  main : nat = f 1 2",
        "def f s = case s of inl x -> g x | inr x -> g 0  var x : nat + unit  main : nat = f x",
        "def f x = g x  var x : bool^top  main : nat = if x then f 1 else f 1",
        "def f x = g x  var x : nat^top  main : nat = f x",
    ];
    let certificates = sources.map(|source| certificate(&format!("{g}  {source}")));
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
}

/// Every name that Coq knows in a game or in a proof by hand.
fn names_in_scope() -> Vec<String> {
    let folder = tempfile::TempDir::new().unwrap();
    let question = "From Whr Require Import Certificates.All Moves.Play.
        Remove Search Blacklist \"_subproof\" \"_subterm\" \"Private_\". Set Search Output Name Only. Search _.";
    std::fs::write(folder.path().join("Names.v"), question).unwrap();
    let mut coqc = Command::new("coqc");
    coqc.args(["-w", "-all", "-Q"]).arg(root().join("proofs-notes/coq")).args(["Whr", "Names.v"]);
    let ran = coqc.current_dir(folder.path()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let names = String::from_utf8(ran.stdout).unwrap();
    names.lines().map(|name| name.rsplit('.').next().unwrap().to_string()).collect()
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn no_name_in_a_source_becomes_one_that_coq_has_already() {
    let declarations = [
        ("actor_", "actors NAME"),
        ("lock_", "lock NAME"),
        ("policy_", "policy NAME = {}"),
        ("loc_", "loc NAME : nat"),
        ("type_", "semantic NAME : nat = 1"),
        ("semantic_", "semantic NAME : nat = 1"),
        ("secure_", "semantic NAME : nat = 1"),
    ];
    let mut tried = 0;
    for known in names_in_scope() {
        for (prefix, declaration) in declarations {
            let Some(name) = known.strip_prefix(prefix) else { continue };
            let source = format!("{}  main : unit = ()", declaration.replace("NAME", name));
            if whr::surface::parse(&source).is_ok() {
                let text = certificate(&source);
                assert!(text.contains(prefix) && !text.contains(&format!(" {known} :")), "{text}");
                tried += 1;
            }
        }
    }
    assert!(tried > 20, "{tried}");
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_names_that_the_library_uses() {
    let declared =
        "actors a, b  lock list  lock bits  policy join = {list => a}  policy bottom = {a}
        var h : bool^top  loc l : nat^bottom  loc m : nat^join
        semantic by_derivation : nat = 1  semantic at : nat^top -> nat = fun h -> h * 0";
    let mains = ["l := at 1", "if h then m := 1 else m := 1", "if h then l := 1 else l := 2"];
    let source = |main| format!("{declared}  main : unit = open bits in open list in {main}");
    coq_on(&mains.map(|main| certificate(&source(main)))).unwrap_or_else(|said| panic!("{said}"));
}
