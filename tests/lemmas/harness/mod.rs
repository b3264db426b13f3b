//! What the lemmas are stated and run with. `proofs-notes/method.md` explains it.

mod claim;
mod disguise;
mod implication;
mod judgments;
mod pairs;
mod scene;
mod survey;

pub use claim::{Claim, Half, Relation};
pub use implication::Implication;
pub use judgments::{derivation, is_secure, source};
pub use pairs::{Goal, Source};
pub use scene::Scene;
pub use survey::{CLAUSES, Tally, survey};
