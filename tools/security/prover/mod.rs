//! The prover: a search for a strategy that the kernel accepts. `docs/solver.md` has an overview.
//!
//! Nothing here is trusted. A fault can cost a proof, and never give a wrong one.
//!
//! Read the folders in this order. Each imports only those before it.
//!
//! | folder | holds |
//! | --- | --- |
//! | [`arithmetic`] | evidence that facts about numbers cannot all hold |
//! | `reading` | what a goal's facts answer, and what its runs do next |
//! | `guesses` | goals that may cover many positions, and the heads of loops |
//! | `study` | invariants and summaries, from runs on small numbers |
//! | `search` | which move to try, and the table of goals |
//! | `typed_parts` | a smaller game, in which well-typed subterms are not looked into |

pub mod arithmetic;
mod guesses;
mod reading;
mod search;
mod study;
mod typed_parts;

pub use search::{Defender, Obstacle, Prover, Rival, Suspect};
pub use typed_parts::{Abridged, Abridgement, abridge};
