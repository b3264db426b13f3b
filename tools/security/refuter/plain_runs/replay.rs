//! From two plain runs to a failure of Definition 4.3: by the clauses alone if the runs are short
//! (`literal`), and otherwise by a derived rule (`walk`).

use super::literal::AlongTheRuns;
use super::walk::{SOME_INDEX, Walk};
use crate::execution::plain::{Client, Plain};
use crate::execution::values::Start;
use crate::limits::Deadline;
use crate::security::refuter::disproof::{Disproof, index_before};
use crate::security::refuter::universe::{Bounds, Finite};
use whr_relations::{
    Attacker, Binary, Challenge, Instance, Judgment, Model, Position, Sides, World,
};
use whr_semantics::State;
use whr_spec::{Context, Reading, Signature, Term, Type};

/// Two open terms that are claimed to be related.
pub struct Replay<'a> {
    signature: &'a Signature,
    reading: Reading,
    context: &'a Context,
    terms: Sides<&'a Term>,
    ty: &'a Type,
    deadline: Deadline,
}

impl<'a> Replay<'a> {
    /// The context and the type are the left program's.
    pub fn of(plains: Sides<Plain<'a>>, deadline: Deadline) -> Self {
        let Plain { signature, reading, judgment: Judgment { context, ty, .. } } = plains.left;
        let terms = Sides::from_fn(|side| &plains[side].judgment.term);
        Self { signature, reading, context, terms, ty, deadline }
    }

    /// The derived rule is argued for the corrected figures only.
    pub fn is_possible(&self) -> bool {
        self.reading.is_corrected() && whr_kernel::knows(self.reading)
    }

    /// `start` has values for the client's arguments too. Nothing about it is taken on trust, but
    /// that its `functions` are related.
    pub fn starting_at(
        &self,
        start: &Start,
        attacker: Attacker,
        client: &Client,
    ) -> Option<Disproof> {
        let Self { signature, reading, context, ty, deadline, .. } = *self;
        self.is_possible().then_some(())?;
        let bounds = Bounds::sampled(1, deadline);
        let universe = Finite::new(signature, reading, bounds, &context.store, &[]).limited_to(0);
        universe.record_functions(Some(attacker), &start.world, &start.functions);
        let relation = Binary::new(universe.model(), attacker);

        let (world, states) = (start.world.clone(), start.states.clone());
        let locks = start.locks.map(|locks| locks.union(context.locks));
        let is_fair = world.extends(&World::identity(&context.store))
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
        let literal = AlongTheRuns::new(&walk.moves, (&last_terms, &last), &world, &universe);
        let literal = literal.and_then(|universe| {
            let (world, locks, ty) = (world.clone(), Sides::both(context.locks), ty.clone());
            let index = index_before(&walk.moves, &derived).next();
            let at = Position { terms, world, locks, index, ty };
            let model = Model { signature, reading, universe: &universe };
            Binary::new(model, attacker).expressions(&at).failure().cloned()
        });
        let (opening, failure) = literal.map_or((walk.moves, derived), |it| (Vec::new(), it));
        let is_input = |(x, _): &(_, _)| context.variables.contains_key(x);
        let gamma = start.gamma.map(|gamma| gamma.clone().into_iter().filter(is_input).collect());
        let instance = Instance { attacker, index: index_before(&opening, &failure), world, gamma };
        Some(Disproof { instance, unary: None, opening, failure })
    }
}
