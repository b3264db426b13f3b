//! Plays one side of a scenario against Figure 9, by the rules of `Certificates/Attack/OneRun.v`.

use super::scenario::{AttackerCall, Cue, Scene};
use super::{AttackSetting, RunAction, UnaryMove, take_one, two_runs};
use crate::security::certificate::body_of;
use whr_relations::Side;
use whr_semantics::Action::{Read, Write};
use whr_semantics::{Observation, Redex, State, Step};
use whr_spec::{Arrow, Expr, Location, LockSet, Policy, Shape, Term, Type, deep};

struct UnaryPlay<'a> {
    setting: AttackSetting<'a>,
    side: Side,
    state: State,
    moves: Vec<UnaryMove>,
}

/// What a look inside a value comes upon.
enum Discovery {
    /// A part that does not have the form of its type. The attacker has won.
    Misfit,
    /// The function that the scenario calls next.
    Function(Term, Arrow),
}

pub(super) fn play(
    setting: AttackSetting<'_>,
    scenes: &[Scene],
    side: Side,
    state: State,
    term: Term,
    pc: &Policy,
    ty: Option<&Type>,
) -> Option<Vec<UnaryMove>> {
    let mut play = UnaryPlay { setting, side, state, moves: Vec::new() };
    let (mut term, mut pc, mut ty) = (term, pc.clone(), ty.cloned());
    for (index, scene) in scenes.iter().enumerate() {
        let Some(Discovery::Function(function, arrow)) =
            play.scene(scene, term, &pc, ty.as_ref())?
        else {
            return Some(play.moves);
        };
        let (call, later) = (scene.call.as_ref()?, &scenes[index + 1..]);
        if setting.reading.is_strict()
            && call.functions.left == call.functions.right
            && let Some(moves) =
                two_runs::from_function(setting, call, later, &play.state, &function, &arrow)
        {
            play.moves.push(UnaryMove::InItself(moves));
            return Some(play.moves);
        }
        play.side = call.side(play.side);
        (term, pc, ty) = (play.call(&function, &arrow, call)?, arrow.pc, Some(arrow.result));
    }
    None
}

impl UnaryPlay<'_> {
    /// Runs `term` until something is found. `Some(None)` if a step itself is the failure.
    fn scene(
        &mut self,
        scene: &Scene,
        mut term: Term,
        pc: &Policy,
        ty: Option<&Type>,
    ) -> Option<Option<Discovery>> {
        let side = self.side;
        let wanted = scene.call.as_ref().and_then(|call| call.functions[call.side(side)].as_ref());
        let (mut cues, mut locks) = (scene.cues[side].iter(), scene.locks[side]);
        while !term.is_value() {
            let cue = cues.next().cloned().unwrap_or(Cue { locks, ..Cue::default() });
            locks = cue.locks;
            let used = self.allocated_cell_in_use(&term, locks);
            let inspect_used = |play: &mut Self, after| {
                let (cell, contents) = (used?, play.state.get(used?)?.clone());
                let first = UnaryMove::InspectUsed { cell, locks, after };
                play.inspect(first, &contents.value, &contents.ty, wanted)
            };
            if let Some(found) = inspect_used(self, false) {
                return Some(Some(found));
            }
            self.change(&cue);
            let fresh = cue.fresh_in(&self.state);
            let step = self.setting.step(&term, locks, &self.state, fresh)?;
            let is_confined = |step: &Step| {
                step.observation.policy(self.setting.signature).is_none_or(|own| pc.flows_to(own))
            };
            let Some(step) = step.filter(is_confined) else {
                return self.record_step(locks, fresh).map(|()| None);
            };
            (term, self.state) = (step.term, step.state);
            if let Some(found) =
                step.observation.is_write().then(|| inspect_used(self, true)).flatten()
            {
                return Some(Some(found));
            }
            self.record_step(locks, fresh)?;
            if let Observation::Write { location, value, ty } = &step.observation
                && self.setting.store.contains_key(location)
            {
                let (first, is_due) =
                    (UnaryMove::InspectCell(*location), cues.as_slice().is_empty());
                if let Some(found) = self.inspect(first, value, ty, wanted.filter(|_| is_due)) {
                    return Some(Some(found));
                }
            }
        }
        self.inspect(UnaryMove::InspectResult, &term, ty?, wanted).map(Some)
    }

    fn allocated_cell_in_use(&self, term: &Term, locks: LockSet) -> Option<Location> {
        match Redex::find(self.setting.reading, term, locks).action()? {
            Read(l) | Write(l, _) if !self.setting.store.contains_key(l) => Some(*l),
            _ => None,
        }
    }

    fn record_step(&mut self, locks: LockSet, fresh: Option<Location>) -> Option<()> {
        let last = match self.moves.last_mut() {
            Some(UnaryMove::Act(action)) => Some(action),
            _ => None,
        };
        if let Some(action) = take_one(last, locks, fresh) {
            self.moves.push(self.setting.has_room_for_a_move().then_some(UnaryMove::Act(action))?);
        }
        Some(())
    }

    /// Gives a cell what the run is about to find there.
    fn change(&mut self, cue: &Cue) -> Option<()> {
        let (l, contents) = cue.read.as_ref()?;
        let value = contents[self.side].as_ref()?;
        let ty = self.state.get(*l).filter(|cell| cell.value != *value)?.ty.clone();
        let given = self.setting.finder(&self.setting.declared()).alone(self.side, value, &ty)?;
        self.state = self.state.with(*l, value.clone(), ty);
        self.moves.push(UnaryMove::Act(RunAction::Change(*l, given)));
        Some(())
    }

    /// Makes the move `first`, which turns to `value`, if there is anything to find in it.
    fn inspect(
        &mut self,
        first: UnaryMove,
        value: &Term,
        ty: &Type,
        wanted: Option<&Term>,
    ) -> Option<Discovery> {
        let (mut turns, mut visited) = (Vec::new(), Vec::new());
        let found = self.look(value, ty, wanted, &mut turns, &mut visited)?;
        self.moves.push(first);
        self.moves.extend(turns.into_iter().rev().map(UnaryMove::EnterValue));
        Some(found)
    }

    /// Leaves the way to what it finds in `turns`, the last turn first.
    fn look(
        &self,
        value: &Term,
        ty: &Type,
        wanted: Option<&Term>,
        turns: &mut Vec<Side>,
        visited: &mut Vec<Location>,
    ) -> Option<Discovery> {
        let parts = match (ty.shape(), value.expr()) {
            (Shape::Unit, Expr::Unit) | (Shape::Nat, Expr::Nat(_)) => return None,
            (Shape::Arrow(arrow), Expr::Lambda(..)) => {
                return (wanted == Some(value))
                    .then(|| Discovery::Function(value.clone(), arrow.clone()));
            }
            (Shape::Sum(ty, _), Expr::Inl(v)) | (Shape::Sum(_, ty), Expr::Inr(v)) => vec![(v, ty)],
            (Shape::Product(t1, t2), Expr::Pair(v1, v2)) => vec![(v1, t1), (v2, t2)],
            (Shape::Ref(ty), Expr::Loc(l)) if self.state.get(*l).is_some_and(|it| it.ty == *ty) => {
                (!visited.contains(l)).then(|| visited.push(*l))?;
                vec![(&self.state.get(*l)?.value, ty)]
            }
            _ => {
                turns.push(Side::Left);
                return Some(Discovery::Misfit);
            }
        };
        Side::BOTH.into_iter().zip(parts).find_map(|(turn, (part, ty))| {
            deep(|| self.look(part, ty, wanted, turns, visited)).inspect(|_| turns.push(turn))
        })
    }

    fn call(&mut self, function: &Term, arrow: &Arrow, call: &AttackerCall) -> Option<Term> {
        let (argument, known) = (call.arguments[self.side].as_ref()?, self.setting.declared());
        let given = self.setting.finder(&known).alone(self.side, argument, &arrow.argument)?;
        self.moves.push(UnaryMove::CallAlone(given));
        body_of(function, argument)
    }
}
