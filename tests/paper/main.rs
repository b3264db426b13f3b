//! `whr paper`, and the findings.

mod command;
mod coq_names;
mod findings;
mod rows;
#[path = "../support/mod.rs"]
mod support;
