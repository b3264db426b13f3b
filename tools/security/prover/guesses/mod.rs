//! Comparing goals, and guessing ones that cover many.

mod alignment;
mod canonical;
mod generalise;
mod heads;
mod result_types;
mod skeletons;

pub use alignment::{Column, Leaf, align, continuation, is_evident};
pub use canonical::{Canonical, Renamer};
pub use generalise::generalise;
pub use heads::{Heads, Manner, depth_of_call, who_goes_round};
pub use result_types::{result_types, suggest, wider_type};
pub use skeletons::{Skeleton, Skeletons};
