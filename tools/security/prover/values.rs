//! Figure 8, with symbols.

use super::arithmetic::Test;
use super::goal::{Goal, Outcome, Query, Split, Task};
use super::line::Line;
use super::search::Prover;
use super::symbols::location;
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Expr, Layout, Printed, Term, Type, Var};

impl Prover<'_> {
    /// `(left, right, W, m) ∈ ⟦ty⟧V`
    pub fn related(
        &mut self,
        goal: &Goal,
        line: &Line,
        values: Sides<&Term>,
        ty: &Type,
    ) -> Outcome {
        match (self.signature.layout(ty.shape()), values.left.expr()) {
            (Layout::Unit, Expr::Unit) | (Layout::Nat, Expr::Nat(_))
                if values.left == values.right =>
            {
                None
            }
            _ => self.solve(
                goal.then(Task::Values(ty.clone()), values.map(|value| Term::clone(value))),
                line,
            ),
        }
    }

    pub fn each_well_formed(
        &mut self,
        goal: &Goal,
        line: &Line,
        values: Sides<&Term>,
        ty: &Type,
    ) -> Outcome {
        Side::BOTH.into_iter().find_map(|side| self.well_formed(goal, line, values[side], ty))
    }

    pub fn values(&mut self, goal: &mut Goal, line: &Line, ty: &Type) -> Result<Outcome, Split> {
        let values = goal.terms.clone();
        if !line.sees(ty.policy())? {
            return Ok(self.each_well_formed(goal, line, values.map(|value| value), ty));
        }
        if self.is_linked(goal, line, &values, ty.shape())? {
            return Ok(None);
        }
        Ok(match (self.signature.layout(ty.shape()), values.left.expr(), values.right.expr()) {
            (Layout::Unit, Expr::Unit, Expr::Unit) => None,
            (Layout::Nat, ..) => self.numbers(goal, line)?,
            (Layout::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => self
                .related(goal, line, Sides::new(a1, a2), &t1)
                .or_else(|| self.related(goal, line, Sides::new(b1, b2), &t2)),
            (Layout::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Layout::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                self.related(goal, line, Sides::new(a, b), &ty)
            }
            (Layout::Sum(..), ..) => {
                let mut queries = Side::BOTH
                    .into_iter()
                    .filter_map(|side| location(&values[side]))
                    .map(Query::IsLeft);
                return queries
                    .find(|query| goal.leaves_open(query))
                    .map_or_else(|| Ok(line.doubt()), |query| Err(Split::Symbols(query)));
            }
            (Layout::Arrow(arrow), Expr::Lambda(x1, e1), Expr::Lambda(x2, e2)) => self
                .functions(goal, line, Sides::new((*x1, e1), (*x2, e2)), &arrow)?
                .or_else(|| self.each_well_formed(goal, line, values.map(|value| value), ty)),
            _ => line.doubt(),
        })
    }

    fn numbers(&mut self, goal: &Goal, line: &Line) -> Result<Outcome, Split> {
        let Sides { left: Some(left), right: Some(right) } =
            goal.terms.map(|term| goal.symbols.number(term))
        else {
            return Ok(line.doubt());
        };
        Ok(line.unless(goal.test(line, Test::equal(&left, &right))?))
    }

    /// Figure 5 is monotone in low-equivalent lock sets, so the arrow's own are the only ones to try.
    fn functions(
        &mut self,
        goal: &Goal,
        line: &Line,
        bodies: Sides<(Var, &Term)>,
        arrow: &Arrow,
    ) -> Result<Outcome, Split> {
        let mut symbols = goal.symbols.clone();
        let arguments = symbols.any_related(self.signature, &arrow.argument);
        let terms =
            Sides::from_fn(|side| bodies[side].1.substitute(bodies[side].0, &arguments[side]));
        if self.reading.is_printed(Printed::FunctionLocks)
            && !Side::BOTH.iter().all(|side| self.reading.is_value(&terms[*side]))
        {
            for lock in self.signature.locks().difference(arrow.locks).iter() {
                if line.sees(self.signature.lock_policy(lock))? {
                    return Ok(line.doubt());
                }
            }
        }
        let task = Task::Expressions { ty: arrow.result.clone(), locks: arrow.locks };
        Ok(self.solve(Goal::new(task, terms, symbols), &line.stepped()))
    }
}
