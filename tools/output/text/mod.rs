//! Results in words and in JSON. Text carries colour codes, which `anstream` strips where unwanted.

pub mod commands;
pub mod derivation;
pub mod falsify;
pub mod knowledge;
pub mod style;
pub mod type_error;
pub mod verdict;
pub mod witness;
