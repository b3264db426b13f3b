//! Figure 5: the binary expression relation.
//!
//! It is the paper's but for one repair, in `for_every_step`. A [variation](crate::Variation) may
//! put its own in place of the three functions at the end, which is why the clauses call those by
//! the names of their points.

use crate::{Binary, Cause, Challenge, Side, Sides, StepIndex, Truth, World};
use whr_semantics::{Redex, Step};
use whr_spec::{LockSet, Term, Type};

/// `(e₁, e₂, W, Σ, Σ', m)`, and the `τ` of the relation that it is claimed to be in.
#[derive(Clone, Debug)]
pub struct Position {
    pub terms: Sides<Term>,
    pub world: World,
    pub locks: Sides<LockSet>,
    pub index: StepIndex,
    pub ty: Type,
}

impl Binary<'_> {
    /// ```text
    /// ⟦τ⟧E ≜ ⟦τ⟧Er ∪ {(v, v', W, Σ, Σ', m) | (v, v', W, m) ∈ ⟦τ⟧V}
    /// ```
    /// Two values are in `⟦τ⟧Er` only at index 0, where it asks for nothing but `Σ ≈𝒜 Σ'`.
    /// (It is also vacuous in a world that no states inhabit. Such worlds are left aside.)
    pub fn expressions(&self, at: &Position) -> Truth {
        let Sides { left, right } = &at.terms;
        if self.model.reading.is_value(left) && self.model.reading.is_value(right) {
            let as_values = || {
                self.values(left, right, &at.ty, &at.world, at.index)
                    .after(|then| Cause::Result { then })
            };
            return if at.index == StepIndex::ZERO && self.low_equivalent(at.locks) {
                Truth::Holds
            } else {
                as_values()
            };
        }
        self.memo.remember(at.terms.clone(), (at.locks, at.ty.clone()), &at.world, at.index, || {
            self.reduction(at)
        })
    }

    /// ```text
    /// ⟦τ⟧Er ≜ {(e₁, e₂, W, Σ, Σ', m) | Σ ≈𝒜 Σ' ∧ ∀Σ₁ ⊇ Σ, Σ₂ ⊇ Σ'. Σ₁ ≈𝒜 Σ₂ →
    ///          ∀W' ⊒ W, m' < m, S₁, S₂. (S₁, S₂, m') ▷𝒜 W' → (e₁, e₂) ∈ C_Par ∪ C_L ∪ C_R}
    /// ```
    /// The locks, the world and the states are chosen anew at every step.
    fn reduction(&self, at: &Position) -> Truth {
        let each_challenge = |challenge: Challenge| {
            let Challenge { locks, world, index, states, fresh } = &challenge;
            let is_fair = Side::BOTH.iter().all(|side| {
                at.locks[*side].is_subset(locks[*side]) && states[*side].get(fresh[*side]).is_none()
            }) && self.low_equivalent(*locks)
                && world.extends(&at.world)
                && *index < at.index;
            Truth::given(is_fair, || {
                self.states(states.map(|state| state), world, *index)
                    .implies(|| self.some_clause(at, &challenge).in_round(at, &challenge))
            })
        };
        Truth::require(self.low_equivalent(at.locks), || Cause::LockSets(at.locks)).and(|| {
            Truth::given(at.index > StepIndex::ZERO, || {
                Truth::for_all(self.model.universe.challenges(self.attacker, at), each_challenge)
            })
        })
    }

    /// `(e₁, e₂) ∈ C_Par ∪ C_L ∪ C_R`
    pub(crate) fn some_clause(&self, at: &Position, challenge: &Challenge) -> Truth {
        if let Some(truth) = self.model.universe.shortcut(self, at, challenge) {
            return truth;
        }
        let par = match self.c_par(at, challenge) {
            Truth::Fails(failure) => failure,
            truth => return self.taken(truth, None),
        };
        let left = match self.c_alone(Side::Left, at, challenge) {
            Truth::Fails(failure) => failure,
            truth => return self.taken(truth, Some(Side::Left)),
        };
        let right = match self.c_alone(Side::Right, at, challenge) {
            Truth::Fails(failure) => failure,
            truth => return self.taken(truth, Some(Side::Right)),
        };
        Truth::because(Cause::Round {
            terms: at.terms.clone(),
            challenge: challenge.clone(),
            par,
            alone: Sides::new(left, right),
        })
    }

    fn taken(&self, truth: Truth, alone: Option<Side>) -> Truth {
        self.count(|reached| match alone {
            Some(side) => &mut reached.alone[side],
            None => &mut reached.par,
        });
        truth
    }

    /// ```text
    /// C_Par ≜ {(e₁, e₂) | e₁ ∉ 𝒱 ∧ e₂ ∉ 𝒱 ∧ ∀ e₁, Σ₁, S₁ → e₁', S₁', ω, Σ₁' and e₂, Σ₂, S₂ → e₂', S₂', ω', Σ₂'.
    ///          (ω ≈(W', m') ω' ∨ Σ₁' ⊑ 𝒜 ∨ Σ₂' ⊑ 𝒜) →
    ///          ∃W'' ⊒ W'. (S₁', S₂', m') ▷𝒜 W'' ∧ ω ≊(W'', m') ω' ∧ (e₁', e₂', W'', Σ, Σ', m') ∈ ⟦τ⟧E}
    /// ```
    fn c_par(&self, at: &Position, challenge: &Challenge) -> Truth {
        let neither_is_a_value =
            Side::BOTH.iter().all(|side| !self.model.reading.is_value(&at.terms[*side]));
        Truth::require(neither_is_a_value, || Cause::Finished).and(|| {
            self.for_every_step(Side::Left, at, challenge, |left| {
                self.for_every_step(Side::Right, at, challenge, |right| {
                    let steps = Sides::new(left, right);
                    self.must_agree(steps, &challenge.world, challenge.index).implies(|| {
                        self.in_some_next_world(at, challenge, steps.map(|it| Some(*it)), |world| {
                            self.agree(steps, world, challenge.index)
                        })
                    })
                })
            })
        })
    }

    /// ```text
    /// C_L ≜ {(e₁, e₂) | e₁ ∉ 𝒱 ∧ ∀ e₁, Σ₁, S₁ → e₁', S₁', ω, Σ₁'. pol(ω) ⋢ 𝒜 ∧
    ///        ∃W'' ⊒ W'. (S₁', S₂, m') ▷𝒜 W'' ∧ (e₁', e₂, W'', Σ, Σ', m') ∈ ⟦τ⟧E}
    /// C_R ≜ {(e₁, e₂) | e₂ ∉ 𝒱 ∧ ∀ e₂, Σ₂, S₂ → e₂', S₂', ω, Σ₂'. pol(ω) ⋢ 𝒜 ∧
    ///        ∃W'' ⊒ W'. (S₁, S₂', m') ▷𝒜 W'' ∧ (e₁, e₂', W'', Σ, Σ', m') ∈ ⟦τ⟧E}
    /// ```
    fn c_alone(&self, side: Side, at: &Position, challenge: &Challenge) -> Truth {
        let is_no_value = !self.model.reading.is_value(&at.terms[side]);
        Truth::require(is_no_value, || Cause::Finished).and(|| {
            self.for_every_step(side, at, challenge, |step| {
                let steps = Sides::both(None).with(side, Some(step));
                let states = challenge.states.map(|state| state).with(side, &step.state);
                self.may_step_alone(step).and(|| {
                    self.in_some_next_world(at, challenge, steps, |world| {
                        self.states(states, world, challenge.index)
                    })
                })
            })
        })
    }

    /// Steps differ only in the fresh location. The challenge names it before the clause is chosen,
    /// which is the same up to renaming.
    /// That there is a step is not printed.
    fn for_every_step(
        &self,
        side: Side,
        at: &Position,
        challenge: &Challenge,
        claim: impl FnOnce(&Step) -> Truth,
    ) -> Truth {
        let redex = Redex::find(self.model.reading, &at.terms[side], challenge.locks[side]);
        match redex.step(&challenge.states[side], challenge.fresh[side]) {
            Some(step) => claim(&step),
            None => self.model.stuck(&at.terms[side]),
        }
    }

    /// `∃W'' ⊒ W'. claim ∧ (e₁', e₂', W'', Σ, Σ', m') ∈ ⟦τ⟧E`, where a side without a step keeps its
    /// term and its state.
    fn in_some_next_world(
        &self,
        at: &Position,
        challenge: &Challenge,
        steps: Sides<Option<&Step>>,
        claim: impl Fn(&World) -> Truth,
    ) -> Truth {
        let states =
            Sides::from_fn(|side| steps[side].map_or(&challenge.states[side], |step| &step.state));
        let terms =
            Sides::from_fn(|side| steps[side].map_or(&at.terms[side], |step| &step.term).clone());
        Truth::exists(challenge.world.futures_for(states), |world| {
            let next = Position {
                terms: terms.clone(),
                world,
                locks: at.locks,
                index: challenge.index,
                ty: at.ty.clone(),
            };
            claim(&next.world).and(|| self.next_round(&next)).after(|then| Cause::Steps {
                steps: steps.map(|step| step.cloned()),
                world: next.world,
                then,
            })
        })
    }
}

/// The paper's `must_agree`: `ω ≈(W', m') ω' ∨ Σ₁' ⊑ 𝒜 ∨ Σ₂' ⊑ 𝒜`.
pub(crate) fn no_relevant_declassification(
    relation: &Binary<'_>,
    Sides { left, right }: Sides<&Step>,
    world: &World,
    m: StepIndex,
) -> Truth {
    if relation.attacker.holds(left.active) || relation.attacker.holds(right.active) {
        return Truth::Holds;
    }
    relation.irrelevant(&left.observation, &right.observation, world, m)
}

/// The paper's `agree`: `ω ≊(W'', m') ω' ∧ (S₁', S₂', m') ▷𝒜 W''`.
pub(crate) fn look_the_same(
    relation: &Binary<'_>,
    Sides { left, right }: Sides<&Step>,
    world: &World,
    m: StepIndex,
) -> Truth {
    relation
        .indistinguishable(&left.observation, &right.observation, world, m)
        .and(|| relation.states(Sides::new(&left.state, &right.state), world, m))
}

/// The paper's `may_step_alone`: `pol(ω) ⋢ 𝒜`.
pub(crate) fn is_unseen(relation: &Binary<'_>, Step { observation, .. }: &Step) -> Truth {
    Truth::require(!relation.visible(observation), || Cause::Visible(observation.clone()))
}
