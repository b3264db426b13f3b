//! A typing derivation, step by step.

use crate::surface::Program;
use crate::typing::{check_last_step, rule_name};
use serde_json::{Value, json};
use whr_spec::{Checker, Context, Derivation};

/// Deeper steps are indented no further, and give their depth in figures.
const MOST_INDENTS: usize = 40;

/// One step of a derivation, with the context that the checker gives it.
pub struct DerivationLine<'d> {
    pub depth: usize,
    pub at: Context,
    pub step: &'d Derivation,
}

/// Each conclusion before its premises.
pub fn lines<'d>(
    checker: Checker<'d>,
    at: &Context,
    derivation: &'d Derivation,
) -> impl Iterator<Item = DerivationLine<'d>> {
    let mut pending = vec![DerivationLine { depth: 0, at: at.clone(), step: derivation }];
    std::iter::from_fn(move || {
        let line = pending.pop()?;
        let premises = check_last_step(checker, &line.at, line.step).premises.into_iter().rev();
        pending.extend(premises.map(|(at, step)| DerivationLine {
            depth: line.depth + 1,
            at,
            step,
        }));
        Some(line)
    })
}

impl DerivationLine<'_> {
    pub fn text(&self, program: &Program) -> String {
        let printer = program.printer();
        let indent = "  ".repeat(self.depth.min(MOST_INDENTS));
        let depth =
            if self.depth > MOST_INDENTS { format!("({}) ", self.depth) } else { String::new() };
        let (locks, pc) = (printer.locks(self.at.locks), printer.policy(&self.at.pc));
        format!(
            "{indent}{depth}{}: {locks}, {pc} |- {} : {}",
            rule_name(self.step),
            printer.within(&self.step.term, 60),
            printer.brief_type(&self.step.ty)
        )
    }

    pub fn json(&self, program: &Program) -> Value {
        let printer = program.printer();
        json!({
            "depth": self.depth,
            "rule": rule_name(self.step),
            "locks": program.names.lock_names(self.at.locks),
            "pc": printer.policy(&self.at.pc),
            "term": printer.brief(&self.step.term),
            "type": printer.brief_type(&self.step.ty),
        })
    }
}
