//! The static half of λ-WHR, the calculus of *Compositional security definitions for higher-order
//! where declassification* (Menz, Hirsch, Li, Garg).
//!
//! | paper | here |
//! | --- | --- |
//! | Figure 1 | [`Expr`], [`Type`], [`Policy`], [`LockSet`] |
//! | Section 3, policies | [`Policy::flows_to`], [`Policy::join`], [`Policy::specialise`] |
//! | Figure 3 | [`Checker::subtype`] |
//! | Figure 4 | [`Checker::check`], which replays a [`Derivation`] |
//!
//! ```
//! use whr_spec::{Checker, Context, Derivation, Policy, Rule, Shape, Signature, Term, Type};
//!
//! let signature = Signature::new(1, vec![]).unwrap();
//! let checker = Checker::new(&signature);
//! let at = Context::empty(&signature);
//!
//! // 5 is a public number, so by `sub` it is a secret one too.
//! let five = Derivation::new(Rule::Nat, Term::nat(5u8), signature.public(Shape::Nat), vec![]);
//! let secret = five.subsume(Type::new(Shape::Nat, Policy::top()));
//! assert!(checker.check(&at, &secret).is_ok());
//!
//! // There is no way back.
//! assert!(checker.check(&at, &secret.subsume(signature.public(Shape::Nat))).is_err());
//! ```
//!
//! # Storing terms
//!
//! Terms, types and derivations work with `serde`, at any depth: they grow the stack as they need.
//! But `serde_json` refuses to read past 128 levels, and a statement takes four. So a term of 32
//! statements or more needs that crate's feature `unbounded_depth`, and this:
//!
//! ```
//! use serde::Deserialize;
//! use whr_spec::Term;
//!
//! let long = (0..1000).fold(Term::unit(), |rest, _| Term::sequence(Term::unit(), rest));
//! let json = serde_json::to_string(&long).unwrap();
//! assert!(serde_json::from_str::<Term>(&json).is_err());
//!
//! let mut reader = serde_json::Deserializer::from_str(&json);
//! reader.disable_recursion_limit();
//! assert_eq!(Term::deserialize(&mut reader).unwrap(), long);
//! ```
//!
//! Sharing is not stored. Each step of a [`Derivation`] holds its whole term, so a stored derivation
//! is quadratic in the depth of the term.

mod arithmetic;
mod conditions;
mod context;
mod derivation;
mod locks;
mod policy;
mod reading;
mod signature;
mod subtyping;
mod syntax;
mod term;
mod types;
mod typing;

pub use arithmetic::Operator;
pub use conditions::{Checked, Checker, Condition, Violation, Waivers};
pub use context::{Context, StoreTyping};
pub use derivation::{Derivation, Inference, Rule};
pub use locks::{Actor, Lock, LockSet};
pub use policy::{Clause, Policy};
pub use reading::{Printed, Reading};
pub use signature::Signature;
pub use subtyping::SubtypingRule;
pub use syntax::{Expr, Location, Var};
pub use term::{Substitution, Term, deep};
pub use types::{Arrow, Layout, Shape, Type};

/// A hash of the tokens of each file, by which `whr-kernel` notices an edit.
#[doc(hidden)]
pub const FINGERPRINT: &str = include_str!(concat!(env!("OUT_DIR"), "/fingerprint"));

/// The path and the text of each file, from which `whr paper` cuts a rule.
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
