//! `whr run --call` and `--take`.

use crate::command::run;

const CELLS: &str = "lock s loc h : nat^top = 5 loc out : nat = 0 var n : nat = 2
    loc hook : nat -> nat = fun x -> x + 1  semantic double : nat -> nat = fun x -> 2 * x\n";

fn value(flags: &str, main: &str) -> String {
    let words = shlex::split(flags).unwrap();
    let words = Vec::from_iter(words.iter().map(String::as_str).chain(["--json"]));
    let ran = run(&words, &format!("{CELLS}{main}"));
    ran.json()["value"].as_str().unwrap_or_else(|| panic!("{flags}: {ran:?}")).into()
}

#[test]
fn they_apply_in_the_order_given() {
    let counter = "main = let c = new(0, nat) in (fun x -> c := !c + x, fun _ -> !c)";
    for (flags, main, expected) in [
        ("--call 7 --call 2", "main : nat -> nat -> nat = fun x y -> x - y", "5"),
        ("--call 7 --take snd --call 2", "main = fun x -> (0, fun y -> x - y)", "5"),
        ("--take snd --call 7 --take fst", "main = (0, fun x -> (x, 1))", "7"),
        ("--take inr --take ! --call 1", "main = inr (new(fun x -> x + 3, nat -> nat))", "4"),
        (
            "--take fst --call 3 --take main --take fst --call 4 --take main --take snd --call ()",
            counter,
            "7",
        ),
        ("--take !hook --call 4", "main = hook := fun x -> x * x", "16"),
        ("--take double --call n --set n=9", "main = ()", "18"),
        ("--call 'new(8, nat)'", "main : ref nat -> nat = fun r -> !r", "8"),
        ("--call 'fun x -> double x'", "main : (nat -> nat) -> nat = fun f -> f 4", "8"),
        // The type that inference happens to choose binds no argument.
        ("--call '(1, 2)'", "main = fun x -> x", "(1, 2)"),
        ("--call 3", "main = fun x -> if true then x else x x", "3"),
        ("--call ()", "main : unit -[{s}, bot]-> nat = fun _ -> when s then 1 else 0", "1"),
        ("--call ()", "main : unit -> nat = fun _ -> when s then 1 else 0", "0"),
    ] {
        assert_eq!(value(flags, main), expected, "{flags}");
    }
}

#[test]
fn the_attacker_sees_the_last_result_at_its_own_type() {
    for (flags, main, expected) in [
        ("--call 1", "main : nat -> nat * nat^top = fun x -> (x, !h)", "(1, <secret>)"),
        ("--call 1", "main = fun x -> (x + 0, !h)", "(1, <secret>)"),
        ("--call 1", "main : (nat -> nat)^top = fun x -> x", "<secret>"),
        ("--take fst", "main : (nat * nat)^top = (1, 2)", "<secret>"),
        ("--take !h", "main = ()", "<secret>"),
    ] {
        assert_eq!(value(&format!("--attacker public {flags}"), main), expected, "{main}");
    }
}

#[test]
fn what_does_not_suit_the_stated_type_is_refused() {
    let text = format!("{CELLS}main : nat -> nat = fun x -> x");
    for (flags, message) in [
        (&["--call", "true"][..], "does not have type `nat`"),
        (&["--call", "1 +"], "expected an expression"),
        (&["--call", ""], "expected an expression"),
        (&["--call", "nobody"], "unknown name `nobody`"),
        (&["--call", "1", "--call", "2"], "type `nat` cannot be called"),
        (&["--take", "fst"], "has no part `fst`"),
        (&["--take", "hook"], "`!hook`"),
        (&["--take", ""], "to take"),
    ] {
        let ran = run(flags, &text);
        assert_eq!((ran.code, ran.stdout.as_str()), (2, ""), "{flags:?}");
        assert!(ran.stderr.contains(message), "{}", ran.stderr);
    }
}

#[test]
fn a_part_that_is_not_there_is_stuck() {
    for (flags, main) in
        [(["--take", "inl"], "main : nat + nat = inr 1"), (["--call", "1"], "main = 2")]
    {
        assert_eq!(run(&flags, main).code, 1, "{main}");
    }
}
