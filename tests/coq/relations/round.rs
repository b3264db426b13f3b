//! One round of Figure 5. Both sides get the same arbitrary answers for the next round, so they must
//! come to it with the same terms, worlds, locks, index and type.

use super::{Asked, Change, Draw, Question, compare_and_change, decided, differing};
use crate::extracted::seeds;
use crate::wire::{Wire, put};
use whr_relations::{Binary, Cause, Challenge, Position, Side, Truth};
use whr_semantics::Redex;
use whr_spec::{Printed, Reading, Signature};

#[derive(Debug)]
struct Round {
    at: Position,
    challenge: Challenge,
    /// How many positions in a hundred the next round holds of.
    percent: usize,
}

impl Wire for Round {
    fn put(&self, line: &mut String) {
        put!(line; self.at, self.challenge, self.challenge.index, self.percent)
    }
}

impl Round {
    /// As `arbitrary` in the driver.
    fn next(&self, at: &Position) -> Truth {
        let mut text = String::new();
        at.put(&mut text);
        let mix = |hash: u32, letter| (hash ^ u32::from(letter)).wrapping_mul(16_777_619);
        let hash = text.bytes().fold(2_166_136_261, mix);
        Truth::require((hash >> 16) as usize % 100 < self.percent, || Cause::Finished)
    }
}

impl Asked for Round {
    const NAME: &str = "round";

    fn random(draw: &mut Draw) -> Self {
        draw.slips = 20;
        let mut at = draw.position(2);
        if draw.chance(70) {
            at.terms = draw.statements();
        }
        draw.slips = 2;
        let challenge = draw.untidy_challenge(at.locks);
        Self { at, challenge, percent: draw.one_of(&[15, 50, 90]) }
    }

    fn answer(&self, relation: &Binary<'_>, _: &Signature) -> String {
        let truth = relation.round(&self.at, &self.challenge, &|at| self.next(at));
        let mut line = String::new();
        put!(&mut line; "round", decided(truth));
        line
    }
}

fn all_in(reading: Reading) -> impl Iterator<Item = Question<Round>> {
    seeds().map(move |seed| Question::drawn(Draw::new(seed), reading))
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn a_round_goes_alike_and_each_change_shows() {
    let places =
        [Printed::StateTyping, Printed::Progress, Printed::ParDisplay].map(Change::Printed);
    let variations = ["strict", "matched-locations", "lockstep"].map(Change::Varied);
    let changes = [&places[..], &variations, &[Change::RelatesNothing]].concat();
    compare_and_change::<Round>(0..4 * seeds().end, &changes);
}

/// The Rust has no switch for this, so it is the Coq side that goes without.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn a_round_without_relevant_declassification_differs() {
    let edited = all_in(Reading::CORRECTED).map(|it| Question { in_coq: "never-parting", ..it });
    let differences = differing(edited.collect());
    println!("{} rounds differ without relevant declassification", differences.len());
    assert!(!differences.is_empty());
    assert!(differences.iter().all(|(_, coq)| coq == "round false "));
}

/// After a release Coq asks for well-formed states in any case, and the Rust only for the two values.
#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn strictly_and_without_state_typing_coq_asks_more_only_at_a_release() {
    let differences = differing(all_in(Reading::STRICT.with(Printed::StateTyping)).collect());
    println!("{} strict rounds differ without state typing", differences.len());
    assert!(!differences.is_empty());
    for (question, coq) in differences {
        let Question { signature, attacker, reading, asked: Round { at, challenge, .. }, .. } =
            &question;
        let releases = |side: Side| {
            let redex = Redex::find(*reading, &at.terms[side], challenge.locks[side]);
            redex.step(&challenge.states[side], challenge.fresh[side]).is_some_and(|step| {
                step.observation.is_write()
                    && attacker.observes(signature, &step.observation)
                    && !attacker.holds(step.active)
            })
        };
        assert!(coq == "round false " && Side::BOTH.into_iter().all(releases), "{question:?}");
    }
}
