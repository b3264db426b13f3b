//! What lets a library be proved once for all its clients.
//!
//! An [`Excerpt`] is a part of a library as a program of its own, with none of the client's cells, locks
//! or inputs, and so the same for each client. A proof about it holds in the client by
//! `Certificates/Libraries.v`. The [`Shelf`] keeps what has been found of each excerpt.

mod excerpt;
mod renumber;
mod shelf;

pub use excerpt::{Excerpt, Excerpts, LibraryPart};
pub use shelf::{Shelf, ShelvedPart};
