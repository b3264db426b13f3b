//! The attacker's moves: what is offered to each quantifier of Figures 5, 8 and 9.

use super::worlds::{Cells, fresh, write};
use super::{Advice, Finite, Question};
use crate::execution::values::{Draft, Owner};
use crate::security::locks::{LockChoice, lock_choices, lock_pairs};
use crate::security::refuter::growth::is_too_big;
use whr_relations::{
    Attacker, Binary, Call, Challenge, Claim, Offer, Position, Sample, Side, Sides, StepIndex,
    Truth, UnaryCall, UnaryChallenge, UnaryPosition, Universe, World,
};
use whr_semantics::{Action, Redex, State};
use whr_spec::{Arrow, Expr, Location, LockSet, Printed, Shape, StoreTyping, Term, Type, Var};

type Drafts<'f> = Box<dyn Iterator<Item = Draft> + 'f>;

impl Universe for Finite<'_> {
    fn challenges(&self, attacker: Attacker, at: &Position) -> Sample<'_, Challenge> {
        if Side::BOTH.into_iter().any(|side| is_too_big(self.reading, &at.terms[side])) {
            return Box::new(std::iter::once(Offer::Gap));
        }
        let (at, worlds) = (at.clone(), self.future_worlds(&at.world));
        let visible = attacker.visible_locks(self.signature, self.signature.locks());
        let lock_pairs = lock_pairs(self.reading, &at.terms, at.locks, visible);
        let is_forced = lock_pairs.len() == 1 && worlds.len() == 1;
        let choices = lock_pairs
            .into_iter()
            .flat_map(move |locks| worlds.clone().into_iter().map(move |world| (locks, world)));
        self.sample(choices.flat_map(move |(locks, world)| {
            self.challenges_with(attacker, at.clone(), locks, &world, is_forced)
        }))
    }

    fn calls(
        &self,
        attacker: Attacker,
        functions: Sides<&Term>,
        arrow: &Arrow,
        world: &World,
        index: StepIndex,
    ) -> Sample<'_, Call> {
        let (functions, ty, locks) =
            (functions.map(|function| Term::clone(function)), arrow.result.clone(), arrow.locks);
        let locks_may_differ = self.reading.is_printed(Printed::FunctionLocks);
        let thunk = Arrow { argument: self.signature.public(Shape::Unit), ..arrow.clone() };
        let thunk = self.signature.public(Shape::Arrow(thunk));
        let ask = move |slots: &[Sides<Term>]| {
            let terms =
                Sides::from_fn(|side| Term::app(functions[side].clone(), slots[0][side].clone()));
            if locks_may_differ {
                // As printed, the two calls may have different lock sets, and a question has only one. So
                // ask about `λ_. call`, where the prover's own Figure 8 picks the two.
                let terms = terms.map(|call| Term::lambda(Var::wildcard(), call.clone()));
                return Question::Expressions { terms, ty: thunk.clone(), locks };
            }
            Question::Expressions { terms, ty: ty.clone(), locks }
        };
        let mut lock_pairs = vec![Sides::both(locks)];
        if locks_may_differ {
            lock_pairs.push(Sides::new(locks, self.signature.locks()));
        }
        let drafts = self.finish_all(
            Draft::new(Some(attacker), world, [(arrow.argument.clone(), Owner::Both)]),
            Box::new(ask),
        );
        self.sample(drafts.flat_map(move |draft| {
            let call = |(locks, index)| Call {
                world: draft.world.clone(),
                index,
                arguments: draft.slots[0].clone(),
                locks,
            };
            let choices = lock_pairs
                .iter()
                .flat_map(|locks| self.indices(index, false).map(|index| (*locks, index)));
            choices.map(call).collect::<Vec<_>>()
        }))
    }

    fn unary_challenges(&self, at: &UnaryPosition) -> Sample<'_, UnaryChallenge> {
        if is_too_big(self.reading, &at.term) {
            return Box::new(std::iter::once(Offer::Gap));
        }
        let (at, world) = (at.clone(), World::identity(&at.store));
        let mut choices =
            lock_choices(self.reading, &at.term, LockChoice::at_least(LockSet::EMPTY));
        if let (Some((guide, attacker)), [_, _, ..]) = (self.guide, choices.as_slice()) {
            let question =
                Question::Unary { term: at.term.clone(), ty: at.ty.clone(), pc: at.pc.clone() };
            if let Advice::Hopeless = guide.advise(attacker, &world, &[], question) {
                choices.clear();
            }
        }
        self.sample(
            choices.into_iter().flat_map(move |choice| {
                self.unary_challenges_with(at.clone(), choice.open, &world)
            }),
        )
    }

    fn unary_calls(
        &self,
        function: &Term,
        arrow: &Arrow,
        store: &StoreTyping,
        index: StepIndex,
    ) -> Sample<'_, UnaryCall> {
        let draft = Draft::new(
            None,
            &World::identity(store),
            [(arrow.argument.clone(), Owner::Only(Side::Left))],
        );
        let (function, ty, pc) = (function.clone(), arrow.result.clone(), arrow.pc.clone());
        let ask = move |slots: &[Sides<Term>]| Question::Unary {
            term: Term::app(function.clone(), slots[0].left.clone()),
            ty: ty.clone(),
            pc: pc.clone(),
        };
        self.sample(self.finish_all(draft, Box::new(ask)).flat_map(move |draft| {
            self.indices(index, false).map(move |index| UnaryCall {
                store: draft.world.stores.left.clone(),
                argument: draft.slots[0].left.clone(),
                index,
            })
        }))
    }

    fn shortcut(
        &self,
        relation: &Binary<'_>,
        at: &Position,
        challenge: &Challenge,
    ) -> Option<Truth> {
        let derived =
            self.allows_stuttering.then(|| self.stutter(relation, at, challenge)).flatten();
        if derived.is_none() && self.guide.is_some() {
            self.try_allocating_alone(relation, at, challenge);
        }
        derived
    }

    fn constructed(&self, claim: Claim<'_>) -> bool {
        self.constructed.borrow().contains(claim)
    }

    fn certifies(&self, claim: Claim<'_>) -> bool {
        let may_type = self.bounds.assumes_theorems && !self.bounds.deadline.has_passed();
        may_type && self.is_typed(claim)
            || self.guide.is_some_and(|(guide, attacker)| guide.proves(attacker, claim))
    }
}

impl<'a> Finite<'a> {
    /// Ends in a gap, unless the universe is closed and the time has not run out.
    pub(super) fn sample<'f, T: 'f>(
        &'f self,
        items: impl Iterator<Item = T> + 'f,
    ) -> Sample<'f, T> {
        let in_time = move || self.has_more();
        let items = items.take_while(move |_| in_time()).inspect(|_| self.count_offer());
        let gap = std::iter::once(())
            .filter(move |()| !(self.bounds.closed && in_time()))
            .map(|()| Offer::Gap);
        Box::new(items.map(Offer::Item).chain(gap))
    }

    fn indices(&self, m: StepIndex, also_zero: bool) -> impl Iterator<Item = StepIndex> + use<> {
        if m.get() <= 1 {
            self.has_met_the_last_index.set(true);
        }
        let zero =
            (also_zero && !self.bounds.every_index && m.get() > 1).then_some(StepIndex::ZERO);
        m.below().take(if self.bounds.every_index { usize::MAX } else { 1 }).chain(zero)
    }

    fn challenges_with<'f>(
        &'f self,
        attacker: Attacker,
        at: Position,
        locks: Sides<LockSet>,
        world: &World,
        is_forced: bool,
    ) -> impl Iterator<Item = Challenge> + use<'f, 'a> {
        let actions = Sides::from_fn(|side| {
            Redex::find(self.reading, &at.terms[side], locks[side]).action().cloned()
        });
        let reads = actions.map(|action| read(action.as_ref()));
        let mut wanted: Vec<(Cells, Type, Owner)> = Side::BOTH
            .into_iter()
            .filter_map(|side| self.cells_at(Some(attacker), world, side, reads[side]?))
            .collect();
        wanted.dedup();
        let draft = Draft::new(
            Some(attacker),
            world,
            wanted.iter().map(|(_, ty, owner)| (ty.clone(), *owner)),
        );
        let slot_read = Sides::from_fn(|side| {
            wanted
                .iter()
                .position(|(cells, ..)| reads[side].is_some() && cells[side] == reads[side])
        });
        let (terms, ty, base) = (at.terms.clone(), at.ty.clone(), at.locks.left);
        let ask = move |slots: &[Sides<Term>]| {
            let read = Sides::from_fn(|side| slot_read[side].map(|slot| slots[slot][side].clone()));
            Question::Round {
                terms: terms.clone(),
                ty: ty.clone(),
                locks: base,
                chosen: locks,
                read,
            }
        };
        let drafts: Drafts<'f> = match is_forced && wanted.is_empty() {
            true => Box::new(std::iter::once(draft)),
            false => Box::new(self.finish_all(draft, Box::new(ask))),
        };
        // At index 0 all functions are related, so writing two of them is no declassification there,
        // and the rest of C_Par must hold. That can refute what no greater index does.
        let also_zero =
            Side::BOTH.into_iter().all(|side| writes_a_function(actions[side].as_ref()));
        drafts.flat_map(move |draft| {
            let (world, mut states) = self.default_states(Some(attacker), &draft.world);
            wanted
                .iter()
                .zip(&draft.slots)
                .for_each(|((cells, ty, _), values)| write(&mut states, *cells, values, ty));
            let ill_typed = self.with_an_ill_typed_cell(&world, &states, reads);
            let fresh = Sides::from_fn(|side| fresh(&states[side], &at.terms[side]));
            let choices = [states].into_iter().chain(ill_typed).flat_map(|states| {
                self.indices(at.index, also_zero).map(move |index| (states.clone(), index))
            });
            choices
                .map(|(states, index)| Challenge {
                    locks,
                    world: world.clone(),
                    index,
                    states,
                    fresh,
                })
                .collect::<Vec<_>>()
        })
    }

    /// Definition 4.1 as printed lets a cell outside `β` hold anything.
    fn with_an_ill_typed_cell(
        &self,
        world: &World,
        states: &Sides<State>,
        reads: Cells,
    ) -> Option<Sides<State>> {
        let mut spoilt = states.clone();
        for side in Side::BOTH.into_iter().filter(|_| self.reading.is_printed(Printed::StateTyping))
        {
            if let Some((l, ty)) = world.unmatched(side).find(|(l, _)| Some(*l) == reads[side]) {
                let misfit = if *ty.shape() == Shape::Unit { Term::nat(0u8) } else { Term::unit() };
                spoilt[side] = spoilt[side].with(l, misfit, ty.clone());
            }
        }
        (self.reading.is_printed(Printed::StateTyping) && spoilt != *states).then_some(spoilt)
    }

    fn unary_challenges_with<'f>(
        &'f self,
        at: UnaryPosition,
        locks: LockSet,
        world: &World,
    ) -> impl Iterator<Item = UnaryChallenge> + use<'f, 'a> {
        let wanted = read(Redex::find(self.reading, &at.term, locks).action())
            .and_then(|l| self.cells_at(None, world, Side::Left, l));
        let draft =
            Draft::new(None, world, wanted.iter().map(|(_, ty, owner)| (ty.clone(), *owner)));
        let (term, ty, pc) = (at.term.clone(), at.ty.clone(), at.pc.clone());
        let ask = move |slots: &[Sides<Term>]| {
            let term = Redex::find(self.reading, &term, locks).plug(slots[0].left.clone());
            Question::Unary { term, ty: ty.clone(), pc: pc.clone() }
        };
        let drafts: Drafts<'f> = match wanted {
            None => Box::new(std::iter::once(draft)),
            Some(_) => Box::new(self.finish_all(draft, Box::new(ask))),
        };
        drafts.flat_map(move |draft| {
            let (world, mut states) = self.default_states(None, &draft.world);
            wanted
                .iter()
                .for_each(|(cells, ty, _)| write(&mut states, *cells, &draft.slots[0], ty));
            let fresh = fresh(&states.left, &at.term);
            self.indices(at.index, false).map(move |index| UnaryChallenge {
                state: states.left.clone(),
                store: world.stores.left.clone(),
                index,
                locks,
                fresh,
            })
        })
    }
}

fn read(action: Option<&Action>) -> Option<Location> {
    if let Some(Action::Read(l)) = action { Some(*l) } else { None }
}

fn writes_a_function(action: Option<&Action>) -> bool {
    let has_function =
        |value: &Term| value.descendants().any(|part| matches!(part.expr(), Expr::Lambda(..)));
    matches!(action, Some(Action::Write(_, value) | Action::Allocate(value, _)) if has_function(value))
}
