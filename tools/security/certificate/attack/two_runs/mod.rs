//! Plays a scenario against Figures 5 and 8, by the rules of `Certificates/Attack/TwoRuns.v`.

mod steps;
mod values;

use super::scenario::{AttackerCall, Cue, Scene};
use super::{AttackSetting, BinaryMove, Evidence, Matched};
use std::ops::ControlFlow::{self, Break, Continue};
use whr_relations::{Side, Sides};
use whr_semantics::State;
use whr_spec::{Arrow, Location, LockSet, Term, Type};

/// How a play ends.
#[derive(PartialEq, Eq)]
enum End {
    Refuted,
    /// The scenario has run out, or asks for a move that the rules do not allow.
    Failed,
}

type Going<T = ()> = ControlFlow<End, T>;

fn or_fail<T>(found: Option<T>) -> Going<T> {
    found.map_or(Break(End::Failed), Continue)
}

struct BinaryPlay<'a> {
    setting: AttackSetting<'a>,
    known: Vec<Matched>,
    states: Sides<State>,
    moves: Vec<BinaryMove>,
}

/// The two terms, the `Σ` and `Σ'` of their relation, and its type if there is one.
struct TermPair {
    terms: Sides<Term>,
    locks: Sides<LockSet>,
    ty: Option<Type>,
}

/// Two values that the relation must hold of.
type ValuePair = (Sides<Term>, Type);

pub(super) fn from_terms(
    setting: AttackSetting<'_>,
    scenes: &[Scene],
    states: Sides<State>,
    terms: Sides<Term>,
    locks: LockSet,
    ty: Option<&Type>,
) -> Option<Vec<BinaryMove>> {
    let mut play = BinaryPlay { setting, known: setting.declared(), states, moves: Vec::new() };
    let runs = TermPair { terms, locks: Sides::both(locks), ty: ty.cloned() };
    (play.scenes(runs, scenes) == Break(End::Refuted)).then_some(play.moves)
}

/// From a function and itself, which `call` is about. The `scenes` are those after the call.
pub(super) fn from_function(
    setting: AttackSetting<'_>,
    call: &AttackerCall,
    scenes: &[Scene],
    state: &State,
    function: &Term,
    arrow: &Arrow,
) -> Option<Vec<BinaryMove>> {
    let states = Sides::both(state.clone());
    let mut play = BinaryPlay { setting, known: setting.declared(), states, moves: Vec::new() };
    let runs = play.call(Sides::both(function), arrow, call)?;
    (play.scenes(runs, scenes) == Break(End::Refuted)).then_some(play.moves)
}

impl BinaryPlay<'_> {
    fn scenes(&mut self, mut runs: TermPair, scenes: &[Scene]) -> Going {
        for scene in scenes {
            runs = self.scene(runs, scene)?;
        }
        Break(End::Failed)
    }

    /// Plays until the scene's call can be made, and makes it.
    fn scene(&mut self, mut runs: TermPair, scene: &Scene) -> Going<TermPair> {
        let (mut cues, mut locks) = (scene.cues.map(Vec::as_slice), scene.locks);
        loop {
            or_fail(self.setting.has_room_for_a_move().then_some(()))?;
            let now = Sides::from_fn(|side| {
                let seen = cues[side].iter().position(|cue| cue.is_seen);
                let (now, later) = cues[side].split_at(seen.map_or(cues[side].len(), |at| at + 1));
                cues[side] = later;
                now
            });
            self.store_what_is_read(now);
            let results = self.run(&mut runs, now, &mut locks)?;
            let is_over = results.is_some();
            if is_over || cues.left.is_empty() && cues.right.is_empty() {
                match scene.call.as_ref().and_then(|call| Some((call, self.find(call, results)?))) {
                    Some((call, (cell, path))) => return self.follow(cell, path, call),
                    None if is_over => return Break(End::Failed),
                    None => {}
                }
            }
        }
    }

    /// Gives each visible cell what the runs are about to find there.
    fn store_what_is_read(&mut self, cues: Sides<&[Cue]>) {
        for (cells, ty) in self.known.clone() {
            let found = |side: Side| {
                let mut reads = cues[side].iter().filter_map(|cue| cue.read.as_ref());
                let is_of_it = |(l, _): &&(Location, _)| *l == cells[side];
                let read = if self.setting.keeps_the_last {
                    reads.rfind(is_of_it)
                } else {
                    reads.find(is_of_it)
                };
                read.map(|(_, contents)| contents)
            };
            let (left, right) = (found(Side::Left), found(Side::Right));
            let choices = [left.zip(right), left.zip(left), right.zip(right)].into_iter().flatten();
            let mut choices = choices.filter(|_| self.setting.attacker.sees(ty.policy()));
            let Some(given) = choices.find_map(|(left, right)| {
                let values = Sides::new(left.left.as_ref()?, right.right.as_ref()?);
                self.setting.finder(&self.known).pair(values, &ty)
            }) else {
                continue;
            };
            let holds = |side| self.contents(side, cells) == Some(&given.value(side));
            if !Side::BOTH.into_iter().all(holds) {
                self.put(&(cells, ty.clone()), &given);
                self.moves.push(BinaryMove::Store((cells, ty), given));
            }
        }
    }

    fn contents(&self, side: Side, cells: Sides<Location>) -> Option<&Term> {
        self.states[side].get(cells[side]).map(|cell| &cell.value)
    }

    fn put(&mut self, (cells, ty): &Matched, given: &Evidence) {
        let put = |side: Side| self.states[side].with(cells[side], given.value(side), ty.clone());
        self.states = Sides::from_fn(put);
    }
}
