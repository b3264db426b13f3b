//! `--literal` and `--variation`.

use crate::support::{examples, whr, whr_on};
use serde_json::json;
use whr::relations::Variation;

const TWO_PLACES: &str = "examples/paper/4-same-value-two-places.whr";
const DECLARATIONS: &str =
    "lock s  loc h : bool^{s => a}  loc k : bool^top  loc l : nat  loc m : nat  loc t : nat^top";

fn verdict(flags: &[&str], main: &str) -> String {
    let args = [&["check", "-", "--json", "--seconds", "0.5"], flags].concat();
    let json = whr_on(&args, format!("actors a {DECLARATIONS} {main}")).json();
    json["verdict"].as_str().unwrap().into()
}

#[test]
fn the_literal_relation_finds_nine_leaks_in_ten_and_no_other() {
    let (mut leaks, mut found) = (0, 0);
    for example in examples() {
        let is_insecure = example.verdict == "insecure";
        let seconds = if is_insecure { "0.3" } else { "0.02" };
        let path = example.path.to_str().unwrap();
        let json = whr(&["check", "--literal", "--json", "--seconds", seconds, path]).json();
        leaks += usize::from(is_insecure);
        if json["verdict"] != "unknown" {
            assert!(is_insecure && json["verdict"] == "insecure", "{}", example.name);
            assert_eq!(json["witness"]["abridged"], false, "{}", example.name);
            found += 1;
        }
    }
    assert!(leaks >= 70 && 10 * found >= 9 * leaks, "{found} of {leaks}");
}

#[test]
fn it_proves_nothing_and_says_how_far_it_looked() {
    let typed = "examples/paper/4-allocate.whr";
    for call in [&["check", typed][..], &["relate", typed, typed]] {
        let ran = whr(&[call, &["--literal", "--json"]].concat());
        let json = ran.json();
        assert_eq!((ran.code, &json["verdict"]), (3, &json!("unknown")));
        assert_eq!((&json["literal"], &json["edited"]), (&json!(true), &json!([])));
        for bound in ["attackers", "choices", "index", "width"] {
            assert!(json["unknown"][bound].as_u64().unwrap() > 0, "{bound}");
        }
        assert_eq!(whr(&[call, &["--json"]].concat()).json()["literal"], false);
    }
}

#[test]
fn a_library_does_not_use_up_the_time_of_main() {
    let library = "semantic spin : nat -> nat = fun n -> let rec f i = if !t < i then i else f (i + 1) in (f n; 0)";
    let main = "main : unit = if !k then l := 1";
    assert_eq!(verdict(&["--literal"], &format!("{library} {main}")), "insecure");
}

#[test]
fn two_programs_are_told_apart() {
    let call = ["relate", "--literal", "-", TWO_PLACES];
    let left = std::fs::read_to_string(crate::support::root().join(TWO_PLACES)).unwrap();
    let ran = whr_on(&call, left.replace(":= 5", ":= 6"));
    assert!(ran.code == 1 && ran.stdout.contains("unrelated"), "{ran:?}");
}

#[test]
fn matched_locations_releases_where_a_write_goes() {
    let ran = whr(&["check", "--variation", "matched-locations", TWO_PLACES]);
    assert!(
        ran.code == 3 && ran.stdout.contains("in the variation `matched-locations`"),
        "{ran:?}"
    );
    assert_eq!(whr(&["check", "--literal", TWO_PLACES]).code, 1);

    let verdict = |main| verdict(&["--variation", "matched-locations"], main);
    assert_eq!(
        verdict("main : unit = open s in if !h then l := 5 else (new(5, nat); ())"),
        "unknown"
    );
    // With no lock, and under a lock that does not release the secret.
    assert_eq!(verdict("main : unit = if !h then l := 5 else m := 5"), "insecure");
    assert_eq!(verdict("main : unit = open s in if !k then l := 5 else m := 5"), "insecure");
    // Two new cells are no release, so what follows them is still compared.
    let after_new_cells = "main : unit = (open s in new(5, nat)); if !h then l := 1";
    assert_eq!(verdict(after_new_cells), "insecure");
}

#[test]
fn lockstep_counts_steps() {
    let (even, uneven) = ("if !k then t := 1 else t := 2", "if !k then t := 1");
    let verdict = |flags, main| verdict(flags, &format!("main : unit^top = {main}"));
    assert_eq!(verdict(&[], uneven), "secure");
    assert_eq!(verdict(&["--variation", "lockstep"], uneven), "insecure");
    assert_eq!(verdict(&["--variation", "lockstep"], even), "unknown");
}

#[test]
fn only_the_variations_that_the_kernel_knows_have_proofs() {
    for variation in Variation::all() {
        let is_known = [Variation::PAPER, Variation::STRICT].contains(&variation);
        for flags in [&[][..], &["--semantic"]] {
            let flags = [&["--variation", variation.name()], flags].concat();
            let expected = if is_known { "secure" } else { "unknown" };
            assert_eq!(verdict(&flags, "main : unit = l := 1"), expected, "{flags:?}");
        }
    }
    let masked = examples().into_iter().find(|example| example.verdict == "masked").unwrap();
    let check = |flag| whr(&["check", flag, masked.path.to_str().unwrap()]).stdout;
    assert_eq!(check("--variation=strict"), check("--strict"));
}

#[test]
fn bad_calls_are_refused() {
    for (call, complaint) in [
        (&["check", "-", "--variation", "lock-step"][..], "lockstep"),
        (&["check", "-", "--variation", "lockstep", "--strict"], "--strict"),
        (&["relate", "-", TWO_PLACES, "--literal", "--certify", "proofs"], "--certify"),
        (&["falsify", "--literal", "--plain"], "--plain"),
    ] {
        let ran = whr(call);
        assert!(ran.code == 2 && ran.stderr.contains(complaint), "{ran:?}");
    }
}
