//! `whr paper`, and the findings.

mod command;
mod findings;
mod rows;
#[path = "../support/mod.rs"]
mod support;
