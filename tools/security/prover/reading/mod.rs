//! Reading a goal, with no move made: what its facts answer, and what its runs do next.

mod focus;
mod questions;

pub use focus::{Focus, Next, focus};
pub use questions::{Asking, Query, Split};
