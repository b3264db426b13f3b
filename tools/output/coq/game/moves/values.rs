//! The moves on a claim about values, or about a call or a typed part as a whole.

use super::super::words::AsList;
use super::{AsExpr, AsNumber, GameWriter, Word};
use whr_kernel::Move::{self, *};
use whr_kernel::{Assertion, Fact, Goal};
use whr_relations::Sides;
use whr_spec::Layout;

impl GameWriter<'_, '_> {
    pub(super) fn values(&mut self, goal: &Goal, by: &Move) -> Option<()> {
        let game = self.game;
        let arrow_of = |it| if let Layout::Arrow(it) = game.layout(it) { Some(it) } else { None };
        match (by, &goal.claim) {
            (CallFormed(arrow), Assertion::Term(own, _, _, term)) => {
                let call = game.call_in(term)?;
                let (function, argument) = (AsExpr(&call.function), AsExpr(call.argument));
                self.compute(by, &[own, &**arrow, &call.is_entered, &function, &argument]);
            }
            (CallRelated(arrow), Assertion::Terms(_, _, Sides { left, right })) => {
                let calls = Sides::new(game.call_in(left)?, game.call_in(right)?);
                let functions = calls.map(|it| AsExpr(&it.function));
                let arguments = calls.map(|it| AsExpr(it.argument));
                self.compute(
                    by,
                    &[&**arrow, &calls.map(|it| it.is_entered), &functions, &arguments],
                );
            }
            (PartFormed, Assertion::Term(own, _, _, term)) => {
                let (number, inputs) = game.part_in(term)?;
                self.compute(by, &[&format!("part_{number}"), own, &AsList(inputs)]);
            }
            (PartsRelated, Assertion::Terms(_, _, Sides { left, right })) => {
                let ((number, left), (_, right)) = (game.part_in(left)?, game.part_in(right)?);
                self.compute(by, &[&format!("part_{number}"), &AsList(left), &AsList(right)]);
            }
            (ValueFunction, Assertion::Value(_, shape, function)) => {
                self.compute(by, &[&arrow_of(shape)?, function]);
                self.text.script += if game.reading.is_strict() { "" } else { " 2: discriminate." };
            }
            (LinkFunctions, Assertion::Link(_, shape, both)) => {
                self.compute(by, &[&arrow_of(shape)?, both])
            }
            (LinkNumbers(evidence), Assertion::Link(_, _, both @ Sides { left, right })) => {
                let equal = Fact::equal(&goal.number(game, left)?, &goal.number(game, right)?);
                self.help_with(&equal, evidence)?;
                let then = if left == right { "reflexivity" } else { "calculate" };
                say!(self, "refine (link_numbers {} _ _ _ _). {then}", both.map(AsNumber));
            }
            (LinkData(own), _) => say!(self, "refine (link_data {} _ _ _ _ _ _ _). computed", own),
            (LinkUnit, _) => self.refine(by, 3, ""),
            (ValueUnit, _) => self.refine(by, 4, ""),
            (ValueNumber, _) => self.refine(by, 5, ""),
            (Mirror, _) => self.refine(by, 6, ""),
            (LinkDeclared, _) => self.refine(by, 6, ". computed"),
            (ValuesLinked, _) => self.refine(by, 7, ""),
            (ValueDeclared, _) => self.refine(by, 7, ". computed"),
            (ValueInl | ValueInr | LinkInl | LinkInr | LinkUnguarded, _) => self.refine(by, 8, ""),
            (LinkHidden, _) => self.refine(by, 8, ". computed"),
            (ValuesHidden, _) => self.refine(by, 9, ". computed"),
            (ValuePair, _) => self.refine(by, 10, ""),
            (LinkPair, _) => self.refine(by, 11, ""),
            _ => return None,
        }
        Some(())
    }
}
