//! Comparing goals, and guessing ones that cover many.

mod alignment;
mod canonical;
mod generalise;
mod heads;
mod result_types;
mod skeletons;

pub use alignment::{Column, Leaf, align, is_evident};
pub use canonical::{Canonical, Renamer};
pub use generalise::generalise;
pub use heads::Heads;
pub use result_types::{result_types, wider_type};
pub use skeletons::{Skeleton, Skeletons};
