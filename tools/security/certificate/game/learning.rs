//! Splitting a goal, and following up its links: `Moves/Learning.v`.

use super::arithmetic::{self, equal, natural};
use super::script::{Argument, CoqClaim, Tactic, Wanted};
use super::state::{ASTRAY, ProofState, Shown};
use super::symbols::SymbolKind;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::location;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Location, Shape, Term, Type, deep};

/// Whether a goal is left, or its hypotheses were contradictory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subgoal {
    Open,
    Closed,
}

impl ProofState<'_> {
    /// A fact that says as much as `claim`, counted from the oldest.
    pub fn find(&self, claim: &CoqClaim) -> Option<usize> {
        self.facts.iter().position(|(fact, _)| match (fact, claim) {
            (CoqClaim::Link(own, a, linked), CoqClaim::Link(guard, b, values))
            | (CoqClaim::Callables(own, a, linked), CoqClaim::Callables(guard, b, values)) => {
                (a, linked) == (b, values) && own.iter().all(|p| guard.contains(p) || self.sees(p))
            }
            _ => fact == claim,
        })
    }

    pub fn wanted(&self, index: usize, claim: &CoqClaim) -> Wanted {
        let guard = if let CoqClaim::Link(guard, ..) = claim { guard.clone() } else { Vec::new() };
        (self.age(index), guard)
    }

    pub fn age(&self, index: usize) -> usize {
        self.facts.len() - 1 - index
    }

    /// The shape at which `value` is known to be in Figure 9, on this side if on any.
    pub fn shape_of(&self, side: Side, value: &Term) -> Option<(Side, Shape)> {
        let on = |side: Side| {
            self.facts.iter().find_map(|(fact, _)| match fact {
                CoqClaim::Value(own, shape, it) if *own == side && it == value => {
                    Some(shape.clone())
                }
                _ => None,
            })
        };
        [side, side.other()].into_iter().find_map(|side| Some((side, on(side)?)))
    }

    /// Notes a fact that Coq has just been given as a hypothesis.
    pub fn assume(&mut self, fact: Fact) -> Shown<Subgoal> {
        if let Some(proof) = arithmetic::prove(&self.conditions, &[fact.negated()]) {
            self.run("exfalso", []);
            self.proof.extend(proof);
            return Ok(Subgoal::Closed);
        }
        self.conditions.push(fact);
        self.identify_quotients().map(|()| Subgoal::Open)
    }

    /// Leaves a goal for each tag, `inl` first. [`Self::take_tag`] begins each.
    pub fn split_sum(&mut self, symbol: Location) -> Shown<(Side, [Type; 2])> {
        let value = Term::loc(symbol);
        let Some((side, Shape::Sum(left, right))) = self.shape_of(Side::Left, &value) else {
            return Err(ASTRAY);
        };
        let [first, second] = [&left, &right].map(|ty| Argument::Type(ty.clone()));
        let sum = Argument::Expression(value.clone());
        self.apply("split_sum", [Argument::Side(side), first, second, sum]);
        self.show(CoqClaim::Value(side, Shape::Sum(left.clone(), right.clone()), value), &[])?;
        Ok((side, [left, right]))
    }

    pub fn take_tag(&mut self, symbol: Location, sum: &(Side, [Type; 2]), is_left: bool) -> Shown {
        let [contents] = self.any_values([(sum.0, sum.1[usize::from(!is_left)].shape())]);
        self.run("intros ->", []);
        let before = self.claim.clone();
        let tagged = if is_left { Expr::Inl(contents) } else { Expr::Inr(contents) };
        self.substitute(symbol, &tagged.into())?;
        // Coq's term still has the sum as one unknown, on which nothing computes.
        if matches!(before, CoqClaim::At(_)) && before != self.claim {
            self.apply_computing("restate", [Argument::Claim(self.claim.clone())]);
        }
        Ok(())
    }

    /// Follows up each link that these attackers see.
    pub fn settle(&mut self) -> Shown<Subgoal> {
        let mut index = 0;
        while let Some((fact, is_followed)) = self.facts.get(index) {
            index += 1;
            let (CoqClaim::Link(guard, shape, values), false) = (fact.clone(), is_followed) else {
                continue;
            };
            let is_seen = guard.iter().all(|policy| self.sees(policy));
            let parts = match (&shape, values.left.expr(), values.right.expr()) {
                _ if guard.iter().any(|policy| self.hides(policy)) => continue,
                (Shape::Product(t1, t2), Expr::Pair(a1, b1), Expr::Pair(a2, b2)) => {
                    vec![(t1, a1, a2), (t2, b1, b2)]
                }
                _ if !is_seen => continue,
                (Shape::Sum(ty, _), Expr::Inl(a), Expr::Inl(b))
                | (Shape::Sum(_, ty), Expr::Inr(a), Expr::Inr(b)) => vec![(ty, a, b)],
                _ => {
                    let before = self.proof.len();
                    if self.follow_up(index - 1, &shape, &values)? == Subgoal::Closed {
                        return Ok(Subgoal::Closed);
                    }
                    index = if self.proof.len() > before { 0 } else { index };
                    continue;
                }
            };
            self.facts[index - 1].1 = true;
            self.apply("unpack", [Argument::Count(self.age(index - 1))]);
            for (ty, left, right) in parts {
                let guard = [vec![ty.policy().clone()], guard.clone()].concat();
                let values = Sides::new(left.clone(), right.clone());
                self.learn(CoqClaim::Link(guard, ty.shape().clone(), values));
            }
        }
        Ok(Subgoal::Open)
    }

    /// What a link says of two values that cannot be taken apart.
    fn follow_up(&mut self, index: usize, shape: &Shape, values: &Sides<Term>) -> Shown<Subgoal> {
        let age = Argument::Count(self.age(index));
        if let Some(side) = Side::BOTH.into_iter().find(|it| self.is_misfit(shape, &values[*it])) {
            self.apply_computing("linked_misfit", [age, Argument::Side(side)]);
            return Ok(Subgoal::Closed);
        }
        let sums = values.map(|value| self.names.as_symbol(SymbolKind::Sum, value));
        let is_declared = |value| location(value).is_some_and(|l| l < self.names.first);
        match (shape, sums.left, sums.right) {
            _ if values.left == values.right => {}
            (Shape::Nat, ..) => {
                self.facts[index].1 = true;
                return self.equate(age, values);
            }
            (Shape::Sum(..), Some(_), Some(right)) if self.sees_all_of(shape) => {
                let [left, other] = [&values.left, &values.right].map(|it| it.clone());
                let [left, other] = [left, other].map(Argument::Expression);
                let arguments = [age, Argument::Shape(shape.clone()), left, other];
                self.apply_computing("linked_plainly", arguments);
                self.run("intros ->", []);
                self.substitute(right, &values.left)?;
            }
            (Shape::Sum(..), Some(_), Some(_)) => {}
            (Shape::Sum(..), Some(symbol), None) => self.match_tag(symbol, &values.right)?,
            (Shape::Sum(..), None, Some(symbol)) => self.match_tag(symbol, &values.left)?,
            (Shape::Ref(_), ..) if !is_declared(&values.left) || !is_declared(&values.right) => {}
            (Shape::Sum(..) | Shape::Ref(_), ..) => {
                self.apply_computing("linked_clash", [age]);
                return Ok(Subgoal::Closed);
            }
            _ => {}
        }
        Ok(Subgoal::Open)
    }

    fn equate(&mut self, age: Argument, values: &Sides<Term>) -> Shown<Subgoal> {
        let numbers = values.map(|value| self.names.number(value));
        let Sides { left: Some(a), right: Some(b) } = numbers else { return Err(ASTRAY) };
        let operands = [&b, &a].map(|it| Argument::Number(Polynomial::clone(it)));
        let [right, left] = operands;
        self.apply_computing("linked_numbers", [age, left, right]);
        self.calculate_exactly(&[natural(&a)])?;
        self.calculate_exactly(&[natural(&b)])?;
        match a.as_variable().and(b.as_variable()) {
            Some(symbol) if !self.entails(equal(&a, &b).negated()) => {
                self.run("intros <-", []);
                self.substitute(symbol, &values.left)?;
                self.identify_quotients().map(|()| Subgoal::Open)
            }
            _ => {
                self.run("intros ?", []);
                self.assume(equal(&a, &b))
            }
        }
    }

    /// An unknown sum that is linked with `known` has its tag.
    fn match_tag(&mut self, symbol: Location, known: &Term) -> Shown {
        let (sum, is_left) = (self.split_sum(symbol)?, matches!(known.expr(), Expr::Inl(_)));
        let refutation = self.branch(|state| {
            state.take_tag(symbol, &sum, !is_left)?;
            (state.settle()? == Subgoal::Closed).then_some(()).ok_or(ASTRAY)
        })?;
        self.proof.push(Tactic::Focus(if is_left { 2 } else { 1 }, refutation));
        self.take_tag(symbol, &sum, is_left)
    }

    /// Whether `value` is sure to have another form than the values of `shape`.
    fn is_misfit(&self, shape: &Shape, value: &Term) -> bool {
        let kind = location(value).and_then(|l| self.names.read(l)).map(|(kind, _)| kind);
        !matches!(
            (shape, value.expr(), kind),
            (_, _, Some(SymbolKind::Sum))
                | (Shape::Unit, Expr::Unit, _)
                | (Shape::Nat, Expr::Nat(_), _)
                | (Shape::Nat, _, Some(SymbolKind::Number))
                | (Shape::Sum(..), Expr::Inl(_) | Expr::Inr(_), _)
                | (Shape::Product(..), Expr::Pair(..), _)
                | (Shape::Ref(_), Expr::Loc(_), None | Some(SymbolKind::Cell))
                | (Shape::Arrow(_), Expr::Lambda(..), _)
        )
    }

    /// Whether a value of this shape is data, with no part hidden from these attackers.
    fn sees_all_of(&self, shape: &Shape) -> bool {
        let is_seen = |ty: &Type| self.sees(ty.policy()) && deep(|| self.sees_all_of(ty.shape()));
        !matches!(shape, Shape::Ref(_) | Shape::Arrow(_)) && shape.components().all(is_seen)
    }
}
