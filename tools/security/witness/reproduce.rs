//! Whether plain runs show what a witness shows.

use super::Row;
use crate::execution::plain::{Ending, Plain};
use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite, Start};
use whr_relations::{Instance, Side, Sides, World};
use whr_semantics::State;

const RANDOM_TRIES: usize = 100;

#[derive(Clone, Debug)]
pub enum Reproduction {
    /// Two plain runs from here leak to the witness's attacker.
    TwoRuns(Start),
    /// The plain run of this side gets stuck, or makes an observation below the pc.
    OneRun(Start, Side),
    /// None was found.
    None,
}

pub fn attempt(
    plain: Plain<'_>,
    instance: &Instance,
    unary: Option<Side>,
    rows: &[Row],
    deadline: Deadline,
) -> Reproduction {
    let (context, attacker) = (&plain.judgment.context, instance.attacker);
    let universe = Finite::new(
        plain.signature,
        plain.reading,
        Bounds::sampled(1, deadline),
        &context.store,
        &[],
    );
    let start = first_contents(&universe, instance, unary, rows);
    if deadline.has_passed() {
        return Reproduction::None;
    }
    let goes_wrong = |side: &Side| {
        let trace = &plain.traces(&start)[*side];
        let mut policies =
            trace.events.iter().filter_map(|event| event.observation.policy(plain.signature));
        matches!(trace.ending, Ending::Stuck(_))
            || unary.is_some() && policies.any(|policy| !context.pc.flows_to(policy))
    };
    if unary.is_none() && plain.leak(attacker, &start).is_some() {
        return Reproduction::TwoRuns(start);
    }
    if let Some(side) = Side::BOTH.into_iter().find(goes_wrong) {
        return Reproduction::OneRun(start, side);
    }
    let tries = if unary.is_none() {
        RANDOM_TRIES.min(1 + 100_000 / plain.judgment.term.size())
    } else {
        0
    };
    let found = plain.search(std::slice::from_ref(&attacker), tries, deadline).next();
    found.map_or(Reproduction::None, |(_, start, _)| Reproduction::TwoRuns(start))
}

/// The start in which each cell holds what the witness first reads from it.
fn first_contents(
    universe: &Finite<'_>,
    instance: &Instance,
    unary: Option<Side>,
    rows: &[Row],
) -> Start {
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
