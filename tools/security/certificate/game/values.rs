//! Figures 8 and 9 on values: `Moves/Values.v`. The `hints` are recorded steps that show some parts.

use super::arithmetic::equal;
use super::script::{Argument, CoqClaim};
use super::state::{ASTRAY, ProofState, Shown};
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::position::{Task, is_data, location};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Policy, Shape, Term, Type};

impl ProofState<'_> {
    /// Proves the first goal, which is `claim`.
    pub fn show(&mut self, claim: CoqClaim, hints: &[usize]) -> Shown {
        self.first(|state| {
            state.claim = claim;
            state.derive(hints)
        })
    }

    /// The same, one index down.
    pub fn show_later(&mut self, claim: CoqClaim, hints: &[usize]) -> Shown {
        self.first(|state| {
            (state.claim, state.is_later) = (claim, true);
            state.derive(hints)
        })
    }

    /// The place of `claim` among the facts, to which it is added if it is not there.
    pub fn have(&mut self, claim: &CoqClaim) -> Shown<usize> {
        if self.find(claim).is_none() {
            self.apply("have", [Argument::Claim(claim.clone())]);
            self.show(claim.clone(), &[])?;
            self.facts.push((claim.clone(), true));
        }
        self.find(claim).ok_or(ASTRAY)
    }

    /// Proves a claim about values.
    pub fn derive(&mut self, hints: &[usize]) -> Shown {
        let claim = self.claim.clone();
        if let Some(index) = self.find(&claim) {
            self.apply_computing("assumed", [Argument::Wanted(self.wanted(index, &claim))]);
            return Ok(());
        }
        if let Some((lemma, arguments, narrower)) = self.at_a_subtype(&claim) {
            self.refine(lemma, arguments, 5);
            self.run("computed", []);
            return self.show(narrower, &[]);
        }
        let mut obstacle = None;
        for hint in hints {
            let fits = match (&claim, &self.strategy.steps[*hint].goal.task) {
                (CoqClaim::Value(_, shape, _), Task::Unary { ty, .. }) => shape == ty.shape(),
                (CoqClaim::Values(own, _), Task::Values(ty)) => own == ty,
                _ => false,
            };
            match fits.then(|| self.branch(|state| state.follow(*hint))) {
                Some(Ok(proof)) => {
                    self.proof.extend(proof);
                    return Ok(());
                }
                Some(Err(missing)) if missing != ASTRAY => obstacle = Some(missing),
                _ => {}
            }
        }
        let by_its_form = match claim {
            CoqClaim::Trivial => {
                self.refine("trivially", [], 3);
                Ok(())
            }
            CoqClaim::Value(side, shape, value) => self.well_formed(side, &shape, &value, hints),
            CoqClaim::Values(ty, values) if self.hides(ty.policy()) => {
                self.refine("values_hidden", [], 9);
                self.run("computed", []);
                self.each_well_formed(ty.shape(), &values, hints)
            }
            CoqClaim::Values(ty, values) => {
                self.refine("values_linked", [], 7);
                self.show(CoqClaim::Link(Vec::new(), ty.shape().clone(), values), hints)
            }
            CoqClaim::Link(guard, shape, values) if guard.is_empty() => {
                self.related(&shape, &values, hints)
            }
            CoqClaim::Link(guard, shape, values) => self.related_if_seen(&guard, shape, values),
            CoqClaim::Differ(cells) => self.differ_either_way(cells),
            _ => Err(ASTRAY),
        };
        by_its_form.map_err(|missing| obstacle.unwrap_or(missing))
    }

    fn each_well_formed(&mut self, shape: &Shape, values: &Sides<Term>, hints: &[usize]) -> Shown {
        let mut each =
            |side| self.show(CoqClaim::Value(side, shape.clone(), values[side].clone()), hints);
        Side::BOTH.into_iter().try_for_each(&mut each)
    }

    fn well_formed(&mut self, side: Side, shape: &Shape, value: &Term, hints: &[usize]) -> Shown {
        let part =
            |ty: &Type, value: &Term| CoqClaim::Value(side, ty.shape().clone(), value.clone());
        match (shape, value.expr()) {
            (Shape::Unit, Expr::Unit) => self.refine("value_unit", [], 4),
            (Shape::Nat, _) if self.names.number(value).is_some() => {
                self.refine("value_number", [], 5)
            }
            (Shape::Product(first, second), Expr::Pair(a, b)) => {
                self.refine("value_pair", [], 10);
                self.show(part(first, a), hints)?;
                self.show(part(second, b), hints)?;
            }
            (Shape::Sum(ty, _), Expr::Inl(inner)) | (Shape::Sum(_, ty), Expr::Inr(inner)) => {
                self.refine(
                    if let Expr::Inl(_) = value.expr() { "value_inl" } else { "value_inr" },
                    [],
                    8,
                );
                self.show(part(ty, inner), hints)?;
            }
            (Shape::Arrow(arrow), Expr::Lambda(..)) if side == Side::Left => {
                self.well_formed_function(arrow, value, hints)?;
            }
            (_, Expr::Loc(_)) => {
                let own = Argument::Expression(value.clone());
                let arguments =
                    vec![Argument::Side(side), Argument::Shape(shape.clone()), own.clone(), own];
                self.refine("value_of_link", arguments, 4);
                self.show(
                    CoqClaim::Link(Vec::new(), shape.clone(), Sides::both(value.clone())),
                    &[],
                )?;
            }
            _ => return Err(ASTRAY),
        }
        Ok(())
    }

    fn related(&mut self, shape: &Shape, values: &Sides<Term>, hints: &[usize]) -> Shown {
        let part = |ty: &Type, a: &Term, b: &Term| {
            CoqClaim::Values(ty.clone(), Sides::new(a.clone(), b.clone()))
        };
        let is_same = values.left == values.right;
        match (shape, values.left.expr(), values.right.expr()) {
            (Shape::Unit, Expr::Unit, Expr::Unit) => self.refine("link_unit", [], 3),
            (Shape::Nat, ..) => {
                let [a, b] = self.numbers(values)?;
                let arguments = [&a, &b].map(|it| Argument::Number(it.clone()));
                self.refine("link_numbers", arguments, 4);
                match is_same {
                    true => self.run("reflexivity", []),
                    false => self.calculate(&[equal(&a, &b)])?,
                }
            }
            (Shape::Product(first, second), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                self.refine("link_pair", [], 11);
                self.show(part(first, a1, a2), hints)?;
                self.show(part(second, b1, b2), hints)?;
            }
            (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
            | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => {
                self.refine(
                    if let Expr::Inl(_) = values.left.expr() { "link_inl" } else { "link_inr" },
                    [],
                    8,
                );
                self.show(part(ty, a, b), hints)?;
            }
            (Shape::Sum(..), ..) if is_same && is_data(shape) => {
                let known = self.shape_of(Side::Left, &values.left).filter(|(_, own)| own == shape);
                let (side, _) = known.ok_or(ASTRAY)?;
                self.refine("link_data", [Argument::Side(side)], 7);
                self.run("computed", []);
                self.show(CoqClaim::Value(side, shape.clone(), values.left.clone()), &[])?;
            }
            (Shape::Ref(ty), ..) if is_same && self.declared(&values.left).as_ref() == Some(ty) => {
                self.refine("link_declared", [], 6);
                self.run("computed", []);
            }
            (Shape::Arrow(arrow), Expr::Lambda(..), Expr::Lambda(..)) => {
                self.related_functions(arrow, values, hints)?;
                self.each_well_formed(shape, values, hints)?;
            }
            _ => return Err(ASTRAY),
        }
        Ok(())
    }

    fn related_if_seen(&mut self, guard: &[Policy], shape: Shape, values: Sides<Term>) -> Shown {
        if guard.iter().any(|policy| self.hides(policy)) {
            self.refine("link_hidden", [], 8);
            self.run("computed", []);
            return Ok(());
        }
        if let (Shape::Nat, Ok([a, b])) = (&shape, self.numbers(&values)) {
            let twin = self.facts.iter().find_map(|(fact, _)| {
                let CoqClaim::Link(_, Shape::Nat, others) = fact else { return None };
                let link = CoqClaim::Link(guard.to_vec(), Shape::Nat, others.clone());
                let [c, d] = self.find(&link).and(self.numbers(others).ok())?;
                (self.entails(equal(&a, &c)) && self.entails(equal(&b, &d))).then_some((link, c, d))
            });
            if let Some((link, c, d)) = twin {
                let numbers = [&a, &b, &c, &d].map(|it| Argument::Number(it.clone()));
                self.refine("link_equal_numbers", numbers, 6);
                self.calculate(&[equal(&a, &c), equal(&b, &d)])?;
                return self.show(link, &[]);
            }
        }
        self.refine("link_unguarded", [], 8);
        self.show(CoqClaim::Link(Vec::new(), shape, values), &[])
    }

    /// The type of a declared cell.
    pub fn declared(&self, cell: &Term) -> Option<Type> {
        self.strategy.game.store.get(&location(cell)?).cloned()
    }

    pub fn numbers(&self, values: &Sides<Term>) -> Shown<[Polynomial; 2]> {
        let number = |value| self.names.number(value).ok_or(ASTRAY);
        Ok([number(&values.left)?, number(&values.right)?])
    }
}
