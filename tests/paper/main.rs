//! `whr paper`, and the findings.

mod command;
mod concordance;
mod coq_names;
mod entries;
mod findings;
mod other_texts;
mod rows;
#[path = "../support/mod.rs"]
mod support;
