//! The stream of programs, in batches that share a signature, and the tests that each goes through.

use super::Search;
use super::candidate::Candidate;
use super::relation::RelationResult;
use super::runs::PlainRunTest;
use crate::metatheory::generate::Generator;
use crate::typing::infer;
use fastrand::Rng;
use whr_relations::Judgment;
use whr_spec::{Checker, Reading, Signature, Waivers};

pub(super) const BATCH: u64 = 32;
/// The solver gets a larger share of this many programs at the start of the stream.
const EARLY: u64 = 8192;
/// The solver gets no program of more nodes than this.
const SMALL: usize = 12;
/// Under a waiver it gets every program of at most this many nodes that needs the waiver.
const TINY: usize = 4;
/// One proof in so many is replayed in the literal relation: early on, and later.
const REPLAYED: [u64; 2] = [8, 16];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The programs that went through plain runs, or in a literal search through the relation.
    pub tried: u64,
    /// Those of them that the solver proved secure, without using their types.
    pub proved: u64,
    /// Those of the proofs that the literal relation was played against too.
    pub replayed: u64,
    /// Those that it was given, and that were neither proved nor refuted.
    pub undecided: u64,
    /// Those that failed a test and turned out to have no type, by a fault in the generator.
    pub untyped: u64,
    /// The nodes of all that were tried.
    pub nodes: u64,
}

impl Tally {
    pub(super) fn add(&mut self, more: Self) {
        self.tried += more.tried;
        self.proved += more.proved;
        self.replayed += more.replayed;
        self.undecided += more.undecided;
        self.untyped += more.untyped;
        self.nodes += more.nodes;
    }
}

/// A program that failed a test, before it is shrunk and confirmed.
pub(super) struct FailedTest {
    pub candidate: Candidate,
    /// The seed of a start from which plain runs go wrong. `None` if it was the solver that objected.
    pub start: Option<u64>,
    /// Whether the kernel proves it, though the literal relation refutes it.
    pub is_proved: bool,
}

pub(super) struct Batch {
    pub number: u64,
    pub tally: Tally,
    pub failed: Option<FailedTest>,
}

impl Search {
    /// Tests the programs of one batch, from the `from`th of the whole stream until one fails.
    pub(super) fn batch(&self, number: u64, from: u64) -> Batch {
        let mut rng = Rng::with_seed(Rng::with_seed(self.seed).u64(..) ^ number).fork();
        let sound = Generator::new(rng.u64(..));
        let mut generator = sound.clone().waiving(self.waivers);
        let mut runs = PlainRunTest::new(sound, self.reading);
        let mut tally = Tally::default();
        let first = number * BATCH;
        let failed = (first..self.programs.min(first.saturating_add(BATCH))).find_map(|index| {
            let (judgment, seed) = (generator.judgment(size(index, &mut rng)), rng.u64(..));
            if index < from {
                return None;
            }
            tally.tried += 1;
            tally.nodes += judgment.term.size() as u64;
            let signature = generator.signature();
            let failed = |start, is_proved| {
                let candidate =
                    Candidate { signature: signature.clone(), judgment: judgment.clone() };
                Some(FailedTest { candidate, start, is_proved })
            };
            let has_plain_runs = self.plain_only || !self.is_literal();
            if has_plain_runs && runs.fault(&judgment, seed).is_some() {
                return failed(Some(seed), false);
            }
            (!has_plain_runs || self.is_for_solver(index, signature, &judgment)).then_some(())?;
            match self.decide(signature, &judgment) {
                RelationResult::Refuted => failed(None, false),
                RelationResult::Undecided => {
                    tally.undecided += u64::from(!self.deadline.has_passed());
                    None
                }
                RelationResult::Proved => {
                    tally.proved += 1;
                    seed.is_multiple_of(REPLAYED[usize::from(index >= EARLY)]).then_some(())?;
                    tally.replayed += 1;
                    self.refutes(signature, &judgment).then(|| failed(None, true))?
                }
            }
        });
        Batch { number, tally, failed }
    }

    /// The solver costs as much as twenty pairs of runs, so it gets only a share of the small
    /// programs: one in 2 early on or if a definition is read as printed, and one in 32 otherwise.
    /// Under a waiver, a program that is typed without it can show nothing new, and is left out.
    fn is_for_solver(&self, index: u64, signature: &Signature, judgment: &Judgment) -> bool {
        let Judgment { context, term, ty } = judgment;
        let needs_waiver = || infer(Checker::new(signature), context, term, Some(ty)).is_err();
        let is_in_question = index < EARLY || self.reading != Reading::CORRECTED;
        let is_in_share = index.is_multiple_of(if is_in_question { 2 } else { 32 });
        match term.size() {
            size if self.plain_only || size > SMALL => false,
            _ if self.waivers == Waivers::NONE => is_in_share,
            size => (is_in_share || size <= TINY) && needs_waiver(),
        }
    }
}

/// Small programs come first, and stay the commonest: most faults show in a few nodes.
fn size(index: u64, rng: &mut Rng) -> usize {
    let largest = if rng.u8(..16) == 0 { 80 } else { 22 };
    let so_far = usize::try_from(8 + index / 128).map_or(largest, |grown| grown.min(largest));
    2 + rng.usize(..so_far).min(rng.usize(..so_far))
}
