//! Two plain runs that show a leak which Definition 4.3 misses.
//!
//! The strict reading decides whether there is cause for alarm. This file only looks for the
//! plainest evidence, first where the strict witness points and then at random.

use super::start::{InsecureStart, StartingValue, ValuedName, starting_values};
use crate::execution::plain::{Comparison, Leak, Plain, attackers_to_try};
use crate::execution::values::{Start, Values, at_random, simplest};
use crate::limits::Deadline;
use crate::security::refuter::Client;
use crate::security::witness::{Row, Witness};
use crate::surface::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::{Attacker, Binary, Model, NoOffers, Side, Sides, StepIndex, World};
use whr_spec::{Location, Term};

const MOST_TRIES: usize = 64;
/// Tries times the program's size. There is one try regardless.
const MOST_WORK: usize = 200_000;

/// Two plain runs that leak.
#[derive(Clone, Debug)]
pub struct MaskedLeak {
    pub attacker: Attacker,
    pub start: Start,
    pub leak: Leak,
    /// Whether the runs go on to call the functions that `main` returns, as `whr run` does not.
    pub is_called: bool,
}

pub struct MaskedLeakSearch<'a> {
    pub program: &'a Program,
    /// The runs of `main`.
    pub plain: Plain<'a>,
    /// How the strict reading fails, if it was seen to.
    pub witness: Option<&'a Witness>,
    /// Whether Definition 4.3 is proved, so that every leak is a masked one.
    pub is_proved: bool,
    /// A start that uses one of these would leak through no fault of `main`.
    pub insecure_starts: &'a [InsecureStart],
    pub deadline: Deadline,
}

impl MaskedLeakSearch<'_> {
    pub fn run(&self) -> Option<MaskedLeak> {
        let Plain { signature, judgment, .. } = self.plain;
        self.among_runs(self.plain, false).or_else(|| {
            let called = Client::calling_all(signature, judgment)?;
            self.among_runs(Plain { judgment: &called, ..self.plain }, true)
        })
    }

    fn among_runs(&self, plain: Plain<'_>, is_called: bool) -> Option<MaskedLeak> {
        let tries = (MOST_WORK / plain.judgment.term.size()).clamp(1, MOST_TRIES);
        let like_the_witness = self.witness.and_then(|witness| {
            let attacker = witness.instance.attacker;
            let leak = |start: &Start| {
                let (traces, bijection) =
                    (plain.traces_until(start, self.deadline), &start.world.bijection);
                let comparison =
                    Comparison::new(plain.signature, Some(attacker), bijection.clone());
                // Two different functions are a lawful release, unless each leaks by itself.
                let mut comparison =
                    if witness.is_in_itself { comparison.strictly() } else { comparison };
                comparison.leak(traces.map(|trace| trace), &plain.judgment.ty)
            };
            let start = self.starts_like(witness, plain, tries).find(|it| leak(it).is_some())?;
            self.shortened(attacker, start, is_called, leak)
        });
        like_the_witness.or_else(|| {
            let attackers = attackers_to_try(plain.signature, plain.judgment);
            let is_masked = |leak: &Leak| self.is_proved || leak.may_be_masked;
            let (attacker, start, _) =
                plain.find_leaks(&attackers, self.deadline).find(|(.., leak)| is_masked(leak))?;
            let leak = |start: &Start| plain.leak(attacker, start).filter(is_masked);
            self.shortened(attacker, start, is_called, leak)
        })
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
        let store = &judgment.context.store;
        let mut values =
            Values::for_terms(plain.signature, plain.reading, store, &[&judgment.term], 16);
        values.deadline = self.deadline;
        let mut rng = fastrand::Rng::with_seed(0);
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
        let is_secure = |name| self.insecure_starts.iter().all(|start| start.name != name);
        let groups = |StartingValue { name, ty, .. }| {
            let both = Side::BOTH.map(|side| (name, side));
            let size = if attacker.sees(ty.policy()) { 2 } else { 1 };
            Vec::from_iter(both.chunks(size).map(<[_]>::to_vec))
        };
        starting_values(self.program).filter(|it| is_secure(it.name)).flat_map(groups).collect()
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

    /// Goes back to the file's values wherever the runs still leak, since each saves a `--set`.
    fn shortened(
        &self,
        attacker: Attacker,
        start: Start,
        is_called: bool,
        leak: impl Fn(&Start) -> Option<Leak>,
    ) -> Option<MaskedLeak> {
        let mut best = MaskedLeak { attacker, leak: leak(&start)?, start, is_called };
        let (groups, mut taken) = (self.file_values(attacker), FxHashSet::default());
        let mut pending = vec![groups.as_slice()];
        while let Some(batch) = pending.pop().filter(|_| !self.deadline.has_passed()) {
            let more = taken.iter().chain(batch.iter().flatten()).copied().collect();
            let start = self.with_file_values(best.start.clone(), &more);
            if let Some(leak) = leak(&start) {
                (best, taken) = (MaskedLeak { start, leak, ..best }, more);
            } else if batch.len() > 1 {
                let (first, second) = batch.split_at(batch.len() / 2);
                pending.extend([second, first]);
            }
        }
        Some(best)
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
