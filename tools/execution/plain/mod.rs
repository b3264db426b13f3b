//! Two plain runs: Figure 2 from one start, with nothing changed between steps.
//!
//! This is the everyday notion of a leak. It never decides a verdict. It tells whether `whr run`
//! can reproduce a witness, and it finds the leaks that Definition 4.3 misses.

mod compare;
mod search;

pub use compare::{Comparison, Difference, Ending, Event, Leak, Trace};
pub use search::{Plain, attackers_to_try};
