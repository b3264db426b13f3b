//! Testing the paper itself: its theorems on random programs, Section 5, and each claim in its text.

pub mod catalogue;
pub mod falsify;
pub mod generate;
pub mod knowledge;
pub mod paper;
