//! The parser and the printer against Figure 1.

use crate::support::{all_examples, examples, program, root};
use crate::{as_program, seeds};
use whr::metatheory::generate::Generator;
use whr::surface::{Program, Source, load, parse_expression};
use whr_spec::Context;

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

/// An instance is printed as a declaration of its own, under another name.
#[track_caller]
fn assert_round_trip_with_instances(original: &Program) {
    let again = program(&original.to_source());
    let values = |file: &Program| {
        let each = file.semantic.iter().map(|it| (it.ty.clone(), it.is_assumed));
        (
            file.signature.clone(),
            file.inlined_context(),
            file.library().is_some(),
            Vec::from_iter(each),
        )
    };
    assert_eq!(values(&again), values(original));
    let terms = |file: &Program| {
        let all = file.semantic.iter().map(|it| &it.value).chain([&file.main]);
        Vec::from_iter(all.map(|term| file.inline_semantic(term)))
    };
    assert!(terms(&again).iter().zip(terms(original)).all(|(new, old)| new.alpha_eq(&old)));
    let printed = original.printer().term(&original.main);
    assert!(parse_expression(original, &printed).unwrap().alpha_eq(&original.main), "{printed}");
}

#[test]
fn what_is_printed_of_libraries_and_instances_reads_back() {
    for example in all_examples().iter().filter(|it| it.name.starts_with("libraries/")) {
        assert_round_trip_with_instances(&load(&Source::read(&example.path).unwrap()).unwrap());
    }
    for seed in seeds(300) {
        let mut generator = Generator::new(seed).careless();
        let judgment = generator.judgment(5 + seed as usize % 20);
        let plain = as_program(generator.signature(), &judgment);
        let (printer, Context { locks, pc, .. }) = (plain.printer(), &judgment.context);
        let (ty, locks, pc) = (printer.ty(&judgment.ty), printer.locks(*locks), printer.policy(pc));
        let source = plain.to_source();
        let file = program(&format!(
            "{}\nuse \"list\"  type job[T, L, p] = list[T] -[L, p + p]-> T^p
             semantic assumed made[T, L, p] : job[T, L, p] = fun _ -> {}
             main = (made[{ty}, {locks}, {pc}], new(nil, list[job[{ty}, {{}}, top]]))",
            source.rsplit_once("\nmain").unwrap().0,
            printer.term(&judgment.term),
        ));
        let written_out =
            format!("(nat * (nat -[{{}}, top]-> {ty})) -[{locks}, {pc}]-> ({ty})^{pc}");
        let declarations = source.rsplit_once("\nmain").unwrap().0;
        let meant = program(&format!("{declarations} main : {written_out} = ()")).ty;
        assert_eq!(Some(&file.semantic[0].ty), meant.as_ref());
        assert_round_trip_with_instances(&file);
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
