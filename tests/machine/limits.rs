//! Runs that are deep, big or endless. The library is called on a test's own small stack.

use crate::command::run;
use crate::support::program;
use crate::{TWO, forever};
use whr::execution::machine::{Engine, Fuel, Halt, Machine};
use whr::limits::Limit;
use whr_semantics::{Run, State};
use whr_spec::{LockSet, Reading, Term};

fn finish(main: &str, steps: u64) -> (Machine, Halt) {
    let term = program(&format!("{TWO} main = {main}")).main;
    let run = Run { reading: Reading::CORRECTED, term, locks: LockSet::EMPTY, state: State::new() };
    let mut machine = Machine::new(&run, Fuel::Steps(steps)).unwrap();
    let halt = std::iter::repeat_with(|| machine.advance()).find_map(Result::err).unwrap();
    (machine, halt)
}

#[test]
fn a_deep_value_is_read_back_within_the_limit_refused_past_it_and_dropped() {
    let (within, _) = finish("two two two two (fun x -> inl x) ()", u64::MAX);
    assert_eq!(within.term().unwrap().depth(), 65_537);
    for wrap in ["inl x", "(x, x)", "fun u -> x"] {
        let (past, halt) =
            finish(&format!("two two two (two two two two (fun x -> {wrap})) ()"), u64::MAX);
        assert_eq!((halt, past.term().err()), (Halt::Value, Some(Limit::Depth)));
    }
}

#[test]
fn a_deep_continuation_is_read_back_and_dropped() {
    let (machine, halt) = finish("(fun w -> w w) (fun w -> 1 + w w)", 200_001);
    assert_eq!((halt, machine.term().unwrap().depth()), (Halt::OutOfFuel, 200_005));
}

#[test]
fn many_lets_and_many_parameters_take_linear_time() {
    let each = |form: fn(usize) -> String| (0..30_000).map(form).collect::<String>();
    let sum = each(|n| format!(" + x{n}"));
    let lets = format!("{}0{sum}", each(|n| format!("let x{n} = {n} in ")));
    let (parameters, arguments) = (each(|n| format!(" x{n}")), each(|n| format!(" {n}")));
    for main in [lets, format!("(fun{parameters} -> 0{sum}){arguments}")] {
        let (mut machine, _) = finish(&main, u64::MAX);
        assert_eq!(machine.term(), Ok(Term::nat(30_000u64 * 29_999 / 2)));
        assert_eq!(machine.meter().steps(), 60_000);
    }
}

#[test]
fn a_closure_keeps_alive_only_what_it_uses() {
    // Each round makes a 32 kB number, and a closure with it and the last closure in scope: 2 GiB in all.
    let big = "two two two two (fun n -> n + n) 1";
    let round = "fun last -> let dead = big + 1 in fun u -> big";
    let main = format!("let b = {big} in let big = b * b * b * b in two two two two ({round}) ()");
    assert_eq!(finish(&main, u64::MAX).1, Halt::Value);
}

#[test]
fn what_outgrows_a_limit_is_refused_by_name() {
    let cases = [
        ("two (two two two) (fun x -> (x, x)) ()", "5,000,000 nodes"),
        ("two (two two two) (fun x -> l := (x, x); !l) (fun u -> 1 + 1)", "5,000,000 nodes"),
        ("two (two two two) (fun n -> n * n) 3", "1,000,000 digits"),
    ];
    for (main, limit) in cases {
        let text = format!("{TWO} loc l : nat^top = 0 main = {main}");
        // As printed, the run is the figure's; the attacker is spared the writes.
        for flags in [&["--json"][..], &["--json", "--printed", "progress"]] {
            let flags = [flags, if main.contains(":=") { &["--attacker", "public"] } else { &[] }];
            let ran = run(&flags.concat(), &text);
            assert!(ran.code == 2 && ran.stderr.contains(limit), "{main}: {}", ran.stderr);
            assert_eq!(ran.json()["outcome"], "refused");
            assert!(ran.json()["error"]["message"].as_str().unwrap().contains(limit));
        }
    }
}

#[test]
fn a_run_that_hoards_memory_is_refused_by_name() {
    let hoard = "(fun w -> w w ()) (fun w all -> w w (big + 1, all))";
    let big = "let b = two two two two (fun n -> n + n) 1 in let big = b * b * b * b in";
    let ran = run(&["--fuel", "100000000"], &format!("{TWO} main = {big} {hoard}"));
    assert!(ran.code == 2 && ran.stderr.contains("1 GiB of memory"), "{ran:?}");
}

#[test]
fn a_million_digits_are_the_most_that_a_number_may_reach() {
    let power = |n: u32| (0..n).fold("10".to_string(), |p, _| format!("fifth (square ({p}))"));
    let defs = "let square = fun n -> n * n in let fifth = fun n -> n * square (square n) in";
    // Half is 10^500,000.
    let with = |product| format!("{defs} let half = fifth ({}) in {product} > 0", power(5));
    assert_eq!(finish(&with("half * (half - 1)"), u64::MAX).1, Halt::Value);
    assert_eq!(finish(&with("half * half"), u64::MAX).1, Halt::Past(Limit::Digits));
}

#[test]
fn a_program_that_never_ends_stops_at_the_default_fuel() {
    let steps = |flags: &[&str], text: &str| {
        let ran = run(&[&["--json"], flags].concat(), text);
        assert_eq!(ran.code, 3, "{ran:?}");
        ran.json()["steps"].as_u64().unwrap()
    };
    assert_eq!(steps(&[], &forever("!again u")), Fuel::DEFAULT_STEPS);
    let growing = forever("(1, (2, (3, (4, (5, (6, (7, (8, !again u))))))))");
    assert!((1_000_000..Fuel::DEFAULT_STEPS).contains(&steps(&[], &growing)));
    // The figure walks down a term that keeps growing, so its steps are costly.
    let costly = "main = (fun w -> w w) (fun w -> 1 + w w)";
    assert!((1000..10_000).contains(&steps(&["--printed", "progress"], costly)));
}
