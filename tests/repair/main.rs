//! `whr repair`: each rewrite against Figure 2, the kinds of program that it mends, and the command.

mod behaviour;
mod command;
mod files;
mod kinds;
mod random;
mod rewrites;
#[path = "../support/mod.rs"]
mod support;

use whr::limits::Allowance;
use whr::repair::{Options, RepairOutcome, Repaired, repair};
use whr::spec::Checker;

const DECLARATIONS: &str = "actors a
lock s
lock t : top
policy H = {s => a}
loc h : bool^top = true
loc h2 : bool^top = false
loc hs : (nat + nat)^top = inl 1
loc held : bool^H = true
loc p : bool = true
loc k : nat^top = 0
loc k2 : nat^top = 0
loc kb : bool^top = true
loc l : nat = 0
loc m : nat = 0
loc flag : bool = true
loc both : nat * nat = (0, 0)
loc callback : nat -> unit = fun _ -> ()
var b : bool^top = true
var q : bool = true
var pin : nat^top = 1
var n : nat = 1
var f : nat -> nat = fun x -> x
var quiet : nat^top -[{}, top]-> nat^top = fun x -> x
";

/// No test comes near it.
const AMPLE: Allowance = Allowance::work(600.0);

fn outcome(text: &str) -> RepairOutcome {
    let options = Options { budget: AMPLE, ..Options::default() };
    repair(&whr::surface::Source::new("<test>", text), &support::program(text), options).unwrap().1
}

/// The repair of an untyped program, once its text has been read and typed afresh.
fn repaired(text: &str) -> Result<Repaired, String> {
    let repaired = match outcome(text) {
        RepairOutcome::Repaired(repaired) => *repaired,
        other => return Err(format!("{other:?}")),
    };
    let (before, after) = (support::program(text), support::program(&repaired.text));
    assert_eq!((&before.context, &before.ty), (&after.context, &after.ty));
    let checker = Checker::new(&after.signature);
    whr::typing::infer(checker, &after.context, &after.main, after.ty.as_ref()).unwrap();
    assert!(!repaired.extracted.rewrites.is_empty() || repaired.is_unfolded);
    Ok(repaired)
}
