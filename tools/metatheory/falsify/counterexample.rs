//! From a program that failed a test to a small `.whr` file that has been read back, typed and refuted.

use super::Search;
use super::batch::FailedTest;
use super::candidate::Candidate;
use super::file;
use super::relation::RelationResult;
use super::runs::{BrokenProperty, PlainRunTest};
use super::shrink::shrink;
use crate::limits::DEFAULT_TIME;
use crate::metatheory::generate::Generator;
use crate::security::check::{Options, check};
use crate::surface::{Program, parse};
use whr_relations::Side;
use whr_spec::Term;

/// While shrinking, a smaller program is kept if it goes wrong from one of this many starts.
const STARTS: u64 = 12;
/// The file gets its values from the simplest of this many starts.
const LAST_STARTS: u64 = 48;

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// A `.whr` file in ASCII, with a value for every `var` and `loc`.
    pub source: String,
    /// What the file parses to.
    pub program: Program,
    pub fault: BrokenProperty,
    /// Whether `whr check` refutes the file too.
    pub is_refuted: bool,
    /// Whether the kernel proves it all the same, so that its moves do not hold of the relation.
    pub is_proved: bool,
}

impl Counterexample {
    /// The size of `main`, with sugar expanded.
    pub fn nodes(&self) -> usize {
        self.program.main.size()
    }

    /// `None` if the printed file is not typed: then the generator and inference disagree.
    pub(super) fn of(search: &Search, failed: FailedTest) -> Option<Self> {
        let FailedTest { candidate, start, is_proved } = failed;
        let seeds = |count| (0..count).chain(start);
        // When the time is up, shrinking stops where it is, and the confirmation gets a little more.
        let deadline = search.deadline.with_grace();
        let later = Search { deadline, ..*search };
        let is_insecure = |Candidate { signature, judgment }: &Candidate| match later
            .decide(signature, judgment)
        {
            RelationResult::Proved => is_proved && later.refutes(signature, judgment),
            other => !is_proved && other == RelationResult::Refuted,
        };
        // If plain runs found the fault, shrink by them first: they are cheaper than the relation.
        let rough = match start {
            Some(_) => shrink(candidate.clone(), search.waivers, |candidate| {
                !deadline.has_passed() && search.goes_wrong(candidate, seeds(STARTS))
            }),
            None => candidate.clone(),
        };
        let insecure = [rough.clone(), candidate].into_iter().find(is_insecure);
        let small =
            insecure.map_or(rough, |candidate| shrink(candidate, search.waivers, is_insecure));
        let (fault, source) = search.simplest_file(&small, seeds(LAST_STARTS))?;
        let program = parse(&source).ok()?;
        let options = Options {
            reading: search.reading,
            waivers: search.waivers,
            semantic_only: true,
            literal: search.literal || is_proved,
            budget: deadline.with_grace().time_left().at_most(DEFAULT_TIME),
        };
        let report = check(&program, options).ok().filter(|report| report.is_typed())?;
        let is_refuted = report.verdict.witness().is_some();
        Some(Self { source, program, fault, is_refuted, is_proved })
    }
}

impl Search {
    fn runs(&self, candidate: &Candidate) -> PlainRunTest {
        PlainRunTest::new(Generator::over(candidate.signature.clone(), 0), self.reading)
    }

    fn goes_wrong(&self, candidate: &Candidate, mut seeds: impl Iterator<Item = u64>) -> bool {
        let mut runs = self.runs(candidate);
        seeds.any(|seed| runs.fault(&candidate.judgment, seed).is_some())
    }

    /// With the simplest start that shows a fault, or the simplest of all if none does.
    fn simplest_file(
        &self,
        candidate: &Candidate,
        seeds: impl Iterator<Item = u64>,
    ) -> Option<(BrokenProperty, String)> {
        let mut runs = self.runs(candidate);
        let mut tried = Vec::from_iter(seeds.filter_map(|seed| {
            let (attacker, inputs) = runs.start(&candidate.judgment, seed)?;
            let (fault, side) = runs
                .fault_from(&candidate.judgment, attacker, &inputs)
                .unwrap_or((BrokenProperty::Relation, Side::Left));
            Some((fault, side, inputs))
        }));
        tried.sort_by_cached_key(|(fault, side, inputs)| {
            let contents = || inputs.states[*side].cells().map(|(_, cell)| &cell.value);
            let nodes: usize = contents().chain(inputs.gamma[*side].values()).map(Term::size).sum();
            (*fault == BrokenProperty::Relation, contents().count(), nodes)
        });
        tried.iter().find_map(|(fault, side, inputs)| {
            Some((
                *fault,
                file::program(candidate, &inputs.gamma[*side], &inputs.states[*side])?.to_source(),
            ))
        })
    }
}
