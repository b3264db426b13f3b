//! Results as self-contained web pages.

mod derivation;
mod listing;
mod paper;
mod parts;
mod trace;
mod typing;
mod verdict;
mod witness;

pub use paper::cross_check;
pub use parts::{Tone, badge, note, page, prose, source, table};
pub use trace::{MOST_STEPS, run_page};
pub use typing::type_page;
pub use verdict::{Section, check_page};
pub use witness::witness;
