//! The dynamic half of λ-WHR: states, observations, steps and traces.
//!
//! | paper | here |
//! | --- | --- |
//! | Section 2.1 | [`State`], [`Observation`] |
//! | Figure 2 | [`step`], and the rules by name in [`Reduction`] |
//! | Definition 5.1 | [`VisibleTrace`] |
//!
//! ```
//! use whr_semantics::{Observation, Reduction, State, step};
//! use whr_spec::{Expr, Lock, LockSet, Reading, Term};
//!
//! let lock = Lock::new(0).unwrap();
//! let program = Term::from(Expr::Open(lock, Term::nat(5u8)));
//! let first = step(Reading::CORRECTED, &program, LockSet::EMPTY, &State::new()).unwrap();
//!
//! assert_eq!(first.rules, [Reduction::EOpen]);
//! assert_eq!(first.observation, Observation::Open(lock));
//! assert_eq!(first.term, Expr::Opened(lock, Term::nat(5u8)).into());
//! ```

mod arithmetic;
mod observation;
mod reduction;
mod rules;
mod state;
mod step;
mod trace;

pub use arithmetic::calculate;
pub use observation::Observation;
pub use reduction::{Action, Locks, Premise, rule_for};
pub use rules::Reduction;
pub use state::{Cell, State};
pub use step::{Redex, Step, step};
pub use trace::{Run, VisibleTrace};

/// A hash of the tokens of each file, by which `whr-kernel` notices an edit.
#[doc(hidden)]
pub const FINGERPRINT: &str = include_str!(concat!(env!("OUT_DIR"), "/fingerprint"));

/// The path and the text of each file, from which `whr paper` cuts a rule.
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
