//! What a witness has the attacker do, run by run and step by step.

use crate::execution::values::{Draft, Start, Values, simplest};
use crate::security::witness::{Row, RunMove, Witness};
use std::collections::BTreeSet;
use whr_relations::{Side, Sides, World};
use whr_semantics::{Action, Observation, State};
use whr_spec::{Location, LockSet, Reading, Signature, StoreTyping, Substitution, Term};

pub(super) struct Scenario {
    /// The declared cells, and all that the attacker makes up along the way.
    pub store: StoreTyping,
    pub inputs: Sides<Substitution>,
    /// Where to look for each cell's first contents, the best place first.
    pub states: Vec<Sides<State>>,
    pub scenes: Vec<Scene>,
}

/// The runs of the program, or of a function that the attacker has called.
#[derive(Default)]
pub(super) struct Scene {
    /// One for each step. A run that outlasts its cues goes on undisturbed.
    pub cues: Sides<Vec<Cue>>,
    /// The locks of a run that has had no cue.
    pub locks: Sides<LockSet>,
    /// What leads to the next scene.
    pub call: Option<AttackerCall>,
}

pub(super) struct AttackerCall {
    pub functions: Sides<Option<Term>>,
    pub arguments: Sides<Option<Term>>,
}

impl AttackerCall {
    /// A witness may show the call of one run's function on either side.
    pub fn side(&self, preferred: Side) -> Side {
        if self.functions[preferred].is_some() { preferred } else { preferred.other() }
    }
}

#[derive(Clone, Default)]
pub(super) struct Cue {
    pub locks: LockSet,
    /// Those of them that a `when` looks at.
    pub tested: LockSet,
    /// The cell that the step reads, and what that cell then holds in each run.
    pub read: Option<(Location, Sides<Option<Term>>)>,
    /// The cell that the step allocates.
    pub fresh: Option<Location>,
    pub is_seen: bool,
}

impl Cue {
    /// The location to name in the attack, unless the usual one will do.
    pub fn fresh_in(&self, state: &State) -> Option<Location> {
        self.fresh.filter(|l| state.get(*l).is_none() && *l != state.fresh())
    }
}

impl Scenario {
    pub fn plain(start: &Start) -> Self {
        let Sides { left, right } = start.world.stores.clone();
        let scenes = vec![Scene { locks: start.locks, ..Scene::default() }];
        let (inputs, states) = (start.gamma.clone(), vec![start.states.clone()]);
        Self { store: left.union(right), inputs, states, scenes }
    }

    pub fn following(signature: &Signature, reading: Reading, witness: &Witness) -> Self {
        let attacker = witness.instance.attacker;
        let Sides { left, right } = witness.instance.world.stores.clone();
        let (mut store, mut allocated) = (left.union(right), BTreeSet::new());
        let (mut scenes, mut scene, mut first_states) = (Vec::new(), Scene::default(), Vec::new());
        for row in &witness.rows {
            match row {
                Row::Steps { moves, states, .. } => {
                    let (known, cells) =
                        (store.len(), states.left.cells().chain(states.right.cells()));
                    for (l, cell) in cells.filter(|(l, _)| !allocated.contains(l)) {
                        store.entry(l).or_insert_with(|| cell.ty.clone());
                    }
                    if first_states.is_empty() || store.len() > known {
                        first_states.push(states.clone());
                    }
                    for side in Side::BOTH {
                        let Some(one) = &moves[side] else { continue };
                        let observation = one.step.as_ref().map(|step| &step.observation);
                        let is_seen =
                            observation.is_some_and(|it| attacker.observes(signature, it));
                        let cue = Cue { is_seen, ..cue_of(one, states) };
                        allocated.extend(cue.fresh);
                        scene.cues[side].push(cue);
                    }
                }
                Row::Results => {}
                Row::Call { functions, arguments } => {
                    let call = Some(AttackerCall {
                        functions: functions.clone(),
                        arguments: arguments.clone(),
                    });
                    scenes.push(Scene { call, ..std::mem::take(&mut scene) });
                }
            }
        }
        scenes.push(scene);
        if reading.is_strict() {
            add_spare_cells(witness, &mut store, allocated.last());
        }

        // A cell that no step met still needs contents, and they may need more cells.
        let mut draft = Draft::new(Some(attacker), &World::identity(&store), []);
        let values = Values::for_terms(signature, Reading::CORRECTED, &store, &[], 0);
        first_states.push(values.states(&mut draft, &mut simplest));
        let (store, inputs) = (draft.world.stores.left.clone(), witness.instance.gamma.clone());
        Self { store, inputs, states: first_states, scenes }
    }
}

/// In the strict reading the game goes on after a reference is released, once the attacker has put
/// related values in its place. A spare cell of each such type has some to lend.
fn add_spare_cells(witness: &Witness, store: &mut StoreTyping, last_allocated: Option<&Location>) {
    let moves = Side::BOTH.into_iter().flat_map(|side| witness.moves(side));
    for step in moves.filter_map(|one| one.step.as_ref()) {
        if let Observation::Write { ty, value, .. } = &step.observation
            && value.highest_location().is_some()
            && !witness.instance.attacker.holds(step.active)
            && store.values().all(|other| other != ty)
        {
            let last = store.keys().chain(last_allocated).max();
            store.insert(Location::new(last.map_or(0, |l| l.index() + 1)), ty.clone());
        }
    }
}

fn cue_of(one: &RunMove, states: &Sides<State>) -> Cue {
    let redex = one.term.redex(Reading::CORRECTED, one.locks);
    let contents = |l| states.map(|state| state.get(l).map(|cell| cell.value.clone()));
    let fresh = match (redex.action(), one.step.as_ref().map(|step| &step.observation)) {
        (Some(Action::Allocate(..)), Some(Observation::Write { location, .. })) => Some(*location),
        _ => None,
    };
    let read = one.read.as_ref().map(|(l, _)| (*l, contents(*l)));
    Cue { locks: one.locks, tested: redex.locks.tested, read, fresh, is_seen: false }
}
