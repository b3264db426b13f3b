//! Guessing invariants and summaries, by running a goal's terms on small numbers.
//!
//! | file | job |
//! | --- | --- |
//! | `leaves` | the places in a term that may differ from one round to the next |
//! | `clues` | the tests that a loop makes, and what is known when it begins |
//! | `trial` | running the two terms side by side, as the search would |
//! | `sightings` | the values that the leaves have taken, and their laws |
//! | `loops`, `calls` | the trials for an invariant, and those for a summary |
//! | `endings` | the results of calls, and the cases that they fall into |

mod calls;
mod clues;
mod endings;
mod leaves;
mod loops;
mod sightings;
mod trial;

pub use calls::{CallStudy, Summarised};
pub use endings::{Provenance, ResultForm, SummaryCase};
pub use leaves::{is_small, leaves, leaves_like, values_in, with_leaves};
pub use loops::{LoopStudy, Pace, studied_terms, study_a_loop};
pub use sightings::{Generalised, Sightings};
pub use trial::Bench;
