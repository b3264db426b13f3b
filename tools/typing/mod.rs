//! Inference for Figure 4, with no annotations. A term is accepted exactly when it has a derivation,
//! in which the `library` behind `let rec`, `/` and `%` may stand at any of its types.
//!
//! 1. `rules` walks the term once. It unifies `shapes`, and notes each side condition.
//! 2. `subtyping` breaks each `<:` into conditions on policies and on lock sets.
//! 3. `solve` takes the greatest lock sets, and then the least policies.
//! 4. `build` writes out the derivation, and the checker in `whr-spec` replays it.
//!
//! If a condition fails, `blame` traces it back to the secret that it is about.

mod annotations;
mod blame;
mod build;
mod constraints;
mod error;
mod library;
mod rules;
mod shapes;
mod solve;
mod subtyping;

pub use annotations::{UnmetAnnotation, unmet_annotations};
pub use error::{FlowStep, ForbiddenFlow, Mismatch, NarrowArrow, Origin, Part, TypeError};
pub use library::{check, check_last_step, library_of, rule_name, unfold_division};
pub use shapes::Constructor;

use crate::limits::Deadline;
use annotations::StatedTypes;
use build::SharedTypes;
use constraints::Constraints;
use shapes::PartialType;
use solve::Solution;
use whr_spec::{Checker, Context, Derivation, Term, Type};

/// What one stage does for one node.
const WORK_OF_A_STEP: u64 = 25;

/// A derivation of `at ⊢ term : expected`, or of some type if none is expected.
pub fn infer(
    checker: Checker<'_>,
    at: &Context,
    term: &Term,
    expected: Option<&Type>,
) -> Result<Derivation, TypeError> {
    attempt(checker, at, term, expected)?.into_result()
}

/// As much of a derivation as there is for a term that is typed once policies and locks are erased.
pub struct Attempt {
    /// If there is an error, the steps with a failing side condition are wrong and the rest right.
    pub derivation: Derivation,
    pub error: Option<TypeError>,
}

impl Attempt {
    pub fn into_result(self) -> Result<Derivation, TypeError> {
        self.error.map_or(Ok(self.derivation), Err)
    }
}

/// Like [`infer`], but a side condition that fails does not cost the rest of the derivation.
pub fn attempt(
    checker: Checker<'_>,
    at: &Context,
    term: &Term,
    expected: Option<&Type>,
) -> Result<Attempt, TypeError> {
    attempt_before(Deadline::NEVER, checker, at, term, expected)
}

/// [`attempt`], or [`TypeError::OutOfTime`] once the deadline has passed.
pub fn attempt_before(
    deadline: Deadline,
    checker: Checker<'_>,
    at: &Context,
    term: &Term,
    expected: Option<&Type>,
) -> Result<Attempt, TypeError> {
    let solved = Solved::new(deadline, checker, at, term, expected)?;
    let (error, clauses) = (solved.error.clone(), solved.solution.most_clauses() as u64);
    let derivation = solved.unchecked_derivation()?;
    if error.is_none() {
        for verdict in library::verdicts(checker, at, &derivation) {
            verdict.map_err(TypeError::Replay)?;
            if deadline.has_passed_after(WORK_OF_A_STEP + clauses) {
                return Err(TypeError::OutOfTime);
            }
        }
    }
    Ok(Attempt { derivation, error })
}

/// The first three stages of an [`attempt`]. They cost half as much, and are enough to steer a
/// search, but they prove nothing: the checker has seen no derivation.
pub struct Solved<'t> {
    constraints: Constraints<'t>,
    solution: Solution,
    result: PartialType,
    pub error: Option<TypeError>,
}

impl<'t> Solved<'t> {
    pub fn new(
        deadline: Deadline,
        checker: Checker<'t>,
        at: &'t Context,
        term: &'t Term,
        expected: Option<&Type>,
    ) -> Result<Self, TypeError> {
        let mut constraints = Constraints::new(checker, at, deadline);
        let result = constraints.generate(term, expected, &StatedTypes::default())?;
        constraints.decompose()?;
        let mut solution = constraints.solve(&[])?;
        let error = constraints.blame(&solution);
        if expected.is_none() && error.is_none() {
            solution = constraints.with_fewest_locks(result, solution);
        }
        // The deadline may have cut `blame` short.
        constraints.check_deadline()?;
        Ok(Self { constraints, solution, result, error })
    }

    /// The type that the derivation would end in.
    pub fn ty(&mut self) -> Type {
        self.constraints.resolve(self.result, &self.solution, &mut SharedTypes::default())
    }

    pub fn unchecked_derivation(self) -> Result<Derivation, TypeError> {
        self.constraints.build(&self.solution)
    }
}
