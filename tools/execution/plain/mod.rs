//! Two plain runs: Figure 2 from one start, with nothing changed between steps.
//!
//! This is the everyday notion of a leak. It never decides a verdict. It finds leaks quickly, for
//! the literal relation to replay; it tells whether `whr run` can reproduce a witness; and it finds
//! the leaks that Definition 4.3 misses.

mod agreement;
mod client;
mod exact;
mod find;
mod search;
mod trace;
mod view;

pub use agreement::{Difference, Leak, Views};
pub use client::{AtHand, Client, Pick, Use};
pub use exact::{Comparison, UncomparedFunctions};
pub use find::{FoundLeak, LeakSearch};
pub use search::{Plain, attackers_to_try};
pub use trace::{Ending, Event, Trace};
pub use view::{HiddenCells, PlainView};
