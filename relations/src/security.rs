//! Definition 4.3: security.

use crate::{
    Attacker, Binary, Cause, Model, Offer, Position, Side, Sides, StepIndex, Truth, UnaryPosition,
    World,
};
use whr_spec::{Context, Substitution, Term, Type};

/// `Γ; Σ; θ ⊨pc e : τ`: the claim that `e` is secure at `τ` with `pc` under `Σ`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgment {
    pub context: Context,
    pub term: Term,
    pub ty: Type,
}

/// Definition 4.3's `∀𝒜, m, W, γ`.
#[derive(Clone, Debug)]
pub struct Instance {
    pub attacker: Attacker,
    pub index: StepIndex,
    pub world: World,
    pub gamma: Sides<Substitution>,
}

/// Definition 4.3, over the instances that are offered.
pub fn secure(
    model: Model<'_>,
    judgment: &Judgment,
    instances: impl IntoIterator<Item = Offer<Instance>>,
) -> Truth {
    let mut relation: Option<Binary<'_>> = None;
    Truth::for_all(instances, |instance| {
        relation.take_if(|relation| relation.attacker() != instance.attacker);
        relation
            .get_or_insert_with(|| Binary::new(model, instance.attacker))
            .secure_at(judgment, &instance)
    })
}

impl Binary<'_> {
    /// ```text
    /// W ⊒ (θ, θ, id) ∧ (γ, W, m) ∈ ⟦Γ⟧V →
    ///     (γ₁(e), γ₂(e), W, Σ, Σ, m) ∈ ⟦τ⟧E ∧ (γ₁(e), W.θ₁, m) ∈ ⌈τ⌉E^pc ∧ (γ₂(e), W.θ₂, m) ∈ ⌈τ⌉E^pc
    /// ```
    /// Says nothing of an instance for another attacker than this relation's.
    pub fn secure_at(&self, judgment: &Judgment, instance: &Instance) -> Truth {
        self.related_at(judgment, &judgment.term, instance)
    }

    /// The same with `right` in place of `e` in the second run: `γ₁(e)` and `γ₂(right)` are related,
    /// and each is in the unary relation.
    pub fn related_at(&self, judgment: &Judgment, right: &Term, instance: &Instance) -> Truth {
        let (Judgment { context, term, ty }, Instance { world, gamma, index, .. }) =
            (judgment, instance);
        let terms = Sides::new(term.close(&gamma.left), right.close(&gamma.right));
        let blame = |side| move |then| Cause::Instance { instance: instance.clone(), side, then };
        let binary = || {
            let at = Position {
                terms: terms.clone(),
                world: world.clone(),
                locks: Sides::both(context.locks),
                index: *index,
                ty: ty.clone(),
            };
            self.expressions(&at).after(blame(None))
        };
        let unary = |side: Side| {
            let (term, store) = (terms[side].clone(), world.stores[side].clone());
            let at = UnaryPosition {
                term,
                store,
                index: *index,
                ty: ty.clone(),
                pc: context.pc.clone(),
            };
            self.unary().expression(&at).after(blame(Some(side)))
        };
        if instance.attacker != self.attacker() {
            return Truth::Unknown;
        }
        Truth::given(world.extends(&World::identity(&context.store)), || {
            self.substitutions(gamma, context, world, *index)
                .implies(|| binary().and(|| Truth::all(Side::BOTH, unary)))
        })
    }
}
