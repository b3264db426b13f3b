//! The logical relations of λ-WHR, clause by clause, and the security definitions built on them.
//!
//! | paper | here |
//! | --- | --- |
//! | Section 4, attackers and worlds; Definition 4.2 | [`Attacker`], [`World`], [`World::extends`] |
//! | Definition 4.1 | [`Binary::states`] |
//! | Figure 5 | [`Binary::expressions`] |
//! | Figures 6 and 7 | [`Binary::indistinguishable`], [`Binary::irrelevant`] |
//! | Figure 8 | [`Binary::values`] |
//! | Definition 4.3 | [`secure`] |
//! | Figure 9, Definition 4.4 | [`Unary`] |
//! | Section 5, Definition 5.2 | [`flow_locks`] |
//! | not in the paper: the strict reading and other variations | [`Variation`], [`Binary::apart`] |
//!
//! The clauses quantify over infinite sets. Here each `∀` ranges over what a [`Universe`] offers,
//! so an answer is a [`Truth`]: it holds, it fails, or the sample leaves it unknown.
//!
//! ```
//! use whr_relations::{Attacker, Binary, Model, NoOffers, StepIndex, World};
//! use whr_spec::{LockSet, Policy, Reading, Shape, Signature, Term, Type};
//!
//! let signature = Signature::new(1, vec![]).unwrap();
//! let attacker = Attacker { actor: signature.actors().next().unwrap(), capability: LockSet::EMPTY };
//! let model = Model { signature: &signature, reading: Reading::CORRECTED, universe: &NoOffers };
//! let relation = Binary::new(model, attacker);
//! let related = |ty| relation.values(&Term::nat(0u8), &Term::nat(1u8), &ty, &World::default(), StepIndex::new(5));
//!
//! assert!(related(Type::new(Shape::Nat, Policy::top())).holds());
//! assert!(related(signature.public(Shape::Nat)).fails());
//! ```

mod attacker;
mod bijection;
mod binary;
mod failure;
pub mod flow_locks;
mod index;
mod memo;
mod points;
mod printed;
mod security;
mod truth;
mod unary;
mod universe;
mod variations;
mod world;

pub use attacker::Attacker;
pub use bijection::PartialBijection;
pub use binary::{Binary, Position, Reached};
pub use failure::{Cause, Failure};
pub use index::StepIndex;
pub use security::{Instance, Judgment, secure};
pub use truth::{Offer, Sample, Truth};
pub use unary::{Unary, UnaryPosition};
pub use universe::{Call, Challenge, Claim, Model, NoOffers, UnaryCall, UnaryChallenge, Universe};
pub use variations::Variation;
pub use world::{Side, Sides, World, store_extends};

/// A hash of the tokens of each file, by which `whr-kernel` notices an edit.
#[doc(hidden)]
pub const FINGERPRINT: &str = include_str!(concat!(env!("OUT_DIR"), "/fingerprint"));

/// The path and the text of each file, from which `whr paper` cuts a rule.
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
