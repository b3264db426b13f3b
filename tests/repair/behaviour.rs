//! The extraction check can fail: it sees through each of these wrong rewrites.

use crate::{DECLARATIONS, support};
use whr::limits::Deadline;
use whr::relations::Judgment;
use whr::repair::behaviour::{Agreement, Difference, compare};
use whr::surface::parse_expression;

fn compared(ty: &str, original: &str, other: &str) -> Result<Agreement, Difference> {
    let program = support::program(&format!("{DECLARATIONS}main : {ty} = {original}"));
    let other = parse_expression(&program, other).unwrap();
    let judgment =
        Judgment { context: program.context, term: program.main, ty: program.ty.unwrap() };
    compare(&program.signature, &judgment, &other, 128, Deadline::NEVER)
}

#[test]
fn wrong_rewrites_are_caught() {
    use Difference::*;
    for (ty, original, other, difference) in [
        ("unit", "l := 1; m := 1", "m := 1; l := 1", Observation),
        ("unit", "k := 1; l := 1", "l := 1", Observation),
        ("unit", "l := 1; l := 1", "l := 1", Ending),
        ("unit", "()", "() ()", Ending),
        ("unit", "if pin == 77 then l := 1 else l := 2", "l := 2", Value),
        ("nat", "let x = !l in m := 1; x", "m := 1; !l", Value),
        (
            "nat",
            "let x = (when s then 1 else 2) in m := 1; x",
            "m := 1; when s then 1 else 2",
            Value,
        ),
        ("nat -> nat -> nat", "fun x y -> x", "fun x y -> y", Value),
        ("nat * (nat -> unit)", "(1, fun x -> l := x)", "(1, fun x -> l := 0)", Value),
        ("unit", "callback := fun x -> l := x", "callback := fun x -> m := x", Observation),
        ("unit", "opened s in l := 1", "l := 1; opened s in ()", ActiveLocks),
    ] {
        assert_eq!(compared(ty, original, other), Err(difference), "{original}");
    }
}

#[test]
fn runs_that_never_end_are_counted() {
    let knot = "let r = new(fun x -> x, nat -> nat) in r := (fun x -> !r x); !r 0";
    assert_eq!(compared("nat", knot, knot), Ok(Agreement { runs: 128, unfinished: 128 }));
    assert_eq!(compared("nat", "1 + 1", "2"), Ok(Agreement { runs: 128, unfinished: 0 }));
}
