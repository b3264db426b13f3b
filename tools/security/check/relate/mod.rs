//! Are two programs related? This is Definition 4.3 with one program in each run: for every attacker
//! and all related inputs, the two are in Figure 5, and each is in Figure 9.
//!
//! A `semantic` name stands for its value, so two files may differ in their libraries.

mod declarations;

pub use declarations::{Declaration, Disagreement, Specification};

use super::Verdict;
use super::addresses::allocates_hidden_cells;
use super::releases::may_release_more_than_data;
use crate::execution::plain::{Plain, attackers_to_try};
use crate::limits::{Allowance, Deadline};
use crate::security::refuter::Hunt;
use crate::security::solver::Solver;
use crate::surface::Program;
use crate::typing::{TypeError, attempt_before};
use whr_relations::{Attacker, Judgment, Side, Sides};
use whr_spec::{Checker, Reading, Type};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reading: Reading,
    /// The one attacker to ask about, in place of all.
    pub attacker: Option<Attacker>,
    /// Play the literal relation alone, even where a proof could be had.
    pub literal: bool,
    pub budget: Allowance,
}

impl Options {
    pub fn is_literal(&self) -> bool {
        self.literal || !whr_kernel::knows(self.reading)
    }
}

#[derive(Clone, Debug)]
pub struct Report {
    pub ty: Type,
    /// `Secure` stands for related.
    pub verdict: Verdict,
    /// The strict reading's verdict, where the paper's may have stopped looking at a release.
    pub strict: Option<Verdict>,
    /// Whether they are strictly related, but perhaps only by pairing a released hidden cell with another.
    pub has_released_address: bool,
}

/// Why there is no question to ask.
#[derive(Clone, Debug)]
pub enum Unrelatable {
    Disagreement(Box<Disagreement>),
    /// Neither file states a type, and this one's cannot be inferred.
    NoType(Side, TypeError),
}

pub fn relate(programs: Sides<&Program>, options: Options) -> Result<Report, Unrelatable> {
    let deadline = Deadline::after(options.budget);
    let infer = |Program { signature, context, main, .. }: &Program, ty| {
        attempt_before(deadline.with_grace(), Checker::new(signature), context, main, ty)
    };
    let type_of =
        |side: Side| match programs[side].ty.as_ref().or(programs[side.other()].ty.as_ref()) {
            Some(stated) => Ok(stated.clone()),
            None => infer(programs[side], None)
                .map(|attempt| attempt.derivation.ty.clone())
                .map_err(|error| Unrelatable::NoType(side, error)),
        };
    let types = Sides::new(type_of(Side::Left)?, type_of(Side::Right)?);
    if let Some(disagreement) = declarations::first_disagreement(programs, types.map(|ty| ty)) {
        return Err(Unrelatable::Disagreement(Box::new(disagreement)));
    }
    let ty = types.left;
    let judgments = programs.map(|program| Judgment {
        context: program.inlined_context(),
        term: program.inline_semantic(&program.main),
        ty: ty.clone(),
    });
    let decide_in = |reading| {
        let signature = &programs.left.signature;
        let plains = judgments.map(|judgment| Plain { signature, reading, judgment });
        decide(plains, options, deadline)
    };
    let verdict = decide_in(options.reading);
    let may_mask = |side: Side| may_release_more_than_data(programs[side], Some(&ty));
    let is_in_question = verdict.is_secure() && Side::BOTH.into_iter().any(may_mask);
    let reading = options.reading.strict();
    let strict = (is_in_question && !options.reading.is_strict()).then(|| decide_in(reading));

    let (signature, Sides { left, right }) = (&programs.left.signature, &judgments);
    let is_one_typed_program = || {
        left.term == right.term
            && !whr_kernel::is_typing_edited()
            && infer(programs.left, Some(&ty)).is_ok_and(|attempt| attempt.error.is_none())
            && programs.left.semantic.is_empty()
    };
    let solver =
        Solver { signature, reading, step_over_typed: true, deadline: deadline.with_grace() };
    let has_released_address = is_in_question
        && strict.as_ref().is_none_or(Verdict::is_secure)
        && [left, right].iter().any(|it| allocates_hidden_cells(signature, &it.term))
        && !is_one_typed_program()
        && !solver.proves_watching_addresses(left, &right.term, options.attacker);
    Ok(Report { ty, verdict, strict, has_released_address })
}

fn decide(plains: Sides<Plain<'_>>, options: Options, deadline: Deadline) -> Verdict {
    let (Plain { signature, reading, judgment }, only) = (plains.left, options.attacker);
    let attackers = only.map_or_else(|| attackers_to_try(signature, judgment), |only| vec![only]);
    if options.is_literal() {
        return Verdict::literal(plains, &attackers, deadline);
    }
    let solver = Solver { signature, reading, step_over_typed: true, deadline };
    let hunt = Hunt::new(plains, &attackers, deadline);
    hunt.glance();
    let decision = solver.decide(judgment, &plains.right.judgment.term, only, &hunt);
    Verdict::of(decision, plains, deadline)
}
