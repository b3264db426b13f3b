//! `docs/extending.md`, followed in a copy of the project. It needs `git`, and builds the copy five times:
//! `cargo test --test extending -- --ignored`.

#[path = "../support/mod.rs"]
mod support;

mod copy;

use copy::Project;
use serde_json::{Value, json};

const FIGURE_5: &str = "relations/src/binary/expressions.rs";
const CELLS: &str =
    "actors a  lock s  loc out : nat = 0  loc h : bool^top = true  loc k : nat^{s => a} = 0";
const TYPED: &str = "main : unit = out := 1";
const UNTYPED: &str = "main : unit = if !h then out := 1 else out := 1";
const LEAK: &str = "main : unit^top = if !h then out := 1";
const LENGTH: &str = "def rec len l = case uncons l of inl _ -> 0 | inr (_, tail) -> 1 + len tail";

/// One test, since each part builds on what the last has left.
#[test]
#[ignore = "builds a copy of the project"]
fn the_guide_can_be_followed() {
    let copy = Project::copied();
    copy.apply("docs/lists.patch");
    copy.accept();
    copy.write("relations/src/variations/no_release.rs", NO_RELEASE);
    copy.edit(FIGURE_5, "//! Figure 5:", "//! A comment is no edit.\n\n//! Figure 5:");
    copy.build();
    lists_work(&copy);
    a_variation_is_one_file(&copy);

    let figure_5 = copy.read(FIGURE_5);
    let head = "pub fn expressions(&self, at: &Position) -> Truth {";
    let nothing = "if at.index >= StepIndex::ZERO { return Truth::because(Cause::Finished); }";
    copy.edit(FIGURE_5, head, &format!("{head} {nothing}"));
    copy.build();
    nothing_is_secure(&copy);

    copy.write(FIGURE_5, &figure_5);
    copy.edit(FIGURE_5, "self.some_clause(at, &challenge)", "self.c_par(at, &challenge)");
    copy.build();
    a_witness_has_its_rounds(&copy);

    copy.write(FIGURE_5, &figure_5);
    copy.edit(
        FIGURE_5,
        "self.must_agree(steps, &challenge.world, challenge.index)",
        "Truth::Holds",
    );
    copy.accept();
    copy.build();
    falsify_finds_a_proof_that_is_wrong(&copy);

    copy.write(FIGURE_5, &figure_5);
    copy.accept();
    copy.edit("spec/src/typing.rs", "self.checker.flows(AssignPc, &at.pc, cell.policy())?;", "");
    copy.edit("tools/typing/rules.rs", "self.out.flow(at.by(AssignPc), at.pc, cell.label);", "");
    copy.build();
    a_type_is_no_proof(&copy);
}

const NO_RELEASE: &str = "
use crate::points::{PAPER, Points};
pub const POINTS: Points = Points { must_agree: |_, _, _, _| crate::Truth::Holds, ..PAPER };";

fn file(main: &str) -> String {
    format!("{CELLS}\n{main}")
}

fn check(copy: &Project, flags: &[&str], main: &str) -> Value {
    copy.whr(&[&["check", "-", "--json", "--seconds", "1"], flags].concat(), &file(main)).json()
}

fn lists_work(copy: &Project) {
    let length = |ty, flags| {
        check(copy, flags, &format!("{LENGTH} var xs : {ty} main : unit = out := len xs"))
    };
    for flags in [&[][..], &["--literal"]] {
        assert_eq!(length("(list nat)^top", flags)["verdict"], "insecure");
    }
    assert_eq!(length("(list (list (nat -> nat)))^top", &[])["verdict"], "insecure");
    for (flags, by) in [(&[][..], "typing"), (&["--semantic"], "semantics")] {
        let json = length("list nat^top", flags);
        assert_eq!(
            (&json["verdict"], &json["by"], &json["edited"]),
            (&json!("secure"), &json!(by), &json!([]))
        );
    }
    let ran = copy.whr(&["run", "-"], &format!("{LENGTH} main = len (cons (1, cons (2, nil)))"));
    assert!(ran.stdout.starts_with("value 2"), "{ran:?}");
    let ran = copy.whr(&["type", "-"], "main : nat = nil");
    assert!(format!("{ran:?}").contains("expected a number, found a list"), "{ran:?}");
    assert_eq!(
        check(copy, &[], "var list : nat  def nil = 0  main = list + nil")["verdict"],
        "secure"
    );

    let sound = copy.whr(&["falsify", "--programs", "1500", "--json"], "").json();
    assert_eq!((&sound["found"], &sound["untyped"]), (&json!(false), &json!(0)), "{sound}");
    for condition in ["sub-list.item", "cons.result", "uncons.result"] {
        let found = copy
            .whr(&["falsify", "--waive", condition, "--programs", "100000", "--json"], "")
            .json();
        let program = found["program"].as_str().unwrap();
        assert!(found["refuted"] == true && program.contains("list"), "{found}");
        // The shrinker has got inside the list's type, or a policy there would still name a lock.
        assert!(found["nodes"].as_u64().unwrap() <= 4 && !program.contains("lock"), "{program}");
    }
    // Each new rule has its entry, with a program and a leak that nobody wrote.
    for (rule, pieces) in [
        ("cons", ["⊢pc cons(e) : (list τ)^p", "fn cons(", "whr check --waive cons.result"]),
        ("EUnconsBeta", ["uncons(v) →ε v", "fn uncons(", "whr run --steps"]),
        ("sub-list", ["list τ <: list τ'", "no theorem covers it", "--waive sub-list.item"]),
    ] {
        let entry = copy.whr(&["paper", rule], "");
        assert!(pieces.iter().all(|piece| entry.stdout.contains(piece)), "{entry:?}");
    }
    let paper = copy.whr(&["paper"], "");
    assert_eq!(paper.code, 0, "{}", paper.stdout);
}

fn a_variation_is_one_file(copy: &Project) {
    let release = "main : unit = open s in out := !k";
    assert_eq!(check(copy, &[], release)["verdict"], "secure");
    assert_eq!(check(copy, &["--variation", "no-release"], release)["verdict"], "insecure");
    assert_eq!(check(copy, &["--variation", "no-release"], TYPED)["verdict"], "unknown");
}

/// Figure 5 relates nothing, and that has not been accepted.
fn nothing_is_secure(copy: &Project) {
    for main in [TYPED, UNTYPED] {
        for flags in [&[][..], &["--semantic"], &["--strict"]] {
            let json = check(copy, flags, main);
            assert_eq!(
                (&json["verdict"], &json["edited"]),
                (&json!("insecure"), &json!([FIGURE_5]))
            );
        }
        let outcome = copy.library(&file(main));
        assert!(outcome.starts_with("Insecure") && outcome.contains(FIGURE_5), "{outcome}");
    }
    copy.write("typed.whr", &file(TYPED));
    let answer = |call: &[&str], key: &str| {
        let ran = copy.whr(&[call, &["--json"]].concat(), "");
        assert!(ran.stderr.contains(FIGURE_5) && ran.stderr.contains("accept"), "{ran:?}");
        ran.json()[key].take()
    };
    assert_eq!(answer(&["relate", "typed.whr", "typed.whr"], "verdict"), "unrelated");
    assert_eq!(answer(&["repair", "typed.whr"], "verdict"), "insecure");
    assert_ne!(answer(&["knowledge", "typed.whr"], "by"), "theorem");
    assert_eq!(answer(&["falsify", "--programs", "100"], "refuted"), true);
    assert_eq!(answer(&["falsify", "--programs", "100"], "proved"), 0);
    for call in
        [&["certify", "typed.whr", "--out"][..], &["relate", "typed.whr", "typed.whr", "--certify"]]
    {
        assert!(answer(&[call, &["proofs"]].concat(), "error").is_object());
    }
    assert_eq!(copy.whr(&["paper", "copy-secure"], "").code, 1);
    assert_eq!(copy.whr(&["check", "--rounds", "--html", "page.html", "typed.whr"], "").code, 1);
    assert!(copy.read("page.html").contains(FIGURE_5));
}

/// Figure 5 has lost C_L and C_R, and that has not been accepted.
fn a_witness_has_its_rounds(copy: &Project) {
    let uneven = "loc t : nat^top  main : unit^top = if !h then t := 1";
    let witness = check(copy, &[], uneven)["witness"].take();
    assert_eq!(witness["steps"].as_array().unwrap().len(), 3, "{witness}");
    assert_eq!(witness["index"], 3, "{witness}");
    for main in [TYPED, UNTYPED] {
        assert_eq!(check(copy, &[], main)["verdict"], "unknown");
    }
}

/// Figure 5 has no relevant declassification, and that has been accepted, wrongly.
fn falsify_finds_a_proof_that_is_wrong(copy: &Project) {
    let found = copy.whr(&["falsify", "--programs", "200000", "--json"], "").json();
    assert_eq!((&found["proved_too"], &found["edited"]), (&json!(true), &json!([])), "{found}");
    let code = |flag| copy.whr(&["check", "-", flag], found["program"].as_str().unwrap()).code;
    assert_eq!((code("--semantic"), code("--literal")), (0, 1));
}

/// Figure 4 has lost `assign.pc`. The kernel still proves, since the relation is as it was.
fn a_type_is_no_proof(copy: &Project) {
    let leak = check(copy, &[], LEAK);
    assert_eq!((&leak["typed"], &leak["verdict"]), (&json!(true), &json!("insecure")));
    let typed = check(copy, &[], TYPED);
    assert_eq!((&typed["verdict"], &typed["by"]), (&json!("secure"), &json!("semantics")));
    assert_eq!(typed["edited"], json!(["spec/src/typing.rs"]));
    copy.write("leak.whr", &file(LEAK));
    assert_eq!(copy.whr(&["relate", "leak.whr", "leak.whr"], "").code, 1);
    assert_ne!(copy.whr(&["knowledge", "leak.whr", "--json"], "").json()["by"], "theorem");
    assert_eq!(copy.whr(&["certify", "leak.whr", "--out", "proofs"], "").code, 2);
    assert!(copy.library(&file(LEAK)).starts_with("Insecure"));
}
