//! Figure 5 with no C_L or C_R, so that the attacker can count steps.
//!
//! Theorem 4.1 fails: Figure 4 lets the branches on a secret differ in length.

use crate::points::{PAPER, Points};
use crate::{Cause, Truth};

pub const POINTS: Points = Points {
    may_step_alone: |_, _| Truth::because(Cause::Refused("neither run may take a step alone")),
    ..PAPER
};
