//! From a doubt to a refutation, by playing the literal relation.

mod adviser;
mod plain_runs;
pub mod universe;

pub use plain_runs::{Client, by_plain_runs, replay};

use super::prover::{Prover, Suspect};
use super::solver::{Solver, Undecided};
use crate::execution::plain::attackers_to_try;
use crate::limits::Deadline;
use adviser::Adviser;
use std::cell::RefCell;
use std::sync::Arc;
use universe::{Bounds, Finite};
use whr_relations::{Attacker, Failure, Judgment, StepIndex, Truth, secure};

/// The literal game recurses once per index, on the stack.
const MOST_INDEX: usize = 400_000;
/// After this many choices, a replay starts again with the stuttering rule.
const MOST_UNABRIDGED: u64 = 5_000;
const MOST_UNGUIDED: u64 = 1_000_000;

/// One search for a refutation, and the record of what it has tried.
pub struct Refuter<'a, 't> {
    pub solver: Solver<'a>,
    pub judgment: &'a Judgment,
    pub tried: &'t mut Undecided,
}

impl<'a> Refuter<'a, '_> {
    fn universe(&self, width: usize, deadline: Deadline) -> Finite<'a> {
        let (Solver { signature, reading, .. }, Judgment { context, term, .. }) =
            (self.solver, self.judgment);
        Finite::new(signature, reading, Bounds::sampled(width, deadline), &context.store, &[term])
    }

    fn attackers(&self, first: Attacker) -> impl Iterator<Item = Attacker> + use<> {
        let others = attackers_to_try(self.solver.signature, self.judgment).into_iter();
        [first].into_iter().chain(others.filter(move |other| *other != first))
    }

    /// Each round is an attacker, an index, and whether the inputs aim at Figure 9.
    fn play(
        &mut self,
        universe: &Finite<'_>,
        rounds: impl Iterator<Item = (Attacker, StepIndex, bool)>,
    ) -> Option<Arc<Failure>> {
        let (judgment, attackers) = (self.judgment, &mut self.tried.attackers_tried);
        let truth = Truth::all(
            rounds.take_while(|_| universe.has_more()),
            |(attacker, index, is_unary)| {
                attackers.extend((!attackers.contains(&attacker)).then_some(attacker));
                let instances = match is_unary {
                    true => universe.unary_instances(judgment, attacker, index),
                    false => universe.instances(judgment, attacker, index),
                };
                secure(universe.model(), judgment, instances)
            },
        );
        self.tried.choices_tried += universe.offered();
        truth.failure().cloned()
    }

    /// Offers only the moves against which `prover` finds no defence.
    pub fn guided(
        &mut self,
        mut prover: Prover<'_>,
        suspect: Suspect,
        deadline: Deadline,
    ) -> Option<Arc<Failure>> {
        // No line of the symbolic game is longer than all its steps together. A concrete function
        // takes a few steps more than an unknown one.
        let index = StepIndex::new((200 + 20 * prover.steps_taken()).min(MOST_INDEX) as u32);
        let quota = MOST_UNABRIDGED + 10 * prover.steps_taken() as u64;
        prover.allow_until(deadline);
        let adviser = Adviser(RefCell::new(prover));
        let binary = self.attackers(suspect.attacker).filter(|_| !suspect.is_unary);
        let mut rounds = Vec::from_iter(binary.map(|attacker| (attacker, index, false)));
        // Figure 9 is the same for every attacker, so it is played once.
        rounds.insert(rounds.len().min(1), (suspect.attacker, index, true));
        // Each attacker gets a fair turn before any gets all the time that is left.
        let mut unfinished = Vec::new();
        for round in rounds.into_iter().take_while(|_| !deadline.has_passed()) {
            let mut universe =
                self.universe(1, deadline).guided_by(&adviser).limited_to(MOST_UNABRIDGED);
            let mut failure = self.play(&universe, [round].into_iter());
            if failure.is_none() && !universe.has_more() {
                universe =
                    self.universe(1, deadline).guided_by(&adviser).limited_to(quota).stuttering();
                failure = self.play(&universe, [round].into_iter());
            }
            if failure.is_some() {
                return failure;
            }
            unfinished.extend((!universe.has_more()).then_some(round));
        }
        self.play(
            &self.universe(1, deadline).guided_by(&adviser).stuttering(),
            unfinished.into_iter(),
        )
    }

    /// With no finished game to go by: a few values for each choice, at growing indices.
    pub fn unguided(&mut self, suspect: Suspect, deadline: Deadline) -> Option<Arc<Failure>> {
        let attackers = Vec::from_iter(self.attackers(suspect.attacker));
        let indices = (3..14).map(|power| StepIndex::new(1 << power));
        let rounds = indices
            .flat_map(|index| attackers.iter().map(move |attacker| (*attacker, index, false)));
        self.play(&self.universe(4, deadline).limited_to(MOST_UNGUIDED).stuttering(), rounds)
    }
}
