//! `whr paper`, and the findings.

mod command;
mod rows;
#[path = "../support/mod.rs"]
mod support;
