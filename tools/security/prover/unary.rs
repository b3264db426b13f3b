//! Figure 9, with symbols. The defender's only choice is whether the world takes in a new cell.

use super::focus::{Call, Focus, Next, Stage, is_landmark};
use super::goal::{Goal, Outcome, Query, Split};
use super::line::Line;
use super::search::Prover;
use super::symbols::{Cell, Meaning};
use crate::security::locks::{LockChoice, lock_choices};
use whr_spec::{Expr, Layout, LockSet, Policy, Printed, Term, Type};

impl Prover<'_> {
    pub fn unary(
        &mut self,
        goal: &mut Goal,
        start: &Line,
        ty: &Type,
        pc: &Policy,
    ) -> Result<Outcome, Split> {
        if self.reading.is_value(&goal.terms.left) {
            return self.unary_value(goal, start, ty);
        }
        let mut line = start.clone();
        for moves in 0.. {
            let term = goal.terms.left.clone();
            if moves > 0 && is_landmark(&term, moves) {
                break;
            }
            let focus = match self.focus(goal, &line, &term, LockSet::EMPTY) {
                Ok(focus)
                    if focus.is_stable(LockSet::EMPTY) && !matches!(focus.next, Next::Value) =>
                {
                    focus
                }
                _ if moves > 0 => break,
                _ => return self.unary_under_each_lock_set(goal, &line, ty, pc),
            };
            match self.unary_step(goal, &mut line, &focus, pc) {
                Ok(next) => goal.terms.left = next,
                Err(outcome) => return Ok(outcome),
            }
        }
        Ok(self.solve(goal.clone(), &line))
    }

    fn unary_under_each_lock_set(
        &mut self,
        goal: &Goal,
        line: &Line,
        ty: &Type,
        pc: &Policy,
    ) -> Result<Outcome, Split> {
        for choice in
            lock_choices(self.reading, &goal.terms.left, LockChoice::at_least(LockSet::EMPTY))
        {
            let (mut after, mut line) = (goal.clone(), line.clone());
            let focus = self.focus(&mut after, &line, &goal.terms.left, choice.open)?;
            let outcome = match self.unary_step(&mut after, &mut line, &focus, pc) {
                Ok(next) => self.solve(Goal::unary(next, ty, pc, &after.symbols), &line),
                Err(outcome) => outcome,
            };
            if outcome.is_some() {
                return Ok(outcome);
            }
        }
        Ok(None)
    }

    /// The term after the step, or the outcome if the step settles it.
    fn unary_step(
        &mut self,
        goal: &mut Goal,
        line: &mut Line,
        focus: &Focus<'_>,
        pc: &Policy,
    ) -> Result<Term, Outcome> {
        let require = |outcome: Outcome| outcome.map_or(Ok(()), |doubt| Err(Some(doubt)));
        let result = match &focus.next {
            Next::Stuck => return Err(line.unless(self.reading.is_printed(Printed::Progress))),
            Next::Value | Next::Undefined => return Err(line.doubt()),
            Next::Become(result, observation) => {
                require(line.unless(
                    observation.policy(self.signature).is_none_or(|policy| pc.flows_to(policy)),
                ))?;
                result.clone()
            }
            Next::Read { ty, .. } => goal.symbols.any_value(self.signature, ty),
            Next::Write { cell, ty, value } => {
                require(line.unless(pc.flows_to(ty.policy())))?;
                self.write_unseen(goal, line, cell.is_none(), ty, value)?
            }
            Next::Call(Call { arrow, stage, .. }) => {
                require(line.unless(pc.flows_to(&arrow.pc)))?;
                if let Stage::Starting { argument } = stage {
                    require(self.well_formed(goal, line, argument, &arrow.argument))?;
                }
                return Ok(focus.redex.plug(goal.symbols.any_value(self.signature, &arrow.result)));
            }
        };
        line.steps += 1;
        Ok(focus.redex.plug(result))
    }

    /// What a write by one run alone returns. A new cell whose contents are ill-formed is left out
    /// of the world, which does no harm as long as the program never uses it.
    pub fn write_unseen(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        is_new: bool,
        ty: &Type,
        value: &Term,
    ) -> Result<Term, Outcome> {
        match (self.well_formed(goal, line, value, ty), is_new) {
            (None, false) => Ok(Term::unit()),
            (doubt, false) => Err(doubt),
            (None, true) => Ok(Term::loc(goal.symbols.add(Meaning::Cell(Cell {
                ty: ty.clone(),
                is_distinct: true,
                is_matched: false,
            })))),
            (Some(_), true) => Ok(Term::loc(goal.symbols.add(Meaning::Dangling))),
        }
    }

    /// `(value, θ, m) ∈ ⌈ty⌉V`
    pub fn well_formed(&mut self, goal: &Goal, line: &Line, value: &Term, ty: &Type) -> Outcome {
        if self.is_plainly_well_formed(goal, value, ty) {
            return None;
        }
        self.solve(Goal::unary(value.clone(), ty, &Policy::top(), &goal.symbols), line)
    }

    fn is_plainly_well_formed(&self, goal: &Goal, value: &Term, ty: &Type) -> bool {
        match (self.signature.layout(ty.shape()), goal.symbols.meaning(value)) {
            (Layout::Unit, _) => *value.expr() == Expr::Unit,
            (Layout::Nat, meaning) => matches!(
                (value.expr(), meaning),
                (Expr::Nat(_), _) | (_, Some(Meaning::Number | Meaning::Computed(_)))
            ),
            (Layout::Ref(ty), _) => self.cell(goal, value).is_some_and(|cell| cell.ty == ty),
            (Layout::Sum(..), Some(Meaning::Sum(own))) => own == ty.shape(),
            (Layout::Arrow(arrow), Some(Meaning::Function(own))) => *own == arrow,
            _ => false,
        }
    }

    fn unary_value(&mut self, goal: &mut Goal, line: &Line, ty: &Type) -> Result<Outcome, Split> {
        let value = goal.terms.left.clone();
        Ok(match (self.signature.layout(ty.shape()), value.expr()) {
            _ if self.is_plainly_well_formed(goal, &value, ty) => None,
            (Layout::Product(t1, t2), Expr::Pair(v1, v2)) => self
                .well_formed(goal, line, v1, &t1)
                .or_else(|| self.well_formed(goal, line, v2, &t2)),
            (Layout::Sum(ty, _), Expr::Inl(v)) | (Layout::Sum(_, ty), Expr::Inr(v)) => {
                self.well_formed(goal, line, v, &ty)
            }
            (Layout::Sum(..), Expr::Loc(symbol)) if goal.leaves_open(&Query::IsLeft(*symbol)) => {
                return Err(Split::Symbols(Query::IsLeft(*symbol)));
            }
            (Layout::Arrow(arrow), Expr::Lambda(x, body)) => {
                let body =
                    body.substitute(*x, &goal.symbols.any_value(self.signature, &arrow.argument));
                self.solve(
                    Goal::unary(body, &arrow.result, &arrow.pc, &goal.symbols),
                    &line.stepped(),
                )
            }
            _ => line.doubt(),
        })
    }
}
