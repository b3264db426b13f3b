//! A smallest typed program that uses a rule: random ones are shrunk for as long as they still use it.

use super::candidate::Candidate;
use super::file;
use super::runs::PlainRunTest;
use super::shrink::shrink;
use crate::execution::values::Start;
use crate::metatheory::generate::Generator;
use crate::typing::infer;
use whr_semantics::{Redex, Reduction, Run};
use whr_spec::{Checker, Derivation, Reading, Rule, Term, Waivers};

const MOST_DRAWN: u64 = 50_000;
/// The best of this many is taken, since shrinking can stop short.
const SHRUNK: usize = 24;
const MOST_STEPS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleUse {
    /// In the derivation of a step of the program's run.
    Reduction(Reduction),
    /// In the derivation of the program's type.
    Typing(Rule),
    /// By its name, which is `sub-` and then `policy` or the start of a constructor's name.
    Subtyping(&'static str),
}

pub struct SmallestUse {
    /// A `.whr` file.
    pub source: String,
    /// The typing rule of the construct that the rule is about. For subtyping it is `sub`.
    pub construct: Rule,
}

impl RuleUse {
    /// `None` if the generator gives no such program.
    pub fn smallest(self) -> Option<SmallestUse> {
        let drawn = (0..MOST_DRAWN).map(|seed| {
            let mut generator = Generator::new(seed).first_order();
            if matches!(self, Self::Reduction(_)) {
                generator = generator.closed();
            }
            let judgment = generator.judgment(2 + seed as usize % 8);
            Candidate { signature: generator.signature().clone(), judgment }
        });
        let uses = |candidate: &Candidate| self.construct_in(candidate).is_some();
        let shrunk = drawn.filter(uses).take(SHRUNK).map(|it| shrink(it, Waivers::NONE, uses));
        let mut shrunk = Vec::from_iter(shrunk);
        shrunk.sort_by_cached_key(Candidate::measure);
        shrunk.iter().find_map(|candidate| {
            let start = self.simplest_start(candidate)?;
            let program = file::program(candidate, &start.gamma.left, &start.states.left)?;
            let construct = self.construct_in(candidate)?;
            Some(SmallestUse { source: program.to_source(), construct })
        })
    }

    fn construct_in(self, candidate: &Candidate) -> Option<Rule> {
        let Candidate { signature, judgment } = candidate;
        let derives = |test: &dyn Fn(&Derivation) -> bool| {
            let checker = Checker::new(signature);
            let derivation = infer(checker, &judgment.context, &judgment.term, Some(&judgment.ty));
            derivation.is_ok_and(|derivation| has_step(&derivation, test))
        };
        match self {
            Self::Typing(rule) => derives(&|step| step.rule == rule).then_some(rule),
            Self::Subtyping(name) => {
                let form = name.trim_start_matches("sub-");
                let raises = |step: &Derivation| {
                    let shape = || format!("{:?}", step.ty.shape()).to_lowercase();
                    step.rule == Rule::Sub
                        && step.premises.iter().any(|premise| premise.ty != step.ty)
                        && (form == "policy" || shape().starts_with(form))
                };
                derives(&raises).then_some(Rule::Sub)
            }
            Self::Reduction(_) if !judgment.context.variables.is_empty() => None,
            Self::Reduction(rule) => {
                let (reading, locks) = (Reading::CORRECTED, judgment.context.locks);
                let state = self.simplest_start(candidate)?.states.left;
                let run = Run { reading, term: judgment.term.clone(), locks, state };
                let later = run.take(MOST_STEPS).map(|step| step.term);
                [judgment.term.clone()].into_iter().chain(later).find_map(|term: Term| {
                    let redex = Redex::find(reading, &term, locks);
                    let axiom = redex.axiom.as_ref().map(|(axiom, _)| (*axiom, redex.term));
                    let (_, stepped) = redex.congruences().chain(axiom).find(|it| it.0 == rule)?;
                    Some(Rule::of(stepped.expr()))
                })
            }
        }
    }

    fn simplest_start(self, candidate: &Candidate) -> Option<Start> {
        let generator = Generator::over(candidate.signature.clone(), 0);
        let mut runs = PlainRunTest::new(generator, Reading::CORRECTED);
        // A run is tried for every candidate, and a typed program needs its values only once.
        let seeds = if matches!(self, Self::Reduction(_)) { 0..4 } else { 0..64 };
        let starts = seeds.filter_map(|seed| Some(runs.start(&candidate.judgment, seed)?.1));
        starts.min_by_key(|start| {
            let contents = start.states.left.cells().map(|(_, cell)| &cell.value);
            contents.chain(start.gamma.left.values()).map(Term::size).sum::<usize>()
        })
    }
}

fn has_step(derivation: &Derivation, test: &dyn Fn(&Derivation) -> bool) -> bool {
    test(derivation) || derivation.premises.iter().any(|premise| has_step(premise, test))
}
