//! A run, as text and as JSON: all of it, or what one attacker sees.

mod stream;
mod summary;
mod view;
mod words;

pub use stream::{Format, Stream};
pub use summary::Summary;
pub use view::{Contents, EventSubject, RunView, ShownEvent};
