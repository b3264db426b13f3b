//! The prover: Figures 5, 8 and 9, played with symbols for all that the attacker chooses.

mod arithmetic;
mod binary;
mod canonical;
mod capability;
mod focus;
mod goal;
mod guide;
mod line;
mod links;
mod search;
mod splits;
mod step_over;
mod symbols;
mod unary;
mod values;

pub use guide::Adviser;
pub use search::{Defender, Obstacle, Prover, Suspect};
