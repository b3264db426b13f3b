//! Whether plain runs, in which nothing changes between steps, show what a witness shows.

use super::{Fault, Row, Witness};
use crate::execution::plain::{Difference, Ending, Plain, Trace};
use crate::execution::values::Start;
use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite};
use whr_relations::{Side, Sides, World};
use whr_semantics::{Observation, State};
use whr_spec::{Location, LockSet, Term};

#[derive(Clone, Debug)]
pub enum Reproduction {
    /// Two plain runs from here show the attacker what the witness's runs do.
    TwoRuns(Start),
    /// The plain run of this side goes wrong as the witness's does.
    OneRun(Start, Side),
    /// Two plain runs of `main` from here leak too, though not by the witness's own steps.
    OtherRuns(Start),
    /// None was found.
    None,
}

/// Tries the runs that start with what the witness first finds in each cell and each lock.
pub fn attempt(plains: Sides<Plain<'_>>, witness: &Witness, deadline: Deadline) -> Reproduction {
    let plain = plains.left;
    let store = &plain.judgment.context.store;
    let universe =
        Finite::new(plain.signature, plain.reading, Bounds::sampled(1, deadline), store, &[]);
    let locks = Sides::from_fn(|side| first_locks(witness, side));
    let start = Start {
        locks: with_visible_ones_shared(plain, witness, locks),
        ..first_contents(&universe, witness)
    };
    if witness.has_call() || deadline.has_passed() {
        return Reproduction::None;
    }
    let mut traces = plain.traces_until(&start, deadline);
    if plains.right.judgment != plain.judgment {
        traces.right = plains.right.traces_until(&start, deadline).right;
    }
    let follows = |side: Side| follows(plain, witness, side, &traces[side]);
    if witness.fault == Fault::Leak {
        let leak = plain.leak_in(witness.instance.attacker, &start, &traces);
        let is_the_same = leak.is_some_and(|leak| {
            matches!(leak.difference, Difference::Results(_)) == witness.ends_in_results()
        });
        return match is_the_same && Side::BOTH.into_iter().all(follows) {
            true => Reproduction::TwoRuns(start),
            false => Reproduction::None,
        };
    }
    let goes_wrong = |side: Side| {
        follows(side)
            && (witness.fault != Fault::Stuck || matches!(traces[side].ending, Ending::Stuck(_)))
    };
    match witness.sides()[..] {
        [side] if goes_wrong(side) => Reproduction::OneRun(start, side),
        _ => Reproduction::None,
    }
}

/// Whether a plain run makes the observations that this side of the witness does, and has its result.
/// In a leak, only what the attacker sees has to agree.
fn follows(plain: Plain<'_>, witness: &Witness, side: Side, trace: &Trace) -> bool {
    // The relation and the machine number their new cells differently.
    let first_new =
        Location::new(plain.judgment.context.store.get_max().map_or(0, |(l, _)| l.index() + 1));
    let blur =
        |term: &Term| term.replace_locations_from(first_new, &mut |_| Some(Term::loc(first_new)));
    let comparable = |observation: &Observation| match observation {
        _ if witness.fault == Fault::Leak
            && !witness.instance.attacker.observes(plain.signature, observation) =>
        {
            None
        }
        Observation::Write { location, ty, value } => Some(Observation::Write {
            location: first_new.min(*location),
            ty: ty.clone(),
            value: blur(value),
        }),
        other => Some(other.clone()),
    };
    let mut made = trace.events.iter().filter_map(|event| comparable(&event.observation));
    let mut expected = witness.moves(side).filter_map(|one| comparable(one.observation()?));
    let result = witness.moves(side).next_back().and_then(|one| one.step.as_ref());
    expected.all(|observation| made.next() == Some(observation))
        && match (&trace.ending, result.filter(|_| witness.ends_in_results())) {
            (Ending::Value(value), Some(last)) => blur(value) == blur(&last.term),
            (_, last) => last.is_none(),
        }
}

/// The locks that are open when a `when` of this run first tests them.
fn first_locks(witness: &Witness, side: Side) -> LockSet {
    let (mut open, mut tested) = (LockSet::EMPTY, LockSet::EMPTY);
    for one in witness.moves(side) {
        open = open.union(one.locks.intersection(one.tested.difference(tested)));
        tested = tested.union(one.tested);
    }
    open
}

/// Two runs must agree on the locks that the attacker sees, even if only one of them tests such a lock.
fn with_visible_ones_shared(
    plain: Plain<'_>,
    witness: &Witness,
    locks: Sides<LockSet>,
) -> Sides<LockSet> {
    let shared =
        witness.instance.attacker.visible_locks(plain.signature, locks.left.union(locks.right));
    locks.map(|own| own.union(shared))
}

/// The start in which each cell holds what the witness first reads from it.
fn first_contents(universe: &Finite<'_>, witness: &Witness) -> Start {
    let Witness { instance, unary, rows, .. } = witness;
    let mut given: Sides<State> = Sides::default();
    let mut world: World = instance.world.clone();
    for row in rows.iter().take_while(|row| !matches!(row, Row::Call { .. })) {
        let Row::Steps { moves, states, .. } = row else { continue };
        for (side, (l, value)) in Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, moves[side].as_ref()?.read.as_ref()?)))
        {
            let Some(ty) =
                world.stores[side].get(l).filter(|_| given[side].get(*l).is_none()).cloned()
            else {
                continue;
            };
            // The attacker may have made up cells for the value to refer to.
            for referred in value.locations_from(whr_spec::Location::new(0)) {
                if let (Some(cell), Some(larger)) =
                    (states[side].get(referred), world.bijection.with(referred, referred))
                {
                    world.bijection = larger;
                    Side::BOTH.into_iter().for_each(|side| {
                        drop(world.stores[side].insert(referred, cell.ty.clone()))
                    });
                }
            }
            given[side] = given[side].with(*l, value.clone(), ty.clone());
            if unary.is_none() && instance.attacker.sees(ty.policy()) {
                let partner = states[side.other()].get(*l).map_or(value, |cell| &cell.value);
                given[side.other()] = given[side.other()].with(*l, partner.clone(), ty);
            }
        }
    }
    universe.start_with(instance, &world, given)
}
