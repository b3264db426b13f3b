//! The steps of a derivation that are nearest its conclusion, kept so that they can be drawn.

use crate::output::text::style::count;
use crate::typing::check_last_step;
use std::ops::Range;
use whr_spec::{Checker, Context, Derivation, Rule, Type, Var};

/// The conclusion of one step.
pub(crate) struct OutlineStep<'d> {
    pub at: Context,
    pub step: &'d Derivation,
    /// What this premise adds to its conclusion's `Γ`.
    pub assumes: Option<(Var, Type)>,
    /// Whether the step breaks a side condition.
    pub fails: bool,
    /// Positions in [`Outline::judgments`]. Empty, too, where the derivation is cut.
    pub premises: Range<usize>,
}

impl OutlineStep<'_> {
    pub fn is_cut(&self) -> bool {
        self.premises.is_empty() && !self.step.premises.is_empty()
    }
}

/// Level by level from the conclusion, so each judgment comes before its premises.
pub struct Outline<'d> {
    pub(crate) judgments: Vec<OutlineStep<'d>>,
}

impl<'d> Outline<'d> {
    /// About `most` steps.
    pub fn new(checker: Checker<'_>, at: &Context, whole: &'d Derivation, most: usize) -> Self {
        let judgment =
            |at, step, assumes| OutlineStep { at, step, assumes, fails: false, premises: 0..0 };
        let (mut judgments, mut next) = (vec![judgment(at.clone(), whole, None)], 0);
        while let Some(OutlineStep { at, step, .. }) = judgments.get(next) {
            let (inference, first) = (check_last_step(checker, at, step), judgments.len());
            let subterms = step.term.expr().subterms().filter(|_| step.rule != Rule::Sub);
            let mut binders = subterms.map(|(binder, _)| binder);
            for (at, premise) in inference.premises.into_iter().filter(|_| first < most) {
                let bound = binders.next().flatten();
                let assumes = bound.and_then(|x| Some((x, at.variables.get(&x)?.clone())));
                judgments.push(judgment(at, premise, assumes));
            }
            judgments[next].premises = first..judgments.len();
            judgments[next].fails = inference.verdict.is_err();
            next += 1;
        }
        Self { judgments }
    }

    pub(crate) fn cut(&self) -> Option<String> {
        let kept = count(self.judgments.len(), "step");
        let is_cut = self.judgments.iter().any(OutlineStep::is_cut);
        is_cut.then(|| format!("The derivation is cut to the {kept} nearest its conclusion."))
    }
}
