//! Tactics and their arguments.

use super::{GameWriter, list, spaced};
use crate::security::certificate::game::script::{Argument, Tactic};
use crate::security::certificate::game::symbols::SymbolKind;
use whr_relations::Side;
use whr_spec::{Location, Policy, Type, deep};

/// Proofs within proofs are indented only this far.
const DEEPEST_INDENT: usize = 12;

impl GameWriter<'_, '_> {
    /// Each on a new line, but for one that only closes a side condition.
    pub(super) fn tactics(&mut self, proof: &[Tactic], depth: usize) -> String {
        let line = format!("\n{}", "  ".repeat(depth.min(DEEPEST_INDENT)));
        let each = proof.iter().map(|tactic| {
            let is_short = matches!(tactic, Tactic::Run("computed" | "natural" | "no_higher", _));
            format!("{}{}", if is_short { " " } else { &line }, self.tactic(tactic, depth))
        });
        each.collect()
    }

    fn tactic(&mut self, tactic: &Tactic, depth: usize) -> String {
        let mut all = |arguments: &[Argument]| spaced(arguments.iter().map(|it| self.argument(it)));
        match tactic {
            Tactic::Apply(lemma, arguments) => format!("apply ({lemma}{}).", all(arguments)),
            Tactic::Refine(lemma, arguments, holes) => {
                format!("refine ({lemma}{}{}).", all(arguments), " _".repeat(*holes))
            }
            Tactic::Run(name, arguments) => format!("{name}{}.", all(arguments)),
            Tactic::OnEach(1, name) => format!("{name}."),
            Tactic::OnEach(count, name) => format!("1-{count}: {name}."),
            Tactic::Steps(side, count) => {
                format!(
                    "apply (alone_steps{}). computed.",
                    all(&[Argument::Side(*side), Argument::Count(count - 1)])
                )
            }
            Tactic::Introduce(symbols) if symbols.is_empty() => "unfold_values.".into(),
            Tactic::Introduce(symbols) => {
                let pattern = |symbol: &Location| match self.kind(*symbol) {
                    SymbolKind::Number => self.variables(*symbol) + " ?",
                    _ => self.variables(*symbol),
                };
                format!("unfold_values. intros{}.", spaced(symbols.iter().map(pattern)))
            }
            Tactic::Focus(goal, inner) => {
                let selector = if *goal == 1 { String::new() } else { format!("{goal}: ") };
                format!("{selector}{{ {} }}", deep(|| self.tactics(inner, depth + 1)).trim_start())
            }
            Tactic::Recall { lemma, is_later, values, conditions, facts } => {
                let place =
                    self.script.inductive.iter().position(|it| it == lemma).filter(|_| *is_later);
                let proof = match place {
                    Some(place) => {
                        format!("proj1 {}IH{}", "(proj2 ".repeat(place), ")".repeat(place))
                    }
                    None => format!("step_{lemma} n IH"),
                };
                let values =
                    spaced(values.iter().map(|(symbol, value)| self.value_for(*symbol, value)));
                let facts = list(facts.iter().map(|it| self.wanted(it)));
                format!(
                    "refine (recall {facts} ({proof}{values}{}) _ _).",
                    " _".repeat(*conditions)
                )
            }
        }
    }

    pub(super) fn argument(&mut self, argument: &Argument) -> String {
        match argument {
            Argument::Side(Side::Left) => "OnLeft".into(),
            Argument::Side(Side::Right) => "OnRight".into(),
            Argument::Count(count) => count.to_string(),
            Argument::Counts(counts) => list(counts.iter().map(usize::to_string)),
            Argument::Truth(truth) => truth.to_string(),
            Argument::Actors(actors) => list(actors.iter().map(|actor| self.syntax.actor(*actor))),
            Argument::Lock(lock) => self.syntax.lock(*lock),
            Argument::Locks(locks) => self.syntax.locks(*locks),
            Argument::Known(known) => self.known(*known),
            Argument::Policy(policy) => self.syntax.policy(policy),
            // Written out, since `unfold_values` does not look behind a name.
            Argument::Type(ty) => self.syntax.ty(ty) + "%ty",
            Argument::Shape(shape) => {
                format!(
                    "(shape_of {}%ty)",
                    self.syntax.ty(&Type::new(shape.clone(), Policy::top()))
                )
            }
            Argument::Operator(operator) => format!("Arithmetic.{operator:?}"),
            Argument::Number(number) => self.number(number),
            Argument::Cell(cell) => self.cell(*cell),
            Argument::Target(cell) => {
                cell.map_or("None".into(), |cell| format!("(Some {})", self.cell(cell)))
            }
            Argument::Term(term) => self.term(term),
            Argument::Terms(terms) => list(terms.iter().map(|term| self.term(term))),
            Argument::Part(callee) => format!("part_{}", callee.index()),
            Argument::Expression(term) => self.expression(term),
            Argument::Claim(claim) => self.claim(claim),
            Argument::Wanted(wanted) => self.wanted(wanted),
            Argument::Hypothesis(number) => format!("Q{number}"),
        }
    }
}
