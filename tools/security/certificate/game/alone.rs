//! The steps of one run: `Moves/Alone.v` and `Moves/Ahead.v`.

use super::arithmetic::{at_least, equal};
use super::cells::is_a_cell;
use super::script::{Argument, CoqClaim, CoqPosition, Known, Relation, Tactic};
use super::state::{ARITHMETIC, ASTRAY, ProofState, Shown, require};
use super::symbols::{SymbolKind, running};
use crate::security::certificate::{MOST_BITS, Missing};
use crate::security::locks::{LockChoice, lock_choices};
use crate::security::prover::arithmetic::Polynomial;
use crate::security::prover::moves::MoveKind;
use crate::security::prover::position::{Goal, function, location};
use whr_relations::{Side, Sides};
use whr_semantics::{Action, Observation, Redex};
use whr_spec::{Expr, Location, LockSet, Operator, Policy, Shape, Term, Type};

impl ProofState<'_> {
    pub fn redex<'t>(&self, position: &'t CoqPosition, side: Side) -> Redex<'t> {
        Redex::find(self.strategy.game.reading, &position.terms[side], position.known()[side].open)
    }

    /// The position with `term` for one run, and the attacker to move.
    pub fn go_on(&mut self, side: Side, term: Term) -> Shown {
        let position = self.position()?;
        self.claim = CoqClaim::At(CoqPosition {
            chosen: None,
            terms: position.terms.with(side, term),
            entered: position.entered.with(side, false),
            ..position
        });
        Ok(())
    }

    /// Forgets the attacker's move, for a move that needs none.
    pub fn ignore_the_challenge(&mut self) -> Shown {
        let position = self.position()?;
        if position.chosen.is_some() {
            self.apply_computing("challenge_ignored", []);
            self.claim = CoqClaim::At(CoqPosition { chosen: None, ..position });
        }
        Ok(())
    }

    pub fn is_quiet(&self, position: &CoqPosition, policy: &Policy) -> Shown {
        require(match &position.relation {
            Relation::Binary(_) => self.hides(policy),
            Relation::Unary(pc) => pc.flows_to(policy),
        })
    }

    fn is_unseen(&self, position: &CoqPosition, observation: &Observation) -> Shown {
        let policy = observation.policy(self.strategy.game.signature);
        policy.map_or(Ok(()), |policy| self.is_quiet(position, policy))
    }

    /// The type of what a cell holds.
    pub fn contents(&self, side: Side, cell: Location) -> Shown<Type> {
        match self.shape_of(side, &Term::loc(cell)) {
            Some((_, Shape::Ref(ty))) => Ok(ty),
            _ => self.declared(&Term::loc(cell)).ok_or(ASTRAY),
        }
    }

    pub fn show_cell(&mut self, side: Side, cell: Location, ty: &Type) -> Shown {
        self.show(is_a_cell(side, cell, ty), &[])
    }

    /// The unknown function that `redex` is the body of, and its argument.
    pub fn call_in(&self, redex: &Term) -> Option<(Term, Term)> {
        let Expr::App(callee, argument) = redex.expr() else { return None };
        let callee = function(location(callee)?);
        self.names.as_symbol(SymbolKind::Function, &callee).map(|_| (callee, argument.clone()))
    }

    /// The prover takes a step from `(λz. s z) v` to `s v`. In Coq the two are one term.
    pub fn only_starts_a_call(&self, redex: &Term) -> bool {
        matches!(redex.expr(), Expr::App(callee, _) if self.names.as_symbol(SymbolKind::Function, callee).is_some())
    }

    pub fn alone(&mut self, side: Side, action: MoveKind, hints: &[usize]) -> Shown {
        let position = self.position()?;
        let (redex, on) = (self.redex(&position, side), Argument::Side(side));
        let result = match (action, redex.action()) {
            (MoveKind::Divide, _) => {
                self.ignore_the_challenge()?;
                let result = self.divide(side, position.known()[side], redex.term)?;
                return self.go_on(side, redex.plug(result));
            }
            (MoveKind::Step, Some(Action::Become(result, _)))
                if self.only_starts_a_call(redex.term) =>
            {
                self.ignore_the_challenge()?;
                return self.go_on(side, redex.plug(result.clone()));
            }
            (MoveKind::Step, Some(Action::Become(result, observation))) => {
                self.is_unseen(&position, observation)?;
                if matches!(result.expr(), Expr::Nat(n) if n.bits() > MOST_BITS) {
                    return Err(Missing::TooLarge);
                }
                match self.proof.last_mut() {
                    Some(Tactic::Steps(own, count)) if *own == side => *count += 1,
                    _ => self.proof.push(Tactic::Steps(side, 1)),
                }
                result.clone()
            }
            (MoveKind::Step, _) => self.operate(side, redex.term)?,
            (MoveKind::Read, Some(Action::Read(cell))) => {
                let ty = self.contents(side, *cell)?;
                self.apply_computing(
                    "alone_read",
                    [on, Argument::Cell(*cell), Argument::Type(ty.clone())],
                );
                self.show_cell(side, *cell, &ty)?;
                self.any_value(side, &ty)
            }
            (MoveKind::Write, Some(Action::Write(cell, value))) => {
                let ty = self.contents(side, *cell)?;
                self.is_quiet(&position, ty.policy())?;
                let arguments = [
                    on,
                    Argument::Cell(*cell),
                    Argument::Type(ty.clone()),
                    Argument::Term(value.clone()),
                ];
                self.apply_computing("alone_write", arguments);
                self.show_cell(side, *cell, &ty)?;
                self.show(CoqClaim::Value(side, ty.shape().clone(), value.clone()), hints)?;
                Term::unit()
            }
            (MoveKind::Allocate | MoveKind::AllocateOutside, Some(Action::Allocate(value, ty))) => {
                self.is_quiet(&position, ty.policy())?;
                let arguments = [on, Argument::Type(ty.clone()), Argument::Term(value.clone())];
                let cell = self.fresh(SymbolKind::Cell);
                if action == MoveKind::Allocate {
                    let older = self.older_cells(&[side], ty)?;
                    self.apply_computing(
                        "alone_allocate",
                        [&[self.ages(&older, 0)], &arguments[..]].concat(),
                    );
                    self.show(CoqClaim::Value(side, ty.shape().clone(), value.clone()), hints)?;
                    self.learn_differences(&older, Sides::both(cell));
                    self.learn(is_a_cell(side, cell, ty));
                } else {
                    self.apply_computing("alone_allocate_outside", arguments);
                }
                self.proof.push(Tactic::Introduce(vec![cell]));
                Term::loc(cell)
            }
            (MoveKind::Call | MoveKind::Enter, _) => {
                let result = match (self.call_in(redex.term), self.part_in(redex.term)) {
                    (Some(call), _) if position.entered[side] => {
                        self.body_alone(side, call, hints)?
                    }
                    (Some(call), _) => self.call_alone(side, call, action, hints)?,
                    (_, Some(call)) => self.part_alone(side, call, action, hints)?,
                    _ => self.resume_alone(side, &redex)?,
                };
                return self.go_on(side, redex.plug(result));
            }
            _ => return Err(ASTRAY),
        };
        self.is_later = true;
        self.go_on(side, redex.plug(result))
    }

    /// An operation on numbers, one of them unknown.
    fn operate(&mut self, side: Side, redex: &Term) -> Shown<Term> {
        let Expr::Arithmetic(operator, a, b) = redex.expr() else { return Err(ASTRAY) };
        let (a, b) = self.names.number(a).zip(self.names.number(b)).ok_or(ASTRAY)?;
        let test = match operator {
            Operator::Add | Operator::Multiply => None,
            Operator::Subtract => Some(at_least(&a, &b)),
            Operator::Equal => Some(equal(&a, &b)),
            Operator::Less => Some(at_least(&a, &b).negated()),
            Operator::Greater => Some(at_least(&b, &a).negated()),
        };
        let holds = test.clone().is_some_and(|test| self.entails(test));
        let mut goals = Vec::from_iter(test.map(|test| if holds { test } else { test.negated() }));
        let value = match operator {
            Operator::Add => Some(a.plus(&b)),
            Operator::Multiply => Some(a.times(&b).ok_or(ARITHMETIC)?),
            Operator::Subtract => Some(if holds { a.minus(&b) } else { Polynomial::default() }),
            _ => None,
        };
        let result = value.as_ref().map_or(Ok(Term::boolean(holds)), |value| self.name(value))?;
        goals.extend(
            self.names.number(&result).zip(value).map(|(named, value)| equal(&named, &value)),
        );
        let [a, b] = [a, b].map(Argument::Number);
        let arguments = [
            Argument::Side(side),
            Argument::Operator(*operator),
            a,
            b,
            Argument::Term(result.clone()),
        ];
        self.apply_computing("alone_arithmetic", arguments);
        self.run("unfold_arithmetic", []);
        self.calculate(&goals).map(|()| result)
    }

    fn call_alone(
        &mut self,
        side: Side,
        (callee, argument): (Term, Term),
        action: MoveKind,
        hints: &[usize],
    ) -> Shown<Term> {
        let Some((_, Shape::Arrow(arrow))) = self.shape_of(side, &callee) else {
            return Err(ASTRAY);
        };
        self.is_quiet(&self.position()?, &arrow.pc)?;
        self.prepare_to_call(&[side], action)?;
        let lemma = if action == MoveKind::Call { "alone_call" } else { "alone_enter" };
        let terms = [callee.clone(), argument.clone()].map(Argument::Term);
        self.apply_at(lemma, &[Argument::Side(side)], &arrow, &terms);
        self.show(CoqClaim::Value(side, Shape::Arrow(arrow.clone()), callee), &[])?;
        self.show(CoqClaim::Value(side, arrow.argument.shape().clone(), argument), hints)?;
        Ok(match action {
            MoveKind::Call => self.any_value(side, &arrow.result),
            _ => {
                self.is_later = true;
                self.any_body(side, &arrow.result, &arrow.pc)
            }
        })
    }

    /// A call runs to its end only where no lock of the attacker's choosing leads away from it.
    pub fn prepare_to_call(&mut self, sides: &[Side], action: MoveKind) -> Shown {
        if action != MoveKind::Call {
            return Ok(());
        }
        let position = self.position()?;
        let is_stable =
            |side: &Side| self.redex(&position, *side).locks.tested.is_subset(position.base());
        require(sides.iter().all(is_stable))?;
        self.ignore_the_challenge()
    }

    pub fn any_body(&mut self, side: Side, ty: &Type, pc: &Policy) -> Term {
        let body = self.fresh(SymbolKind::Running);
        self.proof.push(Tactic::Introduce(vec![body]));
        self.learn(CoqClaim::Term(side, ty.clone(), pc.clone(), running(body)));
        running(body)
    }

    /// One more step of a body leads back to the lemma's own position, at a lower index.
    fn resume_alone(&mut self, side: Side, redex: &Redex<'_>) -> Shown<Term> {
        let is_of_it = |(fact, _): &&(CoqClaim, bool)| matches!(fact, CoqClaim::Term(own, .., it) if *own == side && it == redex.term);
        let fact = self.facts.iter().find(is_of_it).ok_or(ASTRAY)?.0.clone();
        let CoqClaim::Term(_, ty, pc, body) = fact.clone() else { return Err(ASTRAY) };
        let arguments = [
            Argument::Side(side),
            Argument::Type(ty.clone()),
            Argument::Policy(pc.clone()),
            Argument::Expression(body),
        ];
        self.apply_computing("alone_resume", arguments);
        self.show(fact, &[])?;
        self.first(|state| {
            state.is_later = true;
            let body = state.any_body(side, &ty, &pc);
            state.go_on(side, redex.plug(body))?;
            state.return_home()
        })?;
        Ok(self.any_value(side, &ty))
    }

    pub fn return_home(&mut self) -> Shown {
        self.translation = self.home.1.clone();
        self.recall(self.home.0)
    }

    /// The step in a branch of a `when` that leads from the recorded goal `before` to `after`.
    pub fn ahead(&mut self, side: Side, before: &Goal, after: &Goal) -> Shown {
        let (position, reading) = (self.position()?, self.strategy.game.reading);
        let (before, after) = (&before.terms[side], &after.terms[side]);
        let is_taken = |choice: &LockChoice| {
            let redex = Redex::find(reading, before, choice.open);
            let frames = redex.congruences().map(|(_, outer)| outer).chain([redex.term]);
            let frames = Vec::from_iter(frames);
            let result = frames.windows(2).try_fold(after, |term, pair| {
                let mut holes = pair[0].expr().subterms().zip(term.expr().subterms());
                holes.find(|((_, old), _)| std::ptr::eq(*old, pair[1])).map(|(_, (_, new))| new)
            });
            matches!(redex.action(), Some(Action::Become(..)))
                && !redex.axiom_tests_a_lock(reading)
                && result.is_some_and(|it| it != redex.term && redex.plug(it.clone()) == *after)
        };
        let choices = lock_choices(reading, before, LockChoice::at_least(position.base()));
        let open = choices.into_iter().find(is_taken).ok_or(ASTRAY)?.open;
        let redex = Redex::find(reading, &position.terms[side], open);
        let known = Known { open, shut: LockSet::difference(redex.locks.tested, open) };
        let Some(Action::Become(result, observation)) = redex.action() else { return Err(ASTRAY) };
        let mut result = result.clone();
        if self.division(redex.term).is_some() {
            result = self.divide(side, known, redex.term)?;
        } else if !self.only_starts_a_call(redex.term) {
            self.is_unseen(&position, observation)?;
            self.apply("ahead", [Argument::Side(side), Argument::Known(known)]);
        }
        self.go_on(side, redex.plug(result))
    }
}
