//! From a game that the prover has lost to a refutation, by playing the literal relation.

use super::Hunt;
use super::adviser::Adviser;
use super::universe::{Bounds, Finite, TargetFigure};
use crate::execution::plain::{Plain, attackers_to_try};
use crate::limits::Deadline;
use crate::security::prover::{Prover, Suspect};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use whr_relations::{Attacker, Binary, Failure, Side, StepIndex, Truth};
use whr_spec::Term;

/// The literal game recurses once per index, on the stack.
const MOST_INDEX: usize = 400_000;
/// Each offer may leave an entry in the relation's table, so these bound the memory.
const MOST_OFFERS: usize = 3_000_000;
const MOST_OFFERS_UNGUIDED: u64 = 1_000_000;
const FIRST_OFFERS: usize = 5_000;
/// A refutation that the stuttering rule finds at this index or below is played again without it.
const SHORT_GAME: StepIndex = StepIndex::new(60);
const MOST_OFFERS_UNABRIDGED: usize = 2_000;
/// A probe that runs out of offers or of indices comes back with this many times more.
const GROWTH: usize = 8;

/// One search for a refutation, and the record of what it has tried.
pub struct Refuter<'a, 'h> {
    program: Plain<'a>,
    /// The term of the right run, which for Definition 4.3 is the program's own.
    right: &'a Term,
    /// The one attacker who is asked about, if not all are.
    only: Option<Attacker>,
    /// It takes turns with this search, which it ends by finding a leak.
    hunt: &'a Hunt<'h>,
    pub attackers_tried: Vec<Attacker>,
    pub choices_tried: u64,
}

/// One attacker's try at one part of Definition 4.3.
#[derive(Clone, Copy)]
struct Probe {
    attacker: Attacker,
    aim: TargetFigure,
    index: usize,
    offers: usize,
    with_untyped_functions: bool,
}

impl<'a, 'h> Refuter<'a, 'h> {
    pub fn new(
        program: Plain<'a>,
        right: &'a Term,
        only: Option<Attacker>,
        hunt: &'a Hunt<'h>,
    ) -> Self {
        Self { program, right, only, hunt, attackers_tried: Vec::new(), choices_tried: 0 }
    }

    /// Offers only the moves against which `prover` finds no defence. Each attacker has a short probe
    /// before any has a long one.
    pub fn guided(
        &mut self,
        mut prover: Prover<'a>,
        suspect: Suspect,
        deadline: Deadline,
    ) -> Option<Arc<Failure>> {
        // But for loops, no line of the symbolic game is longer than all its steps together. A
        // concrete function takes a few steps more than an unknown one.
        let index = (200 + 20 * prover.steps_taken()).min(MOST_INDEX);
        let offers = FIRST_OFFERS + 10 * prover.steps_taken();
        let first_probe =
            |(attacker, aim)| Probe { attacker, aim, index, offers, with_untyped_functions: false };
        let mut probes = VecDeque::from_iter(self.aims(suspect).into_iter().map(first_probe));
        self.hunt.take_the_lead();
        prover.allow_until(deadline);
        let Plain { signature, reading, judgment } = self.program;
        let game = whr_kernel::Game::new(signature, reading, &judgment.context.store);
        let adviser = Adviser { game, prover: RefCell::new(prover), hunt: self.hunt };
        while let Some(probe) = probes.pop_front().filter(|_| !deadline.has_passed())
            && !self.hunt.has_found_a_leak()
        {
            let universe = self.guided_universe(&adviser, probe, deadline).stuttering();
            if let Some(failure) = self.play(&universe, probe) {
                let is_worth_playing_again = failure.is_abridged && failure.index <= SHORT_GAME;
                let again = Probe { offers: MOST_OFFERS_UNABRIDGED, ..probe };
                let universe = self.guided_universe(&adviser, again, deadline);
                let unabridged = is_worth_playing_again.then(|| self.play(&universe, again));
                return unabridged.flatten().or(Some(failure));
            }
            if universe.has_offered_functions() && !probe.with_untyped_functions {
                probes.push_back(Probe { with_untyped_functions: true, ..probe });
            } else if !universe.has_more() && probe.offers < MOST_OFFERS {
                probes
                    .push_back(Probe { offers: (probe.offers * GROWTH).min(MOST_OFFERS), ..probe });
            } else if universe.has_met_the_last_index() && probe.index < MOST_INDEX {
                probes.push_back(Probe { index: (probe.index * GROWTH).min(MOST_INDEX), ..probe });
            }
        }
        None
    }

    /// With no finished game to go by: a few values for each choice, at growing indices.
    pub fn unguided(&mut self, suspect: Suspect, deadline: Deadline) -> Option<Arc<Failure>> {
        let universe = self.universe(4, deadline).limited_to(MOST_OFFERS_UNGUIDED).stuttering();
        let attackers = self.attackers(suspect.attacker);
        let probe = |index, attacker| Probe {
            attacker,
            aim: TargetFigure::Binary,
            index,
            offers: MOST_OFFERS,
            with_untyped_functions: false,
        };
        let probes =
            (3..14).flat_map(|power| attackers.iter().map(move |it| probe(1 << power, *it)));
        probes.take_while(|_| universe.has_more()).find_map(|probe| self.play(&universe, probe))
    }

    /// The suspect first.
    fn attackers(&self, suspect: Attacker) -> Vec<Attacker> {
        let all = attackers_to_try(self.program.signature, self.program.judgment).into_iter();
        let others = all.filter(|other| *other != suspect && self.only.is_none());
        [self.only.unwrap_or(suspect)].into_iter().chain(others).collect()
    }

    /// The prover tries Figure 9 last, so if it lost there it has proved Figure 5 for every attacker.
    fn aims(&self, suspect: Suspect) -> Vec<(Attacker, TargetFigure)> {
        let is_a_pair = *self.right != self.program.judgment.term;
        let mut aims = Vec::new();
        for (position, attacker) in self.attackers(suspect.attacker).into_iter().enumerate() {
            aims.extend((!suspect.is_unary).then_some((attacker, TargetFigure::Binary)));
            // In the paper's reading Figure 9 is the same for every attacker.
            if position == 0 || self.program.reading.is_strict() {
                let sides = Side::BOTH.into_iter().take(1 + usize::from(is_a_pair));
                aims.extend(sides.map(|side| (attacker, TargetFigure::Unary(side))));
            }
        }
        aims
    }

    fn universe<'u>(&self, width: usize, deadline: Deadline) -> Finite<'u>
    where
        'a: 'u,
    {
        let Plain { signature, reading, judgment } = self.program;
        let (bounds, terms) = (Bounds::sampled(width, deadline), [&judgment.term, self.right]);
        Finite::new(signature, reading, bounds, &judgment.context.store, &terms)
    }

    fn guided_universe<'g>(
        &self,
        adviser: &'g Adviser<'_, '_>,
        probe: Probe,
        deadline: Deadline,
    ) -> Finite<'g>
    where
        'a: 'g,
    {
        let universe = self
            .universe(1, deadline)
            .guided_by(adviser, probe.attacker)
            .limited_to(probe.offers as u64);
        if probe.with_untyped_functions { universe.with_untyped_functions() } else { universe }
    }

    fn play(&mut self, universe: &Finite<'_>, probe: Probe) -> Option<Arc<Failure>> {
        let (Probe { attacker, aim, .. }, judgment) = (probe, self.program.judgment);
        if !self.attackers_tried.contains(&attacker) {
            self.attackers_tried.push(attacker);
        }
        let (index, offered_before) = (StepIndex::new(probe.index as u32), universe.offered());
        let relation = Binary::new(universe.model(), attacker);
        let instances = universe.instances_aimed(judgment, self.right, aim, attacker, index);
        let truth = Truth::for_all(instances, |it| relation.related_at(judgment, self.right, &it));
        self.choices_tried += universe.offered() - offered_before;
        truth.failure().cloned()
    }
}
