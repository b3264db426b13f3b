//! Results in words and in JSON. Text may be painted: see [`style`].

pub mod certify;
pub mod commands;
pub mod definitions;
pub mod derivation;
pub mod diagnostic;
pub mod entry;
pub mod falsify;
pub mod json;
pub mod knowledge;
pub mod late;
pub mod paper;
pub mod repair;
pub mod style;
pub mod suite;
pub mod type_error;
pub mod typing;
pub mod verdict;
mod witness;
