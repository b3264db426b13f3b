//! Section 5: its definitions, Theorem 5.1, and `whr knowledge`.

mod command;
mod definitions;
mod generated;
#[path = "../support/mod.rs"]
mod support;

use std::time::Duration;
use whr::metatheory::knowledge::Options;

/// The search alone, with time that never runs out.
fn searching() -> Options {
    Options { use_theorem: false, budget: Duration::from_secs(600), ..Options::default() }
}
