//! The claims of `Moves/Claims.v`, and the conditions on their numbers.

use super::{GameWriter, list, spaced};
use crate::security::certificate::game::script::{
    Argument, CoqClaim, CoqPosition, Known, Relation, Wanted,
};
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::{Attackers, location};
use whr_spec::{Policy, Shape, Type};

impl GameWriter<'_, '_> {
    pub(super) fn claim(&mut self, claim: &CoqClaim) -> String {
        let head = match claim {
            CoqClaim::Trivial => return "Trivial".into(),
            CoqClaim::Absurd => return "Absurd".into(),
            CoqClaim::At(position) => return self.position(position),
            CoqClaim::Value(side, shape, _) => {
                format!("Value {} {}", self.argument(&Argument::Side(*side)), self.shape(shape))
            }
            CoqClaim::Term(side, ty, pc, _) => {
                format!(
                    "Term {} {} {}",
                    self.argument(&Argument::Side(*side)),
                    self.ty(ty),
                    self.syntax.policy(pc)
                )
            }
            CoqClaim::Callable(side, shape, _) => {
                format!("Callable {} {}", self.argument(&Argument::Side(*side)), self.shape(shape))
            }
            CoqClaim::Callables(guard, shape, _) => {
                format!("Callables {} {}", self.guard(guard), self.shape(shape))
            }
            CoqClaim::Differ(_) => {
                let cells = claim.terms().into_iter().filter_map(location);
                return format!("(Differ{})", spaced(cells.map(|cell| self.cell(cell))));
            }
            CoqClaim::Values(ty, _) => format!("Values {}", self.ty(ty)),
            CoqClaim::Link(guard, shape, _) => {
                format!("Link {} {}", self.guard(guard), self.shape(shape))
            }
            CoqClaim::Terms(ty, locks, _) => {
                format!("Terms {} {}", self.ty(ty), self.syntax.locks(*locks))
            }
        };
        format!("({head}{})", spaced(claim.terms().into_iter().map(|term| self.expression(term))))
    }

    fn position(
        &mut self,
        CoqPosition { ty, relation, chosen, terms, entered }: &CoqPosition,
    ) -> String {
        let (ty, left) = (self.ty(ty), self.whole_term(&terms.left, entered.left));
        let chosen = chosen.map(|known| known.map(|it| self.known(*it)));
        match relation {
            Relation::Binary(locks) => {
                let chosen = chosen
                    .map_or("None".into(), |it| format!("(Some ({}, {}))", it.left, it.right));
                let (locks, right) =
                    (self.syntax.locks(*locks), self.whole_term(&terms.right, entered.right));
                format!("(At (Both {ty} {locks} {chosen} {left} {right}))")
            }
            Relation::Unary(pc) => {
                let chosen = chosen.map_or("None".into(), |it| format!("(Some {})", it.left));
                format!("(At (One {ty} {} {chosen} {left}))", self.syntax.policy(pc))
            }
        }
    }

    pub(super) fn attackers(&mut self, Attackers { actor, capabilities }: &Attackers) -> String {
        let actor = actor.map_or("None".into(), |it| format!("(Some {})", self.syntax.actor(it)));
        let lacked = list(capabilities.lacked.iter().map(|locks| self.syntax.locks(*locks)));
        let text = format!("Attackers {actor} {} {lacked}", self.syntax.locks(capabilities.held));
        let count = self.attackers.len();
        let number = self.attackers.entry(text).or_insert_with_key(|text| {
            self.definitions += &format!("Definition attackers_{count} := {text}.\n");
            count
        });
        format!("attackers_{number}")
    }

    pub(super) fn known(&self, Known { open, shut }: Known) -> String {
        format!("(Known {} {})", self.syntax.locks(open), self.syntax.locks(shut))
    }

    fn guard(&self, guard: &[Policy]) -> String {
        list(guard.iter().map(|policy| format!("({} : policy)", self.syntax.policy(policy))))
    }

    pub(super) fn wanted(&self, (age, guard): &Wanted) -> String {
        format!("({age}, {})", self.guard(guard))
    }

    /// Coq reads a name faster than a type, and works out its lock sets only once.
    pub(super) fn ty(&mut self, ty: &Type) -> String {
        self.derivations.name_of(ty)
    }

    fn shape(&mut self, shape: &Shape) -> String {
        format!("(shape_of {})", self.ty(&Type::new(shape.clone(), Policy::top())))
    }

    pub(super) fn condition(&self, Fact { test, answer }: &Fact) -> String {
        let number = self.polynomial(&test.polynomial);
        match (test.is_equation, answer) {
            (true, true) => format!("{number} = 0"),
            (true, false) => format!("{number} ≠ 0"),
            (false, true) => format!("0 <= {number}"),
            (false, false) => format!("{number} < 0"),
        }
    }

    fn polynomial(&self, polynomial: &Polynomial) -> String {
        let terms = polynomial.terms().map(|(monomial, times)| {
            let factor = (monomial.is_empty() || *times != 1.into()).then(|| times.to_string());
            let factors = factor.into_iter().chain(monomial.iter().map(|it| self.variables(*it)));
            Vec::from_iter(factors).join(" * ")
        });
        if polynomial.is_zero() { "0".into() } else { Vec::from_iter(terms).join(" + ") }
    }

    pub(super) fn number(&self, number: &Polynomial) -> String {
        let text = self.polynomial(number);
        if number.as_variable().is_some() { text } else { format!("({text})%Z") }
    }
}
