//! Figure 8: what two related values say of the world, and calling the functions in them.

use super::{BinaryPlay, End, Going, TermPair, ValuePair, or_fail};
use crate::security::certificate::attack::scenario::AttackerCall;
use crate::security::certificate::attack::{BinaryMove, Matched};
use crate::security::certificate::body_of;
use std::ops::ControlFlow::{Break, Continue};
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Expr, Shape, Term, Type, deep};

impl BinaryPlay<'_> {
    /// The cells that must be matched for the values to be related. `None` if nothing would do.
    pub(super) fn must_match(&self, values: Sides<&Term>, ty: &Type) -> Option<Vec<Matched>> {
        let inner = |a, b, ty| deep(|| self.must_match(Sides::new(a, b), ty));
        match (ty.shape(), values.left.expr(), values.right.expr()) {
            _ if !self.setting.attacker.sees(ty.policy()) => Some(Vec::new()),
            (Shape::Unit, Expr::Unit, Expr::Unit)
            | (Shape::Arrow(_), Expr::Lambda(..), Expr::Lambda(..)) => Some(Vec::new()),
            (Shape::Nat, Expr::Nat(n), Expr::Nat(m)) => (n == m).then(Vec::new),
            (Shape::Ref(cell), Expr::Loc(a), Expr::Loc(b)) => {
                Some(vec![(Sides::new(*a, *b), cell.clone())])
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => inner(a, b, ty),
            (Shape::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                Some([inner(a1, b1, t1)?, inner(a2, b2, t2)?].concat())
            }
            _ => None,
        }
    }

    /// Takes it that the values are related.
    pub(super) fn learn(&mut self, values: Sides<&Term>, ty: &Type) -> Going {
        let Some(needed) = self.must_match(values, ty) else { return Break(End::Refuted) };
        self.setting.charge(needed.len() * self.known.len());
        for (cells, ty) in needed {
            let has_type =
                |side: Side| self.states[side].get(cells[side]).is_some_and(|it| it.ty == ty);
            let clashes =
                |(other, _): &Matched| (other.left == cells.left) != (other.right == cells.right);
            if !Side::BOTH.into_iter().all(has_type) || self.known.iter().any(clashes) {
                return Break(End::Refuted);
            }
            if self.known.iter().all(|(other, _)| *other != cells) {
                self.known.push((cells, ty));
            }
        }
        Continue(())
    }

    /// Where the functions of `call` are: in the results, or else in a cell.
    pub(super) fn find(
        &self,
        call: &AttackerCall,
        results: Option<ValuePair>,
    ) -> Option<(Option<(Matched, ValuePair)>, FunctionPath)> {
        let functions = Sides::new(call.functions.left.as_ref()?, call.functions.right.as_ref()?);
        let within = |(values, ty): &ValuePair| self.path(values.map(|value| value), ty, functions);
        let in_a_cell = |(cells, ty): &Matched| {
            let contents = Sides::from_fn(|side| self.contents(side, *cells).cloned());
            let values = (Sides::new(contents.left?, contents.right?), ty.clone());
            within(&values).map(|path| (Some(((*cells, ty.clone()), values)), path))
        };
        let in_results = results.as_ref().and_then(within).map(|path| (None, path));
        in_results.or_else(|| self.known.iter().rev().find_map(in_a_cell))
    }

    fn path(
        &self,
        values: Sides<&Term>,
        ty: &Type,
        functions: Sides<&Term>,
    ) -> Option<FunctionPath> {
        let inner = |side, a, b, ty| {
            let mut path = deep(|| self.path(Sides::new(a, b), ty, functions))?;
            path.turns.insert(0, side);
            Some(path)
        };
        match (ty.shape(), values.left.expr(), values.right.expr()) {
            _ if !self.setting.attacker.sees(ty.policy()) => None,
            (Shape::Arrow(arrow), ..) if values == functions => {
                let (functions, arrow) = (functions.map(|it| (*it).clone()), arrow.clone());
                Some(FunctionPath { turns: Vec::new(), functions, arrow })
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => inner(Side::Left, a, b, ty),
            (Shape::Product(t1, t2), Expr::Pair(a1, a2), Expr::Pair(b1, b2)) => {
                inner(Side::Left, a1, b1, t1).or_else(|| inner(Side::Right, a2, b2, t2))
            }
            _ => None,
        }
    }

    pub(super) fn follow(
        &mut self,
        cell: Option<(Matched, ValuePair)>,
        path: FunctionPath,
        call: &AttackerCall,
    ) -> Going<TermPair> {
        if let Some((cells, (contents, ty))) = cell {
            self.moves.push(BinaryMove::Inspect(cells));
            self.learn(contents.map(|value| value), &ty)?;
        }
        self.moves.extend(path.turns.into_iter().map(BinaryMove::Enter));
        or_fail(self.call(path.functions.map(|function| function), &path.arrow, call))
    }

    /// Under the arrow's own locks. The runs can be given more at each step.
    pub(super) fn call(
        &mut self,
        functions: Sides<&Term>,
        arrow: &Arrow,
        call: &AttackerCall,
    ) -> Option<TermPair> {
        let arguments = Sides::new(call.arguments.left.as_ref()?, call.arguments.right.as_ref()?);
        let given = self.setting.finder(&self.known).pair(arguments, &arrow.argument)?;
        let body = |side: Side| body_of(functions[side], arguments[side]);
        let (terms, locks) =
            (Sides::new(body(Side::Left)?, body(Side::Right)?), Sides::both(arrow.locks));
        self.moves.push(BinaryMove::Call(given, locks));
        Some(TermPair { terms, locks, ty: Some(arrow.result.clone()) })
    }
}

/// The way to two functions inside two values: which half of each pair. A sum has one way in.
pub(super) struct FunctionPath {
    turns: Vec<Side>,
    functions: Sides<Term>,
    arrow: Arrow,
}
