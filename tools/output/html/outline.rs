//! The lowest steps of a derivation, kept so that they can be drawn.

use crate::output::text::style::count;
use std::ops::Range;
use whr_spec::{Checker, Context, Derivation, Rule, Type, Var};

pub(crate) struct Node<'d> {
    pub at: Context,
    pub step: &'d Derivation,
    /// What this premise adds to its conclusion's `Γ`.
    pub assumes: Option<(Var, Type)>,
    /// Whether the step breaks a side condition.
    pub fails: bool,
    /// Positions in [`Outline::nodes`]. Empty, too, where the derivation is cut.
    pub premises: Range<usize>,
}

impl Node<'_> {
    pub fn is_cut(&self) -> bool {
        self.premises.is_empty() && !self.step.premises.is_empty()
    }
}

/// Level by level from the conclusion, so each node comes before its premises.
pub struct Outline<'d> {
    pub(crate) nodes: Vec<Node<'d>>,
}

impl<'d> Outline<'d> {
    /// About `most` steps.
    pub fn new(checker: Checker<'_>, at: &Context, whole: &'d Derivation, most: usize) -> Self {
        let node = |at, step, assumes| Node { at, step, assumes, fails: false, premises: 0..0 };
        let (mut nodes, mut next) = (vec![node(at.clone(), whole, None)], 0);
        while let Some(Node { at, step, .. }) = nodes.get(next) {
            let (inference, first) = (checker.check_last_step(at, step), nodes.len());
            let subterms = step.term.expr().subterms().filter(|_| step.rule != Rule::Sub);
            let mut binders = subterms.map(|(binder, _)| binder);
            for (at, premise) in inference.premises.into_iter().filter(|_| first < most) {
                let bound = binders.next().flatten();
                let assumes = bound.and_then(|x| Some((x, at.variables.get(&x)?.clone())));
                nodes.push(node(at, premise, assumes));
            }
            nodes[next].premises = first..nodes.len();
            nodes[next].fails = inference.verdict.is_err();
            next += 1;
        }
        Self { nodes }
    }

    pub(crate) fn cut(&self) -> Option<String> {
        let kept = count(self.nodes.len(), "step");
        let is_cut = self.nodes.iter().any(Node::is_cut);
        is_cut.then(|| format!("The derivation is cut to the {kept} nearest its conclusion."))
    }
}
