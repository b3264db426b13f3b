//! The parser and the printer against Figure 1.

use crate::support::{examples, program, root};
use crate::{as_program, seeds};
use whr::metatheory::generate::Generator;
use whr::surface::{Program, parse_expression};

#[track_caller]
fn assert_round_trip(original: &Program) {
    let text = original.to_source();
    let again = program(&text);
    assert!(again.main.alpha_eq(&original.main), "{text}");
    assert_eq!(
        (&again.signature, &again.context, &again.ty),
        (&original.signature, &original.context, &original.ty),
        "{text}"
    );
    for width in [1, 30] {
        let narrow = original.printer().pretty(&original.main, width);
        assert!(parse_expression(original, &narrow).unwrap().alpha_eq(&original.main), "{narrow}");
    }
}

#[test]
fn parsing_what_is_printed_gives_the_same_judgment() {
    examples().iter().for_each(|example| assert_round_trip(&program(&example.text)));
    for seed in seeds(2000) {
        let mut generator = Generator::new(seed).careless();
        let judgment = generator.judgment(5 + seed as usize % 40);
        assert_round_trip(&as_program(generator.signature(), &judgment));
    }
}

const DECLARATIONS: &str =
    "actors a, b  lock s  lock t  loc l : nat  var f : nat  var g : nat  var x : nat";

#[test]
fn precedence_and_sugar() {
    let file = program(&format!("{DECLARATIONS} main = ()"));
    for (written, meant) in [
        ("f; g; x", "f; (g; x)"),
        ("f; g", "(fun _ -> g) f"),
        ("let y = f in y; g", "(fun y -> (y; g)) f"),
        ("fun y z -> y; z", "fun y -> (fun z -> (y; z))"),
        ("if f then g else x; f", "(case f of inl _ -> g | inr _ -> x); f"),
        ("when s then l := 1 else l := 2; f", "(when s then (l := 1) else (l := 2)); f"),
        ("if f then g else open s in x; f", "if f then g else (open s in (x; f))"),
        ("l := fun y -> y; f", "l := (fun y -> (y; f))"),
        ("l := if f then 1 else 2; g", "(l := (if f then 1 else 2)); g"),
        ("l := f + g * x == 1", "l := ((f + (g * x)) == 1)"),
        ("f - g - x", "(f - g) - x"),
        ("1 + let y = 2 in y + 3", "1 + (let y = 2 in (y + 3))"),
        ("f g x", "(f g) x"),
        ("f !l x", "(f (!l)) x"),
        ("!f g", "(!f) g"),
        ("fst f g", "(fst f) g"),
        ("inl snd !f", "inl (snd (!f))"),
        ("f fun y -> y", "f (fun y -> y)"),
        ("(true, false)", "(inl (), inr ())"),
        (
            "case f of inl y -> case y of inl z -> 1 | inr z -> 2 | inr y -> 3; 4",
            "case f of inl y -> (case y of inl z -> 1 | inr z -> 2) | inr y -> (3; 4)",
        ),
        ("fun (y : nat^top) -> (y : unit)", "fun y -> y"),
        ("λy. λz. y × z", "fun y z -> y * z"),
        ("case f of inl(y) ⇒ y | inr(z) → z", "case f of inl y -> y | inr z -> z"),
        ("f -- a comment\n g", "f g"),
    ] {
        let [written, meant] = [written, meant].map(|text| parse_expression(&file, text).unwrap());
        assert!(
            written.alpha_eq(&meant),
            "{} is not {}",
            file.printer().term(&written),
            file.printer().term(&meant)
        );
    }
}

#[test]
fn types_and_policies() {
    let ty = |text: &str| {
        program(&format!("{DECLARATIONS} type secret = nat^{{s => a; b}} main : {text} = ()")).ty
    };
    for (written, meant) in [
        ("ref nat^top", "ref (nat^top)"),
        ("nat * nat + unit -> nat -> nat", "((nat * nat) + unit) -[{}, bot]-> (nat -> nat)"),
        ("ref nat * nat * bool", "(ref nat) * (nat * (unit + unit))"),
        ("nat^{a; b}", "nat"),
        ("nat^{ }", "nat^top"),
        ("nat^{a; s => a}", "nat^{a}"),
        ("secret^{t => a}", "nat^{s, t => a}"),
        ("ℕ^⊤ × ℕ^{∅ ⇒ a} → ℕ^⊥", "nat^top * nat^{a} -> nat"),
        ("unit -[∅, {{s} ⇒ a}]→ unit", "unit -[{}, {s => a}]-> unit"),
    ] {
        assert_eq!(ty(written), ty(meant), "{written}");
    }
    assert_ne!(ty("(ref nat)^top"), ty("ref nat^top"));
}

#[test]
fn a_def_captures_nothing() {
    let main = |text: &str| program(&format!("{DECLARATIONS} def d = (x, !l) main = {text}")).main;
    assert!(
        main("fun x -> fun x' -> fun l -> (d, (x, (x', l)))")
            .alpha_eq(&main("fun p q r -> ((x, !l), (p, (q, r)))"))
    );
    assert_round_trip(&program(&format!(
        "{DECLARATIONS} def d = (x, !l) main = fun x l -> (d, (x, l))"
    )));
}

/// So a line that a message cites is that line of the listing.
#[test]
fn the_tutorial_lists_whole_files() {
    let tutorial = std::fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    let listings = Vec::from_iter(tutorial.split("```whr\n-- ").skip(1));
    for listing in &listings {
        let mut shown = listing.lines().take_while(|line| *line != "```");
        let file = std::fs::read_to_string(root().join(shown.next().unwrap())).unwrap();
        assert!(shown.eq(file.trim_end().lines().skip(1)), "{file}");
    }
    assert!(listings.len() >= 5);
}
