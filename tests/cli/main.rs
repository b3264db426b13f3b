//! The command line, as users and scripts see it.

#[path = "../support/mod.rs"]
mod support;

mod check;
