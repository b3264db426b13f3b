//! The cheapest refutation: find two plain runs that leak, and replay them in the relation.
//!
//! The search only suggests a start. What makes it a refutation is the replay: by the clauses alone
//! if the runs are short (`literal`), and otherwise by a derived rule (`walk`).

mod client;
mod literal;
mod walk;

pub use client::Client;

use super::universe::{Bounds, Finite};
use crate::execution::plain::{Plain, attackers_to_try};
use crate::execution::values::Start;
use crate::limits::Deadline;
use literal::AlongTheRuns;
use std::sync::Arc;
use walk::{SOME_INDEX, Walk};
use whr_relations::{
    Attacker, Binary, Cause, Challenge, Failure, Instance, Model, Position, Sides,
};
use whr_semantics::State;
use whr_spec::{Context, Policy, Reading, Signature, Term, Type};

/// A leak that the relation excuses is usually excused from every start.
const MOST_REPLAYS: usize = 2;

/// Looks for a leak in plain runs of the program, and then of calls of the functions it returns.
pub fn by_plain_runs(plain: Plain<'_>, deadline: Deadline) -> Option<Arc<Failure>> {
    let Plain { signature, judgment, .. } = plain;
    let attackers = attackers_to_try(signature, judgment);
    let is_seen = |policy: &Policy| *policy != Policy::top();
    let clients = Client::all(signature, &judgment.context, &judgment.ty, is_seen);
    [Client::default()].iter().chain(&clients).find_map(|client| {
        let with_client = Plain { judgment: &client.after(judgment), ..plain };
        let mut leaks = with_client.find_leaks(&attackers, deadline).take(MOST_REPLAYS);
        leaks.find_map(|(attacker, start, _)| {
            Replay::of(plain, deadline).from(attacker, &start, client)
        })
    })
}

/// The failure of Definition 4.3 that the two plain runs from `start` show, if they show one.
pub fn replay(
    plain: Plain<'_>,
    attacker: Attacker,
    start: &Start,
    deadline: Deadline,
) -> Option<Arc<Failure>> {
    Replay::of(plain, deadline).from(attacker, start, &Client::default())
}

/// Two open terms that are claimed to be related.
pub struct Replay<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    pub context: &'a Context,
    pub terms: Sides<&'a Term>,
    pub ty: &'a Type,
    pub deadline: Deadline,
}

impl<'a> Replay<'a> {
    fn of(Plain { signature, reading, judgment }: Plain<'a>, deadline: Deadline) -> Self {
        let (context, terms, ty) = (&judgment.context, Sides::both(&judgment.term), &judgment.ty);
        Self { signature, reading, context, terms, ty, deadline }
    }

    /// `start` has values for the client's arguments too. Nothing about it is taken on trust, but
    /// that its `functions` are related.
    pub fn from(&self, attacker: Attacker, start: &Start, client: &Client) -> Option<Arc<Failure>> {
        let Self { signature, reading, context, ty, deadline, .. } = *self;
        // The derived rule is argued for the corrected figures only.
        reading.is_corrected().then_some(())?;
        let bounds = Bounds::sampled(1, deadline);
        let universe = Finite::new(signature, reading, bounds, &context.store, &[]).limited_to(0);
        universe.record_functions(Some(attacker), &start.world, &start.functions);
        let relation = Binary::new(universe.model(), attacker);

        let (world, locks, states) = (start.world.clone(), start.locks, start.states.clone());
        let is_fair = world.extends(&whr_relations::World::identity(&context.store))
            && context.locks.is_subset(locks.left.intersection(locks.right))
            && attacker.low_equivalent(signature, locks.left, locks.right)
            && relation.substitutions(&start.gamma, context, &world, SOME_INDEX).holds()
            && relation.states(states.map(|state| state), &world, SOME_INDEX).holds();
        is_fair.then_some(())?;

        let terms = Sides::from_fn(|side| self.terms[side].close(&start.gamma[side]));
        let fresh = states.map(State::fresh);
        let first = Challenge { locks, world: world.clone(), index: SOME_INDEX, states, fresh };
        let mut walk = Walk::new(&relation, universe.model(), terms.clone(), first, deadline);
        let derived = walk.refute(ty, &client.uses, &start.gamma)?;

        let (last_terms, last) = walk.position();
        let literal = AlongTheRuns::new(&walk.moves, (last_terms, &last), &world, &universe);
        let literal = literal.and_then(|universe| {
            let (world, locks, ty) = (world.clone(), Sides::both(context.locks), ty.clone());
            let at = Position { terms, world, locks, index: derived.index.next(), ty };
            let model = Model { signature, reading, universe: &universe };
            Binary::new(model, attacker).expressions(&at).failure().cloned()
        });
        let then = literal.unwrap_or(derived);
        let is_input = |(x, _): &(_, _)| context.variables.contains_key(x);
        let gamma = start.gamma.map(|gamma| gamma.clone().into_iter().filter(is_input).collect());
        let instance = Instance { attacker, index: then.index, world, gamma };
        walk::failure(Cause::Instance { instance, side: None, then })
    }
}
