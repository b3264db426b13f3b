//! The search finds a leak that two plain runs show, whatever else the program holds.

use crate::support::{examples, program};
use whr::execution::plain::{FoundLeak, HiddenCells, Plain, Trace, attackers_to_try};
use whr::execution::values::Start;
use whr::limits::Deadline;
use whr::relations::{Binary, Judgment, Model, NoOffers, Sides, StepIndex};
use whr::spec::{Reading, Shape};

/// The start of a leak. Figure 2 must show the leak too, and the start must be a related one.
fn leak(text: &str) -> Option<Start> {
    leak_within(u64::MAX / 2, text)
}

fn leak_within(work: u64, text: &str) -> Option<Start> {
    let program = program(text);
    let (signature, reading) = (&program.signature, Reading::CORRECTED);
    let judgment = Judgment {
        context: program.inlined_context(),
        term: program.inline_semantic(&program.main),
        ty: program.ty.clone().unwrap_or(signature.public(Shape::Unit)),
    };
    let plain = Plain { signature, reading, judgment: &judgment };
    let FoundLeak { attacker, start, leak } = plain
        .find_leaks(
            &attackers_to_try(signature, &judgment),
            HiddenCells::Opaque,
            work,
            Deadline::NEVER,
        )
        .next()?;

    let traces =
        Sides::from_fn(|side| Trace::of(start.run(side, reading, &judgment.term), 1 << 20));
    assert_eq!(plain.leak_in(attacker, HiddenCells::Opaque, &start, &traces), Some(leak));

    let relation = Binary::new(Model { signature, reading, universe: &NoOffers }, attacker);
    let (world, index) = (&start.world, StepIndex::new(3));
    let inputs =
        judgment.context.variables.iter().map(|(x, ty)| (start.gamma.map(|it| &it[x]), ty));
    let cells = world.stores.left.iter();
    let cells = cells.map(|(l, ty)| (start.states.map(|it| &it.get(*l).unwrap().value), ty));
    for (values, ty) in inputs.chain(cells) {
        assert!(!relation.values(values.left, values.right, ty, world, index).fails());
    }
    assert!(attacker.low_equivalent(signature, start.locks.left, start.locks.right));
    Some(start)
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

const DECLARATIONS: &str = "actors a, b  lock s  lock hidden : top
    var h : nat^top  var g : nat^top  var p : nat  var x : bool^top  var y : bool^top  var q : bool
    var guarded : nat^{s => a; s => b}  var of_b : nat^{b}  loc k : nat^top  loc l : nat
    var maybe : (nat^top + unit)  var f : nat -> nat^top  var log : nat -> unit\n";

const LEAKS: &[&str] = &[
    "l := h",
    "l := !k",
    "l := of_b",
    "l := f 0",
    "l := h - g",
    "l := h - 1000",
    "l := h / 1000",
    "if h == 123456 then l := 1",
    "if h == 100000000000000000000000000000 then l := 1",
    "if h == g then l := 1",
    "if h * 3 + 7 == 3007 then l := 1",
    "if h + g == 5000 then l := 1",
    "if h > 1000 && h < 1003 then l := 1",
    "if p == 31 && h == 17 && g == 42 && !k == 99 then l := 1",
    "if q then () else if x then (if y then () else if p > 70 then l := 1)",
    "if (if x then y else not y) then l := 1",
    "case maybe of inl n -> (if n == 77 then l := 1) | inr _ -> ()",
    "let rec go i = if i < 50 then ((if i == 49 && h == 777 then log i); go (i + 1)) in go 0",
    "if x then (if p < 100 then (if y then () else if g > 5000 then l := 1)); if q then k := 1",
    "when hidden then l := 1",
    "when s then l := h",
    "(open s in l := 1); l := guarded",
    "let rec spin n = spin n in if h == 17 then l := g else spin 0",
    "let rec go n = if n > 0 then go (n - 1) in go 5000; if h == 44 then l := 1",
    "let rec go n = if n > 0 then (l := 1; go (n - 1)) in go h",
    "let rec go i = if i < p then ((if i == 300 then l := h); go (i + 1)) in go 0",
];

#[test]
fn leaks_behind_tests_and_loops_are_found() {
    let missed = |main: &&&str| leak(&format!("{DECLARATIONS}main : unit = {main}")).is_none();
    assert_eq!(Vec::from_iter(LEAKS.iter().filter(missed)), [&""; 0]);
}

#[test]
fn they_are_found_among_a_thousand_other_cells_and_tests() {
    let cells = each(500, |i| format!("loc c{i} : nat  loc d{i} : nat^top\n"));
    let work = each(500, |i| format!("(if !c{i} == 7 then c{i} := 0); d{i} := !d{i} + 1;\n"));
    let missed =
        |main: &&&str| leak(&format!("{DECLARATIONS}{cells}main : unit = {work}{main}")).is_none();
    assert_eq!(Vec::from_iter(LEAKS.iter().filter(missed)), [&""; 0]);
}

#[test]
fn the_one_test_of_a_secret_that_matters_is_found_among_many() {
    let harmless = each(2000, |i| format!("(if h == {i} then k := {i});\n"));
    assert!(
        leak(&format!("{DECLARATIONS}main : unit = {harmless}if h == 5000 then l := 1")).is_some()
    );
}

#[test]
fn a_secret_deep_in_a_wide_input_is_found() {
    let ty = format!("{}nat^top", "nat * ".repeat(2000));
    let last = format!("{}p{}", "snd (".repeat(2000), ")".repeat(2000));
    assert!(leak(&format!("var p : {ty}  main : bool = {last} == 4242")).is_some());
}

#[test]
fn inputs_that_no_test_asked_for_are_left_simple() {
    let start =
        leak("loc c : nat  loc h : nat^top  main : unit = if !h == 40 then c := 1").unwrap();
    let contents =
        start.states.map(|state| Vec::from_iter(state.cells().map(|(_, it)| it.value.clone())));
    let numbers = |all: [u8; 2]| Vec::from(all.map(whr::spec::Term::nat));
    assert_eq!(contents, Sides::new(numbers([0, 40]), numbers([0, 0])));
}

#[test]
fn what_is_lawful_is_no_leak() {
    for main in [
        "open s in l := guarded",
        "k := h; l := p",
        "if h == 5 then l := 1 else l := 1",
        "let rec spin n = spin n in if h == 3 then spin 0 else l := 1",
        "let rec square n = square (n * n) in square (h + 2)",
    ] {
        let text = format!("{DECLARATIONS}main : unit = {main}");
        assert!(leak_within(2_000_000, &text).is_none(), "{main}");
    }
    for example in examples().iter().filter(|it| it.verdict == "secure") {
        let has_type = program(&example.text).ty.is_some();
        assert!(!has_type || leak_within(200_000, &example.text).is_none(), "{}", example.name);
    }
}
