//! The refuter: it looks for a concrete failure of the literal relation.
//!
//! | part | job |
//! | --- | --- |
//! | `plain_runs` | turns two plain runs that leak into such a failure; it takes turns with all else |
//! | `search` | plays the relation against each attacker in turn, where the prover has lost |
//! | [`universe`] | the moves that the attacker is offered |
//! | `adviser` | asks the prover which of those moves can still win |

mod adviser;
mod disproof;
mod growth;
mod plain_runs;
mod search;
pub mod universe;

pub use disproof::{Disproof, PlainMove, PlainRound};
pub use plain_runs::{Hunt, replay};
pub use search::Refuter;
