//! The abstract machine, held to Figure 2, and `whr run`.

#[path = "../support/mod.rs"]
mod support;

mod attacker;
mod calls;
mod command;
mod cursor;
mod differential;
mod leaks;
mod limits;
mod untyped;
mod views;

/// Calls `body` for ever, by Landin's knot.
fn forever(body: &str) -> String {
    format!("loc again : unit -> unit = fun u -> {body}\nmain = !again ()")
}

const TWO: &str = "def two = fun f x -> f (f x)";
