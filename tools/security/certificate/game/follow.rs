//! Following the record from one position of the table to the next ones.

use super::learning::Subgoal;
use super::script::{Argument, CoqClaim, CoqPosition, Known, Relation};
use super::state::{ARITHMETIC, ASTRAY, ProofState, Shown, require};
use super::symbols::SymbolKind;
use super::translation::Translation;
use crate::security::certificate::Missing;
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::ProofStep;
use crate::security::prover::arithmetic::Test;
use crate::security::prover::moves::{Frames, Move};
use crate::security::prover::position::{Goal, Query, Split, Task};
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::{Expr, Location, LockSet};

const ENDLESS: Missing =
    Missing::Move("a loop in one run, while the other is in an unknown function");
const BY_CONTENTS: Missing =
    Missing::Move("choosing which run steps by what a cell holds, before it is read");

impl ProofState<'_> {
    /// Proves the claim as the record proves the goal of this step.
    pub fn follow(&mut self, mut step: usize) -> Shown {
        while let Some(next) = self.take(step)? {
            step = next;
        }
        Ok(())
    }

    /// The step that shows what is left.
    fn take(&mut self, step: usize) -> Shown<Option<usize>> {
        const WORK_OF_A_MOVE: u64 = 50_000;
        if self.deadline.has_passed_after(WORK_OF_A_MOVE) {
            return Err(Missing::Time);
        }
        let strategy = self.strategy;
        let ProofStep { goal, by, premises, .. } = &strategy.steps[step];
        self.look_at(goal)?;
        let last = premises.last().copied();
        let conditions = &premises[..premises.len().saturating_sub(1)];
        match by {
            Move::Settle | Move::Assume(..) | Move::Split(Split::Guard { .. }) => {
                return match (self.settle()?, last) {
                    (Subgoal::Closed, _) => Ok(None),
                    (Subgoal::Open, None) => self.refute_a_match().map(|()| None),
                    (Subgoal::Open, next) => Ok(next),
                };
            }
            Move::Instance(valuation) => {
                self.translation = self.translation.through(self.names, valuation)
            }
            Move::Recall(entry) if matches!(goal.task, Task::Round { .. }) => {
                return Ok(Some(*entry));
            }
            // No lemma is about the body of an unknown function, so the game goes on in this one.
            Move::Recall(entry)
                if self.position().is_ok_and(|it| it.entered != Sides::both(false)) =>
            {
                if self.inlined.contains(entry) {
                    return Err(ENDLESS);
                }
                self.inlined.push(*entry);
                return Ok(Some(*entry));
            }
            Move::Recall(entry) => return self.recall(*entry).map(|()| None),
            Move::Split(Split::Capability(locks)) => {
                return self.split_capability(*locks, premises);
            }
            Move::Split(Split::Symbols(query)) if self.is_still_in_a_cell(query, goal) => {
                return Err(BY_CONTENTS);
            }
            Move::Split(Split::Symbols(Query::Number(test))) => {
                return self.split_number(test, premises);
            }
            Move::Split(Split::Symbols(Query::IsLeft(symbol))) => {
                return self.split_tag(*symbol, premises);
            }
            Move::Challenge => {
                let chosen = |round: &usize| match strategy.steps[*round].goal.task {
                    Task::Round { chosen, .. } => Some((chosen, *round)),
                    _ => None,
                };
                return self.challenge(&Vec::from_iter(premises.iter().filter_map(chosen)));
            }
            Move::EachLockSet => {
                let any = LockChoice::at_least(LockSet::EMPTY);
                let choices = lock_choices(strategy.game.reading, &goal.terms.left, any);
                let chosen = choices.into_iter().map(|choice| Sides::both(choice.open));
                return self.challenge(&Vec::from_iter(chosen.zip(premises.iter().copied())));
            }
            Move::Alone(side, action) => self.alone(*side, *action, conditions)?,
            Move::Confined(action) => self.alone(Side::Left, *action, conditions)?,
            Move::Ahead(side) => {
                self.ahead(*side, goal, &strategy.steps[last.ok_or(ASTRAY)?].goal)?
            }
            Move::Together(action) => self.together(*action, conditions)?,
            Move::Release => {
                let is_the_end = strategy.steps[last.ok_or(ASTRAY)?].goal.task == Task::Absurd;
                self.release(is_the_end, conditions)?
            }
            Move::Part => self.part_ways()?,
            Move::Bind(depths) => self.bind(*depths, *conditions.first().ok_or(ASTRAY)?)?,
            Move::Return | Move::Compare | Move::WellFormed => {
                if let CoqClaim::At(position) = self.claim.clone() {
                    self.return_values(&position)?;
                }
                return self.derive(premises).map(|()| None);
            }
        }
        require(last.is_some() || matches!(by, Move::Part)).map(|()| last)
    }

    /// The prover knows what a run would read before it picks a clause. A lemma gives that afterwards.
    fn is_still_in_a_cell(&self, query: &Query, goal: &Goal) -> bool {
        let Translation { numbers, others } = &self.translation;
        let contents = goal.read.left.iter().chain(&goal.read.right);
        let mut symbols = contents.flat_map(|value| value.locations_from(self.names.first));
        symbols.any(|it| {
            query.symbols().contains(&it) && !numbers.contains_key(&it) && !others.contains_key(&it)
        })
    }

    fn split_capability(&mut self, locks: LockSet, premises: &[usize]) -> Shown<Option<usize>> {
        let [lacked, held] = *premises else { return Err(ASTRAY) };
        if let Ok(are_held) = self.attackers.hold(locks) {
            return Ok(Some(if are_held { held } else { lacked }));
        }
        self.apply("split_capability", [Argument::Locks(locks)]);
        self.first(|state| {
            state.attackers.capabilities = state.attackers.capabilities.assuming(locks, false);
            state.follow(lacked)
        })?;
        self.attackers.capabilities = self.attackers.capabilities.assuming(locks, true);
        Ok(Some(held))
    }

    fn split_number(&mut self, test: &Test, premises: &[usize]) -> Shown<Option<usize>> {
        let [yes, no] = *premises else { return Err(ASTRAY) };
        let polynomial = self.translation.number(&test.polynomial).ok_or(ARITHMETIC)?;
        let tactic = if test.is_equation { "split_zero" } else { "split_sign" };
        self.run(tactic, [Argument::Number(polynomial.clone())]);
        let test = Test { polynomial, ..*test };
        self.first(|state| match state.assume(test.clone().answered(true))? {
            Subgoal::Open => state.follow(yes),
            Subgoal::Closed => Ok(()),
        })?;
        Ok((self.assume(test.answered(false))? == Subgoal::Open).then_some(no))
    }

    fn split_tag(&mut self, recorded: Location, premises: &[usize]) -> Shown<Option<usize>> {
        let [left, right] = *premises else { return Err(ASTRAY) };
        let own = self.translation.others.get(&recorded).ok_or(ASTRAY)?;
        let symbol = match own.expr() {
            Expr::Inl(_) => return Ok(Some(left)),
            Expr::Inr(_) => return Ok(Some(right)),
            _ => self.names.as_symbol(SymbolKind::Sum, own).ok_or(ASTRAY)?,
        };
        let sum = self.split_sum(symbol)?;
        self.first(|state| state.take_tag(symbol, &sum, true).and_then(|()| state.follow(left)))?;
        self.take_tag(symbol, &sum, false).map(|()| Some(right))
    }

    /// Splits on each lock that a run tests, and goes on with the recorded round for those answers.
    fn challenge(&mut self, rounds: &[(Sides<LockSet>, usize)]) -> Shown<Option<usize>> {
        let (position, game) = (self.position()?, &self.strategy.game);
        let known = position.known();
        let clashes =
            Side::BOTH.map(|side| known[side].open.intersection(known[side.other()].shut));
        let is_seen = |lock: &_| self.sees(game.signature.lock_policy(*lock));
        if let (Relation::Binary(_), Some(lock)) =
            (&position.relation, clashes[0].union(clashes[1]).iter().find(is_seen))
        {
            self.apply_computing("challenge_impossible", [Argument::Lock(lock)]);
            return Ok(None);
        }
        let tested = Sides::from_fn(|side| {
            Redex::find(game.reading, &position.terms[side], known[side].open).locks.tested
        });
        for side in Side::BOTH {
            let Known { open, shut } = known[side];
            let Some(lock) = tested[side].difference(open.union(shut)).iter().next() else {
                continue;
            };
            let with = |own| {
                CoqClaim::At(CoqPosition {
                    chosen: Some(known.with(side, own)),
                    ..position.clone()
                })
            };
            self.apply("challenge", [Argument::Side(side), Argument::Lock(lock)]);
            self.first(|state| {
                state.claim = with(Known { open: open.with(lock), shut });
                state.challenge(rounds)?.map_or(Ok(()), |round| state.follow(round))
            })?;
            self.claim = with(Known { open, shut: shut.with(lock) });
            return self.challenge(rounds);
        }
        let leads_here = |chosen: &Sides<LockSet>| {
            let tests = |locks: LockSet, side: Side| locks.intersection(tested[side]);
            Side::BOTH
                .into_iter()
                .all(|side| tests(chosen[side], side) == tests(known[side].open, side))
        };
        rounds
            .iter()
            .find(|(chosen, _)| leads_here(chosen))
            .map(|(_, round)| Some(*round))
            .ok_or(ASTRAY)
    }

    /// `Moves/Bind.v`, where the step `inner` shows the subterms.
    fn bind(&mut self, depths: Sides<Option<usize>>, inner: usize) -> Shown {
        let (position, strategy) = (self.position()?, self.strategy);
        let (Task::Expressions { ty, .. } | Task::Unary { ty, .. }) =
            &strategy.steps[inner].goal.task
        else {
            return Err(ASTRAY);
        };
        let frames = position.terms.map(|term| Frames::of(&strategy.game, term, position.base()));
        let parts = Sides::from_fn(|side| frames[side].subterms.get(depths[side]?).copied());
        let side = if parts.left.is_some() { Side::Left } else { Side::Right };
        let ((term, locks), depth) = parts[side].zip(depths[side]).ok_or(ASTRAY)?;
        let (own, open) = (Argument::Type(ty.clone()), Argument::Locks(locks.open));
        let other = parts[side.other()].zip(depths[side.other()]);
        match (&position.relation, other) {
            (Relation::Unary(pc), _) => self.apply_computing(
                "bind_unary",
                [Argument::Count(depth), own, Argument::Policy(pc.clone())],
            ),
            (_, Some((_, right))) => self.apply_computing(
                "bind_both",
                [Argument::Count(depth), Argument::Count(right), own, open],
            ),
            (_, None) => {
                let shape = Argument::Shape(ty.shape().clone());
                self.apply_computing(
                    "bind_alone",
                    [Argument::Side(side), Argument::Count(depth), shape, open],
                )
            }
        }
        self.first(|state| {
            let part = match &position.relation {
                Relation::Unary(pc) => CoqPosition::unary(ty, pc, term.clone()),
                Relation::Binary(_) => {
                    let partner = match other {
                        Some(((partner, _), _)) => partner.clone(),
                        None => state.any_value(side.other(), ty),
                    };
                    CoqPosition::new(
                        ty,
                        Relation::Binary(locks.open),
                        Sides::both(partner).with(side, term.clone()),
                    )
                }
            };
            let entered = Sides::from_fn(|side| position.entered[side] && parts[side].is_some());
            state.claim = CoqClaim::At(CoqPosition { entered, ..part });
            state.follow(inner)
        })?;
        let results = if other.is_some() {
            self.any_related(ty)
        } else {
            Sides::both(self.any_value(side, ty))
        };
        let terms = Sides::from_fn(|side| match depths[side].filter(|_| parts[side].is_some()) {
            Some(depth) => frames[side].plug(depth, results[side].clone()),
            None => position.terms[side].clone(),
        });
        let entered = Sides::from_fn(|side| position.entered[side] && parts[side].is_none());
        self.claim = CoqClaim::At(CoqPosition { terms, entered, ..position.clone() });
        Ok(())
    }
}
