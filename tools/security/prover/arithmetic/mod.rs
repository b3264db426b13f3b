//! Reasoning about numbers, for the arithmetic extension. It knows nothing of terms or games.
//!
//! Every shortcut here errs one way: impossible facts may look possible. That can cost a proof,
//! but cannot fake one.

mod affine;
mod facts;
mod inequalities;
mod naturals;
mod nonlinear;
mod polynomial;

pub use affine::affine_equations;
pub use facts::{Fact, Test};
pub use inequalities::example;
pub use nonlinear::may_hold;
pub use polynomial::{Monomial, Polynomial};
