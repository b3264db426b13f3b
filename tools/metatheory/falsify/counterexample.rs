//! From a suspect to a small `.whr` file that has been read back, typed and refuted.

use super::Search;
use super::batch::Suspect;
use super::case::Case;
use super::file;
use super::relation::{Answer, decide};
use super::runs::{Fault, Runs};
use super::shrink::shrink;
use crate::limits::Deadline;
use crate::metatheory::generate::Generator;
use crate::security::check::{Options, check};
use crate::surface::{Program, parse};
use whr_relations::Side;

/// How many starts a smaller program gets, to go wrong as the first one did.
const STARTS: u64 = 12;
/// How many the last one gets.
const LAST_STARTS: u64 = 48;

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// A `.whr` file in ASCII, with a value for every `var` and `loc`.
    pub source: String,
    /// What the file parses to.
    pub program: Program,
    pub fault: Fault,
    /// Whether `whr check` refutes the file too.
    pub is_refuted: bool,
}

impl Counterexample {
    /// The size of `main`, with sugar expanded.
    pub fn nodes(&self) -> usize {
        self.program.main.size()
    }

    /// `None` if the printed file is not typed: then the generator and inference disagree.
    pub(super) fn of(search: &Search, Suspect { case, start }: Suspect) -> Option<Self> {
        let seeds = |count| (0..count).chain(start);
        let is_insecure = |case: &Case| {
            decide(&case.signature, search.reading, &case.judgment, Deadline::NEVER)
                == Answer::Refuted
        };
        // Runs are the cheaper test, so they do the rough work if they can.
        let rough = match start {
            Some(_) => {
                shrink(case.clone(), search.waivers, |case| search.goes_wrong(case, seeds(STARTS)))
            }
            None => case.clone(),
        };
        let insecure = [rough.clone(), case].into_iter().find(is_insecure);
        let small = insecure.map_or(rough, |case| shrink(case, search.waivers, is_insecure));
        let (fault, source) = search.simplest_file(&small, seeds(LAST_STARTS))?;
        let program = parse(&source).ok()?;
        let options = Options {
            reading: search.reading,
            waivers: search.waivers,
            semantic_only: true,
            ..Options::default()
        };
        let report = check(&program, options).ok().filter(|report| report.is_typed())?;
        Some(Self { source, program, fault, is_refuted: report.verdict.witness().is_some() })
    }
}

impl Search {
    fn runs(&self, case: &Case) -> Runs {
        Runs::new(Generator::over(case.signature.clone(), 0), self.reading)
    }

    fn goes_wrong(&self, case: &Case, mut seeds: impl Iterator<Item = u64>) -> bool {
        let mut runs = self.runs(case);
        seeds.any(|seed| runs.fault(&case.judgment, seed).is_some())
    }

    /// With the simplest start that shows a fault, or the simplest of all if none does.
    fn simplest_file(
        &self,
        case: &Case,
        seeds: impl Iterator<Item = u64>,
    ) -> Option<(Fault, String)> {
        let mut runs = self.runs(case);
        let mut tried = Vec::from_iter(seeds.filter_map(|seed| {
            let inputs = runs.start(&case.judgment, seed)?;
            let (fault, side) =
                runs.fault_from(&case.judgment, &inputs).unwrap_or((Fault::Relation, Side::Left));
            Some((fault, side, inputs))
        }));
        tried.sort_by_cached_key(|(fault, side, inputs)| {
            (*fault == Fault::Relation, inputs.size(*side))
        });
        tried.iter().find_map(|(fault, side, inputs)| {
            Some((
                *fault,
                file::program(case, &inputs.gamma[*side], &inputs.states[*side])?.to_source(),
            ))
        })
    }
}
