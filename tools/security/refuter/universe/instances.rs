//! Inputs: instances of Definition 4.3, related values, and starts for two plain runs.

use super::{Finite, Owner, Question};
use crate::execution::values::{Draft, Start, at_random};
use whr_relations::{Attacker, Instance, Judgment, Sample, Side, Sides, StepIndex, World};
use whr_semantics::State;
use whr_spec::{Context, Substitution, Term, Type};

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
        let (ty, locks) = (&judgment.ty, judgment.context.locks);
        self.instances_asking(judgment, attacker, index, move |terms| Question::Expressions {
            terms,
            ty: ty.clone(),
            locks,
        })
    }

    /// The same, steered towards a failure of Figure 9 in the left run.
    pub fn unary_instances<'f>(
        &'f self,
        judgment: &'f Judgment,
        attacker: Attacker,
        index: StepIndex,
    ) -> Sample<'f, Instance> {
        let (ty, pc) = (&judgment.ty, &judgment.context.pc);
        self.instances_asking(judgment, attacker, index, move |terms| Question::Unary {
            term: terms.left,
            ty: ty.clone(),
            pc: pc.clone(),
        })
    }

    fn instances_asking<'f>(
        &'f self,
        judgment: &'f Judgment,
        attacker: Attacker,
        index: StepIndex,
        question: impl Fn(Sides<Term>) -> Question + 'f,
    ) -> Sample<'f, Instance> {
        let Judgment { context, term, .. } = judgment;
        // No binder has a hole's name, so `close` is safe on drafts too.
        let ask = move |slots: &[Sides<Term>]| {
            question(gamma(context, slots).map(|gamma| term.close(gamma)))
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
    /// No lock is open in it. The contents are taken on trust; a partner of a given cell gets the value given for it.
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
