//! What every goal of one proof has in common.

use crate::data::has_only_data;
use crate::{Met, check_last_step, location, require};
use std::sync::Arc;
use whr_spec::{
    Arrow, Checker, Context, Derivation, Expr, Layout, Location, LockSet, Policy, Reading, Shape,
    Signature, StoreTyping, Term, Type, Var,
};

#[derive(Clone, Debug)]
pub struct Game<'a> {
    pub signature: &'a Signature,
    pub reading: Reading,
    /// The declared cells, which every world matches with themselves.
    pub store: &'a StoreTyping,
    pub parts: Arc<[TypedPart]>,
    /// The locations above the declared ones stand first for the parts, and then for symbols.
    pub first_part: Location,
    pub first_symbol: Location,
}

/// A subterm with a derivation of `inputs; locks; θ ⊢pc e : τ`. By Theorem 4.3 it is secure, so a game
/// need not look into it. It is written as a call of its location on the tuple of its inputs.
#[derive(Debug)]
pub struct TypedPart {
    pub inputs: Vec<(Var, Type)>,
    pub locks: LockSet,
    pub pc: Policy,
    pub derivation: Derivation,
}

impl<'a> Game<'a> {
    pub fn new(signature: &'a Signature, reading: Reading, store: &'a StoreTyping) -> Self {
        let first_part = Location::new(store.get_max().map_or(0, |(last, _)| last.index() + 1));
        let (parts, first_symbol) = (Arc::default(), first_part);
        Self { signature, reading, store, parts, first_part, first_symbol }
    }

    pub fn with_parts(self, parts: Arc<[TypedPart]>) -> Self {
        let first_symbol = Location::new(self.first_part.index() + parts.len() as u32);
        Self { parts, first_symbol, ..self }
    }

    pub fn layout(&self, shape: &Shape) -> Layout {
        self.signature.layout(shape)
    }

    /// Whether two values are related at this shape only if they are equal, whoever the attacker is.
    pub fn is_public_data(&self, shape: &Shape) -> bool {
        has_only_data(self.signature, shape, &|policy| policy == self.signature.bot())
    }

    /// The type of a declared cell's contents.
    pub fn declared(&self, cell: &Term) -> Option<&'a Type> {
        self.store.get(&location(cell)?)
    }

    /// The number of the part that `term` stands for, and the values of its inputs.
    pub fn part_in<'t>(&self, term: &'t Term) -> Option<(usize, &'t Term)> {
        let Expr::App(callee, values) = term.expr() else { return None };
        let number = location(callee)?.index().checked_sub(self.first_part.index())? as usize;
        (number < self.parts.len()).then_some((number, values))
    }

    /// The term that was written as `term`, with each part in its place.
    pub(crate) fn written_out(&self, term: &Term) -> Term {
        match self.part_in(term) {
            Some((number, values)) if *values == self.parts[number].variables() => {
                self.parts[number].derivation.term.clone()
            }
            _ if term.highest_location() < Some(self.first_part) => term.clone(),
            _ => term.map_subterms(|inner| self.written_out(inner)),
        }
    }
}

impl TypedPart {
    /// `(x₁, (… (xₙ, ())))`
    pub fn variables(&self) -> Term {
        self.inputs.iter().rev().fold(Term::unit(), |rest, (x, _)| Term::pair(Term::var(*x), rest))
    }

    /// The type of the function that it is written as a call of.
    pub fn arrow(&self, signature: &Signature) -> Arrow {
        let pair = |rest, (_, ty): &(Var, Type)| signature.public(Shape::Product(ty.clone(), rest));
        let argument = self.inputs.iter().rev().fold(signature.public(Shape::Unit), pair);
        let (locks, pc, result) = (self.locks, self.pc.clone(), self.derivation.ty.clone());
        Arrow { argument, locks, pc, result }
    }

    pub fn check(&self, game: &Game<'_>) -> Met {
        require(crate::typed_is_secure(game.reading), "a reading in which Theorem 4.3 holds")?;
        let (variables, store) = (self.inputs.iter().cloned().collect(), game.store.clone());
        let at = Context { variables, locks: self.locks, store, pc: self.pc.clone() };
        require(at.variables.len() == self.inputs.len(), "inputs with distinct names")?;
        let mut owed = vec![(at, &self.derivation)];
        while let Some((at, step)) = owed.pop() {
            let checked = check_last_step(Checker::new(game.signature), &at, step);
            require(checked.verdict.is_ok(), "a derivation of each typed part")?;
            owed.extend(checked.premises);
        }
        Ok(())
    }
}
