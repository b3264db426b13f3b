//! A program's two plain runs from a start, and the attackers to hold them against.

use super::{HiddenCells, Leak, Trace, Views};
use crate::execution::machine::{self, Fuel};
use crate::execution::values::Start;
use crate::limits::Deadline;
use rustc_hash::FxHashSet;
use whr_relations::{Attacker, Judgment, Sides};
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
        self.traces_until(start, 0, Deadline::NEVER)
    }

    /// On the machine, if it knows all that the program uses. The judgment's locks are open too.
    /// A run gets `more_steps` than one of a program with no loop needs.
    pub fn traces_until(
        &self,
        start: &Start,
        more_steps: usize,
        deadline: Deadline,
    ) -> Sides<Trace> {
        let term = &self.judgment.term;
        // Enough to finish a program without loops that does not reuse its functions much.
        let steps = more_steps + (20 * term.size() + 1000).min(FUEL.max(4 * term.size()));
        Sides::from_fn(|side| {
            let mut run = start.run(side, self.reading, term);
            run.locks = run.locks.union(self.judgment.context.locks);
            let mut engine = machine::start(run, Fuel::Trial(steps as u64));
            engine.meter().deadline = deadline;
            Trace::on(&mut *engine, |_| true, |_| {})
        })
    }

    /// How the attacker's views of the two runs fail to agree, if they do.
    pub fn leak(&self, attacker: Attacker, start: &Start) -> Option<Leak> {
        self.leak_in(attacker, HiddenCells::Opaque, start, &self.traces(start))
    }

    pub fn leak_in(
        &self,
        attacker: Attacker,
        hidden_cells: HiddenCells,
        start: &Start,
        traces: &Sides<Trace>,
    ) -> Option<Leak> {
        Views::new(self.signature, attacker, hidden_cells, &start.world)
            .leak(traces.map(|trace| trace), &self.judgment.ty)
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
