//! The prover's moves. A move shows a goal from some simpler ones, its premises.
//!
//! Each function that makes a move says why it is sound. A proof also rests on `position`,
//! `arithmetic` and `typed_parts`; on `security::locks` for the lock sets worth choosing; and on
//! `search` to solve every premise, to count the steps, and to use induction rightly in its table.

mod addresses;
mod alone;
mod bind;
mod both;
mod calls;
mod challenge;
mod deduction;
mod focus;
mod instance;
mod together;
mod tuples;
mod unary;
mod values;

pub use alone::{Alone, OneRunMove, alone, confined, is_free, step_in_a_branch};
pub use bind::{BindPremises, Frames, bind};
pub use both::ParPosition;
pub use challenge::{choose_contents, lock_pairs};
pub use deduction::{Deduction, Move, MoveKind, Valuation};
pub use focus::{Focus, Next, focus};
pub use instance::{entails_link, instance};
pub use together::{together, with_only_data_visible};
pub use unary::{well_formed_value, with_public_components};
pub use values::{compare, results};
