//! Each clause of `views_agree`, on the two runs of a program in which `h` is true and false.

use crate::support::program;
use whr::execution::plain::{HiddenCells, Trace, Views};
use whr::relations::{Attacker, Sides, World};
use whr::semantics::{Cell, Run};
use whr::spec::{LockSet, Reading, Term, Var};

const HEAD: &str = "actors a lock s, t lock unseen : top var h : bool^top
    loc out : nat = 0 loc other : nat = 0 loc first : nat^top = 0 loc second : nat^top = 0
    loc pr : ref nat^top = first loc visible : ref nat = out loc mixed : nat * nat^top = (0, 0)
    loc hook : unit -> unit = fun _ -> ()
    def leak = if h then out := 1 else out := 2
    def rec spin x = spin x
    def keeping x = fun _ -> (x; ())\n";

fn agree(hidden_cells: HiddenCells, main: &str) -> bool {
    let program = program(&format!("{HEAD}main : {main}"));
    let traces = Sides::new(true, false).map(|h| {
        let cells = program.cells.iter();
        let state =
            cells.map(|it| (it.id, Cell { value: it.value.clone().unwrap(), ty: it.ty.clone() }));
        let term = program.main.substitute(Var::new("h"), &Term::boolean(*h));
        Trace::of(
            Run {
                reading: Reading::CORRECTED,
                term,
                locks: LockSet::EMPTY,
                state: state.collect(),
            },
            500,
        )
    });
    let actor = program.signature.actors().next().unwrap();
    let attacker = Attacker { actor, capability: LockSet::EMPTY };
    let views = Views::new(
        &program.signature,
        attacker,
        hidden_cells,
        &World::identity(&program.context.store),
    );
    views.leak(traces.map(|trace| trace), program.ty.as_ref().unwrap()).is_none()
}

#[test]
fn steps_and_results_must_look_alike() {
    for (main, agrees) in [
        ("unit = leak", false),
        ("unit = if h then out := 1 else other := 1", false),
        ("unit = if h then out := 1", false),
        ("unit = if h then first := 1", true),
        ("unit = if h then open s in ()", false),
        ("unit = if h then open unseen in ()", true),
        ("unit = if h then out := 1 else spin 0", true),
        ("unit = if h then (opened s in out := 1) else (out := 1; opened s in ())", true),
        ("unit = mixed := (1, if h then 2 else 3)", true),
        ("unit = mixed := (if h then 2 else 3, 1)", false),
        ("unit = hook := (if h then fun _ -> () else fun _ -> out := 1)", true),
        ("unit = if h then (new(true, bool); ()) else (new(true, unit + nat); ())", false),
        ("unit = (if h then (new(0, nat^top); ())); visible := new(0, nat)", true),
        (
            "unit = let x = new(0, nat) in let y = new(0, nat) in visible := (if h then x else y)",
            false,
        ),
        ("unit = pr := (if h then first else second)", true),
        ("bool = h", false),
        ("bool^top = h", true),
        ("ref nat = if h then out else other", false),
        ("ref nat^top * ref nat^top = (first, if h then first else second)", true),
    ] {
        assert_eq!(agree(HiddenCells::Opaque, main), agrees, "{main}");
    }
}

/// A leak follows each of these, so the views agree only if the two runs do not release the same.
#[test]
fn only_a_different_release_ends_the_comparison() {
    let (cell, flag) = ("new(0, nat^top)", "new(true, bool^top)");
    for (release, is_the_same) in [
        ("open s in out := 1".into(), true),
        ("open s in leak".into(), false),
        ("open s in if h then (open t in ()) else out := 1".into(), false),
        ("open s in mixed := (1, if h then 2 else 3)".into(), true),
        ("open s in pr := (if h then first else second)".into(), true),
        ("open s in visible := (if h then out else other)".into(), false),
        ("open s in hook := keeping 1".into(), true),
        ("open s in hook := keeping h".into(), false),
        ("open s in hook := keeping (if h then out else other)".into(), false),
        ("open s in hook := keeping (if h then first else second)".into(), true),
        ("open s in hook := keeping (first, if h then first else second)".into(), false),
        (format!("(if h then ({cell}; ())); let x = {cell} in open s in hook := keeping x"), true),
        (format!("let x = if h then {cell} else {flag} in open s in hook := keeping x"), false),
        (
            "open s in hook := keeping first; hook := keeping (if h then first else second)".into(),
            true,
        ),
    ] {
        let release: String = release;
        let main = format!("unit = ({release}); leak");
        assert_eq!(agree(HiddenCells::Opaque, &main), !is_the_same, "{release}");
    }
    // The cell that is written is no part of what is released, and one lock is not enough.
    for main in [
        "open s in if h then out := 1 else other := 1",
        "if h then (opened unseen in out := 1) else out := 2",
    ] {
        assert!(!agree(HiddenCells::Opaque, &format!("unit = {main}")), "{main}");
    }
}

#[test]
fn numbered_hidden_cells_show_their_aliasing_but_not_their_order() {
    let cells = "unit = let x = new(0, nat^top) in let y = new(0, nat^top) in";
    for (rest, agrees) in [
        ("pr := (if h then x else y)", true),
        ("pr := x; pr := (if h then x else y)", false),
        ("pr := (if h then first else second)", false),
        ("(open s in hook := keeping x); pr := (if h then x else y)", false),
    ] {
        assert_eq!(agree(HiddenCells::Numbered, &format!("{cells} {rest}")), agrees, "{rest}");
    }
}
