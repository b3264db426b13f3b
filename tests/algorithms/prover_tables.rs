//! What the prover must prove with no help from typing, and what it must not: loops, division,
//! products, and long programs. The expectations are model-labelled.

use crate::proving::play_with;
use crate::support::program;
use whr::limits::Deadline;
use whr::security::prover::{Defender, Obstacle};
use whr_relations::Judgment;
use whr_spec::Reading;

const DECLARATIONS: &str = "
    actors a  lock s
    var h : bool^top  var k : nat^top  var j : nat^top  var n : nat  var m : nat  var r : nat^{s => a}
    loc out : nat  loc shown : bool  loc hid : nat^top
    def fix = fun g -> (fun w -> g (fun v -> w w v)) (fun w -> g (fun v -> w w v))
";

/// The prover's work if it wins, or else why it did not. It must end by itself, with no deadline.
fn play(text: &str, reading: Reading) -> Result<usize, Obstacle> {
    play_file(&format!("{DECLARATIONS} {text}"), reading)
}

fn play_file(source: &str, reading: Reading) -> Result<usize, Obstacle> {
    play_with(source, reading, (Defender::Thorough, usize::MAX), |proved, prover| {
        proved.map(|_| prover.work()).ok_or_else(|| prover.obstacle())
    })
}

/// Each line is `proved | TYPE = MAIN` or `leaks | TYPE = MAIN`, in both readings.
#[track_caller]
fn expect(table: &str) {
    let mut wrong = Vec::new();
    for (expected, main) in table.lines().filter_map(|line| line.split_once(" | ")) {
        for reading in [Reading::CORRECTED, Reading::STRICT] {
            let played = play(&format!("main : {main}"), reading);
            if played.is_ok() != (expected.trim() == "proved") || played == Err(Obstacle::Memory) {
                wrong.push(format!("{played:?} in {reading:?}: {main}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_loop_closes_once_its_numbers_are_generalised() {
    expect("
        proved | unit = fix (fun go i -> if i < n then (out := i; go (i + 1))) 0
        leaks  | unit = fix (fun go i -> if i < k then (out := i; go (i + 1)) else out := 0) 0
        proved | nat = let rec go i = if i < k then go (i + 1) else i in go 0 - k
        leaks  | nat = let rec go i = if i < k then go (i + 1) else i in go 0
        proved | nat = let rec go i a = if i == 0 then a else go (i - 1) (a + 2) in go k 0 - 2 * k
        leaks  | nat = let rec go i a = if i == 0 then a else go (i - 1) (a + 2) in go k 0 - k
        proved | unit = let rec go i = (if h then out := i else out := i); go (i + 1) in go 0
        leaks  | unit = let rec go i = (if i == 50 then out := k else out := 0); go (i + 1) in go 0
        leaks  | unit = let rec go i a b = if i < n then go (i + 1) b k else out := a in go 0 0 0
        proved | unit = let rec go i b = if i < n then ((if b then out := k * 0 else out := 1); go (i + 1) (not b)) in go 0 true
        proved | nat = let rec go i = if i < 2 then 0 else go (i / 2) in go k
        proved | nat = let rec gcd x y = if y == 0 then x else gcd y (x % y) in if h then gcd n m else gcd n m
        proved | nat = let rec go i a = if i < 8 then go (i + 1) (a * 2) else a in go 0 k - 256 * k
    ");
}

#[test]
fn an_unknown_sum_is_well_formed_at_a_wider_type_in_either_run() {
    let source = "loc l : (unit + bool^top)^top  var x : (unit + bool)^top  main : unit = l := x";
    assert!(play_file(source, Reading::CORRECTED).is_ok());
}

#[test]
fn a_sum_of_inputs_keeps_their_links_once_they_are_gone_from_the_term() {
    expect("proved | unit = let x = r + n in open s in out := x / 3");
}

#[test]
fn any_combinator_will_do() {
    expect("
        proved | unit = let f self i = if i == 0 then out := 1 else self self (i - 1) in f f k
        proved | unit = let f p = if snd p == 0 then out := 1 else (fst p) (fst p, snd p - 1) in f (f, k)
        proved | nat = if h then fix (fun go i a -> if i == 0 then a else go (i - 1) (a + m)) n 0 else fix (fun go i a -> if i < n then go (i + 1) (a + m) else a) 0 0
    ");
}

#[test]
fn loops_nest_and_follow_each_other() {
    expect("
        proved | nat = let rec go i = if i == 0 then 7 else go (i - 1) in go k + go j
        proved | nat = let rec go i a = if i == 0 then a else go (i - 1) (a + i) in (let rec wait i = if i > 0 then wait (i - 1) in wait k); go n 0
        proved | unit = let rec outer i = if i < n then ((let rec inner x = if x < k then (hid := x; inner (x + 1)) else out := i in inner 0); outer (i + 1)) in outer 0
        leaks  | unit = let rec outer i = if i < n then ((let rec inner x = if x < k then inner (x + 1) else out := x in inner 0); outer (i + 1)) in outer 0
    ");
}

#[test]
fn loops_with_locks_and_cells() {
    expect("
        proved | unit = let rec go i = if i < n then ((open s in out := r + i); out := r; go (i + 1)) in go 0
        leaks  | unit = let rec go i = if i < n then ((open s in out := 1); go (i + 1)) else out := r in go 0
        proved | unit = let rec go i = if i < n then open s in (out := r; go (i + 1)) in go 0
        leaks  | unit = let rec go i = if i < n then ((open s in go (i + 1)); out := r) in go 0
        proved | unit = when s then (let rec go i = if i < n then (out := i; go (i + 1)) in go 0)
        proved | unit = let rec go c = if !c < n then go (new(!c + 1, nat)) in go (new(0, nat))
    ");
}

#[test]
fn a_call_whose_context_grows_is_proved_by_itself() {
    expect("
        proved | nat = let rec f i = if i == 0 then 1 else i * f (i - 1) in if h then f n else f n
        leaks  | nat = let rec f i = if i == 0 then 1 else i * f (i - 1) in f k
        proved | nat = let rec f i = if i < 2 then i else f (i - 1) + f (i - 2) in hid := f k; f n
        proved | unit = let rec go i = if i < k then (go (i + 1); hid := i) in go 0; out := 1
        leaks  | unit = let rec go i = if i < k then (go (i + 1); out := i) in go 0
        leaks  | bool = let rec even i = if i == 0 then true else not (even (i - 1)) in even k
        proved | nat * nat = let rec f i = if i == 0 then (0, 1) else let p = f (i - 1) in (snd p, fst p + snd p) in f n
        proved | nat = let rec ack x y = if x == 0 then y + 1 else if y == 0 then ack (x - 1) 1 else ack (x - 1) (ack x (y - 1)) in ack n m
    ");
}

#[test]
fn a_loop_that_never_comes_back_is_given_up() {
    let growing = "let rec go i f = if i == 0 then f 0 else go (i - 1) (fun x -> f (x + 1)) in go n (fun x -> x)";
    assert_eq!(play(&format!("main : nat = {growing}"), Reading::CORRECTED), Err(Obstacle::Loop));
}

#[test]
fn division_and_easy_products() {
    expect(
        "
        proved | nat = k / 3 * 3 + k % 3 - k
        proved | nat = (2 * k + 1) % 2
        proved | nat = if j == 0 then k / j + (k % j - k) else if k % j < j then 0 else 1
        proved | unit = (open s in out := r % 10); out := r % 2
        leaks  | unit = (open s in out := r % 10); out := r % 3
        proved | unit = (open s in out := r); out := r / n
        proved | nat = (k % 2) * (1 - k % 2)
        proved | nat = if k < 3 then k * (k - 1) * (k - 2) else 0
        leaks  | nat = if k < 4 then k * (k - 1) * (k - 2) else 0
        proved | nat = if k * j == n then k * j * m - n * m else 0
        proved | nat = if k < j then k * n - j * n else 0
        leaks  | nat = if k < j then j * n - k * n else 0
    ",
    );
}

#[test]
fn huge_numbers_are_named_and_not_computed() {
    let squares = "let x = x * x in ".repeat(40);
    expect(&format!(
        "
        proved | nat = let x = 3 in {squares} k * 0 + x
        proved | nat = let x = n + 3 in {squares} k * 0 + x
        leaks  | nat = let x = k + 3 in {squares} x
    "
    ));
}

#[test]
fn a_new_cell_is_not_the_partner_of_an_older_one() {
    let released = |first: &str| {
        let main = format!("{first} (open s in q := (if r == 0 then x else p)); shown := r == 0");
        play(
            &format!("loc q : ref nat  loc from : ref nat  main : unit = {main}"),
            Reading::CORRECTED,
        )
    };
    assert!(released("let p = !from in let x = new(0, nat) in").is_ok());
    assert!(released("let x = new(0, nat) in let p = !from in").is_err());
}

/// Played line by line, each of these would take billions of goals.
#[test]
fn independent_parts_do_not_multiply() {
    let families = [
        (
            "bool^top",
            "(if x# then out := 1 else out := 1);",
            "(if x# then out := 2 else out := 2);",
        ),
        ("nat^top", "(if x# == 5 then out := 1 else out := 1);", "out := x# * 0;"),
        ("nat^top", "let y# = if x# < 5 then 1 else 2 in", "out := y# * 0;"),
        (
            "nat^{s => a}",
            "(open s in shown := x# < n);",
            "(let b = x# < m in (open s in shown := b); if b then out := 1);",
        ),
        ("nat^{s => a}", "(open s in out := x#);", "out := x#;"),
    ];
    for (ty, first, second) in families {
        let text = |count: usize, last: &str| {
            let each = |line: &str| {
                String::from_iter((0..count).map(|i| line.replace('#', &i.to_string()) + " "))
            };
            format!(
                "{} main : unit = {} {} {last}",
                each(&format!("var x# : {ty}")),
                each(first),
                each(second)
            )
        };
        for count in [8, 32] {
            let work = play(&text(count, "()"), Reading::CORRECTED).unwrap();
            assert!(work < 600 * count, "{first} {count}: {work}");
        }
        assert!(
            play(&text(8, "out := k"), Reading::CORRECTED)
                .is_err_and(|why| why != Obstacle::Memory),
            "{first}"
        );
    }
}

#[test]
fn the_calls_of_a_curried_loop_share_one_invariant() {
    expect("
        proved | nat = let rec go i yes no = if i < n then (if !hid < 2 then go (i + 1) (yes + 1) no else go (i + 1) yes (no + 1)) else yes + no in go 0 0 0
        leaks  | nat = let rec go i yes no = if i < n then (if !hid < 2 then go (i + 1) (yes + 1) no else go (i + 1) yes (no + 1)) else yes in go 0 0 0
        proved | bool = let rec go i yes = if i < n then (if !hid < 2 then go (i + 1) (yes + 1) else go (i + 1) yes) else yes <= n in go 0 0
        leaks  | bool = let rec go i yes = if i < n then (if !hid < 2 then go (i + 1) (yes + 1) else go (i + 1) yes) else yes < n in go 0 0
        proved | nat = let rec go i a () = if i == 0 then a else (let a = a + 2 in go (i - 1) a ()) in go k 0 () - 2 * k
    ");
}

/// The guess at the invariant splits on `x < 5` with no step, and that case is an instance of the guess.
#[test]
fn a_case_of_an_invariant_is_not_proved_from_that_invariant() {
    let source = |statement: &str| {
        format!(
            "lock s  var k : nat  loc n : nat  loc h : nat^top  loc out : nat
             def w = fun f -> (fun _ -> ()) (f, f, f)
             def go = fun u self x ->
               (when s then w w else (if x < 5 then {statement} else u));
               let y = !n in if y < 5 then (x; self () self y) else self () self (2 * !n)
             main : unit = go () go (k + 5)"
        )
    };
    for reading in [Reading::CORRECTED, Reading::STRICT] {
        assert!(play_file(&source("out := !h"), reading).is_err());
        assert!(play_file(&source("out := !h * 0"), reading).is_ok());
    }
}

/// In the first round the two runs hold cells that are not partners, so releasing them ends the
/// game. In the second they hold partners, and play goes on to the last statement.
#[test]
fn a_round_with_partners_is_no_instance_of_a_round_without() {
    let source = |last: &str| {
        format!(
            "actors a  lock s  var b : bool^{{s => a}}  loc n : nat  loc cell : ref nat  loc out : nat
             main : unit =
               let p = new(0, nat) in let q = new(0, nat) in let v = if b then 1 else 0 in
               let loop = fun self r ->
                 if !n > 5000 then (n := 0; let x = new(0, nat) in self self x)
                 else ((open s in cell := r); {last})
               in let r = if b then p else q in loop loop r"
        )
    };
    assert!(play_file(&source("out := v"), Reading::CORRECTED).is_err());
    assert!(play_file(&source("out := v * 0"), Reading::CORRECTED).is_ok());
}

#[test]
fn an_address_that_is_released_without_its_partner_is_never_shown_again() {
    let table = "
        watched | (open s in pr := one); if ok then pr := one else pr := one
        shown   | (open s in pr := one); if ok then pr := one else pr := two
        watched | (open s in pr := if ok then one else two); one := 1; out := !one * 0
        shown   | (open s in pr := if ok then one else two); pr := one
        watched | (open s in pr := if ok then one else two); pr := new(0, nat^top)
        shown   | (open s in hook := fun _ -> pr := one); if ok then pr := one else pr := two
        shown   | box := one; (open s in pr := !box); if ok then pr := one else pr := two
        watched | box := one; (open s in out := r); if ok then pr := one else pr := two
        shown   | box := one; !hook (); if ok then pr := one else pr := two
        watched | pr := one; !hook (); pr := one";
    for (expected, rest) in table.lines().filter_map(|line| line.split_once(" | ")) {
        let program = program(&format!(
            "{DECLARATIONS} loc pr : ref nat^top  loc box : (ref nat^top)^{{s => a}}  loc hook : unit -> unit
             main : unit = let ok = r == 1234 in let one = new(0, nat^top) in let two = new(0, nat^top) in {rest}"
        ));
        let (context, term, ty) = (program.context, program.main, program.ty.unwrap());
        let (judgment, signature) = (Judgment { context, term, ty }, &program.signature);
        let (reading, deadline) = (Reading::STRICT, Deadline::NEVER);
        let solver =
            whr::security::solver::Solver { signature, reading, step_over_typed: false, deadline };
        assert!(solver.proves(&judgment), "{rest}");
        let is_watched = solver.proves_watching_addresses(&judgment, &judgment.term, None);
        assert_eq!(is_watched, expected.trim() == "watched", "{rest}");
    }
}
