//! The sugar against Figures 1, 2 and 4: what it computes, how it is typed, and how it is printed.

use crate::seeds;
use crate::support::program;
use num_bigint::BigUint;
use whr::surface::prelude::Library;
use whr::surface::{Program, parse_expression};
use whr::typing::{self, infer, library_of, unfold_division};
use whr_semantics::{Observation, State, step};
use whr_spec::{Checker, Derivation, LockSet, Reading, Term};

const DECLARATIONS: &str = "actors a  lock s  loc l : nat  loc k : nat^top
    var x : nat  var h : nat^{s => a}  var c : bool  var secret : bool^top";

fn derive(file: &Program) -> Result<Derivation, typing::TypeError> {
    infer(Checker::new(&file.signature), &file.context, &file.main, file.ty.as_ref())
}

#[test]
fn each_form_is_the_term_that_the_manual_says() {
    let file = program(&format!("{DECLARATIONS} main = ()"));
    for (written, meant) in [
        ("let f y z = y in f", "let f = fun y -> fun z -> y in f"),
        ("(1, 2, 3)", "(1, (2, 3))"),
        ("fun (y, _) -> y", "fun p -> let y = fst p in let _ = snd p in y"),
        (
            "fun ((y, z), w) -> w",
            "fun p -> let q = fst p in let y = fst q in let z = snd q in let w = snd p in w",
        ),
        ("fun () -> 1", "fun _ -> 1"),
        ("if c then x; h", "(if c then x else ()); h"),
        ("when s then x; h", "(when s then x else ()); h"),
        ("if c then if c then x else h", "if c then (if c then x else h) else ()"),
        ("if c then let y = 1 in y; h", "if c then (let y = 1 in (y; h)) else ()"),
        (
            "if c then let y = 1 in if c then x; y else h",
            "if c then (let y = 1 in (if c then x else ()); y) else h",
        ),
        ("c || c && secret", "if c then true else (if c then secret else false)"),
        ("x < 1 && c", "if x < 1 then c else false"),
        ("l := c || c", "l := (c || c)"),
        ("not c", "if c then false else true"),
        ("x <= h", "not (x > h)"),
        ("x >= h", "not (x < h)"),
        ("x!=h", "not (x == h)"),
        ("x + h / 2 * 3 % 4", "x + (((h / 2) * 3) % 4)"),
        ("case c of inr y -> 1 | inl z -> z", "case c of inl z -> z | inr y -> 1"),
        ("x (* a (* b *) -- *) h", "x h"),
        ("x -- (* \n h", "x h"),
        ("let rec = 1 in rec", "let y = 1 in y"),
        ("let rec : nat = 1 in rec", "let y = 1 in y"),
        ("let rec rec rec = rec in 1", "let rec f y = y in 1"),
        ("let not = x in not c", "let y = x in y c"),
    ] {
        let [written, meant] = [written, meant].map(|text| parse_expression(&file, text).unwrap());
        assert!(written.alpha_eq(&meant), "{}", file.printer().term(&written));
    }
}

#[test]
fn the_sugar_is_printed_as_it_was_written() {
    let file = program(&format!("{DECLARATIONS} main = ()"));
    for text in [
        "let rec go i (y, _) = if i <= x then go (i + 1) (y / 2, y % 2) else y in go 0 (1, 2)",
        "let rec f y = f y in f",
        "let f y z = y in let ((y, z), w, _) = f in (y, z, w)",
        "not c && (x != 1 || x >= h)",
        "case c of inl (y, z) -> y | inr _ -> x",
        "if c then true else false",
        "fun not -> if not then false else true",
    ] {
        let printed = file.printer().term(&parse_expression(&file, text).unwrap());
        assert_eq!(printed, text);
    }
}

/// A random expression that uses all the sugar, and often has a type.
fn sugared(rng: &mut fastrand::Rng, depth: u32) -> String {
    const LEAVES: [&str; 12] =
        ["x", "h", "c", "y", "not", "rec", "1", "0", "true", "false", "()", "!l"];
    const FORMS: [&str; 26] = [
        "# / #",
        "# % #",
        "# * #",
        "# + #",
        "# <= #",
        "# >= #",
        "# != #",
        "# == #",
        "# && #",
        "# || #",
        "not (#)",
        "(#, #, #)",
        "# (#)",
        "l := #",
        "#; #",
        "if # then #",
        "when s then #",
        "if # then (#) else #",
        "open s in #",
        "fun @ @ -> #",
        "let @ = # in #",
        "let y @ = # in #",
        "let rec y @ = # in #",
        "let rec l @ @ = # in #",
        "case # of inr @ -> # | inl @ -> #",
        "(#)",
    ];
    const PATTERNS: [&str; 10] =
        ["y", "l", "x", "not", "_", "()", "(rec)", "(y, l)", "((p, x), _, y)", "(p', (b, v))"];
    if depth == 0 {
        return LEAVES[rng.usize(..LEAVES.len())].into();
    }
    let form = FORMS[rng.usize(..FORMS.len())];
    let fill = |hole| match hole {
        '#' => {
            let depth = rng.u32(..depth);
            sugared(rng, depth)
        }
        '@' => PATTERNS[rng.usize(..PATTERNS.len())].into(),
        other => other.to_string(),
    };
    form.chars().map(fill).collect()
}

fn uses_of_the_library(term: &Term) -> Vec<Library> {
    term.descendants().filter_map(Library::of).collect()
}

#[test]
fn parsing_what_is_printed_gives_the_same_term_and_the_same_library() {
    let (mut with_library, mut typed) = (0, 0);
    for seed in seeds(4000) {
        let text = sugared(&mut fastrand::Rng::with_seed(seed), 1 + seed as u32 % 6);
        let own_not = if seed % 5 == 0 { "var not : nat" } else { "" };
        let file =
            program(&format!("{DECLARATIONS} var y : nat var rec : nat {own_not} main = {text}"));
        for width in [20, 200] {
            let printed = file.printer().pretty(&file.main, width);
            let again = parse_expression(&file, &printed)
                .unwrap_or_else(|error| panic!("{printed}: {error:?}"));
            assert!(again.alpha_eq(&file.main), "{text}\n{printed}");
            assert_eq!(uses_of_the_library(&again), uses_of_the_library(&file.main), "{printed}");
        }
        with_library += usize::from(!uses_of_the_library(&file.main).is_empty());
        match derive(&file) {
            Ok(_) => typed += 1,
            Err(error) => assert!(!matches!(error, typing::TypeError::Replay(_)), "{text}"),
        }
    }
    assert!(with_library > 500 && typed > 500, "{with_library}, {typed}");
}

/// The value of a closed term by Figure 2, and the number of steps, each of which must be silent.
fn evaluate(mut term: Term) -> (Term, usize) {
    let mut steps = 0;
    while !term.is_value() {
        let next = step(Reading::CORRECTED, &term, LockSet::EMPTY, &State::new()).unwrap();
        assert_eq!(next.observation, Observation::Silent);
        (term, steps) = (next.term, steps + 1);
    }
    (term, steps)
}

#[test]
fn division_is_right_silent_and_linear_in_the_digits() {
    let big = BigUint::from(7u8).pow(60);
    let small = (0..20u32).flat_map(|a| (0..7u32).map(move |b| (a.into(), b.into())));
    for (a, b) in small.chain([(big.clone(), 10u8.into()), (&big * &big + 5u8, big)]) {
        let (a, b): (BigUint, BigUint) = (a, b);
        let (quotient, remainder) =
            if b == BigUint::ZERO { (b.clone(), a.clone()) } else { (&a / &b, &a % &b) };
        for (library, right) in [(Library::Quotient, quotient), (Library::Remainder, remainder)] {
            let (value, steps) =
                evaluate(library.apply(Term::pair(Term::nat(a.clone()), Term::nat(b.clone()))));
            assert_eq!(value, Term::nat(right), "{library:?} of {a} and {b}");
            assert!(steps as u64 <= 20 * (a.bits() + 2), "{steps} steps for {a}");
        }
    }
}

#[test]
fn the_library_is_typed_afresh_at_each_use_and_hides_no_flow() {
    for (main, is_typed) in [
        ("l := x / 2; k := h / 2", true),
        ("l := h / 2", false),
        ("l := 2 % h", false),
        ("open s in l := h / 2", true),
        ("if secret then k := x % 2; ()", true),
        ("let rec go i = if i < x then (l := i; go (i + 1)) in go 0", true),
        ("let rec go i = if i < h then (l := i; go (i + 1)) in go 0", false),
        ("let rec go i = if i < h then (k := i; go (i + 1)) in go 0; ()", true),
        ("let rec go i = l := i; go h in go 0", false),
        ("let rec go i = l := h; go i in open s in go 0", true),
        ("let rec go i = l := h; close s in go i in open s in go 0", false),
        ("let rec go i = l := 1 in if secret then go 0; ()", false),
        ("(let rec f y = y in f) 1; (let rec f y = y in f) ()", true),
        // Written by hand, the combinator is a term like any other.
        ("(fun f -> (fun y -> f (fun v -> y y v)) (fun y -> f (fun v -> y y v))); ()", false),
    ] {
        let file = program(&format!("{DECLARATIONS} main : unit = {main}"));
        assert_eq!(derive(&file).is_ok(), is_typed, "{main}");
    }
}

fn leaves(step: &Derivation) -> Vec<&Derivation> {
    if library_of(step).is_some() {
        vec![step]
    } else {
        step.premises.iter().flat_map(leaves).collect()
    }
}

#[test]
fn the_type_of_division_follows_from_that_of_the_combinator() {
    let file = program(&format!(
        "{DECLARATIONS} main = (x / 2, h % x, !k / h, if secret then x % 3 else 0)"
    ));
    let unfolded = unfold_division(&file.signature, &derive(&file).unwrap()).unwrap();
    typing::check(Checker::new(&file.signature), &file.context, &unfolded).unwrap();
    assert_eq!(
        Vec::from_iter(leaves(&unfolded).into_iter().filter_map(library_of)),
        [Library::Fix; 4]
    );
}

#[test]
fn the_library_is_granted_no_other_type() {
    let is_granted = |library: Library, ty: &str| {
        let file = program(&format!("{DECLARATIONS} type f = nat -> nat main : {ty} = ()"));
        let leaf = Derivation::new(
            whr_spec::Rule::Var,
            library.term().clone(),
            file.ty.unwrap(),
            Vec::new(),
        );
        typing::check(Checker::new(&file.signature), &file.context, &leaf).is_ok()
    };
    assert!(is_granted(Library::Fix, "(f -[{}, top]-> f) -[{}, top]-> f"));
    assert!(!is_granted(Library::Fix, "(f -> f) -[{}, top]-> f"));
    assert!(!is_granted(Library::Fix, "(f -[{s}, top]-> f) -[{}, top]-> f"));
    assert!(!is_granted(Library::Fix, "(f -[{}, top]-> f^top) -[{}, top]-> f"));
    assert!(!is_granted(Library::Fix, "(nat -[{}, top]-> nat) -[{}, top]-> nat"));
    assert!(is_granted(Library::Quotient, "nat^top * nat^top -[{}, top]-> nat^top"));
    assert!(!is_granted(Library::Quotient, "nat * nat^top -[{}, top]-> nat"));
}
