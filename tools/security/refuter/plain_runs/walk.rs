//! A derived rule that turns two plain runs into a failure of Figure 5, in time linear in their
//! length. It is not in the paper.
//!
//! Let the attacker leave the states as the last step left them, and the locks as they were. Then
//! whichever clauses the defender picks, the two sides go through the same two runs, and only C_Par
//! can take a visible step, together with one of the other run. So the visible steps are paired in
//! order, and Figure 6 makes every world of the defender's match the locations that they show.
//! If no pair is a relevant declassification in the least such world, and one pair cannot be made
//! indistinguishable in any, every defence fails. One order of the unseen steps stands for all.
//!
//! The steps are Figure 2's, and each pair is judged by Figures 6 to 8 in `whr-relations`.

use crate::execution::cursor::{Cursor, CursorStep};
use crate::execution::plain::{Pick, Use};
use crate::limits::{Deadline, charge_step};
use crate::security::refuter::growth::is_too_big;
use crate::security::refuter::{PlainMove, PlainRound};
use std::sync::Arc;
use whr_relations::{
    Binary, Call, Cause, Challenge, Failure, Model, NoOffers, Side, Sides, StepIndex, Truth, World,
};
use whr_semantics::{Observation, State, Step};
use whr_spec::{Expr, Layout, Location, LockSet, StoreTyping, Substitution, Term, Type, deep};

/// In steps, each of which is kept with its cursor and its state. So this bounds the memory.
const MOST_WORK: usize = 250_000;
/// Showing a witness takes about ten times as long as this walk. Up to this much work that is under
/// a second; past it, the walk must leave the time for it.
const LITTLE_WORK: usize = 30_000;
const SHARE_OF_TIME: f64 = 0.1;
/// A step rebuilds each construct around its redex, up to the focus. This many cost as much as another step.
const RULES_PER_STEP: usize = 8;
/// The figures are asked only about data, and about functions that are related at every index. So
/// any index but 0 gives the same answers.
pub const SOME_INDEX: StepIndex = StepIndex::new(1);

pub struct Walk<'a> {
    /// It knows which of the first functions are related.
    relation: &'a Binary<'a>,
    /// It offers nothing, so it never finds fault with a function.
    on_data: Binary<'a>,
    model: Model<'a>,
    deadline: Deadline,
    early_deadline: Deadline,
    work: usize,
    terms: Sides<Cursor>,
    states: Sides<State>,
    locks: Sides<LockSet>,
    /// What every world of the defender's contains by now.
    least: World,
    /// The type of every cell so far. No world of the defender's has more.
    cells: Sides<StoreTyping>,
    pub moves: Vec<PlainMove>,
}

impl<'a> Walk<'a> {
    /// From states that are related in the challenge's world.
    pub fn new(
        relation: &'a Binary<'a>,
        model: Model<'a>,
        terms: Sides<Term>,
        Challenge { locks, world, states, .. }: Challenge,
        deadline: Deadline,
    ) -> Self {
        let on_data = Binary::new(Model { universe: &NoOffers, ..model }, relation.attacker());
        let (cells, least, moves) = (world.stores.clone(), world, Vec::new());
        let (early_deadline, work) = (deadline.share(SHARE_OF_TIME), 0);
        Self {
            relation,
            on_data,
            model,
            deadline,
            early_deadline,
            work,
            terms: terms.map(|term| term.clone().into()),
            states,
            locks,
            least,
            cells,
            moves,
        }
    }

    /// How the runs fail to be related at `ty` after the [moves](Self::moves), if they or the `uses` of
    /// their results show it.
    pub fn refute(
        &mut self,
        ty: &Type,
        uses: &[Use],
        arguments: &Sides<Substitution>,
    ) -> Option<Arc<Failure>> {
        let (mut ty, mut uses) = (ty.clone(), uses.iter());
        loop {
            if let Some(failure) = self.run()? {
                return Some(failure);
            }
            self.moves.push(PlainMove::Results);
            let results = self.terms.map(Cursor::whole);
            self.match_references(&results, &ty);
            let Sides { left, right } = &results;
            if let Truth::Fails(failure) =
                self.on_data.values(left, right, &ty, &self.best_world(), SOME_INDEX)
            {
                return Some(failure);
            }
            ty = self.next_call(results, ty, &mut uses, arguments)?;
        }
    }

    /// Plays to the end of both runs, or to a failure. `None` if the rule cannot go on.
    fn run(&mut self) -> Option<Option<Arc<Failure>>> {
        loop {
            let steps = self.up_to_visible_steps()?;
            if self.terms.left.focus().is_value() && self.terms.right.focus().is_value() {
                return Some(None);
            }
            let Sides { left: Some(left), right: Some(right) } = &steps else {
                return self.last_round(&steps).map(Some);
            };
            let (a, b, attacker) =
                (&left.observation, &right.observation, self.relation.attacker());
            if !attacker.holds(left.active) && !attacker.holds(right.active) {
                self.relation.irrelevant(a, b, &self.least, SOME_INDEX).holds().then_some(())?;
            }
            self.take(steps.clone());
            if let Truth::Fails(failure) =
                self.on_data.indistinguishable(a, b, &self.best_world(), SOME_INDEX)
            {
                return Some(Some(failure));
            }
        }
    }

    /// Takes unseen steps, of each run in turn, and gives the visible ones that come next. A step's
    /// term is that of the cursor's focus.
    fn up_to_visible_steps(&mut self) -> Option<Sides<Option<Step>>> {
        let (mut visible, mut is_waiting) = (Sides::both(None), Sides::both(false));
        while is_waiting != Sides::both(true) {
            for side in Side::BOTH {
                if is_waiting[side] {
                    continue;
                }
                let term = &self.terms[side];
                (!is_too_big(self.model.reading, term.focus())).then_some(())?;
                let deadline =
                    if self.work < LITTLE_WORK { self.deadline } else { self.early_deadline };
                (self.work < MOST_WORK && !deadline.has_passed()).then_some(())?;
                let state = &self.states[side];
                let redex = term.redex(self.model.reading, self.locks[side]);
                match redex.step(state, state.fresh()) {
                    Some(step) if !self.is_visible(&step) => {
                        self.take(Sides::both(None).with(side, Some(step)));
                    }
                    next => (visible[side], is_waiting[side]) = (next, true),
                }
            }
        }
        Some(visible)
    }

    fn is_visible(&self, step: &Step) -> bool {
        self.relation.attacker().observes(self.model.signature, &step.observation)
    }

    fn take(&mut self, steps: Sides<Option<Step>>) {
        let (terms, states, locks) = (self.terms.clone(), self.states.clone(), self.locks);
        for side in Side::BOTH {
            let Some(step) = &steps[side] else { continue };
            charge_step(step.rules.len());
            self.work += 1 + step.rules.len() / RULES_PER_STEP;
            let moved = (step.term.clone(), step.rules.len() - 1);
            self.terms[side].move_on(self.model.reading, locks[side], moved, |_| {});
            self.states[side] = step.state.clone();
            if let Observation::Write { location, ty, .. } = &step.observation
                && !self.cells[side].contains_key(location)
            {
                self.cells[side].insert(*location, ty.clone());
            }
        }
        if let Sides {
            left: Some(Observation::Write { location: l1, ty, value: v1 }),
            right: Some(Observation::Write { location: l2, value: v2, .. }),
        } = steps.map(|step| step.as_ref().map(|step| &step.observation))
        {
            self.match_cells(Sides::new(*l1, *l2));
            self.match_references(&Sides::new(v1.clone(), v2.clone()), ty);
        }
        let steps = Sides::from_fn(|side| {
            Some(CursorStep { term: self.terms[side].clone(), ..steps[side].as_ref()?.into() })
        });
        let round = PlainRound { terms, locks, states, steps, world: self.best_world() };
        self.moves.push(PlainMove::Steps(Box::new(round)));
    }

    /// Follows `uses` up to a call and starts it. Gives the type of its result.
    fn next_call<'u>(
        &mut self,
        mut values: Sides<Term>,
        mut ty: Type,
        uses: &mut impl Iterator<Item = &'u Use>,
        arguments: &Sides<Substitution>,
    ) -> Option<Type> {
        loop {
            // Figure 8 says nothing of what is inside a value that the attacker cannot see.
            self.relation.attacker().sees(ty.policy()).then_some(())?;
            let layout = self.model.signature.layout(ty.shape());
            match (uses.next()?, layout, values.map(|value| value.expr().clone())) {
                (
                    Use::Take(Pick::First),
                    Layout::Product(part, _),
                    Sides { left: Expr::Pair(a, _), right: Expr::Pair(b, _) },
                )
                | (
                    Use::Take(Pick::Second),
                    Layout::Product(_, part),
                    Sides { left: Expr::Pair(_, a), right: Expr::Pair(_, b) },
                ) => {
                    (values, ty) = (Sides::new(a, b), part);
                }
                (
                    Use::Call(argument),
                    Layout::Arrow(arrow),
                    Sides { left: Expr::Lambda(x1, e1), right: Expr::Lambda(x2, e2) },
                ) => {
                    let Sides { left: v1, right: v2 } = &arguments.map(|it| argument.close(it));
                    let are_related =
                        self.relation.values(v1, v2, &arrow.argument, &self.least, SOME_INDEX);
                    are_related.holds().then_some(())?;
                    let bodies = Sides::new(e1.substitute(x1, v1), e2.substitute(x2, v2));
                    self.terms = bodies.map(|body| body.clone().into());
                    self.locks = self.locks.map(|locks| locks.union(arrow.locks));
                    let (world, arguments) =
                        (self.least.clone(), Sides::new(v1.clone(), v2.clone()));
                    let call =
                        Box::new(Call { world, index: SOME_INDEX, arguments, locks: self.locks });
                    self.moves.push(PlainMove::Call { functions: values, call });
                    return Some(arrow.result);
                }
                _ => return None,
            }
        }
    }

    /// Matches the references that the attacker sees in these values, as Figure 8 demands.
    fn match_references(&mut self, values: &Sides<Term>, ty: &Type) {
        if !self.relation.attacker().sees(ty.policy()) || values.left.highest_location().is_none() {
            return;
        }
        let both = |a: &Term, b: &Term| Sides::new(a.clone(), b.clone());
        let layout = self.model.signature.layout(ty.shape());
        deep(|| match (layout, values.left.expr(), values.right.expr()) {
            (Layout::Ref(_), Expr::Loc(l1), Expr::Loc(l2)) => {
                self.match_cells(Sides::new(*l1, *l2))
            }
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                self.match_references(&both(a, b), &ty)
            }
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                self.match_references(&both(a1, a2), &t1);
                self.match_references(&both(b1, b2), &t2);
            }
            _ => {}
        });
    }

    /// If either is matched with another already, no world matches them, and the figures will say so.
    fn match_cells(&mut self, cells: Sides<Location>) {
        let types = Sides::from_fn(|side| self.cells[side].get(&cells[side]));
        if let Sides { left: Some(ty), right: Some(other) } = types
            && ty == other
            && !self.least.bijection.contains(cells.left, cells.right)
            && let Some(bijection) = self.least.bijection.with(cells.left, cells.right)
        {
            self.least.bijection = bijection;
            for side in Side::BOTH {
                self.least.stores[side].insert(cells[side], ty.clone());
            }
        }
    }

    /// Data that is not related in this world is related in none of the defender's.
    fn best_world(&self) -> World {
        World { stores: self.cells.clone(), bijection: self.least.bijection.clone() }
    }

    /// Where the play has got to.
    pub fn position(&self) -> (Sides<Term>, Challenge) {
        let (states, fresh) = (self.states.clone(), self.states.map(State::fresh));
        let (locks, world) = (self.locks, self.best_world());
        (
            self.terms.map(Cursor::whole),
            Challenge { locks, world, index: SOME_INDEX, states, fresh },
        )
    }

    /// A round in which neither run has an unseen step, and one has none at all.
    fn last_round(&self, steps: &Sides<Option<Step>>) -> Option<Arc<Failure>> {
        let (terms, challenge) = self.position();
        let alone = |side: Side| match &steps[side] {
            Some(step) => failure(Cause::Visible(step.observation.clone())),
            None if terms[side].is_value() => failure(Cause::Finished),
            None => failure(Cause::Stuck(terms[side].clone())),
        };
        let alone = Sides::new(alone(Side::Left)?, alone(Side::Right)?);
        let par = if steps.left.is_none() { &alone.left } else { &alone.right }.clone();
        failure(Cause::Round { terms, challenge, par, alone })
    }
}

fn failure(cause: Cause) -> Option<Arc<Failure>> {
    Truth::because(cause).failure().cloned()
}
