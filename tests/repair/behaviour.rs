//! The extraction check can fail: it sees through each of these wrong rewrites.

use crate::{DECLARATIONS, support};
use whr::execution::plain::Difference;
use whr::limits::Deadline;
use whr::relations::Judgment;
use whr::repair::behaviour::{Agreement, compare};
use whr::semantics::Observation::Write;
use whr::surface::parse_expression;

/// What tells two runs apart.
#[derive(Debug, PartialEq)]
enum Kind {
    Observation,
    ActiveLocks,
    Value,
    Ending,
}

fn kind(difference: Difference) -> Kind {
    match difference {
        Difference::Results(terms) if terms.left.is_value() && terms.right.is_value() => {
            Kind::Value
        }
        Difference::Results(_) => Kind::Ending,
        Difference::Events(events) => match events.left.zip(events.right) {
            None => Kind::Ending,
            Some((Write { location: l, value: v, .. }, Write { location: m, value: w, .. }))
                if l == m && v != w =>
            {
                Kind::Value
            }
            Some((a, b)) if a == b => Kind::ActiveLocks,
            Some(_) => Kind::Observation,
        },
    }
}

fn compared(ty: &str, original: &str, other: &str) -> Result<Agreement, Kind> {
    let program = support::program(&format!("{DECLARATIONS}main : {ty} = {original}"));
    let other = parse_expression(&program, other).unwrap();
    let judgment =
        Judgment { context: program.context, term: program.main, ty: program.ty.unwrap() };
    compare(&program.signature, &judgment, &other, 128, Deadline::NEVER).map_err(kind)
}

#[test]
fn wrong_rewrites_are_caught() {
    use Kind::*;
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
