//! Whether plain runs, in which nothing changes between steps, show what a witness shows.

use super::calls::making_the_calls;
use super::{Fault, Row, Witness};
use crate::execution::plain::{Client, Difference, Ending, HiddenCells, Plain, Trace};
use crate::execution::values::Start;
use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite};
use whr_relations::{Judgment, Side, Sides, World};
use whr_semantics::{Observation, State};
use whr_spec::{Location, LockSet, Term, Type};

#[derive(Clone, Debug)]
pub enum Reproduction {
    /// Two plain runs from here show the attacker what the witness's runs do; or, if it ends in
    /// [hidden cells](Witness::hidden_cells), differ in those.
    TwoRuns(Start),
    /// The plain run of this side goes wrong as the witness's does.
    OneRun(Start, Side),
    /// Two plain runs of `main` from here leak too, though not by the witness's own steps.
    OtherRuns(Start),
    /// None was found.
    None,
}

/// The programs of the two runs.
pub struct PlainRuns<'a> {
    pub plains: Sides<Plain<'a>>,
    /// As many as the witness has.
    pub steps: usize,
    pub deadline: Deadline,
}

impl PlainRuns<'_> {
    /// Tries the runs that start with what the witness first finds in each cell and each lock.
    pub fn like(&self, witness: &Witness, first: Client) -> Option<(Reproduction, Client)> {
        // Such a witness calls the function of one run in two, which no client can.
        (!witness.is_in_itself && !self.deadline.has_passed()).then_some(())?;
        let plain = self.plains.left;
        let (store, bounds) = (&plain.judgment.context.store, Bounds::sampled(1, self.deadline));
        let universe = Finite::new(plain.signature, plain.reading, bounds, store, &[]);
        let locks = Sides::from_fn(|side| first_locks(witness, side));
        let mut start = Start {
            locks: with_visible_ones_shared(plain, witness, locks),
            ..first_contents(&universe, witness)
        };
        let client = making_the_calls(self, witness, first, &mut start)?;
        let (traces, ty) = self.traces(&client, &start)?;
        let follows = |side: Side| self.follows(witness, side, &traces[side], &client);
        if witness.fault == Fault::Leak {
            let plain = Plain { judgment: &Judgment { ty, ..plain.judgment.clone() }, ..plain };
            let hidden =
                witness.hidden_cells().map_or(HiddenCells::Opaque, |_| HiddenCells::Numbered);
            let leak = plain.leak_in(witness.instance.attacker, hidden, &start, &traces)?;
            let is_the_same = matches!(leak.difference, Difference::Results(_))
                == witness.ends_in_results()
                && Side::BOTH.into_iter().all(follows);
            return is_the_same.then_some((Reproduction::TwoRuns(start), client));
        }
        let [side] = witness.sides()[..] else { return None };
        let goes_wrong = follows(side)
            && (witness.fault != Fault::Stuck || matches!(traces[side].ending, Ending::Stuck(_)));
        goes_wrong.then_some((Reproduction::OneRun(start, side), client))
    }

    /// The runs of the programs and then of `client`, and the type of their results.
    pub fn traces(&self, client: &Client, start: &Start) -> Option<(Sides<Trace>, Type)> {
        let run = |plain: Plain<'_>| {
            let judgment = client.after(plain.signature, plain.judgment)?;
            let traces = Plain { judgment: &judgment, ..plain }.traces_until(
                start,
                self.steps,
                self.deadline,
            );
            Some((traces, judgment.ty))
        };
        let (mut traces, ty) = run(self.plains.left)?;
        if self.plains.right.judgment != self.plains.left.judgment {
            traces.right = run(self.plains.right)?.0.right;
        }
        Some((traces, ty))
    }

    /// The first location that the file does not declare.
    pub fn first_new(&self) -> Location {
        let last = self.plains.left.judgment.context.store.get_max();
        Location::new(last.map_or(0, |(l, _)| l.index() + 1))
    }

    /// Whether a plain run makes the observations that this side of the witness does, and has its
    /// result. In a leak, only what the attacker sees has to agree.
    fn follows(&self, witness: &Witness, side: Side, trace: &Trace, client: &Client) -> bool {
        let (signature, first_new) = (self.plains.left.signature, self.first_new());
        let comparable = |observation: &Observation| match observation {
            _ if witness.fault == Fault::Leak
                && !witness.instance.attacker.observes(signature, observation) =>
            {
                None
            }
            Observation::Write { location, ty, value } => Some(Observation::Write {
                location: first_new.min(*location),
                ty: ty.clone(),
                value: blurred(value, first_new),
            }),
            other => Some(other.clone()),
        };
        let mut made = trace.events.iter().filter_map(|event| comparable(&event.observation));
        let mut expected = witness.moves(side).filter_map(|one| comparable(one.observation()?));
        let last_call =
            witness.rows.iter().rev().take_while(|row| !matches!(row, Row::Call { .. }));
        let result = last_call.filter_map(|row| row.move_of(side)).next();
        let result = result.and_then(|one| one.step.as_ref());
        // A client waits for `main` to end, and opens locks, where the relation just makes the call.
        let is_next = |observation| match client.uses.is_empty() {
            true => made.next() == Some(observation),
            false => made.any(|own| own == observation),
        };
        expected.all(is_next)
            && match (&trace.ending, result.filter(|_| witness.ends_in_results())) {
                (Ending::Value(value), Some(last)) => {
                    blurred(value, first_new) == blurred(last.term.focus(), first_new)
                }
                (_, last) => last.is_none(),
            }
    }
}

/// With one location for all the new ones, which the relation and the machine number differently.
pub fn blurred(term: &Term, first_new: Location) -> Term {
    term.replace_locations_from(first_new, &mut |_| Some(Term::loc(first_new)))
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
    for row in rows {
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
