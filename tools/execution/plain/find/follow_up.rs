//! What to try because of how a run went.

use super::agenda::{Errand, Rank};
use super::plan::Plan;
use super::runner::Ran;
use super::{GROWTH, LeakSearch, WORK_OF_AN_ENTRY, steer};
use crate::execution::machine::{LogSubject, Logged};
use crate::execution::plain::Ending;
use crate::limits::charge;
use std::rc::Rc;
use whr_relations::Attacker;
use whr_spec::Term;

/// The relation's replay follows no run further than this.
const MOST_STEPS: u64 = 400_000;
const EARLY_ROUNDS: u8 = 5;

/// An entry of a log, less its numbers. The first run to reach one is steered there before any other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Landmark {
    attacker: Attacker,
    functions: u8,
    place: u32,
    outcome: bool,
    earlier: [u8; 2],
    is_a_test: bool,
}

impl Landmark {
    pub fn of(ran: &Ran, at: usize) -> Self {
        let logged @ &Logged { place, outcome, earlier, .. } = &ran.log.entries[at];
        let (attacker, functions) = (ran.plan.attacker, ran.functions);
        Self { attacker, functions, place, outcome, earlier, is_a_test: is_a_test(logged) }
    }
}

impl LeakSearch<'_> {
    pub(super) fn has_gone_both_ways(&self, ran: &Ran, at: usize) -> bool {
        let own = Landmark::of(ran, at);
        self.landmarks.contains(&Landmark { outcome: !own.outcome, ..own })
    }

    pub(super) fn can_be_steered(&self, ran: &Ran, at: usize) -> bool {
        is_a_test(&ran.log.entries[at]) || steer::is_secret(self.runner.signature, ran, at)
    }

    /// Plans what to try because of how a run went. It `is_alone` if no other has its public inputs.
    pub(super) fn follow_up(&mut self, rank: Rank, ran: &Rc<Ran>, is_alone: bool) {
        let (plan, is_long) = (&ran.plan, self.is_long(&ran.plan));
        charge(WORK_OF_AN_ENTRY * (ran.log.entries.len() + ran.log.nearest.len()) as u64);
        if is_alone {
            self.plan(rank, Plan { secret: plan.secret.base.other().into(), ..plan.clone() });
        }
        match ran.trace.ending {
            Ending::Stuck(_) => _ = self.stuck.get_or_insert_with(|| plan.clone()),
            // By degrees, so that a short proof does not wait for a run that never ends.
            Ending::Unfinished if plan.steps < MOST_STEPS => {
                let steps = MOST_STEPS.min(GROWTH * plan.steps);
                let rank = if let Rank::Sweep(_) = rank { Rank::Sweep(steps) } else { rank };
                self.agenda.add(rank, true, Errand::Run(Plan { steps, ..plan.clone() }));
            }
            _ => {}
        }
        let mut new =
            Vec::from_iter((0..ran.log.entries.len()).filter(|at| self.can_be_steered(ran, *at)));
        new.retain(|at| self.landmarks.insert(Landmark::of(ran, *at)));
        for site in self.sweeps.note(ran, !new.is_empty()) {
            self.agenda.add(Rank::Halving, false, Errand::Halve(site));
        }
        let ranks = Vec::from_iter(new.iter().map(|at| self.rank_of(ran, *at)));
        let mut together = Vec::from_iter((0..new.len()).filter(|index| {
            let is_first_round = (Rank::SecretTest..=Rank::UnseenTest).contains(&ranks[*index]);
            is_first_round
                && !new.get(index + 1).is_some_and(|next| self.guards(ran, new[*index], *next))
        }));
        together.sort_by_key(|index| ranks[*index]);
        if !together.is_empty() {
            let tests = together.into_iter().map(|index| new[index]).collect();
            self.agenda.add(Rank::AllTests, is_long, Errand::SteerAll(ran.clone(), tests));
        }
        for (at, rank) in new.into_iter().zip(ranks) {
            self.agenda.add(rank, is_long, Errand::Steer(ran.clone(), at));
        }
        self.agenda.add(Rank::OtherPath, is_long, Errand::Explore(ran.clone(), 0, 0));
    }

    fn rank_of(&self, ran: &Ran, at: usize) -> Rank {
        let (logged, store) = (&ran.log.entries[at], &self.runner.judgment.context.store);
        let is_unseen = |it| steer::only_writes_unseen(ran.plan.attacker, store, it);
        match logged.earlier[0].saturating_add(logged.earlier[1]) {
            0 if !is_a_test(logged) => Rank::ShownSecret,
            0 if self.branching(ran, at).is_some_and(is_unseen) => Rank::UnseenTest,
            0 if steer::is_secret(self.runner.signature, ran, at) => Rank::SecretTest,
            0 => Rank::PublicTest,
            round @ ..EARLY_ROUNDS => Rank::EarlyRound(round),
            round => Rank::LaterRound(round),
        }
    }

    fn branching(&self, ran: &Ran, at: usize) -> Option<&Term> {
        self.runner.compiled.as_ref()?.branching_at(ran.log.entries[at].place)
    }

    /// Whether the test at `inner` lies in a branch of that at `outer`, and so needs it to stay as it is.
    fn guards(&self, ran: &Ran, outer: usize, inner: usize) -> bool {
        let size = self.branching(ran, outer).map_or(0, |branching| branching.size() as u32);
        // Places are numbered from the outside in, so those in a term follow its own.
        let [outer, inner] = [outer, inner].map(|at| ran.log.entries[at].place);
        (outer + 1..outer.saturating_add(size.saturating_sub(1))).contains(&inner)
    }
}

fn is_a_test(logged: &Logged) -> bool {
    matches!(logged.subject, LogSubject::Test(_) | LogSubject::When(_))
}
