//! What one run does next: Figure 2's step, with the symbols that it gets stuck on looked into.

use super::goal::{Goal, Query, Split};
use super::line::Line;
use super::search::{Obstacle, Prover};
use super::symbols::{Meaning, location};
use crate::limits::Limit;
use whr_semantics::{Action, Observation, Redex, Reduction};
use whr_spec::{Arrow, Expr, Location, LockSet, Term, Type};

/// Whether a game that has just stepped to `term` should look itself up. That is how loops end.
/// It mostly goes by the term, so that games which enter one stretch at two points soon meet.
pub fn is_landmark(term: &Term, moves: usize) -> bool {
    moves >= 512 || (term.size() as u32).wrapping_mul(0x9E37_79B9) >> 26 == 0
}

pub struct Focus<'t> {
    pub redex: Redex<'t>,
    pub next: Next,
}

#[derive(Clone, Debug)]
pub enum Next {
    Value,
    Stuck,
    /// It uses a location that the world lacks, so the state may hold anything there, or nothing.
    Undefined,
    Become(Term, Observation),
    Read {
        cell: Term,
        ty: Type,
    },
    /// To a new cell if there is none.
    Write {
        cell: Option<Term>,
        ty: Type,
        value: Term,
    },
    Call(Call),
}

/// The body of an unknown function: an unknown expression that Figures 8 and 9 say something of.
#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Location,
    pub arrow: Arrow,
    pub stage: Stage,
}

#[derive(Clone, Debug)]
pub enum Stage {
    Starting { argument: Term },
    Running { together: bool },
}

impl Focus<'_> {
    /// Whether the attacker's extra locks cannot send the step elsewhere.
    pub fn is_stable(&self, locks: LockSet) -> bool {
        self.redex.locks.tested.is_subset(locks)
    }
}

impl Prover<'_> {
    pub fn focus<'t>(
        &mut self,
        goal: &mut Goal,
        line: &Line,
        term: &'t Term,
        locks: LockSet,
    ) -> Result<Focus<'t>, Split> {
        self.steps_taken += 1;
        let redex = Redex::find(self.reading, term, locks);
        if Limit::Nodes.check(term.size()).is_err() {
            self.gave_up.get_or_insert(Obstacle::Growth);
        }
        if self.gave_up.is_some()
            || term.size() > 1000 && self.steps_taken.is_multiple_of(16) && self.must_stop()
        {
            return Ok(Focus { redex, next: Next::Undefined });
        }
        let access = |l: &Location, next: &dyn Fn(Term, Type) -> Next| match (
            self.cell(goal, &Term::loc(*l)),
            goal.symbols.meanings.get(l),
        ) {
            (Some(cell), _) => next(Term::loc(*l), cell.ty),
            (None, None | Some(Meaning::Dangling)) => Next::Undefined,
            (None, Some(_)) => Next::Stuck,
        };
        let next = match redex.action() {
            _ if assigns_to_data(goal, &redex) => Next::Stuck,
            Some(Action::Become(result, observation)) => {
                Next::Become(result.clone(), observation.clone())
            }
            Some(Action::Read(l)) => access(l, &|cell, ty| Next::Read { cell, ty }),
            Some(Action::Write(l, value)) => {
                access(l, &|cell, ty| Next::Write { cell: Some(cell), ty, value: value.clone() })
            }
            Some(Action::Allocate(value, ty)) => {
                Next::Write { cell: None, ty: ty.clone(), value: value.clone() }
            }
            None if self.reading.is_value(term) => Next::Value,
            None => self.look_into(goal, line, redex.term)?,
        };
        Ok(Focus { redex, next })
    }

    /// No rule applies to `redex`, perhaps only because a symbol is in the way.
    fn look_into(&mut self, goal: &mut Goal, line: &Line, redex: &Term) -> Result<Next, Split> {
        if let Some(call) = self.call(goal, redex) {
            return Ok(Next::Call(call));
        }
        if let Some(result) = goal.calculate(line, redex)? {
            return Ok(Next::Become(result, Observation::Silent));
        }
        for (_, operand) in redex.expr().subterms() {
            if let (Some(symbol), Some(Meaning::Sum(_))) =
                (location(operand), goal.symbols.meaning(operand))
            {
                goal.decide_guards_of(operand, line)?;
                return Err(Split::Symbols(Query::IsLeft(symbol)));
            }
        }
        Ok(Next::Stuck)
    }

    fn call(&self, goal: &Goal, redex: &Term) -> Option<Call> {
        let Expr::App(callee, argument) = redex.expr() else { return None };
        let callee = location(callee)?;
        let (arrow, stage) =
            match (self.typed_parts.get(&callee), goal.symbols.meanings.get(&callee)) {
                (Some(arrow), _) | (_, Some(Meaning::Function(arrow))) => {
                    (arrow, Stage::Starting { argument: argument.clone() })
                }
                (_, Some(Meaning::Running { arrow, together })) => {
                    (arrow, Stage::Running { together: *together })
                }
                _ => return None,
            };
        Some(Call { callee, arrow: arrow.clone(), stage })
    }
}

/// Eassignr takes a symbolic number or sum for the location that it stands as. The real term is stuck.
fn assigns_to_data(goal: &Goal, redex: &Redex<'_>) -> bool {
    let is_data = |target| {
        matches!(
            goal.symbols.meaning(target),
            Some(Meaning::Number | Meaning::Computed(_) | Meaning::Sum(_))
        )
    };
    redex.congruences().any(|(rule, outer)| {
        rule == Reduction::EAssignR
            && matches!(outer.expr(), Expr::Assign(target, _) if is_data(target))
    })
}
