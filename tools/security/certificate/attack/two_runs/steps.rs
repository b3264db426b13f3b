//! Figure 5: bringing both runs to their next visible steps, and comparing those.

use super::{BinaryPlay, End, Going, TermPair, ValuePair, or_fail};
use crate::security::certificate::attack::scenario::Cue;
use crate::security::certificate::attack::{
    AttackSetting, BinaryMove, Evidence, RunAction, UnseenStretch, take_one,
};
use std::ops::ControlFlow::{Break, Continue};
use whr_relations::{Side, Sides};
use whr_semantics::{Observation, Step};
use whr_spec::{Location, LockSet, Shape, Term};

impl BinaryPlay<'_> {
    /// The visible locks cannot change before the next visible step. Each is as some step tests it.
    fn shown_locks(&self, runs: &TermPair, cues: Sides<&[Cue]>, last: Sides<LockSet>) -> LockSet {
        let untested = cues.left.last().or(cues.right.last()).map_or(last.left, |cue| cue.locks);
        let decide = |open: LockSet, cue: &Cue| {
            open.difference(cue.tested).union(cue.locks.intersection(cue.tested))
        };
        let all = cues.left.iter().chain(cues.right);
        let open = match self.setting.keeps_the_last {
            true => all.fold(untested, decide),
            false => all.rev().fold(untested, decide),
        };
        self.setting.attacker.visible_locks(self.setting.signature, open.union(runs.locks.left))
    }

    /// One `Run` move. Gives the results if both runs have ended.
    pub(super) fn run(
        &mut self,
        runs: &mut TermPair,
        cues: Sides<&[Cue]>,
        locks: &mut Sides<LockSet>,
    ) -> Going<Option<ValuePair>> {
        let shown = self.shown_locks(runs, cues, *locks);
        let mut stretch = |side| or_fail(self.stretch(side, runs, cues[side], shown, locks[side]));
        let ((left, first), (right, second)) = (stretch(Side::Left)?, stretch(Side::Right)?);
        *locks = Sides::new(left.locks, right.locks);
        let (mut stretches, mut release) = (Box::new(Sides::new(left, right)), None);
        if let (Some(first), Some(second)) = (&first, &second) {
            self.match_released_cells(Sides::new(first, second), &mut stretches);
        }
        let outcome = match (first, second) {
            (Some(first), Some(second)) => {
                runs.terms = Sides::new(first.term.clone(), second.term.clone());
                self.meet(Sides::new(first, second), &mut release).map_continue(|()| None)
            }
            (None, None) => {
                let results = (runs.terms.clone(), or_fail(runs.ty.clone())?);
                self.learn(results.0.map(|value| value), &results.1)
                    .map_continue(|()| Some(results))
            }
            _ => Break(End::Refuted),
        };
        self.moves.push(BinaryMove::Run(stretches, release));
        outcome
    }

    /// Brings one run to its end, or to the visible step that is returned.
    fn stretch(
        &mut self,
        side: Side,
        runs: &mut TermPair,
        cues: &[Cue],
        shown: LockSet,
        mut locks: LockSet,
    ) -> Option<(UnseenStretch, Option<Step>)> {
        let AttackSetting { signature, attacker, .. } = self.setting;
        let (mut unseen, mut cues) = (Vec::new(), cues.iter());
        loop {
            let cue = cues.next().cloned().unwrap_or(Cue { locks, ..Cue::default() });
            let hidden = cue.locks.difference(attacker.visible_locks(signature, cue.locks));
            locks = hidden.union(shown).union(runs.locks[side]);
            if runs.terms[side].is_value() {
                return Some((UnseenStretch { unseen, locks, fresh: None }, None));
            }
            unseen.extend(self.change(side, &cue));
            let fresh = cue.fresh_in(&self.states[side]);
            let step = self.setting.step(&runs.terms[side], locks, &self.states[side], fresh)??;
            if attacker.observes(signature, &step.observation) {
                return Some((UnseenStretch { unseen, locks, fresh }, Some(step)));
            }
            if let Some(action) = take_one(unseen.last_mut(), locks, fresh) {
                unseen.push(self.setting.has_room_for_a_move().then_some(action)?);
            }
            (runs.terms[side], self.states[side]) = (step.term, step.state);
        }
    }

    /// Gives a hidden cell what the run is about to find there.
    fn change(&mut self, side: Side, cue: &Cue) -> Option<RunAction> {
        let (l, contents) = cue.read.as_ref()?;
        let (value, cell) = (contents[side].as_ref()?, self.states[side].get(*l)?);
        if cell.value == *value || self.setting.attacker.sees(cell.ty.policy()) {
            return None;
        }
        let given = self.setting.finder(&self.known).alone(side, value, &cell.ty)?;
        self.states[side] = self.states[side].with(*l, value.clone(), cell.ty.clone());
        Some(RunAction::Change(*l, given))
    }

    /// A release of two references would let the runs part, unless their cells are matched first.
    fn match_released_cells(&mut self, steps: Sides<&Step>, stretches: &mut Sides<UnseenStretch>) {
        let (
            Observation::Write { ty, value: left, .. },
            Observation::Write { value: right, .. },
            true,
        ) = (&steps.left.observation, &steps.right.observation, self.is_excused(steps))
        else {
            return;
        };
        let mut has_approached = false;
        for (cells, ty) in self.must_match(Sides::new(left, right), ty).unwrap_or_default() {
            let is_last = |side: Side| {
                let alike = self.states[side].cells().filter(|(_, cell)| cell.ty == ty);
                let is_unmatched =
                    |l: &Location| self.known.iter().all(|(known, _)| known[side] != *l);
                alike.map(|(l, _)| l).filter(is_unmatched).eq([cells[side]])
            };
            let contents = self.contents(Side::Left, cells).zip(self.contents(Side::Right, cells));
            let contents = contents.filter(|_| Side::BOTH.into_iter().all(is_last));
            let finder = self.setting.finder(&self.known);
            let Some(given) = contents.and_then(|(a, b)| finder.pair(Sides::new(a, b), &ty)) else {
                continue;
            };
            if !std::mem::replace(&mut has_approached, true) {
                self.moves.push(BinaryMove::Approach(Box::new(stretches.clone())));
                Side::BOTH.into_iter().for_each(|side| stretches[side].unseen.clear());
            }
            self.known.push((cells, ty.clone()));
            self.moves.push(BinaryMove::Match((cells, ty), given));
        }
    }

    /// Whether each step is under a lock that the attacker lacks.
    fn is_excused(&self, steps: Sides<&Step>) -> bool {
        Side::BOTH.into_iter().all(|side| !self.setting.attacker.holds(steps[side].active))
    }

    /// C_Par on two visible steps.
    fn meet(&mut self, steps: Sides<Step>, release: &mut Option<Evidence>) -> Going {
        let is_excused = self.is_excused(steps.map(|step| step));
        self.states = steps.map(|step| step.state.clone());
        let (written, values) = match (&steps.left.observation, &steps.right.observation) {
            (
                Observation::Write { location: l1, ty, value: v1 },
                Observation::Write { location: l2, ty: other, value: v2 },
            ) if ty == other => ((Sides::new(*l1, *l2), ty.clone()), Sides::new(v1, v2)),
            (left, right) if left == right => return Continue(()),
            _ => return Break(if is_excused { End::Failed } else { End::Refuted }),
        };
        let (finder, (cells, ty)) = (self.setting.finder(&self.known), &written);
        *release = is_excused.then(|| finder.pair(values, ty)).flatten();
        if is_excused && release.is_none() {
            let goes_on = self.setting.reading.is_strict() && self.must_match(values, ty).is_some();
            // The cell must hold related values again, and any will do.
            let own = Side::BOTH.into_iter().find_map(|side| finder.alone(side, values[side], ty));
            let borrowed = || {
                let mut alike = self.known.iter().filter(|(_, other)| other == ty);
                alike.find_map(|(cells, _)| {
                    finder.alone(Side::Left, self.contents(Side::Left, *cells)?, ty)
                })
            };
            let given = or_fail(own.or_else(borrowed).filter(|_| goes_on))?;
            self.put(&written, release.insert(given));
        } else {
            self.learn(values, ty)?;
        }
        let reference = self.setting.signature.public(Shape::Ref(ty.clone()));
        self.learn(cells.map(|l| Term::loc(*l)).map(|it| it), &reference)
    }
}
