//! Definition 4.3 by the clauses of `whr-relations` alone: no typing, no kernel, and no derived rule.
//!
//! So it follows any variation, and any edit to the figures. Its quantifiers range over samples, so it
//! can refute and can never prove.

use super::refuter::Disproof;
use super::refuter::universe::{Bounds, Finite};
use crate::execution::plain::Plain;
use crate::limits::{Deadline, charge};
use std::collections::{BTreeSet, VecDeque};
use whr_relations::{Attacker, Binary, Sides, StepIndex, Truth};

/// How many values each quantifier gets. Few go deep, and many go wide.
const WIDTHS: [usize; 3] = [4, 12, 96];
const FIRST_INDEX: u32 = 24;
/// The relation recurses once for each index, and each choice may leave an entry in its table.
const MOST_INDEX: u32 = 100_000;
const FIRST_CHOICES: u64 = 500;
const MOST_CHOICES: u64 = 500_000;
const GROWTH: u32 = 4;
/// For the clauses to judge one choice. The universe counts only what it takes to offer it.
const WORK_OF_A_CHOICE: u64 = 1000;

/// How far a search has looked without finding a failure.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    pub attackers: BTreeSet<Attacker>,
    pub choices: u64,
    /// The greatest step index that was played.
    pub index: StepIndex,
    /// The most values that one quantifier could get.
    pub width: usize,
    pub out_of_time: bool,
}

/// The bounds of one play of the relation against one attacker.
#[derive(Clone, Copy)]
struct Sitting {
    attacker: Attacker,
    width: usize,
    index: u32,
    choices: u64,
}

/// A failure for one of `attackers`, where `plains` has the program of each run. Every attacker has a
/// short play before any has a long one, and a play that meets a bound comes back with a greater one.
pub fn refute(
    plains: Sides<Plain<'_>>,
    attackers: &[Attacker],
    deadline: Deadline,
) -> Result<Disproof, Reach> {
    let (Plain { signature, reading, judgment }, right) =
        (plains.left, &plains.right.judgment.term);
    let first =
        |width, attacker| Sitting { attacker, width, index: FIRST_INDEX, choices: FIRST_CHOICES };
    let sittings = WIDTHS.iter().flat_map(|width| attackers.iter().map(|it| first(*width, *it)));
    let (mut pending, mut reach) = (VecDeque::from_iter(sittings), Reach::default());
    while let Some(sitting) = pending.pop_front().filter(|_| !deadline.has_passed()) {
        let Sitting { attacker, width, index, choices } = sitting;
        let (bounds, store) = (Bounds::sampled(width, deadline), &judgment.context.store);
        let universe = Finite::new(signature, reading, bounds, store, &[&judgment.term, right])
            .limited_to(choices);
        let relation = Binary::new(universe.model(), attacker);
        let instances = universe.instances(judgment, attacker, StepIndex::new(index));
        let truth = Truth::for_all(instances, |it| relation.related_at(judgment, right, &it));
        if let Some(disproof) = truth.failure().and_then(|failure| Disproof::of(failure)) {
            return Ok(disproof);
        }
        charge(WORK_OF_A_CHOICE * universe.offered());
        reach.attackers.insert(attacker);
        reach.choices += universe.offered();
        reach.index = reach.index.max(StepIndex::new(index));
        reach.width = reach.width.max(width);
        if !universe.has_more() {
            let more = Sitting { choices: choices * u64::from(GROWTH), ..sitting };
            pending.extend((more.choices <= MOST_CHOICES).then_some(more));
        } else if universe.has_met_the_last_index() && index * GROWTH <= MOST_INDEX {
            pending.push_back(Sitting { index: index * GROWTH, ..sitting });
        }
    }
    Err(Reach { out_of_time: deadline.has_passed(), ..reach })
}
