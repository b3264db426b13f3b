//! Results as self-contained web pages.

mod derivation;
mod destination;
mod html;
pub(super) mod outline;
pub(super) mod recording;
pub(super) mod trace;
mod verdict;
pub(super) mod witness;

pub use derivation::{MOST_NODES, context, derivation};
pub use destination::Destination;
pub use html::{Html, Tone, page};
pub use outline::Outline;
pub use recording::Recording;
pub use trace::{MOST_STEPS, trace};
pub use verdict::{Section, verdict, verdicts};
pub use witness::witness;

use crate::surface::Source;

const MOST_SOURCE_BYTES: usize = 50_000;

/// A file's text, folded away.
pub fn source(source: &Source) -> Html {
    let shown = &source.text[..source.text.floor_char_boundary(MOST_SOURCE_BYTES)];
    let mut body = Html::listing(shown.trim_end());
    if shown.len() < source.text.len() {
        let left_out =
            crate::output::text::style::count(source.text.len() - shown.len(), "more byte");
        body += Html::note(format!("The source is cut here: it has {left_out}."));
    }
    Html::fold(Html::text("Source"), body, false)
}
