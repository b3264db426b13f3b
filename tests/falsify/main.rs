//! The program generator and `whr falsify`.

#[path = "../support/mod.rs"]
mod support;

mod command;
mod generator;
mod search;
