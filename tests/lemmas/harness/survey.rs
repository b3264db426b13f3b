//! Drawing instances until enough of them say something. No lemma passes on an empty sample.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use whr::relations::Reached;

/// The four ways out of a challenge in Figure 5.
pub const CLAUSES: [&str; 4] = ["C_Par", "C_L", "C_R", "relevant declassification"];

const MOST_DRAWS: u64 = 40_000;

/// How many instances of each kind a survey has met.
#[derive(Default)]
pub struct Tally(BTreeMap<String, u64>);

impl Tally {
    pub fn count(&mut self, kind: &str) {
        self.count_if(true, kind);
    }

    pub fn count_if(&mut self, condition: bool, kind: &str) {
        if condition {
            *self.0.entry(kind.into()).or_default() += 1;
        }
    }

    pub fn count_clauses(&mut self, reached: Reached) {
        let Reached { par, alone, relevant_declassification, .. } = reached;
        let times = [par, alone.left, alone.right, relevant_declassification];
        for (clause, times) in CLAUSES.into_iter().zip(times) {
            self.count_if(times > 0, clause);
        }
    }

    pub fn get(&self, kind: &str) -> u64 {
        self.0.get(kind).copied().unwrap_or(0)
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let counts = self.0.iter().map(|(kind, count)| format!("{kind} {count}"));
        out.write_str(&Vec::from_iter(counts).join(", "))
    }
}

fn setting(name: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} must be a number"));
    std::env::var(name).map_or(default, parse)
}

/// Calls `draw` on one seed after another until each kind has reached its floor, and prints the
/// counts. Fails if the draws run out first.
pub fn survey(name: &str, floors: &[(&str, u64)], mut draw: impl FnMut(u64, &mut Tally)) -> Tally {
    assert!(floors.iter().any(|(_, floor)| *floor > 0), "{name} has no floor");
    let effort = setting("WHR_LEMMAS_EFFORT", 1).max(1);
    let start = rustc_hash::FxBuildHasher.hash_one((name, setting("WHR_LEMMAS_SEED", 0)));
    let (mut seeds, mut tally) = (fastrand::Rng::with_seed(start), Tally::default());
    while let Some((kind, floor)) =
        floors.iter().find(|(kind, floor)| tally.get(kind) < floor.saturating_mul(effort))
    {
        assert!(
            tally.get("drawn") < MOST_DRAWS.saturating_mul(effort),
            "{name}: `{kind}` is under its floor of {floor}\n{tally}"
        );
        tally.count("drawn");
        draw(seeds.u64(..), &mut tally);
    }
    println!("{name}: {tally}");
    tally
}

#[test]
#[should_panic(expected = "`never` is under its floor")]
fn a_survey_fails_under_a_floor() {
    survey("vacuous", &[("always", 5), ("never", 1)], |_, tally| tally.count("always"));
}
