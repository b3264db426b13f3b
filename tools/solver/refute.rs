//! From a doubt to a refutation, by playing the literal relation.

use super::guide::Adviser;
use super::search::{Obstacle, Prover, Suspect};
use super::{Decision, Solver, Undecided};
use crate::plain::attackers_to_try;
use crate::universe::{Bounds, Finite};
use std::cell::RefCell;
use whr_relations::{Attacker, Judgment, StepIndex, Truth, secure};

/// The literal game recurses once per index, on the stack.
const MOST_INDEX: usize = 1_000_000;

impl Solver<'_> {
    pub(super) fn refute(
        &self,
        judgment: &Judgment,
        mut prover: Prover<'_>,
        suspect: Suspect,
    ) -> Decision {
        let obstacle = match prover.gave_up {
            Some(obstacle) => obstacle,
            None if prover.released_delicately => Obstacle::DelicateRelease,
            None if prover.compared_numbers => Obstacle::Arithmetic,
            None => Obstacle::NoConcreteAttack,
        };
        let mut tried = Undecided {
            obstacle,
            attackers_tried: Vec::new(),
            choices_tried: 0,
            out_of_time: false,
        };
        let others = attackers_to_try(self.signature, judgment)
            .into_iter()
            .filter(|other| *other != suspect.attacker);
        let attackers = Vec::from_iter([suspect.attacker].into_iter().chain(others));
        prover.deadline = self.deadline;
        let truth = match prover.gave_up {
            None => self.guided(judgment, prover, &attackers, suspect.is_unary, &mut tried),
            Some(_) => self.unguided(judgment, &attackers, &mut tried),
        };
        match truth {
            Truth::Fails(failure) => Decision::Insecure(failure),
            _ => Decision::Unknown(Undecided { out_of_time: self.deadline.has_passed(), ..tried }),
        }
    }

    fn universe(&self, judgment: &Judgment, width: usize) -> Finite<'_> {
        Finite::new(
            self.signature,
            self.reading,
            Bounds::sampled(width, self.deadline),
            &judgment.context.store,
            &[&judgment.term],
        )
    }

    fn guided(
        &self,
        judgment: &Judgment,
        prover: Prover<'_>,
        attackers: &[Attacker],
        is_unary: bool,
        tried: &mut Undecided,
    ) -> Truth {
        // No line of the symbolic game is longer than all its steps together. A concrete function
        // takes a few steps more than an unknown one.
        let index = StepIndex::new((200 + 20 * prover.steps_taken).min(MOST_INDEX) as u32);
        let adviser = Adviser(RefCell::new(prover));
        let universe = self.universe(judgment, 1).guided_by(&adviser);
        let binary = attackers.iter().filter(|_| !is_unary).map(|attacker| (*attacker, false));
        // Figure 9 is the same for every attacker, so it is played once.
        let mut order = Vec::from_iter(binary);
        order.insert(order.len().min(1), (attackers[0], true));
        let truth = Truth::all(
            order.into_iter().take_while(|_| !self.deadline.has_passed()),
            |(attacker, is_unary)| {
                tried
                    .attackers_tried
                    .extend((!tried.attackers_tried.contains(&attacker)).then_some(attacker));
                let instances = if is_unary {
                    universe.unary_instances(judgment, attacker, index)
                } else {
                    universe.instances(judgment, attacker, index)
                };
                secure(universe.model(), judgment, instances)
            },
        );
        tried.choices_tried = universe.offered();
        truth
    }

    /// With no finished game to go by: a few values for each choice, at growing indices.
    fn unguided(
        &self,
        judgment: &Judgment,
        attackers: &[Attacker],
        tried: &mut Undecided,
    ) -> Truth {
        const MOST_CHOICES: u64 = 1_000_000;
        let universe = self.universe(judgment, 4).limited_to(MOST_CHOICES);
        let rounds = (3..12).flat_map(|power| {
            attackers.iter().map(move |attacker| (*attacker, StepIndex::new(1 << power)))
        });
        let truth = Truth::all(rounds.take_while(|_| universe.has_more()), |(attacker, index)| {
            tried
                .attackers_tried
                .extend((!tried.attackers_tried.contains(&attacker)).then_some(attacker));
            secure(universe.model(), judgment, universe.instances(judgment, attacker, index))
        });
        tried.choices_tried = universe.offered();
        truth
    }
}
