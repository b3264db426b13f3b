//! The prover's winning strategy, as a proof by the lemmas of `proofs-notes/coq/Moves/`.
//!
//! Each position in the prover's table becomes a lemma. Its proof follows the record as far as the
//! next positions, while a `ProofState` keeps what Coq will have in its goal.
//!
//! | file | job |
//! | --- | --- |
//! | `script`, `symbols` | the proof as data |
//! | `state`, `translation`, `arithmetic` | Coq's goal, the prover's names for its parts, and `lia` |
//! | `follow` | which lemma each recorded move is |
//! | `alone`, `together`, `division`, `opaque`, `values`, `functions`, `learning`, `cells` | the moves |
//! | `lemmas`, `order` | stating a position, using it, and the order of the statements |

mod alone;
mod arithmetic;
mod cells;
mod division;
mod follow;
mod functions;
mod learning;
mod lemmas;
mod opaque;
mod order;
pub(crate) mod script;
mod state;
pub(crate) mod symbols;
mod together;
mod translation;
mod values;

pub use script::GameProof;

use super::{Missing, Obligation};
use crate::limits::Deadline;
use crate::security::prover::position::Attackers;
use crate::security::prover::{Strategy, TypedPart};
use crate::security::solver::Solver;
use order::{Order, uses};
use rustc_hash::FxHashMap;
use script::{Argument, CoqClaim, CoqPosition, Lemma, Relation, Tactic};
use state::{ASTRAY, ProofState, Shown};
use whr_relations::{Judgment, Sides};
use whr_spec::{Reading, Signature, Type, Var};

/// Coq takes a few milliseconds over each tactic, and more in a long file.
const MOST_TACTICS: usize = 10_000;

const BY_NAMES: Missing =
    Missing::Move("taking a `semantic` name for an unknown input, where its value is too hard");

/// Plays the game again, keeping a record, and turns that into a proof.
pub fn proof(
    signature: &Signature,
    reading: Reading,
    obligation: &Obligation,
    deadline: Deadline,
) -> Result<GameProof, Missing> {
    let (context, term) = (obligation.inlined_context.clone(), obligation.inlined_term.clone());
    let judgment = &Judgment { context, term, ty: obligation.ty.clone().ok_or(Missing::Verdict)? };
    let play = |step_over_typed| {
        Solver { signature, reading, step_over_typed, deadline }.strategy(judgment)
    };
    // `whr check` has won this game, or else the one in which the `semantic` names are inputs.
    let (strategy, parts) = play(true).ok_or_else(|| match deadline.has_passed() {
        true => Missing::Time,
        false if obligation.term != judgment.term => BY_NAMES,
        false => Missing::TooLarge,
    })?;
    from_strategy(&strategy, &parts, judgment, deadline).or_else(|missing| {
        let whole = if parts.is_empty() { None } else { play(false) };
        let missing = if deadline.has_passed() { Missing::Time } else { missing };
        from_strategy(&whole.ok_or(missing)?.0, &[], judgment, deadline)
    })
}

fn from_strategy(
    strategy: &Strategy<'_>,
    parts: &[TypedPart],
    judgment: &Judgment,
    deadline: Deadline,
) -> Shown<GameProof> {
    let parts = parts.iter().map(|part| opaque::part_proof(&strategy.game, part));
    let mut parts = parts.collect::<Shown<Vec<_>>>()?;
    parts.sort_by_key(|part| part.callee);
    let blank = ProofState::new(strategy, &parts, deadline);
    let proof = match replay(&blank, judgment) {
        Err(cells::BIJECTION) => replay(&ProofState { tracks_cells: true, ..blank }, judgment),
        proof => proof,
    };
    // A move that was cut short may have been passed over for another, which then failed.
    proof.map_err(|missing| if deadline.has_passed() { Missing::Time } else { missing })
}

fn replay(blank: &ProofState<'_>, judgment: &Judgment) -> Shown<GameProof> {
    let Judgment { context, term, .. } = judgment;
    let input = |x: Var| Some((x, context.variables.get(&x)?.clone()));
    let inputs =
        term.free_variables().into_iter().map(input).collect::<Option<Vec<_>>>().ok_or(ASTRAY)?;
    let start = start(blank.clone(), judgment, &inputs)?;

    let (mut proved, mut pending, mut size) =
        (FxHashMap::default(), Vec::from_iter(uses(&start)), 0);
    while let Some((number, _)) = pending.pop() {
        if let std::collections::hash_map::Entry::Vacant(place) = proved.entry(number) {
            let lemma = place.insert(lemma(blank, number)?);
            pending.extend(uses(&lemma.proof));
            size += Tactic::all_in(&lemma.proof).count();
        }
        if size > MOST_TACTICS {
            return Err(Missing::TooLarge);
        }
    }
    let Order { placed, inductive, .. } = Order::of(&proved, &start)?;
    let lemmas = placed.iter().filter_map(|number| proved.remove(number)).collect();
    let parts = blank.parts.to_vec();
    Ok(GameProof { names: blank.names, inputs, parts, lemmas, inductive, start })
}

/// Definition 4.3: Figure 5 for each actor, and then Figure 9.
fn start(
    mut state: ProofState<'_>,
    judgment: &Judgment,
    inputs: &[(Var, Type)],
) -> Shown<Vec<Tactic>> {
    let (strategy, Judgment { context, ty, .. }) = (state.strategy, judgment);
    let mut terms = Sides::both(strategy.term.clone());
    for (x, ty) in inputs {
        let values = state.any_related(ty);
        terms = Sides::from_fn(|side| terms[side].substitute(*x, &values[side]));
    }
    let actors = Vec::from_iter(strategy.game.signature.actors());
    let each_actor = |state: &mut ProofState<'_>, first_step: usize| {
        state.apply_computing("each_actor", [Argument::Actors(actors.clone())]);
        state.run("one_by_one", []);
        actors.iter().zip(first_step..).try_for_each(|(actor, step)| {
            state.attackers = Attackers { actor: Some(*actor), ..Attackers::default() };
            state.first(|state| state.follow(step))
        })
    };
    state.run("two_goals", []);
    state.claim =
        CoqClaim::At(CoqPosition::new(ty, Relation::Binary(context.locks), terms.clone()));
    state.first(|state| {
        state.mark_typed_parts();
        each_actor(state, 0)
    })?;
    state.claim = CoqClaim::At(CoqPosition::unary(ty, &context.pc, terms.left));
    state.mark_typed_parts();
    match strategy.game.reading.is_strict() {
        true => each_actor(&mut state, actors.len())?,
        false => state.follow(actors.len())?,
    }
    Ok(state.proof)
}

fn lemma(blank: &ProofState<'_>, number: usize) -> Shown<Lemma> {
    let step = &blank.strategy.steps[number];
    let (goal, translation) = blank.statement(step)?;
    let mut state = ProofState {
        serial: step.goal.symbols.next.index()
            + (goal.quotients.len() + goal.partners.len()) as u32,
        conditions: goal.conditions.clone(),
        quotients: goal.quotients.clone(),
        attackers: goal.attackers.clone(),
        facts: goal.facts.iter().rev().map(|fact| (fact.clone(), false)).collect(),
        claim: goal.claim.clone(),
        home: (number, translation.clone()),
        translation,
        ..blank.clone()
    };
    state.follow(number)?;
    Ok(Lemma { number, goal, proof: state.proof })
}
