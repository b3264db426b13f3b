//! The four points at which a variation may differ from the paper.

use crate::binary::expressions::{is_unseen, look_the_same, no_relevant_declassification};
use crate::{Binary, Sides, StepIndex, Truth, Unary, Variation, World};
use whr_semantics::Step;
use whr_spec::{Arrow, StoreTyping, Term};

type OfTwoSteps = fn(&Binary<'_>, Sides<&Step>, &World, StepIndex) -> Truth;

/// None of them may depend on the names of locations, since `memo.rs` renames those.
pub(crate) struct Points {
    /// The premise of C_Par, in `W'` and at `m'`. Where it fails, the runs are free to part.
    pub must_agree: OfTwoSteps,
    /// What C_Par then asks of the two observations and the two new states, in `W''` and at `m'`.
    pub agree: OfTwoSteps,
    /// What C_L and C_R ask of the step that one run takes.
    pub may_step_alone: fn(&Binary<'_>, &Step) -> Truth,
    /// What Figure 9 asks of a function besides its clause about calls.
    pub also_of_functions: fn(&Unary<'_>, &Term, &Arrow, &StoreTyping, StepIndex) -> Truth,
}

pub(crate) const PAPER: Points = Points {
    must_agree: no_relevant_declassification,
    agree: look_the_same,
    may_step_alone: is_unseen,
    also_of_functions: |_, _, _, _, _| Truth::Holds,
};

impl Binary<'_> {
    fn points(&self) -> &'static Points {
        Variation::of(self.model.reading).points()
    }

    pub(crate) fn must_agree(&self, steps: Sides<&Step>, world: &World, m: StepIndex) -> Truth {
        let truth =
            self.as_displayed(steps).and(|| (self.points().must_agree)(self, steps, world, m));
        if truth.fails() {
            self.count(|reached| &mut reached.relevant_declassification);
        }
        truth
    }

    pub(crate) fn agree(&self, steps: Sides<&Step>, world: &World, m: StepIndex) -> Truth {
        (self.points().agree)(self, steps, world, m)
    }

    pub(crate) fn may_step_alone(&self, step: &Step) -> Truth {
        (self.points().may_step_alone)(self, step)
    }
}

impl Unary<'_> {
    pub(crate) fn also_of_functions(
        &self,
        function: &Term,
        arrow: &Arrow,
        store: &StoreTyping,
        m: StepIndex,
    ) -> Truth {
        let points = Variation::of(self.model.reading).points();
        (points.also_of_functions)(self, function, arrow, store, m)
    }
}
