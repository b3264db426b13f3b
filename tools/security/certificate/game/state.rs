//! The state of a proof, kept just as Coq will have it. A move is written only if this state meets
//! all that its lemma asks.

use super::arithmetic::{self, natural};
use super::script::{Argument, CoqClaim, CoqPosition, PartProof, Quotient, Tactic};
use super::symbols::{CoqVariables, SymbolKind};
use super::translation::Translation;
use crate::limits::Deadline;
use crate::security::certificate::Missing;
use crate::security::prover::Strategy;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::{Attackers, function};
use whr_relations::{Side, Sides};
use whr_spec::{Location, Policy, Shape, Term, Type, deep};

pub type Shown<T = ()> = Result<T, Missing>;

/// The record and the proof have come apart.
pub const ASTRAY: Missing = Missing::Move("a step of the prover's that no lemma matches");
pub const ARITHMETIC: Missing = Missing::Move("arithmetic beyond `lia`");

pub fn require(holds: bool) -> Shown {
    holds.then_some(()).ok_or(ASTRAY)
}

#[derive(Clone)]
pub struct ProofState<'s> {
    pub strategy: &'s Strategy<'s>,
    pub names: CoqVariables,
    pub parts: &'s [PartProof],
    pub deadline: Deadline,
    /// Whether to keep the facts of `cells`, which few games need.
    pub tracks_cells: bool,
    /// The first serial number that no variable has.
    pub serial: u32,
    pub conditions: Vec<Fact>,
    pub quotients: Vec<Quotient>,
    pub attackers: Attackers,
    /// From the oldest, each with whether it has been followed up.
    pub facts: Vec<(CoqClaim, bool)>,
    pub claim: CoqClaim,
    /// Whether the index has gone down since the lemma began.
    pub is_later: bool,
    pub translation: Translation,
    /// The step that the lemma is for, and how its symbols read.
    pub home: (usize, Translation),
    /// The positions of the table that are being played here, for want of a lemma that fits.
    pub inlined: Vec<usize>,
    pub proof: Vec<Tactic>,
}

impl<'s> ProofState<'s> {
    /// With nothing known, and nothing to prove.
    pub fn new(strategy: &'s Strategy<'s>, parts: &'s [PartProof], deadline: Deadline) -> Self {
        let (conditions, quotients, attackers, facts, translation, home, inlined, proof) =
            Default::default();
        let (names, claim) =
            (CoqVariables { first: strategy.game.first_symbol }, CoqClaim::Trivial);
        Self {
            strategy,
            names,
            parts,
            deadline,
            tracks_cells: false,
            serial: 0,
            conditions,
            quotients,
            attackers,
            facts,
            claim,
            is_later: false,
            translation,
            home,
            inlined,
            proof,
        }
    }

    pub fn apply(&mut self, lemma: &'static str, arguments: impl Into<Vec<Argument>>) {
        self.proof.push(Tactic::Apply(lemma, arguments.into()));
    }

    /// The same, of a lemma whose first premise is shown by computing.
    pub fn apply_computing(&mut self, lemma: &'static str, arguments: impl Into<Vec<Argument>>) {
        self.apply(lemma, arguments);
        self.run("computed", []);
    }

    pub fn refine(
        &mut self,
        lemma: &'static str,
        arguments: impl Into<Vec<Argument>>,
        holes: usize,
    ) {
        self.proof.push(Tactic::Refine(lemma, arguments.into(), holes));
    }

    pub fn run(&mut self, tactic: &'static str, arguments: impl Into<Vec<Argument>>) {
        self.proof.push(Tactic::Run(tactic, arguments.into()));
    }

    /// The proof that `prove` writes from a copy of this state.
    pub fn branch(&mut self, prove: impl FnOnce(&mut Self) -> Shown) -> Shown<Vec<Tactic>> {
        let so_far = std::mem::take(&mut self.proof);
        let mut copy = self.clone();
        self.proof = so_far;
        deep(|| prove(&mut copy)).map(|()| copy.proof)
    }

    /// Proves the first of several goals, and stays with the rest.
    pub fn first(&mut self, prove: impl FnOnce(&mut Self) -> Shown) -> Shown {
        let proof = self.branch(prove)?;
        self.proof.push(Tactic::Focus(1, proof));
        Ok(())
    }

    pub fn sees(&self, policy: &Policy) -> bool {
        self.attackers.see(policy).unwrap_or(false)
    }

    pub fn hides(&self, policy: &Policy) -> bool {
        let is_known = self.attackers.actor.is_some() || policy.clauses().is_empty();
        is_known && self.attackers.see(policy).is_ok_and(|is_seen| !is_seen)
    }

    pub fn position(&self) -> Shown<CoqPosition> {
        if let CoqClaim::At(position) = &self.claim { Ok(position.clone()) } else { Err(ASTRAY) }
    }

    pub fn learn(&mut self, fact: CoqClaim) {
        self.facts.push((fact, false));
    }

    pub fn fresh(&mut self, kind: SymbolKind) -> Location {
        self.serial += 1;
        self.names.symbol(kind, self.serial - 1)
    }

    /// `any_value` of `Moves/Claims.v`, for a value of each of these shapes in turn.
    pub fn any_values<const N: usize>(&mut self, shapes: [(Side, &Shape); N]) -> [Term; N] {
        let mut symbols = Vec::new();
        let values = shapes.map(|(side, shape)| self.any_part(side, shape, &mut symbols));
        self.proof.push(Tactic::Introduce(symbols));
        values
    }

    pub fn any_value(&mut self, side: Side, ty: &Type) -> Term {
        let [value] = self.any_values([(side, ty.shape())]);
        value
    }

    fn any_part(&mut self, side: Side, shape: &Shape, symbols: &mut Vec<Location>) -> Term {
        let kind = match shape {
            Shape::Product(first, second) => {
                let mut part = |ty: &Type| deep(|| self.any_part(side, ty.shape(), symbols));
                return Term::pair(part(first), part(second));
            }
            Shape::Nat => SymbolKind::Number,
            Shape::Sum(..) => SymbolKind::Sum,
            Shape::Ref(_) => SymbolKind::Cell,
            Shape::Arrow(_) => SymbolKind::Function,
            _ => return Term::unit(),
        };
        let symbol = self.fresh(kind);
        symbols.push(symbol);
        let value = if kind == SymbolKind::Function { function(symbol) } else { Term::loc(symbol) };
        if kind != SymbolKind::Number {
            self.learn(CoqClaim::Value(side, shape.clone(), value.clone()));
        }
        value
    }

    pub fn any_related(&mut self, ty: &Type) -> Sides<Term> {
        let [left, right] = self.any_values(Side::BOTH.map(|side| (side, ty.shape())));
        let values = Sides::new(left, right);
        self.learn(CoqClaim::Link(vec![ty.policy().clone()], ty.shape().clone(), values.clone()));
        values
    }

    pub fn entails(&self, goal: Fact) -> bool {
        arithmetic::prove(&self.conditions, &[goal]).is_some()
    }

    /// Proves the first goal, which is the conjunction of these.
    pub fn calculate(&mut self, goals: &[Fact]) -> Shown {
        let proof = arithmetic::prove(&self.conditions, goals).ok_or(ARITHMETIC)?;
        self.proof.push(Tactic::Focus(1, proof));
        Ok(())
    }

    /// The same, without `lia` if the goals are written as they are here and need none.
    pub fn calculate_exactly(&mut self, goals: &[Fact]) -> Shown {
        if !goals.iter().all(arithmetic::is_natural_by_form) {
            return self.calculate(goals);
        }
        self.run("natural", []);
        Ok(())
    }

    /// A numeral or a variable for a number that is not negative.
    pub fn name(&mut self, value: &Polynomial) -> Shown<Term> {
        if let Some(term) = value.as_term() {
            return Ok(term);
        }
        let symbol = self.fresh(SymbolKind::Number);
        let variable = Polynomial::variable(symbol);
        self.run("name_number", [variable.clone(), value.clone()].map(Argument::Number));
        self.calculate_exactly(&[natural(value)])?;
        self.conditions.push(arithmetic::equal(&variable, value));
        Ok(Term::loc(symbol))
    }

    /// What Coq's `subst` does.
    pub fn substitute(&mut self, symbol: Location, value: &Term) -> Shown {
        let names = self.names;
        let in_term = |term: &Term| names.replace(term, |it| (it == symbol).then(|| value.clone()));
        self.claim = self.claim.map(in_term);
        self.facts.iter_mut().for_each(|(fact, _)| *fact = fact.map(in_term));
        let views = [&mut self.translation, &mut self.home.1];
        let mut numbers = Vec::new();
        for Translation { numbers: own, others } in views {
            others.values_mut().for_each(|term| *term = in_term(term));
            numbers.extend(own.values_mut());
        }
        let Some(value) = names.number(value) else { return Ok(()) };
        numbers.extend(self.conditions.iter_mut().map(|fact| &mut fact.test.polynomial));
        for Quotient { operands, value, .. } in &mut self.quotients {
            numbers.extend(operands.iter_mut().chain([value]));
        }
        for number in numbers {
            *number = number.substitute(symbol, &value).ok_or(ARITHMETIC)?;
        }
        Ok(())
    }
}
