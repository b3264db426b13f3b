//! Two plain runs that show what Definition 4.3 misses: a masked leak, or a released address.
//!
//! The prover decides whether there is cause for alarm. This file only looks for the plainest
//! evidence, first where the strict witness points, and then with the file's own functions or any others.

use super::start::{InsecureStart, StartingValue, ValuedName, starting_values};
use crate::execution::plain::{Client, HiddenCells, Leak, Plain, attackers_to_try};
use crate::execution::values::{Start, Values, at_random, simplest};
use crate::limits::Deadline;
use crate::security::witness::{Row, Witness, cell_names};
use crate::surface::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::{Attacker, Binary, Judgment, Model, NoOffers, Side, Sides, StepIndex, World};
use whr_spec::{Expr, Location, Term, Var};

const MOST_TRIES: usize = 64;
/// Tries times the program's size. There is one try regardless.
const MOST_WORK: usize = 200_000;
/// There is a search for each of up to thirty clients.
const WORK_OF_A_SEARCH: u64 = 600_000;

#[derive(Clone, Debug)]
pub struct LeakingRuns {
    pub attacker: Attacker,
    pub start: Start,
    pub leak: Leak,
    /// What the runs do once `main` has ended.
    pub client: Client,
    /// The variable that each run binds each of its new cells to.
    pub cell_names: Sides<Vec<(Location, Var)>>,
}

pub struct RunSearch<'a> {
    pub program: &'a Program,
    /// The runs of `main`.
    pub plain: Plain<'a>,
    pub hidden_cells: HiddenCells,
    /// How the strict reading fails, if it was seen to.
    pub witness: Option<&'a Witness>,
    /// The name whose value is under suspicion, if it is not `main`.
    pub suspect: Option<ValuedName>,
    /// Whether a leak counts even if no function or reference is released before it.
    pub takes_any_leak: bool,
    /// A start that uses one of these would leak through no fault of `main`.
    pub insecure_starts: &'a [InsecureStart],
    pub deadline: Deadline,
}

impl RunSearch<'_> {
    /// Among the runs of `main`, then those that call what it returns, then those that call the suspect.
    pub fn run(&self) -> Option<LeakingRuns> {
        let Plain { signature, judgment: main @ Judgment { context, .. }, .. } = self.plain;
        let calling = |first: Client| {
            let ty = first.after(signature, main).map(|judgment| judgment.ty);
            ty.map(|ty| first.calling_in_turn(signature, context, &ty)).unwrap_or_default()
        };
        let suspect = self.suspect.and_then(|name| name.taken(self.program));
        let mut clients = [Client::default()]
            .into_iter()
            .chain(calling(Client::default()))
            .chain(suspect.into_iter().flat_map(calling));
        clients.find_map(|client| {
            let judgment = &client.after(signature, main)?;
            self.among_runs(Plain { judgment, ..self.plain }, &client)
        })
    }

    fn among_runs(&self, plain: Plain<'_>, client: &Client) -> Option<LeakingRuns> {
        let tries = (MOST_WORK / plain.judgment.term.size()).clamp(1, MOST_TRIES);
        let attackers = attackers_to_try(plain.signature, plain.judgment);
        let leaking = |(attacker, start)| self.shortened(plain, attacker, start, client);
        let like_the_witness = self.witness.and_then(|witness| {
            let starts = self.starts_like(witness, plain, tries);
            starts.map(|start| (witness.instance.attacker, start)).find_map(leaking)
        });
        let keeping = |kept: &[StartingValue<'_>]| {
            let searched =
                Plain { judgment: &self.putting_in_place(kept, plain.judgment), ..plain };
            let names = kept.iter().flat_map(|it| Side::BOTH.map(|side| (it.name, side))).collect();
            let found =
                searched.find_leaks(&attackers, self.hidden_cells, WORK_OF_A_SEARCH, self.deadline);
            let found = found.map(|found| (found.attacker, found.start));
            let mut starts = found.chain(self.random_starts(plain, &attackers, tries));
            starts.find_map(|(attacker, it)| leaking((attacker, self.with_file_values(it, &names))))
        };
        let holds_a_function = |start: &StartingValue<'_>| {
            self.is_secure(start.name)
                && start.value.descendants().any(|part| matches!(part.expr(), Expr::Lambda(..)))
        };
        let functions = Vec::from_iter(starting_values(self.program).filter(holds_a_function));
        let has_other_functions = !functions.is_empty() && self.suspect.is_none();
        like_the_witness
            .or_else(|| keeping(&functions))
            .or_else(|| has_other_functions.then(|| keeping(&[]))?)
    }

    fn random_starts<'s>(
        &'s self,
        plain: Plain<'s>,
        attackers: &'s [Attacker],
        tries: usize,
    ) -> impl Iterator<Item = (Attacker, Start)> + 's {
        let (values, mut rng) = (self.values(plain), fastrand::Rng::with_seed(0));
        let in_time =
            attackers.iter().cycle().take(tries).take_while(|_| !self.deadline.has_passed());
        in_time.map(move |attacker| {
            (
                *attacker,
                values.start(*attacker, &plain.judgment.context, &mut at_random(&mut rng, 0)),
            )
        })
    }

    fn values<'s>(&self, Plain { signature, reading, judgment }: Plain<'s>) -> Values<'s> {
        let store = &judgment.context.store;
        let mut values = Values::for_terms(signature, reading, store, &[&judgment.term], 16);
        values.deadline = self.deadline;
        values
    }

    fn is_secure(&self, name: ValuedName) -> bool {
        self.insecure_starts.iter().all(|start| start.name != name)
    }

    fn leak(&self, plain: Plain<'_>, attacker: Attacker, start: &Start) -> Option<Leak> {
        let traces = plain.traces_until(start, 0, self.deadline);
        let leak = plain.leak_in(attacker, self.hidden_cells, start, &traces)?;
        // Addresses are to blame only where the attacker's views agree.
        let is_of_the_kind = self.hidden_cells == HiddenCells::Opaque
            || plain.leak_in(attacker, HiddenCells::Opaque, start, &traces).is_none();
        (is_of_the_kind && (self.takes_any_leak || leak.release.is_some())).then_some(leak)
    }

    /// The search makes up every input and cell, so the program itself must put these in place.
    fn putting_in_place(&self, kept: &[StartingValue<'_>], judgment: &Judgment) -> Judgment {
        let before = |rest, start: &StartingValue<'_>| {
            let value = self.program.inline_semantic(start.value);
            match start.name {
                ValuedName::Variable(x) => Term::let_in(x, value, rest),
                ValuedName::Cell(l) => {
                    Term::sequence(Expr::Assign(Term::loc(l), value).into(), rest)
                }
            }
        };
        Judgment { term: kept.iter().rev().fold(judgment.term.clone(), before), ..judgment.clone() }
    }

    /// Starts modelled on the witness: its inputs, and in each cell what it reads there first, or in
    /// another start last. Other names get one value in both runs: the file's at first, then random ones.
    fn starts_like<'s>(
        &'s self,
        witness: &'s Witness,
        plain: Plain<'s>,
        tries: usize,
    ) -> impl Iterator<Item = Start> + 's {
        let (attacker, judgment) = (witness.instance.attacker, plain.judgment);
        let (values, mut rng) = (self.values(plain), fastrand::Rng::with_seed(0));
        let shown = [false, true].map(|last| self.values_in(witness, last));
        let everywhere = self.file_values(attacker);
        let backgrounds = (0..tries).map(move |attempt| {
            let mut start = match attempt {
                0 | 1 => values.start(attacker, &judgment.context, &mut simplest),
                _ => values.start(attacker, &judgment.context, &mut at_random(&mut rng, 0)),
            };
            (start.gamma.right, start.states.right) =
                (start.gamma.left.clone(), start.states.left.clone());
            (start, attempt)
        });
        backgrounds.take_while(|_| !self.deadline.has_passed()).flat_map(move |(start, attempt)| {
            shown.clone().map(|mut shown| {
                // Where the witness's runs agree, `main` may need other values to reach the leak.
                shown.retain(|_, values| attempt % 2 == 0 || values.left != values.right);
                let mut start = start.clone();
                for (name, values) in &shown {
                    Side::BOTH.into_iter().for_each(|s| set(&mut start, *name, s, &values[s]));
                }
                let unshown = everywhere.iter().flatten().filter(|it| !shown.contains_key(&it.0));
                self.with_file_values(start, &unshown.copied().filter(|_| attempt < 2).collect())
            })
        })
    }

    /// The related values that the witness gives to the file's inputs and cells.
    fn values_in(&self, witness: &Witness, last_reads: bool) -> FxHashMap<ValuedName, Sides<Term>> {
        let (store, gamma) = (&self.program.context.store, &witness.instance.gamma);
        let mut reads: FxHashMap<Location, Sides<Option<Term>>> = FxHashMap::default();
        for row in &witness.rows {
            let Row::Steps { moves, .. } = row else { continue };
            for side in Side::BOTH {
                let Some((l, value)) = moves[side].as_ref().and_then(|it| it.read.as_ref()) else {
                    continue;
                };
                let known = &mut reads.entry(*l).or_default()[side];
                if last_reads || known.is_none() {
                    *known = Some(value.clone());
                }
            }
        }
        let (Plain { signature, reading, .. }, attacker) = (self.plain, witness.instance.attacker);
        let relation = Binary::new(Model { signature, reading, universe: &NoOffers }, attacker);
        let world = World::identity(store);
        let cells = reads.into_iter().filter_map(|(l, Sides { left, right })| {
            let left = left.or(right.clone())?;
            let right = right.unwrap_or_else(|| left.clone());
            // Two reads at different moments need not be related.
            let ty = store.get(&l)?;
            let are_related = !attacker.sees(ty.policy())
                || relation.values(&left, &right, ty, &world, StepIndex::new(1)).holds();
            let right = if are_related { right } else { left.clone() };
            Some((ValuedName::Cell(l), Sides::new(left, right)))
        });
        let inputs = gamma.left.iter().filter_map(|(x, left)| {
            Some((ValuedName::Variable(*x), Sides::new(left.clone(), gamma.right.get(x)?.clone())))
        });
        let is_declared =
            |value: &Term| value.highest_location() <= store.keys().next_back().copied();
        let all = inputs.chain(cells);
        all.filter(|(_, values)| is_declared(&values.left) && is_declared(&values.right)).collect()
    }

    /// The file's values that a start may take, in groups that keep it related: a secret in one run
    /// alone, anything else in both.
    fn file_values(&self, attacker: Attacker) -> Vec<Vec<(ValuedName, Side)>> {
        let groups = |StartingValue { name, ty, .. }| {
            let both = Side::BOTH.map(|side| (name, side));
            let size = if attacker.sees(ty.policy()) { 2 } else { 1 };
            Vec::from_iter(both.chunks(size).map(<[_]>::to_vec))
        };
        starting_values(self.program)
            .filter(|it| self.is_secure(it.name))
            .flat_map(groups)
            .collect()
    }

    fn with_file_values(&self, mut start: Start, taken: &FxHashSet<(ValuedName, Side)>) -> Start {
        for StartingValue { name, value, .. } in starting_values(self.program) {
            for side in Side::BOTH.into_iter().filter(|side| taken.contains(&(name, *side))) {
                let value = match value.free_variables().is_empty() {
                    true => value.clone(),
                    false => self.program.inline_semantic(value).close(&start.gamma[side]),
                };
                set(&mut start, name, side, &value);
            }
        }
        start
    }

    /// The runs from `start`, if they leak. It goes back to the file's values wherever they still do,
    /// since each saves a `--set`.
    fn shortened(
        &self,
        plain: Plain<'_>,
        attacker: Attacker,
        start: Start,
        client: &Client,
    ) -> Option<LeakingRuns> {
        let leak = |start: &Start| self.leak(plain, attacker, start);
        let (leak_at_first, client) = (leak(&start)?, client.clone());
        let mut best = LeakingRuns {
            attacker,
            leak: leak_at_first,
            start,
            client,
            cell_names: Sides::default(),
        };
        let (groups, mut taken) = (self.file_values(attacker), FxHashSet::default());
        let mut pending = vec![groups.as_slice()];
        while let Some(batch) = pending.pop().filter(|_| !self.deadline.has_passed()) {
            let more = taken.iter().chain(batch.iter().flatten()).copied().collect();
            let start = self.with_file_values(best.start.clone(), &more);
            if let Some(leak) = leak(&start) {
                (best, taken) = (LeakingRuns { start, leak, ..best }, more);
            } else if batch.len() > 1 {
                let (first, second) = batch.split_at(batch.len() / 2);
                pending.extend([second, first]);
            }
        }
        let run = |side| best.start.run(side, plain.reading, &plain.judgment.term);
        Some(LeakingRuns {
            cell_names: Sides::from_fn(|side| cell_names(run(side), self.deadline)),
            ..best
        })
    }
}

fn set(start: &mut Start, name: ValuedName, side: Side, value: &Term) {
    match name {
        ValuedName::Variable(x) => drop(start.gamma[side].insert(x, value.clone())),
        ValuedName::Cell(l) => {
            if let Some(ty) = start.world.stores[side].get(&l) {
                start.states[side] = start.states[side].with(l, value.clone(), ty.clone());
            }
        }
    }
}
