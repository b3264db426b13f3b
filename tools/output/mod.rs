//! All that a user is shown. In the rooms below this one, a result is data.
//!
//! [`coq`] writes certificates.
//! [`text`] has the sentences and the JSON. [`html`] and [`latex`] draw pictures, and take their
//! sentences from there. What more than one of the three needs is in the other modules.

pub mod coq;
pub mod formula;
pub mod html;
pub mod latex;
pub mod outline;
pub mod recording;
pub mod run;
pub mod text;
pub mod witness;
