//! Statements about all cases, tried on a fixed list of them.

use super::exhibit::Exhibit;
use super::experiment::{Decided, Experiment, require};
use super::literal::{INDEX, judgment_of};
use crate::metatheory::generate::Generator;
use crate::security::refuter::universe::{Bounds, Finite};
use crate::security::solver::Solver;
use crate::surface::{Program, Source, parse};
use whr_relations::{Attacker, Judgment, secure};
use whr_spec::Signature;

/// A statement is undecided unless its premises are met at least this often.
const FEWEST: usize = 10;
/// It is undecided, too, unless this many cases pass for each one that is left undecided.
const PASSED_PER_UNDECIDED: usize = 10;
const MOST_OFFERS: u64 = 5000;

/// How one seeded case comes out.
pub enum Draw {
    /// The premises are not met.
    Vacuous,
    /// They are, and the conclusion is neither proved nor refuted.
    Undecided,
    Passed,
    /// The counterexample, as a `.whr` file with its reason in a comment.
    Failed(String),
}

impl Draw {
    pub fn of(passes: bool, signature: &Signature, judgment: &Judgment, reason: &str) -> Self {
        if passes {
            return Self::Passed;
        }
        Self::Failed(format!("-- {reason}\n{}", program_of(signature, judgment).to_source()))
    }

    /// Passed if the solver proves the judgment, failed if the literal relation refutes it. The
    /// solver's own search for a refutation is bounded by time, and so would not be repeatable.
    pub fn decided(solver: Solver<'_>, judgment: &Judgment, reason: &str) -> Self {
        if solver.proves(judgment) {
            return Self::Passed;
        }
        let Solver { signature, reading, deadline, .. } = solver;
        let (bounds, store) =
            (Bounds::sampled(4, deadline).without_theorems(), &judgment.context.store);
        let universe = Finite::new(signature, reading, bounds, store, &[]).limited_to(MOST_OFFERS);
        let instances =
            Attacker::all(signature).flat_map(|one| universe.instances(judgment, one, INDEX));
        match secure(universe.model(), judgment, instances).fails() {
            true => Self::of(false, signature, judgment, reason),
            false => Self::Undecided,
        }
    }
}

pub fn program_of(signature: &Signature, judgment: &Judgment) -> Program {
    let Judgment { context, term, ty } = judgment.clone();
    Program::from_judgment(signature.clone(), context, term, Some(ty))
}

pub fn any_attacker(generator: &mut Generator) -> Decided<Attacker> {
    let attackers = Vec::from_iter(Attacker::all(generator.signature()));
    generator.rng.choice(attackers).ok_or_else(|| "there is no attacker".into())
}

impl Experiment {
    /// Tries `test` with the generators of the first `seeds` seeds, up to the first counterexample.
    pub fn sample(
        &mut self,
        seeds: u64,
        test: impl Fn(&Self, Generator) -> Decided<Draw>,
    ) -> Decided {
        let (mut passed, mut undecided) = (0, 0);
        for seed in 0..seeds {
            require(!self.deadline.has_passed(), "there is time for the whole sample")?;
            match test(self, Generator::new(seed))? {
                Draw::Vacuous => {}
                Draw::Undecided => undecided += 1,
                Draw::Passed => passed += 1,
                Draw::Failed(text) => {
                    self.record(Exhibit::Counterexample { seed });
                    self.show(&Source::new("<stdin>", &text));
                    return Ok(false);
                }
            }
        }
        self.record(Exhibit::Sample { seeds, passed, undecided });
        require(passed >= FEWEST, "enough of the sample meets the premises")?;
        require(undecided * PASSED_PER_UNDECIDED <= passed, "nearly all of the sample is decided")?;
        Ok(true)
    }

    /// Tries `test` on one program, before a sample. A statement that fails as printed has its
    /// counterexample here, since a sample may miss it once the generator has changed.
    pub fn holds_of(
        &mut self,
        lines: &[&str],
        test: impl FnOnce(&Self, &Signature, Judgment) -> Decided<Draw>,
    ) -> Decided {
        let program = parse(&lines.join("\n")).map_err(|error| error.message)?;
        let Draw::Failed(text) = test(self, &program.signature, judgment_of(&program)?)? else {
            return Ok(true);
        };
        self.show(&Source::new("<stdin>", &text));
        Ok(false)
    }

    /// For a statement about few enough things to try them all.
    pub fn each(&mut self, what: &'static str, cases: impl IntoIterator<Item = bool>) -> Decided {
        let cases = Vec::from_iter(cases);
        let failed = cases.iter().filter(|passes| !**passes).count();
        require(cases.len() >= FEWEST, "there are cases to try")?;
        self.record(Exhibit::Enumeration { what, cases: cases.len(), failed });
        Ok(failed == 0)
    }

    /// The solver without its shortcut for typed subterms, which would quote Theorem 4.1.
    pub fn solver<'s>(&self, signature: &'s Signature) -> Solver<'s> {
        Solver { signature, reading: self.reading, step_over_typed: false, deadline: self.deadline }
    }
}
