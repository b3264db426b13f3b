//! Programs written to trip the prover, each with the verdict that Definition 4.3 gives it.
//! The verdicts are model-labelled; each `insecure` is also replayed by the literal relation.

use crate::support::program;
use whr::limits::Allowance;
use whr::security::check::{Options, check};
use whr_spec::{Printed, Reading};

const DECLARATIONS: &str = "
    actors a
    lock s  lock t  lock hidden : top
    policy S = {s => a}
    loc h : bool^top    loc k : nat^top    loc hs : nat^S
    loc l : nat         loc m : nat        loc out : nat      loc b : bool
    var secret : nat^top   var coin : bool^top   var locked : nat^S   var n : nat
";

/// Each line is `verdict | declarations and main`. The verdict is reached with typing and without.
#[track_caller]
fn expect(table: &str) {
    let mut wrong = Vec::new();
    for (verdict, text) in table.lines().filter_map(|line| line.split_once(" | ")) {
        for semantic_only in [false, true] {
            let options =
                Options { semantic_only, budget: Allowance::work(60.0), ..Options::default() };
            let report = check(&program(&format!("{DECLARATIONS} {text}")), options).unwrap();
            let got = if report.masked_leak.is_some() { "masked" } else { report.verdict.name() };
            wrong.extend(
                (got != verdict.trim()).then(|| format!("{got}, not {}: {text}", verdict.trim())),
            );
        }
    }
    assert!(table.contains(" | ") && wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn when_switches_branches_around_unknown_calls() {
    expect("
        insecure | var f : unit -> unit  main : unit = when hidden then f () else f ()
        secure   | var f : unit -> unit  main : unit = when s then f () else f ()
        secure   | var f : unit -[{}, top]-> unit  main : unit = when hidden then f () else f ()
        insecure | var f : unit -[{}, top]-> nat  main : nat = when hidden then f () else f ()
        insecure | var f : unit -> unit  main : unit = if !h then (when s then f () else f ()) else f ()
        secure   | var f : nat -> nat  main : nat = if !h then (when s then f 1 else f 2) else (when s then f 1 else f 2)
        insecure | var f : nat -> nat  main : nat = if !h then (when s then f 1 else f 2) else (when t then f 1 else f 2)
        secure   | var f : unit -[{s}, bot]-> unit  main : unit = if !h then (when s then f () else ()) else (when s then f () else ())
        insecure | var f : unit -[{s}, bot]-> unit  main : unit = when s then () else f ()
        secure   | main : nat = when hidden then 1 else 1
        insecure | main : unit = if !h then (when s then l := 1 else l := 1) else l := 1
        secure   | under {s} main : unit = if !h then (when s then l := 1 else l := 2) else l := 1
        secure   | main : unit = open hidden in when hidden then l := 1 else l := !k
    ");
}

#[test]
fn locks_closed_or_opened_around_unknown_calls() {
    expect("
        insecure | var f : unit -[{s}, bot]-> unit  under {s} main : unit = close s in f ()
        secure   | var f : unit -[{s}, bot]-> unit  under {s} main : unit = if !h then (close t in f ()) else (close t in f ())
        secure   | var f : unit -[{s}, top]-> unit  main : unit = f ()
        insecure | var f : unit -[{s, t}, bot]-> unit  main : unit = open s in f ()
        secure   | var f : unit -> unit  main : unit = if !h then (open hidden in f ()) else f ()
        insecure | var f : unit -> unit  main : unit = if !h then (opened s in f ()) else f ()
        insecure | var f : unit -[{hidden}, bot]-> unit  main : unit = if !h then (open hidden in f ()) else f ()
        insecure | var g : (unit -> unit) -> unit  under {s} main : unit = g (fun _ -> l := !hs)
        secure   | var g : (unit -[{s}, bot]-> unit) -> unit  main : unit = g (fun _ -> if coin then l := !hs else l := !hs)
        insecure | var g : (unit -> nat) -> unit  under {s} main : unit = g (fun _ -> locked)
        insecure | var g : (unit -[{t}, bot]-> unit) -[{t}, bot]-> unit  main : unit = open s in open t in g (fun _ -> l := locked)
        insecure | var f : nat -> unit  main : unit = open t in f locked
        insecure | var f : nat -> unit  main : unit = open s in f locked
    ");
}

#[test]
fn a_function_may_leak_anything_while_its_lock_is_shut() {
    expect("
        insecure | var f : unit -[{s}, top]-> nat  main : nat = f ()
        insecure | var f : unit -[{s, t}, top]-> bool  main : unit = open t in if f () then l := 1 else ()
        insecure | var f : nat -> nat -[{s}, top]-> nat * nat  main : nat = snd (f 1 2)
        insecure | var f : unit -[{s}, S]-> unit  main : unit = f ()
        insecure | var f : unit -[{s}, S]-> unit  main : unit = open t in f ()
        insecure | var f : unit -[{s}, S]-> unit  main : unit -> unit = f
        insecure | loc r : unit -[{hidden}, top]-> nat  main : unit = l := !r ()
        secure   | var f : unit -[{s}, top]-> nat  main : unit = k := f ()
        secure   | var f : unit -[{s}, top]-> nat  main : nat = f (); 1
        secure   | var f : unit -[{s}, top]-> nat  main : nat = if coin then (f (); 1) else 1
    ");
}

#[test]
fn an_unseen_function_may_store_an_ill_formed_argument() {
    expect("
        insecure | var f : (ref nat -> unit)^top  main : (ref nat^top -> unit)^top = f
        insecure | var f : ((unit -[{}, top]-> unit) -> unit)^top  main : ((unit -> unit) -> unit)^top = f
        secure   | var f : (nat -> unit)^top  main : (nat^top -> unit)^top = f
    ");
}

#[test]
fn two_calls_of_one_function_may_differ() {
    expect("
        insecure | var f : unit -> nat  main : nat = let p = f () in let q = f () in if coin then p else q
        insecure | var f : unit -> ref nat  main : ref nat = let p = f () in let q = f () in if coin then p else q
        insecure | var f : unit -> nat -> nat  main : nat = let p = f () in let q = f () in if coin then p 1 else q 1
        insecure | var f : nat -> nat -> nat  main : nat = let p = f 1 in let q = f 2 in if coin then p 0 else q 0
        secure   | var f : unit -> nat  main : nat = let p = f () in let q = f () in if coin then p else p
    ");
}

#[test]
fn aliased_inputs() {
    expect("
        insecure | var p : ref nat  var q : ref nat  main : unit = if !h then p := 1 else q := 1
        secure   | var p : ref nat  main : unit = if !h then p := 1 else p := 1
        insecure | var p : ref nat  main : unit = if !h then p := 1 else l := 1
        insecure | var p : ref nat  var q : ref nat  main : nat = if !h then !p else !q
        secure   | var p : ref nat^top  var q : ref nat^top  main : unit = if !h then p := 1 else q := 2
        insecure | var p : ref nat  var q : ref nat  main : unit = (open s in new(if !h then p else q, ref nat)); out := secret
        insecure | var p : ref nat  main : unit = (open s in new(if coin then p else l, ref nat)); b := coin
        insecure | main : unit = (open hidden in new(if coin then m else l, ref nat)); ()
        insecure | var f : unit -> unit  var g : unit -> unit  main : unit = if !h then f () else g ()
        secure   | var p : ref (ref nat)  main : unit = if !h then !p := 1 else (let q = !p in q := 1)
        insecure | var p : ref (ref nat)  main : unit = let q = !p in let r = !p in if !h then q := 1 else r := 1
        insecure | var p : (ref (ref nat))^top  main : nat = !!p
        secure   | var p : (ref nat)^S  loc r : ref nat  main : unit = (open s in r := p); p := 1
    ");
}

#[test]
fn secrets_passed_as_public_arguments() {
    expect("
        insecure | var f : nat -> unit  main : unit = f secret
        secure   | var f : nat -[{}, top]-> unit  main : unit = f secret
        insecure | var f : nat -[{}, top]-> nat  main : nat = f secret
        insecure | var f : nat -[{}, top]-> bool  main : bool = f secret
        insecure | var f : bool -[{}, top]-> nat  main : nat = f coin
        secure   | var f : nat -[{}, top]-> nat  main : nat^top = f secret
        insecure | var f : nat * bool -[{}, top]-> nat  main : nat = f (1, coin)
        insecure | var f : nat + unit -[{}, top]-> nat  main : nat = f (inl secret)
        insecure | var f : nat -[{}, top]-> nat -> unit  main : unit = f secret 1
        insecure | var f : (unit -[{}, top]-> nat) -[{}, top]-> nat  main : nat = f (fun _ -> secret)
        insecure | var f : (unit -[{}, top]-> unit) -[{}, top]-> unit  main : unit = f (fun _ -> l := 1)
        insecure | var f : ((nat -> unit) -> unit) -> unit  main : unit = f (fun g -> g secret)
        secure   | var f : (unit -> unit) -> unit  main : unit = f (fun _ -> if !h then l := 1 else l := 1)
        secure   | var f : nat -> unit  main : unit = f (if coin then 3 else 1 + 2)
        insecure | var f : ref nat -> unit  main : unit = f k
        insecure | var f : unit -[{}, top]-> nat  main : nat = let x = f () in let y = f () in if !h then x else y
        secure   | var f : unit -[{}, top]-> nat  main : nat = let x = f () in let y = f () in if coin then x else y
        secure   | var f : unit -[{}, top]-> nat  main : nat = if coin then (f (); f ()) else f ()
    ");
}

#[test]
fn higher_order_state_and_results() {
    expect("
        secure   | loc f : unit -> unit  main : unit = f := if !h then (fun _ -> l := 1) else (fun _ -> (); l := 1)
        insecure | loc f : unit -> unit  main : unit = f := if !h then (fun _ -> l := 1) else (fun _ -> l := 2)
        insecure | loc f : (unit -[{}, top]-> unit)^top  main : unit = f := fun _ -> l := 1
        secure   | loc f : (unit -> unit)^top  main : unit = f := fun _ -> l := secret
        secure   | loc f : unit -> unit  main : unit = if !h then !f () else (let g = !f in g ())
        insecure | loc f : unit -> unit  main : unit = if !h then (!f (); !f ()) else (let g = !f in g (); g ())
        secure   | main : unit -> ref nat = fun _ -> if !h then new(1, nat) else new(1, nat)
        secure   | main : nat -> nat -> nat = if !h then (fun x y -> x) else (fun x -> fun _ -> x)
        insecure | main : nat -> nat -> nat = if !h then (fun x y -> x) else (fun x y -> y)
        secure   | var f : nat -> nat  main : nat -> nat = if !h then f else fun x -> f x
        secure   | main : ref nat^top = if !h then new(1, nat^top) else (new(2, nat^top); new(3, nat^top))
        insecure | main : ref nat^top = if !h then new(1, nat^top) else k
        insecure | main : unit = let r = new(fun _ -> (), unit -> unit) in r := (fun _ -> l := secret); ()
        secure   | var f : (unit -> nat)^S  loc g : unit -> nat  main : nat = (open s in g := f); f ()
        insecure | loc f : unit -> unit  loc g : unit -> unit  main : unit = open s in if !h then f := (fun _ -> l := 1) else g := (fun _ -> l := 2)
        masked   | loc f : unit -> unit  main : unit -> unit = fun _ -> (open s in f := fun _ -> out := !hs); out := !hs
    ");
}

#[test]
fn the_defender_chooses_knowing_the_state_but_not_the_future() {
    expect("
        secure   | main : nat = if !h then (let x = !l in let y = !l in y) else !l
        secure   | main : nat = if !h then (let x = !l in let y = !l in x) else !l
        insecure | main : nat = if !h then (let x = !l in let y = !l in if !b then x else y) else (let x = !l in if !b then x else x)
        secure   | var c : bool  main : nat = if !h then (let x = !l in let y = !l in if c then x else y) else !l
        secure   | main : nat = if !h then (let x = !l in let y = !l in if n == 0 then x else y) else !l
        secure   | main : unit = if !h then (if !b then l := 1 else l := 2) else (let c = !b in (); if c then l := 1 else l := 2)
    ");
}

#[test]
fn declassification() {
    expect("
        secure   | main : unit = open s in if locked == 0 then l := 1 else (close t in ())
        insecure | main : unit = open s in if secret == 0 then l := 1 else l := 2
        secure   | main : unit = (open s in l := locked + 1); m := locked
        secure   | main : unit = (open s in b := locked == 0); m := if locked == 0 then 1 else 2
        insecure | main : unit = (open s in b := locked == 0); m := locked
        secure   | var p : nat^S * bool^S  loc q : nat * bool  main : unit = (open s in q := p); b := snd p
        insecure | var p : nat^S * bool^S  main : unit = (open s in l := fst p); b := snd p
        insecure | var p : nat^S * nat^S  loc q : nat * nat^S  main : unit = (open s in q := p); l := snd p
        secure   | var p : (nat + nat)^S  loc q : nat + nat  main : nat = (open s in q := p); case p of inl x -> x | inr y -> y
        insecure | main : unit = (open s in hs := locked); m := locked
        insecure | under {s} main : nat = locked
        secure   | under {s} main : unit = if locked == 0 then l := 1 else l := 2
    ");
}

#[test]
fn the_pc_and_progress() {
    expect(
        "
        insecure | pc top main : unit = l := 1
        secure   | pc top main : unit = if true then k := 1 else l := 1
        insecure | pc top main : unit = when s then l := 1 else ()
        insecure | pc S var f : unit -> unit  main : unit = f ()
        insecure | main : unit = () ()
        insecure | main = () ()
        insecure | main : unit = l := true
        insecure | main : unit = k := true
        insecure | main : unit = if n == 7 then fst 1 else ()
        insecure | main : unit = n := (fun x -> x x) (fun x -> x x)
        secure   | main : nat = if true then 1 else ()
        secure   | main = if false then 1 else ()
        secure   | main : nat = (fun x -> x x) (fun x -> x x)
        secure   | main : unit = if !h then (fun x -> x x) (fun x -> x x) else l := 1
        secure   | main : unit = (fun x -> l := 1; x x) (fun x -> l := 1; x x)
        insecure | main : unit = (fun x -> l := !k; x x) (fun x -> l := !k; x x)
        secure   | main : unit = new(true, nat^top); ()
        insecure | main : unit = !new(true, nat^top); ()
        secure   | main : nat = let id = fun x -> x in id id 1
    ",
    );
}

#[test]
fn arithmetic() {
    expect(
        "
        secure   | main : nat = secret - secret
        secure   | main : nat = (secret + n) - secret
        secure   | main : bool = secret + 1 > secret
        secure   | main : nat = if secret < 5 then (if secret > 7 then secret else 0) else 0
        secure   | main : nat = if secret == n then secret else n
        secure   | main : nat = if secret < 1 then secret else 0
        secure   | main : bool = 2 * secret == 2 * n + 1
        secure   | main : nat = (secret + 1) * (secret + 1) - secret * secret - 2 * secret
        secure   | main : nat = if secret > n then n else if secret < n then n else secret
        secure   | main : nat = if 2 * secret == 2 * n then secret else n
        secure   | main : bool = 2 * secret + 3 * locked == 1
        insecure | main : bool = 2 * secret + 3 * locked == 7
        insecure | main : nat = if secret > n + 1 then n else if secret < n then n else secret
        insecure | main : bool = let e = !k in if e == 17 * secret + 3 then e == 23 * locked + 5 else false
        insecure | main : nat = n - secret
        insecure | main : bool = secret == 123456789012345678901234567890
        insecure | main : bool = secret + 500 == 1234
        insecure | main : bool = secret * secret == 1369
        insecure | main : bool = secret > n + 1000
        insecure | main : bool = if n > 40 then 3 * secret == n else false
        unknown  | main : bool = secret * secret == 2 * n * n + 3
    ",
    );
}

#[test]
fn semantic_declarations() {
    expect("
        secure   | semantic f : unit -> unit = fun _ -> if !h then l := 1 else l := 1  main : unit = f (); f ()
        insecure | semantic f : unit -> unit = fun _ -> l := !k  main : unit = ()
        insecure | semantic f : unit -> unit = fun _ -> l := 1  main : unit = if !h then f () else ()
        secure   | semantic f : nat -> unit = fun _ -> l := 1  main : unit = f secret
        secure   | semantic f : nat^top -> nat = fun x -> x * 0  semantic g : unit -> nat = fun _ -> f secret + n  main : nat = g ()
        insecure | semantic x : nat = secret  main : unit = l := x
        unknown  | semantic f : nat^top -> bool = fun x -> x * x == 2 * n * n + 3  main : unit = ()
        masked   | loc g : unit -> unit  semantic f : unit -> unit = fun _ -> (open s in g := fun _ -> out := !hs); out := !hs  main : unit = f ()
    ");
}

/// Linear tests of two numbers below 5, against running each on all 25 pairs.
#[test]
fn linear_facts_are_decided_as_by_trying_every_number() {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut table = String::new();
    for _ in 0..150 {
        let tests =
            [(); 2].map(|()| ([(); 3].map(|()| rng.u32(..8)), rng.u32(..20), rng.usize(..3)));
        let holds = |x: u32, y: u32| {
            tests.iter().all(|([a, b, c], d, order)| {
                (a * x + b * y).cmp(&(c * y + d)) as i8 == *order as i8 - 1
            })
        };
        let is_reached = (0..25).any(|pair| holds(pair / 5, pair % 5));
        let [first, second] = tests.map(|([a, b, c], d, order)| {
            format!("{a} * secret + {b} * y {} {c} * y + {d}", ["<", "==", ">"][order])
        });
        let guards = ["secret < 5", "y < 5", &first, &second];
        let main = guards
            .iter()
            .rev()
            .fold("l := 1".to_string(), |body, test| format!("if {test} then ({body}) else ()"));
        let verdict = if is_reached { "insecure" } else { "secure" };
        table += &format!("{verdict} | var y : nat^top  main : unit = {main}\n");
    }
    assert!((40..110).contains(&table.matches("insecure").count()));
    expect(&table);
}

/// The attacker could change `m` between the tests, but the defender always gives its value to a run
/// that it sends round the loop again. No rule of the kernel's picks a run by what it will read.
#[test]
fn a_defence_that_looks_into_a_cell_first_is_not_taken_for_a_leak() {
    let source = "loc m : nat  loc h : nat^top  loc out : nat
        main : unit = let rec go () = (if !m == 5 && !m == 3 then out := !h); go () in go ()";
    let options = Options { budget: Allowance::work(0.5), ..Options::default() };
    assert!(check(&program(source), options).unwrap().verdict.witness().is_none());
}

#[test]
fn a_printed_reading_proves_no_more_than_its_relation_has() {
    let is_proved = |reading: Reading, text: &str| {
        let options = Options { reading, ..Default::default() };
        let report = check(&program(text), options);
        report.unwrap().verdict.is_secure()
    };
    // The strict reading never lets the runs part on two cells.
    let two_cells = "actors a  lock s  loc h : bool^{s => a}  loc l : nat  loc m : nat
        main : unit = open s in if !h then l := 1 else m := 1";
    assert!(is_proved(Reading::CORRECTED.with(Printed::ParDisplay), two_cells));
    assert!(!is_proved(Reading::STRICT.with(Printed::ParDisplay), two_cells));
    // The stored function has a free `y`, which the second `case` fills with the secret.
    let open_function = "loc h : nat^top  loc l : nat  loc r : unit -> nat
        main : unit = r := (case inr () of inl x -> fun u -> 0 | inr y -> fun u -> y);
          let g = !r in case inr !h of inl y -> () | inr z -> l := g ()";
    let reading = Reading::CORRECTED.with(Printed::CaseRightVariable).with(Printed::Progress);
    assert!(!is_proved(reading, open_function));
}
