//! Inputs: instances of Definition 4.3, related values, and starts for two plain runs.

use super::{Finite, Question};
use crate::execution::values::{Draft, Owner, Start, at_random};
use whr_relations::{Attacker, Instance, Judgment, Offer, Sample, Side, Sides, StepIndex, World};
use whr_semantics::State;
use whr_spec::{Context, Substitution, Term, Type};

/// The part of Definition 4.3 that inputs are chosen to break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetFigure {
    /// Figure 5.
    Binary,
    /// Figure 9, in this run.
    Unary(Side),
}

fn gamma(context: &Context, slots: &[Sides<Term>]) -> Sides<Substitution> {
    Sides::from_fn(|side| {
        context.variables.keys().zip(slots).map(|(x, values)| (*x, values[side].clone())).collect()
    })
}

fn inputs(attacker: Attacker, context: &Context) -> Draft {
    Draft::new(
        Some(attacker),
        &World::identity(&context.store),
        context.variables.values().map(|ty| (ty.clone(), Owner::Both)),
    )
}

impl Finite<'_> {
    /// Definition 4.3's `∀W, γ`. A guide steers them towards a failure of Figure 5.
    pub fn instances<'f>(
        &'f self,
        judgment: &'f Judgment,
        attacker: Attacker,
        index: StepIndex,
    ) -> Sample<'f, Instance> {
        self.instances_aimed(judgment, &judgment.term, TargetFigure::Binary, attacker, index)
    }

    /// The same where the right run has a term of its own, steered towards a failure of `aim`.
    pub fn instances_aimed<'f>(
        &'f self,
        Judgment { context, term, ty }: &'f Judgment,
        right: &'f Term,
        aim: TargetFigure,
        attacker: Attacker,
        index: StepIndex,
    ) -> Sample<'f, Instance> {
        if self.guide.is_some_and(|(_, own)| own != attacker) {
            return Box::new(std::iter::once(Offer::Gap));
        }
        let ask = move |slots: &[Sides<Term>]| {
            // No binder has a hole's name, so `close` is safe on drafts too.
            let (gamma, ty) = (gamma(context, slots), ty.clone());
            let closed = |side: Side| Sides::new(term, right)[side].close(&gamma[side]);
            match aim {
                TargetFigure::Binary => Question::Expressions {
                    terms: Sides::from_fn(closed),
                    ty,
                    locks: context.locks,
                },
                TargetFigure::Unary(side) => {
                    Question::Unary { term: closed(side), ty, pc: context.pc.clone() }
                }
            }
        };
        let drafts = self.finish_all(inputs(attacker, context), Box::new(ask));
        self.sample(drafts.map(move |draft| Instance {
            attacker,
            index,
            gamma: gamma(context, &draft.slots),
            world: draft.world,
        }))
    }

    /// Random values that Figure 8 relates at `ty`, in `world` or a future one.
    pub fn random_values(
        &self,
        attacker: Attacker,
        world: &World,
        ty: &Type,
        rng: &mut fastrand::Rng,
    ) -> (World, Sides<Term>) {
        let mut draft = Draft::new(Some(attacker), world, []);
        let values = self.values.value(&mut draft, ty, Owner::Both, &mut at_random(rng, 8));
        (self.record(draft).world, values)
    }

    /// The start with these inputs, these first contents, and the simplest contents elsewhere.
    /// No lock is open in it. Nothing checks that the given contents are related.
    pub fn start_with(&self, instance: &Instance, world: &World, given: Sides<State>) -> Start {
        let (world, defaults) = self.default_states(Some(instance.attacker), world);
        let state = |side: Side| {
            defaults[side]
                .cells()
                .map(|(l, cell)| (l, given[side].get(l).unwrap_or(cell).clone()))
                .collect()
        };
        let (gamma, states) = (instance.gamma.clone(), Sides::from_fn(state));
        Start { world, gamma, states, locks: Sides::default(), functions: Vec::new() }
    }
}
