//! The executable reference for λ-WHR: prove a program secure, or show the leak.
//!
//! ```
//! use std::time::Duration;
//! use whr::Verdict;
//!
//! let declarations = "loc h : bool^top = true  loc l : nat = 0";
//! let check = |main| whr::check(&format!("{declarations} main : unit = {main}"), Duration::MAX);
//!
//! let same_write = check("if !h then l := 1 else l := 1").unwrap();
//! assert_eq!((same_write.typed, same_write.verdict), (false, Verdict::Secure));
//! assert_eq!(check("if !h then l := 1 else l := 2").unwrap().verdict, Verdict::Insecure);
//! assert!(check("if !h then").unwrap_err().to_string().contains("expected an expression"));
//! ```
//!
//! The paper's own definitions are in [`spec`], [`semantics`] and [`relations`]; [`parse`] turns a
//! `.whr` file into their terms. What is documented here is kept from release to release. The
//! tools' hidden modules are there for this project's tests and benchmarks, and are not.

mod library;

pub use library::{Error, File, Outcome, Verdict, check, check_strict, parse};
pub use whr_relations as relations;
pub use whr_semantics as semantics;
pub use whr_spec as spec;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod execution;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod metatheory;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod repair;
#[doc(hidden)]
pub mod security;
#[doc(hidden)]
pub mod surface;
#[doc(hidden)]
pub mod typing;
