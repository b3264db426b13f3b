//! Looking for two plain runs that leak.

use super::{Comparison, Leak, Trace};
use crate::limits::Deadline;
use crate::security::refuter::universe::{Bounds, Finite, Start};
use rustc_hash::FxHashSet;
use whr_relations::{Attacker, Judgment, Sides};
use whr_semantics::Run;
use whr_spec::{LockSet, Reading, Signature};

const FUEL: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Plain<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    pub judgment: &'a Judgment,
}

impl Plain<'_> {
    pub fn traces(&self, start: &Start) -> Sides<Trace> {
        let Judgment { context, term, .. } = self.judgment;
        // Enough to finish a program without loops that does not reuse its functions much.
        let fuel = (20 * term.size() + 1000).min(FUEL.max(4 * term.size()));
        Sides::from_fn(|side| {
            let (term, state) = (term.close(&start.gamma[side]), start.states[side].clone());
            Trace::of(Run { reading: self.reading, term, locks: context.locks, state }, fuel)
        })
    }

    pub fn leak(&self, attacker: Attacker, start: &Start) -> Option<Leak> {
        let comparison = Comparison {
            signature: self.signature,
            attacker,
            bijection: start.world.bijection.clone(),
        };
        comparison.leak(self.traces(start).map(|trace| trace), &self.judgment.ty)
    }

    /// The leaks among `tries` random starts, shared out among the attackers. Always the same ones.
    pub fn search<'s>(
        &'s self,
        attackers: &'s [Attacker],
        tries: usize,
        deadline: Deadline,
    ) -> impl Iterator<Item = (Attacker, Start, Leak)> + 's {
        let Judgment { context, term, .. } = self.judgment;
        let universe = Finite::new(
            self.signature,
            self.reading,
            Bounds::sampled(8, deadline),
            &context.store,
            &[term],
        );
        let mut rng = fastrand::Rng::with_seed(0);
        let in_time =
            attackers.iter().cycle().take(tries).take_while(move |_| !deadline.has_passed());
        in_time.filter_map(move |attacker| {
            let start = universe.random_start(*attacker, context, false, &mut rng);
            self.leak(*attacker, &start).map(|leak| (*attacker, start, leak))
        })
    }
}

/// Every attacker if there are few. Otherwise those with no lock, one lock, all but one, or just
/// the locks that some declared policy asks for.
pub fn attackers_to_try(signature: &Signature, judgment: &Judgment) -> Vec<Attacker> {
    const MOST: usize = 512;
    let all = signature.locks();
    if all.len() <= 5 {
        return Attacker::all(signature).collect();
    }
    let declared = judgment.context.store.values().chain(judgment.context.variables.values());
    let named = declared.flat_map(|ty| ty.policy().clauses()).map(|clause| clause.locks);
    let around = all.iter().flat_map(|lock| [LockSet::EMPTY.with(lock), all.without(lock)]);
    let mut seen = FxHashSet::default();
    let capabilities = [LockSet::EMPTY, all]
        .into_iter()
        .chain(named)
        .chain(around)
        .filter(|locks| seen.insert(*locks));
    capabilities
        .flat_map(|capability| signature.actors().map(move |actor| Attacker { actor, capability }))
        .take(MOST)
        .collect()
}
