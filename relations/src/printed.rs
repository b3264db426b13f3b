//! The two places where Figure 5 can be read as printed.

use crate::{Binary, Cause, Model, Sides, Truth};
use whr_semantics::Step;
use whr_spec::{Printed, Term};

impl Model<'_> {
    /// What a clause of Figure 5 or 9 says of a term that has no step. As printed, it holds vacuously.
    pub(crate) fn stuck(&self, term: &Term) -> Truth {
        Truth::require(self.reading.is_printed(Printed::Progress), || Cause::Stuck(term.clone()))
    }
}

impl Binary<'_> {
    /// What the C_Par that Section 4.1 displays adds to the premise of Figure 5's: it also lets the
    /// runs part on equal values at two locations. The strict reading has a premise of its own.
    pub(crate) fn as_displayed(&self, steps: Sides<&Step>) -> Truth {
        let (reading, seen) = (self.model.reading, steps.map(|step| &step.observation));
        let may_part = reading.is_printed(Printed::ParDisplay)
            && !reading.is_strict()
            && self.is_release(steps)
            && seen.left != seen.right;
        Truth::require(!may_part, || Cause::Observations(seen.map(|it| (*it).clone())))
    }
}
