//! The kinds of secure program that are repaired, each in many forms, and those that are not.

use crate::{DECLARATIONS, outcome, repaired, support};
use whr::repair::{RepairOutcome, Stop};

fn repairs_each(programs: &[&str]) {
    let failure = |program: &&str| {
        let whole = if program.contains("main") { "" } else { "main : unit = " };
        let result = repaired(&format!("{DECLARATIONS}{whole}{program}"));
        result.err().map(|outcome| format!("{outcome}: {program:.300}"))
    };
    let failures = Vec::from_iter(programs.iter().filter_map(failure));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_examples() {
    let mut left = Vec::new();
    // Those in `hard/` are for the prover. On some of them the rewrites never run out.
    for example in
        support::examples().into_iter().filter(|example| !example.name.starts_with("hard/"))
    {
        match (example.typed, example.verdict.as_str()) {
            (true, "secure") => assert!(matches!(outcome(&example.text), RepairOutcome::Typed)),
            (false, "secure") => left.extend(repaired(&example.text).err().map(|_| example.name)),
            _ => {
                assert!(matches!(outcome(&example.text), RepairOutcome::Leaks), "{}", example.name)
            }
        }
    }
    let out_of_reach = [
        "addresses/constant-closure",
        "addresses/constant-reference",
        "addresses/in-the-result",
        "addresses/inside-data",
        "beyond/released-variable-reused",
        "beyond/shallow-specialisation",
        "everyday/countdown",
        "everyday/half-then-double",
        "everyday/retries",
        "everyday/tautology",
        "findings/unclaimed-cell",
        "outside/paragon-release-compound-value",
        "strict/captured-secret",
        "strict/closures-that-differ",
        "strict/kept-and-never-released",
        "strict/part-after-a-number",
        "witnesses/active-locks",
        "witnesses/blames-the-typed-part",
    ];
    assert_eq!(left, out_of_reach);
}

#[test]
fn shared_statements() {
    repairs_each(&[
        "if !h then (l := 1; m := 2; l := 3) else (l := 1; m := 2; l := 3)",
        "if !h then (l := 1; k := 1) else (l := 1; k := 2)",
        "if !h then (l := 1; k := 1) else l := 1",
        "if !h then (l := 1; k := 1; m := 2) else (l := 1; k2 := 5; k := 2; m := 2)",
        "if !h then (k := 1; l := 1; k := 2; m := 2; k := 3) else (l := 1; k2 := 4; k2 := 5; m := 2)",
        "if !h then (k := 1; l := 1) else (l := 1; k := 1)",
        "if !h then ((k := 1; l := 1); m := 2) else (l := 1; (k := 2; m := 2))",
        "if !h then (l := 1; l := 1; k := 1; l := 1) else (l := 1; k := 1; l := 1; l := 1)",
        "if !h then l := 1 + 1 else l := 2",
        "if !h then l := n + 1 else l := 1 + n",
        "if !h then (h := false; l := 1; k := 1) else (l := 1; h := true)",
        "if !h then l := (k := 1; 3) else l := 3",
        "if !h then both := (1, (k := 1; 2)) else both := (fst (1, pin), 2)",
        "if quiet 1 > 2 then (l := 1; k := 1) else (l := 1; k := 2)",
        "(if !h then l else l) := 1",
        "l := (if !h then 1 else 1)",
        "if !h then k := 1 else k2 := 2",
    ]);
}

#[test]
fn nested_tests() {
    repairs_each(&[
        "if !h then (if !h2 then l := 1 else l := 1) else l := 1",
        "if !h then (if !h2 then (k := 1; l := 1; k := 2) else (l := 1; k := 3)) else (k2 := 1; l := 1)",
        "if !h then (if !h2 then (l := 1; k := 1) else (k := 2; l := 1))
         else if !kb then (l := 1; k := 3) else (k := 4; l := 1; k := 5)",
        "if !p then (if !h then (k := 1; l := 1) else l := 1) else (if !h2 then m := 2 else (m := 2; k := 1))",
        "if !h then (if !p then (k := 1; l := 1) else m := 2) else (if !p then l := 1 else (m := 2; k := 2))",
        "if !h then (if q then l := 1 else l := 2) else l := (if q then 1 else 2)",
        "if !h then (if q then (l := 1; k := 1) else l := 1) else l := 1",
        "if !h then (if !p then (l := 1; k := 1) else l := 1) else l := 1",
        "if b then (if b then l := 1 else l := 2) else l := 1",
        "let c = !h in if c then l := 1 else (if c then l := pin else l := 1)",
        "(if b then l := 1 else ()); if b then () else l := 1",
        "let d = (if b then (k := 1; 8) else 2) in l := (if b then d else 8)",
        "flag := (if !h then 1 else 2) > 0",
        "if (if !h then true else true) then l := 1 else l := pin",
        "if false then l := pin else l := 1",
        "if b then flag := b else flag := true",
        "let v = (!h, 3) in if fst v then l := snd v else l := 3",
        "let v = (if !h then (k := 1; (1, 2)) else (1, 3)) in k := snd v; l := fst v",
    ]);
}

#[test]
fn reads_and_calls() {
    repairs_each(&[
        "if !h then (k := 1; m := !l; k := 2) else m := !l",
        "if !h then (let x = !l in k := x; m := x) else (let y = !l in m := y)",
        "if !h then (let x = !l in m := x + 1) else (k := 1; m := !l + 1)",
        "if !h then (k := !l; m := !l) else m := !l",
        "if !h then (let x = !l in k := x; let y = !l in m := y; k := y) else (let z = !l in m := z)",
        "if !h then (let x = !k in l := 1; k2 := x) else l := 1",
        "if !h then (let x = quiet 1 in l := 1; k := x) else (let y = quiet 2 in l := 1; k2 := y)",
        "if !h then (let x = quiet 1 in l := 1; k := x) else l := 1",
        "if !h then k := f 3 else k2 := f 3",
        "if !h then k := f 3 + 1 else (f 3; ())",
        "if !h then kb := f 3 > 1 else k := f 3",
        "main : nat = if !h then (let r = f 3 in k := r; r) else f 3",
        "main : nat = if !h then (k := 1; f (f 3)) else (let x = f 3 in k := x; f x)",
        "if !h then (k := 1; !callback 2) else (!callback 2; k := 2)",
        "if !h then (let r = new(0, nat) in r := 1; k := !r) else (k := 1; let c = new(0, nat) in c := 1)",
        "if !h then (let r = new(0, nat^top) in l := 1; r := 2; k := !r) else l := 1",
        "main : ref nat = if !h then (k := 1; new(1, nat)) else new(1, nat)",
        "let r = (if !h then (k := 1; f 3) else f 3) in l := r",
    ]);
}

#[test]
fn helpers() {
    repairs_each(&[
        "def set = fun x y z -> k := x; l := z; k2 := y
         main : unit = if !h then set 1 2 7 else set 3 pin 7",
        "def inner = fun x -> k := x; flag := true
         def outer = fun x y -> inner (x + y); m := 1
         main : unit = if !h then outer 1 2 else (inner 4; m := 1)",
        "let set = fun c -> k := c; flag := true in if !h then set 1 else set 2",
        "let one = fun c -> k := c; l := 1 in let two = fun c -> l := 1; k2 := c in
         if !h then one 1 else two 2",
        "let id = fun x -> x in k := id pin; l := id 1",
        "let id = fun x -> x in flag := id true; l := id 1",
        "def twice = fun g x -> g x; g x
         main : unit = if !h then twice (fun x -> k := x; l := 1) 1 else (l := 1; l := 1)",
        "def set = fun x -> k := x; l := 1
         main : unit = if !h then set (!k2) else set (quiet 2)",
        "def set = fun v -> k := fst v; l := snd v
         main : unit = if !h then set (1, 5) else set (2, 5)",
        "def choose = fun c x y -> if c then (k := x; l := y) else l := y
         main : unit = choose (!h) 1 2; choose b 3 4; choose q 5 6",
        "let one = 1 in m := 2; if !h then l := one else l := 1",
        "let unused = fun _ -> l := pin in l := 1",
        "(if !h then fun x -> k := x; l := 1 else fun y -> l := 1) 3",
        "def log = fun x -> k := x
         main : unit = if !h then (log 1; l := 1; log 2) else l := 1",
    ]);
}

#[test]
fn binders() {
    repairs_each(&[
        "case !hs of inl x -> (k := x; l := 1) | inr y -> (k2 := y; l := 1)",
        "case !hs of inl x -> (l := 1; k := x) | inr x -> (k := x; l := 1; k2 := x)",
        "let x = !l in case !hs of inl x -> (k := x; m := 1) | inr y -> (m := 1; k := x + y)",
        "let x = !l in if !h then (let y = x in let x = !m in l := x + y; k := 1)
         else (let y = !m in l := y + x)",
        "case !hs of inl x -> (let x = !l in m := x; k := x) | inr x -> (let y = !l in m := y; k := x)",
        "case !hs of inl x -> (let y = quiet x in l := 1; k := x + y) | inr _ -> l := 1",
        "let test = !l in if !h then (m := test; k := 1) else (m := test; k := test)",
        "let result = !l in if !h then (f result; k := 1) else k := f result",
        "let v = !hs in case v of inl v -> (l := 1; k := v)
         | inr w -> (l := 1; case v of inl _ -> m := 1 | inr z -> k := z)",
        "if !h then (let n = !l in m := n; k := n) else (let z = !l in m := z; k := n)",
        "def set = fun x -> l := x
         main : unit = let l = !m in if !h then (set l; k := 1) else set l",
        "def set = fun x y -> k := x; l := y
         main : unit = let y = !m in let x = !l in if !h then set y x else set 1 x",
    ]);
}

#[test]
fn locks() {
    repairs_each(&[
        "open s in if !h then (k := 1; l := 1) else l := 1",
        "if !h then (k := 1; open s in l := 1) else (open s in l := 1)",
        "if !h then (open s in k := 1; l := 1) else (open s in l := 1; k := 2)",
        "if !h then ((close s in k := 1); l := 1) else (k := 3; (close s in ()); l := 1)",
        "open s in if !held then (l := 1; m := 2) else (l := 3; m := 4)",
        "open s in if !held then (flag := true; k := 1) else flag := false",
        "when s then (if !h then (l := 1; k := 1) else l := 1) else ()",
        "if !h then (when s then (k := 1; l := 1) else ()) else (when s then l := 1 else k := 2)",
        "open s in when s then l := 1 else l := pin",
        "close s in m := 1; when s then l := pin else l := 1",
        "l := (when t then (k := 1; 3) else 3)",
        "when t then k := 1 else k := 2",
    ]);
}

#[test]
fn functions_and_results() {
    repairs_each(&[
        "main : bool^top -> nat -> unit = fun c x -> if c then (k := x; l := x) else l := x",
        "main : nat -> unit = if !h then fun x -> l := x; k := 1 else fun y -> l := y",
        "callback := fun x -> if !h then (l := x; k := x) else l := x",
        "let g = fun c -> if c then (l := 1; k := 1) else l := 1 in g (!h); g b",
        "main : (bool^top -> unit) * nat = (fun c -> if c then l := 1 else l := 1, 2)",
        "main : nat * nat^top = if !h then (1, 2) else (1, 3)",
        "main : nat^top + nat = if !h then inl 1 else inl 2",
        "main = if !h then (k := 1; l := 1) else l := 1",
        "main = fun x -> if !h then (l := x; k := 1) else l := x",
        "pc top main : unit = if true then k := 1 else l := 1",
        "under {s} main : unit = if !held then l := 1 else l := 0",
        "semantic set : bool^top -> unit = fun c -> if c then l := 1 else l := 1
         main : unit = if !h then (set b; k := 1) else set b",
        "semantic set : nat -> unit = fun x -> k := x; l := 1
         main : unit = if !h then set 1 else set 2",
    ]);
}

#[test]
fn arithmetic() {
    repairs_each(&[
        "l := !k * 0",
        "l := pin - pin",
        "l := (pin + n) - pin",
        "if pin + 1 > pin then l := 1 else l := 2",
        "if pin < 0 then l := pin else l := 2",
        "if pin == n then l := pin else l := n",
        "if pin > 0 then l := 0 else l := pin",
    ]);
}

#[test]
fn long_programs() {
    let numbered = |count, line: &dyn Fn(usize) -> String| String::from_iter((0..count).map(line));
    let filler = numbered(300, &|i| format!("let x{i} = !l in m := x{i} + {i};\n"));
    let sites = numbered(60, &|i| format!("(if b then (l := {i}; k := {i}) else l := {i});\n"));
    let left = numbered(30, &|i| format!("k := {i}; l := {i}; "));
    let right = numbered(30, &|i| format!("l := {i}; k2 := {i}; k := 0; "));
    repairs_each(&[
        &format!("{filler} (if !h then (k := 1; l := 1) else l := 1); {filler} ()"),
        &format!("{sites} ()"),
        &format!("if !h then ({left} ()) else ({right} ())"),
    ]);
}

#[test]
fn leaks_are_refused() {
    for main in [
        "if !h then l := 1 else l := 2",
        "if !h then (l := 1; m := 1) else (m := 1; l := 1)",
        // Two reads of one cell may differ.
        "if !h then (if !h then l := 1 else l := 2) else l := 1",
        "l := !k - !k",
        // The `when` may switch branches after the write.
        "when t then (l := 1; k := 1) else l := 1",
        // The function is called after the scope has ended.
        "(open s in fun _ -> when s then () else l := pin) ()",
    ] {
        let outcome = outcome(&format!("{DECLARATIONS}main : unit = {main}"));
        assert!(matches!(outcome, RepairOutcome::Leaks), "{main}: {outcome:?}");
    }
}

#[test]
fn what_takes_another_observation_is_not_repaired() {
    let main = "main : unit = open s in if !held then l := 1 else (l := 2; m := 3)";
    let outcome = outcome(&format!("{DECLARATIONS}{main}"));
    assert!(matches!(outcome, RepairOutcome::NotFound(Stop::Saturated)), "{outcome:?}");
}
