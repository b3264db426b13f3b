//! The trials for a loop's invariant: each time that the runs come back to terms like the goal's.

use super::leaves::leaves_like;
use super::sightings::Sightings;
use super::trial::{Bench, TrialRun, Watcher};
use crate::security::prover::guesses::continuation;
use whr_kernel::{Game, Goal};
use whr_relations::{Side, Sides};
use whr_semantics::Redex;
use whr_spec::Term;

const MOST_VISITS: usize = 16;
const MOST_HEADS: usize = 40;
const FASTEST: usize = 8;

/// How to keep two silent loops level, when one takes more rounds over the same work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    pub slower: Side,
    /// The rounds that it makes for each of the other's, and those that it makes by itself at the start.
    pub rounds: usize,
    pub lead: usize,
}

struct LoopWatcher {
    sightings: Sightings,
    /// In this run: the visits to terms like the goal's, and to any heads.
    visits: usize,
    heads: usize,
    /// The size of each run's first loop, which will do to tell it from its others, and its rounds so far.
    loops: Sides<(Option<usize>, usize)>,
    /// The rounds of each whole run in which the two never waited for each other.
    counts: Vec<Sides<usize>>,
    /// The visits of each run, and 0 for one that was cut off.
    lengths: Vec<usize>,
}

pub struct LoopStudy {
    pub sightings: Sightings,
    pub pace: Option<Pace>,
    /// Whether it has always ended after about the same number of rounds, so that it can be unrolled.
    pub is_short: bool,
}

/// The terms of a goal's claim, and then those of its continuation.
pub fn studied_terms(game: &Game<'_>, goal: &Goal) -> Vec<Term> {
    let known = continuation(game, goal).map(|place| &goal.facts[place]);
    goal.claim.terms().chain(known.into_iter().flat_map(|it| it.terms())).cloned().collect()
}

pub fn study_a_loop(bench: &mut Bench<'_>, goal: &Goal) -> LoopStudy {
    let sightings = Sightings::of(bench.game, studied_terms(bench.game, goal));
    let (terms, (loops, counts, lengths)) = (sightings.pattern.clone(), Default::default());
    let mut watcher = LoopWatcher { sightings, visits: 0, heads: 0, loops, counts, lengths };
    bench.try_out(goal, &terms, &mut watcher);
    let LoopWatcher { sightings, counts, lengths, .. } = watcher;
    let is_short = lengths.iter().all(|own| *own > 1 && lengths.iter().all(|it| *it <= own + 1));
    LoopStudy { sightings, pace: Pace::of(&counts), is_short: is_short && lengths.len() > 1 }
}

impl Watcher for LoopWatcher {
    fn begin(&mut self) {
        (self.visits, self.heads, self.loops) = Default::default();
        self.lengths.push(0);
    }

    fn at_heads(&mut self, trial: &TrialRun<'_, '_>, going: Sides<bool>) -> bool {
        let (game, Sides { left, right }) = (trial.bench.game, trial.stand.terms.clone());
        for side in Side::BOTH.into_iter().filter(|it| going[*it]) {
            let redex = Redex::find(game.reading, &trial.stand.terms[side], trial.stand.base());
            let own = trial.bench.heads.loop_at(redex.term).map(|it| it.size());
            let (first, rounds) = &mut self.loops[side];
            *first = first.or(own);
            *rounds += usize::from(*first == own);
        }
        self.heads += 1;
        let terms = Vec::from_iter([left, right].into_iter().chain(trial.beside.iter().cloned()));
        let Some(leaves) = leaves_like(game, &self.sightings.pattern, &terms) else {
            return self.heads < MOST_HEADS;
        };
        self.visits += 1;
        self.sightings.add(&leaves, self.visits == 1) && self.visits < MOST_VISITS
    }

    fn end(&mut self, trial: &TrialRun<'_, '_>) {
        self.lengths.last_mut().into_iter().for_each(|it| *it = self.visits);
        let rounds = self.loops.map(|(_, rounds)| *rounds);
        if trial.meetings < rounds.left.min(rounds.right) {
            self.counts.push(rounds);
        }
    }
}

impl Pace {
    /// `None` if the runs are level as they are, or their rounds have no plain ratio.
    fn of(counts: &[Sides<usize>]) -> Option<Self> {
        let counts = Vec::from_iter(counts.iter().filter(|it| it.left.min(it.right) > 1));
        let paces = Side::BOTH.into_iter().flat_map(|side| (1..=FASTEST).map(move |it| (side, it)));
        paces.filter(|_| counts.iter().any(|it| *it != counts[0])).find_map(|(slower, rounds)| {
            let spare = counts
                .iter()
                .map(|it| it[slower] as isize - (rounds * it[slower.other()]) as isize);
            let (least, most) = (spare.clone().min()?, spare.max()?);
            let lead =
                if rounds == 1 { usize::try_from(least).ok().filter(|it| *it > 0)? } else { 0 };
            (most.abs_diff(least) < rounds && lead <= FASTEST).then_some(Self {
                slower,
                rounds,
                lead,
            })
        })
    }
}
