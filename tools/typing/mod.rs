//! Inference for Figure 4, with no annotations. A term is accepted exactly when it has a derivation.
//!
//! 1. `generate` walks the term once. It unifies `shapes`, and notes each side condition.
//! 2. `subtyping` breaks each `<:` into conditions on policies and on lock sets.
//! 3. `solve` takes the greatest lock sets, and then the least policies.
//! 4. `build` writes out the derivation, which the checker in `whr-spec` replays.
//!
//! `library` has the types of `let rec`, `/` and `%`.
//! If a condition fails, `blame` traces it back to the secret that it is about.

mod blame;
mod build;
mod constraints;
mod generate;
mod library;
mod shapes;
mod solve;
mod subtyping;

pub use blame::{Flow, Link, Origin, Part, TypeError};
pub use library::{check, check_last_step, library_of, rule_name, unfold_division};

use constraints::Constraints;
use whr_spec::{Checker, Context, Derivation, Term, Type};

/// A derivation of `at ⊢ term : expected`, or of some type if none is expected.
pub fn infer(
    checker: Checker<'_>,
    at: &Context,
    term: &Term,
    expected: Option<&Type>,
) -> Result<Derivation, TypeError> {
    match attempt(checker, at, term, expected)? {
        Attempt { derivation, error: None } => Ok(derivation),
        Attempt { error: Some(error), .. } => Err(error),
    }
}

/// As much of a derivation as there is for a term that is typed once policies and locks are erased.
pub struct Attempt {
    /// If there is an error, the steps with a failing side condition are wrong and the rest right.
    pub derivation: Derivation,
    pub error: Option<TypeError>,
}

pub fn attempt(
    checker: Checker<'_>,
    at: &Context,
    term: &Term,
    expected: Option<&Type>,
) -> Result<Attempt, TypeError> {
    let mut constraints = Constraints::new(checker, at);
    let result = constraints.generate(term, expected)?;
    constraints.decompose()?;
    let mut solution = constraints.solve(&[])?;
    let error = constraints.blame(&solution);
    if expected.is_none() && error.is_none() {
        solution = constraints.with_fewest_locks(result, solution);
    }
    let derivation = constraints.build(&solution)?;
    if error.is_none() {
        check(checker, at, &derivation).map_err(TypeError::Replay)?;
    }
    Ok(Attempt { derivation, error })
}
