//! The command line, as users and scripts see it.

#[path = "../support/mod.rs"]
mod support;

mod addresses;
mod check;
mod explanations;
mod files;
mod libraries;
mod limits;
mod literal;
mod manual;
mod no_panic;
mod relate;
mod seconds;
mod slips;
mod strict;
mod suites;
mod user_text;
mod witnesses;
mod work;
mod writing;
