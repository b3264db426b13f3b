//! A position of the prover's table as the statement of a lemma, and a goal as an instance of one.

use super::arithmetic::{self, equal, natural};
use super::cells::is_a_cell;
use super::script::{
    Argument, CoqClaim, CoqPosition, Partner, Quotient, Relation, Sequent, Tactic,
};
use super::state::{ARITHMETIC, ASTRAY, ProofState, Shown, require};
use super::symbols::{CoqVariables, SymbolKind, running};
use super::translation::Translation;
use crate::security::prover::ProofStep;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::{Goal, Link, Meaning, Operation, Task, function};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Location, Shape, Term};

fn variable_for(names: CoqVariables, goal: &Goal, symbol: Location) -> Location {
    let kind = goal.symbols.meanings.get(&symbol).map_or(SymbolKind::Cell, SymbolKind::of);
    names.symbol(kind, symbol.index() - names.first.index())
}

/// All of the statement but which cells differ.
fn plain_statement(
    names: CoqVariables,
    ProofStep { goal, attackers, .. }: &ProofStep,
) -> Shown<(Sequent, Translation)> {
    let own = |symbol| variable_for(names, goal, symbol);
    let (mut translation, mut symbols, mut conditions) =
        (Translation::default(), Vec::new(), Vec::new());
    for (symbol, meaning) in goal.symbols.meanings.iter() {
        symbols.push(own(*symbol));
        let variable = Polynomial::variable(own(*symbol));
        if SymbolKind::of(meaning) == SymbolKind::Number {
            conditions.push(natural(&variable));
            translation.numbers.insert(*symbol, variable.clone());
        } else {
            translation.others.insert(*symbol, Term::loc(own(*symbol)));
        }
        if let Meaning::Computed(value) = meaning {
            conditions.push(equal(&variable, &value.rename(&own)));
        }
    }
    conditions.extend(goal.symbols.facts.iter().map(|fact| fact.rename(&own)));
    let definitions = goal.symbols.definitions.iter();
    let quotients = definitions.filter(|known| known.operation == Operation::Quotient).enumerate();
    let quotients = quotients.map(|(index, known)| Quotient {
        hypothesis: goal.symbols.next.index() as usize + index,
        operands: known.operands.each_ref().map(|operand| operand.rename(&own)),
        value: known.value.rename(&own),
    });
    let terms = goal.terms.clone();
    let claim = match &goal.task {
        Task::Expressions { ty, locks } => {
            CoqClaim::At(CoqPosition::new(ty, Relation::Binary(*locks), terms))
        }
        Task::Unary { ty, .. } if terms.left.is_value() => {
            CoqClaim::Value(Side::Left, ty.shape().clone(), terms.left)
        }
        Task::Unary { ty, pc } => CoqClaim::At(CoqPosition::unary(ty, pc, terms.left)),
        Task::Values(ty) => CoqClaim::Values(ty.clone(), terms),
        Task::Absurd => CoqClaim::Absurd,
        Task::Round { .. } => return Err(ASTRAY),
    };
    let renamed =
        |claim: &CoqClaim| claim.map(|term| names.replace(term, |it| Some(Term::loc(own(it)))));
    let facts = facts(names, goal).iter().map(renamed).collect();
    let (quotients, attackers, claim) = (quotients.collect(), attackers.clone(), renamed(&claim));
    Ok((
        Sequent { symbols, conditions, quotients, attackers, partners: Vec::new(), facts, claim },
        translation,
    ))
}

/// That each symbol is in Figure 9, in each run that has it; and the links.
fn facts(names: CoqVariables, goal: &Goal) -> Vec<CoqClaim> {
    let mut facts = Vec::new();
    for side in Side::BOTH {
        let linked = goal.symbols.links.iter().map(|link| &link.values[side]);
        let terms = linked.chain([&goal.terms[side]]);
        let present = FxHashSet::from_iter(terms.flat_map(|term| term.locations_from(names.first)));
        for (symbol, meaning) in goal.symbols.meanings.iter().filter(|(it, _)| present.contains(it))
        {
            facts.push(match meaning.clone() {
                Meaning::Sum(shape) => CoqClaim::Value(side, shape, Term::loc(*symbol)),
                Meaning::Cell(cell) => is_a_cell(side, *symbol, &cell.ty),
                Meaning::Function(arrow) => {
                    CoqClaim::Value(side, Shape::Arrow(arrow), function(*symbol))
                }
                Meaning::Running { arrow, together: false } => {
                    CoqClaim::Term(side, arrow.result, arrow.pc, running(*symbol))
                }
                _ => continue,
            });
        }
    }
    for Link { values, shape, guard, .. } in &goal.symbols.links {
        let is_running =
            |it: &Location| matches!(goal.symbols.meanings.get(it), Some(Meaning::Running { .. }));
        facts.push(match (values.map(|it| it.highest_location().filter(is_running)), shape) {
            (Sides { left: Some(a), right: Some(b) }, Shape::Arrow(arrow)) => CoqClaim::Terms(
                arrow.result.clone(),
                arrow.locks,
                Sides::new(running(a), running(b)),
            ),
            _ => CoqClaim::Link(guard.clone(), shape.clone(), values.clone()),
        });
    }
    facts
}

impl ProofState<'_> {
    /// The statement of a step's goal, and how the goal's symbols read in it.
    pub fn statement(&self, step: &ProofStep) -> Shown<(Sequent, Translation)> {
        let own = |symbol| variable_for(self.names, &step.goal, symbol);
        let (mut sequent, translation) = plain_statement(self.names, step)?;
        if self.tracks_cells && !matches!(step.goal.task, Task::Unary { .. }) {
            self.state_cells(&step.goal, &own, &mut sequent);
        }
        Ok((sequent, translation))
    }

    /// Proves the claim as an instance of the lemma for this step.
    pub fn recall(&mut self, lemma: usize) -> Shown {
        let step = &self.strategy.steps[lemma];
        let (general, in_lemma) = self.statement(step)?;
        if let (CoqClaim::Value(..), CoqClaim::At(position)) = (&general.claim, self.claim.clone())
        {
            self.return_values(&position)?;
        }
        if let CoqClaim::Value(Side::Right, shape, value) = self.claim.clone() {
            self.mirror(shape, value)?;
        }
        let (own, wider) = (&self.attackers, &general.attackers);
        require(wider.actor.is_none_or(|_| wider.actor == own.actor))?;
        require(own.capabilities.is_within(&wider.capabilities))?;
        self.look_at(&step.goal)?;

        let mut values = FxHashMap::default();
        for (symbol, meaning) in step.goal.symbols.meanings.iter() {
            if let Some(variable) = in_lemma.numbers.get(symbol).and_then(Polynomial::as_variable) {
                let computed = if let Meaning::Computed(it) = meaning {
                    self.translation.number(it)
                } else {
                    None
                };
                let number =
                    self.translation.numbers.get(symbol).cloned().or(computed).ok_or(ARITHMETIC)?;
                values.insert(variable, self.name(&number)?);
            } else if let Some(Expr::Loc(variable)) = in_lemma.others.get(symbol).map(Term::expr) {
                values
                    .insert(*variable, self.translation.others.get(symbol).ok_or(ASTRAY)?.clone());
            }
        }
        for Partner { side, cell, partner } in &general.partners {
            values.insert(*partner, self.partner_of(*side, values.get(cell).ok_or(ASTRAY)?)?);
        }
        require(values.iter().all(|(variable, value)| self.can_stand_for(*variable, value)))?;
        self.spell_as(&general.claim, &mut values)?;

        let names = self.names;
        let instance =
            |claim: &CoqClaim| claim.map(|term| names.replace(term, |it| values.get(&it).cloned()));
        let needed = Vec::from_iter(general.facts.iter().map(instance));
        let places = needed.iter().map(|fact| self.have(fact)).collect::<Shown<Vec<_>>>()?;
        self.proof.push(Tactic::Recall {
            lemma,
            is_later: self.is_later,
            values: general.symbols.iter().map(|it| (*it, values[it].clone())).collect(),
            conditions: general.conditions.len() + general.quotients.len(),
            facts: places
                .into_iter()
                .zip(&needed)
                .map(|(at, fact)| self.wanted(at, fact))
                .collect(),
        });
        let number =
            |it: &Polynomial| it.evaluate(&|x| names.number(values.get(&x)?)).ok_or(ARITHMETIC);
        for condition in &general.conditions {
            self.meet(condition, condition.about(number(&condition.test.polynomial)?))?;
        }
        for Quotient { operands: [a, b], value, .. } in &general.quotients {
            self.show_quotient([number(a)?, number(b)?], &number(value)?)?;
        }
        self.run("computed", []);
        self.run("no_higher", []);
        Ok(())
    }

    /// Proves the first goal, which is an `instance` of a lemma's `condition`.
    fn meet(&mut self, condition: &Fact, instance: Fact) -> Shown {
        if arithmetic::is_natural_by_form(condition) && condition.test.is_nonlinear() {
            self.run("natural", []);
        } else if !arithmetic::is_linear(&self.conditions, &instance) {
            self.calculate(&[instance])?;
        } else if let Some(Tactic::OnEach(count, "linear")) = self.proof.last_mut() {
            *count += 1;
        } else {
            self.proof.push(Tactic::OnEach(1, "linear"));
        }
        Ok(())
    }

    fn can_stand_for(&self, variable: Location, value: &Term) -> bool {
        let kind = |symbol| self.names.read(symbol).map(|(kind, _)| kind);
        match (kind(variable), value.expr()) {
            (own, Expr::Loc(symbol)) => own == kind(*symbol).or(Some(SymbolKind::Cell)),
            (Some(SymbolKind::Number), Expr::Nat(_)) => true,
            (own, _) => own == Some(SymbolKind::Sum) && value.is_value(),
        }
    }

    /// Replaces numbers by equal ones, until the claim is `general` with these values to the letter.
    fn spell_as(&mut self, general: &CoqClaim, values: &mut FxHashMap<Location, Term>) -> Shown {
        let names = self.names;
        loop {
            let instance = general.map(|term| names.replace(term, |it| values.get(&it).cloned()));
            if instance == self.claim {
                return Ok(());
            }
            let both = instance.terms().into_iter().zip(self.claim.terms());
            let pair = first_difference(both.collect()).ok_or(ASTRAY)?;
            let [a, b] = self.numbers(&pair)?;
            let (symbol, value) = match (a.as_variable(), b.as_variable()) {
                (_, Some(symbol)) => (symbol, pair.left),
                (Some(symbol), None) => (symbol, pair.right),
                (None, None) => return Err(ASTRAY),
            };
            let equation = [Polynomial::variable(symbol), names.number(&value).ok_or(ASTRAY)?];
            self.run("equate", equation.map(Argument::Number));
            self.calculate(&[equal(&a, &b)])?;
            self.substitute(symbol, &value)?;
            for term in values.values_mut() {
                *term = names.replace(term, |it| (it == symbol).then(|| value.clone()));
            }
        }
    }

    /// A position whose terms are values holds if they are in Figure 8, or in Figure 9.
    pub fn return_values(
        &mut self,
        CoqPosition { ty, relation, terms, chosen, .. }: &CoqPosition,
    ) -> Shown {
        require(chosen.is_none() && self.strategy.game.are_values(terms))?;
        let [left, right] = [&terms.left, &terms.right].map(|it| Argument::Expression(it.clone()));
        let own = Argument::Type(ty.clone());
        self.claim = match relation {
            Relation::Binary(locks) => {
                self.apply_computing("return_both", [own, Argument::Locks(*locks), left, right]);
                CoqClaim::Values(ty.clone(), terms.clone())
            }
            Relation::Unary(pc) => {
                self.apply_computing("return_one", [own, Argument::Policy(pc.clone()), left]);
                CoqClaim::Value(Side::Left, ty.shape().clone(), terms.left.clone())
            }
        };
        Ok(())
    }

    /// Lemmas about Figure 9 speak of the left run.
    fn mirror(&mut self, shape: Shape, value: Term) -> Shown {
        for symbol in value.locations_from(self.names.first).map(Term::loc) {
            if let Some((Side::Left, own)) = self.shape_of(Side::Right, &symbol) {
                self.have(&CoqClaim::Value(Side::Right, own, symbol))?;
            }
        }
        self.refine("mirror", [], 6);
        for (fact, _) in &mut self.facts {
            *fact = match std::mem::replace(fact, CoqClaim::Trivial) {
                CoqClaim::Value(Side::Right, shape, value) => {
                    CoqClaim::Value(Side::Left, shape, value)
                }
                _ => CoqClaim::Trivial,
            };
        }
        self.claim = CoqClaim::Value(Side::Left, shape, value);
        Ok(())
    }
}

/// The first two subterms that differ in more than their own subterms.
fn first_difference(mut pending: Vec<(&Term, &Term)>) -> Option<Sides<Term>> {
    while let Some((a, b)) = pending.pop() {
        if a == b {
            continue;
        } else if a.map_subterms(|_| Term::unit()) != b.map_subterms(|_| Term::unit()) {
            return Some(Sides::new(a.clone(), b.clone()));
        }
        let inside = a.expr().subterms().zip(b.expr().subterms());
        pending.extend(inside.map(|((_, a), (_, b))| (a, b)));
    }
    None
}
