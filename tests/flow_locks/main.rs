//! Section 5: its definitions, Theorem 5.1, and `whr knowledge`.

mod command;
mod definitions;
mod generated;
#[path = "../support/mod.rs"]
mod support;

use whr::limits::Allowance;
use whr::metatheory::knowledge::Options;

/// The search alone, with time that never runs out.
fn searching() -> Options {
    Options { use_theorem: false, budget: Allowance::work(600.0), ..Options::default() }
}
