//! The prover: Figures 5, 8 and 9, played with symbols for all that the attacker chooses. A game
//! that it wins is a proof at every index. `docs/solver.md` has an overview.
//!
//! Read the folders in this order. Each imports only those before it.
//!
//! | folder | holds |
//! | --- | --- |
//! | [`arithmetic`] | whether facts about numbers can all hold |
//! | [`position`] | goals, their symbols, and what is known of those |
//! | [`moves`] | the list of moves, each beside the reason that it is sound |
//! | `search` | which move to try, and the table of goals |
//! | `typed_parts` | a smaller game, in which well-typed subterms are unknown functions |

pub mod arithmetic;
pub mod moves;
pub mod position;
mod search;
mod typed_parts;

pub use search::{Defender, Obstacle, ProofStep, Prover, Strategy, Suspect};
pub use typed_parts::{Abridged, Abridgement, TypedPart, abridge};
