//! One membership in Figure 5, 8 or 9: a lemma's premise or its conclusion.

use whr::relations::{
    Attacker, Binary, Model, Position, Reached, Side, Sides, StepIndex, Truth, UnaryPosition, World,
};
use whr::spec::{Arrow, Checker, Context, LockSet, Policy, Signature, Term, Type, Var};
use whr::surface::Printer;
use whr::typing::infer;

/// Which of the two relations a lemma is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Binary,
    Unary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `(e, e', W, Σ, Σ', m) ∈ ⟦τ⟧E`
    Expressions,
    /// `(v, v', W, m) ∈ ⟦τ⟧V`
    Values,
    /// `(e, W.θᵢ, m) ∈ ⌈τ⌉E^pc`, of one side's term. Of a value, that is `⌈τ⌉V`.
    Unary(Side),
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub relation: Relation,
    pub terms: Sides<Term>,
    pub ty: Type,
    pub world: World,
    pub locks: Sides<LockSet>,
    pub pc: Policy,
    pub index: StepIndex,
    /// If the terms are open, the claim is of every related argument, in every `W' ⊒ W` and at
    /// every `m' ≤ m`.
    pub bound: Option<(Var, Type)>,
}

impl Claim {
    pub fn in_relation(&self, relation: Relation) -> Self {
        Self { relation, ..self.clone() }
    }

    /// That one side's term is related to itself, in the world `(θ, θ, id)` of that side.
    pub fn in_itself(&self, side: Side) -> Self {
        let (terms, locks) = (Sides::both(self.terms[side].clone()), Sides::both(self.locks[side]));
        Self { terms, locks, world: World::identity(&self.world.stores[side]), ..self.clone() }
    }

    /// Each call has a new table, so that no answer is inferred from another by monotonicity.
    pub fn decide(&self, model: Model<'_>, attacker: Attacker) -> (Truth, Reached) {
        let binary = Binary::new(model, attacker);
        let truth = match &self.bound {
            None => self.closed(&binary),
            Some((x, ty)) => self.for_every_argument(model, &binary, *x, ty),
        };
        (truth, binary.reached())
    }

    fn closed(&self, binary: &Binary<'_>) -> Truth {
        let Self { relation, terms, ty, world, locks, pc, index, .. } = self.clone();
        match relation {
            Relation::Expressions => {
                binary.expressions(&Position { terms, world, locks, index, ty })
            }
            Relation::Values => binary.values(&terms.left, &terms.right, &ty, &world, index),
            Relation::Unary(side) => {
                let (term, store) = (terms[side].clone(), world.stores[side].clone());
                binary.unary().expression(&UnaryPosition { term, store, index, ty, pc })
            }
        }
    }

    /// The arguments are those that the universe would pass to `λx. e`.
    fn for_every_argument(
        &self,
        model: Model<'_>,
        binary: &Binary<'_>,
        x: Var,
        ty: &Type,
    ) -> Truth {
        let (pc, result, above) = (self.pc.clone(), self.ty.clone(), self.index.next());
        let arrow = Arrow { argument: ty.clone(), locks: LockSet::EMPTY, pc, result };
        let functions = self.terms.map(|body| Term::lambda(x, body.clone()));
        let instance = |arguments: Sides<Term>, world, index| {
            let terms = Sides::from_fn(|side| self.terms[side].substitute(x, &arguments[side]));
            Self { terms, world, index, ..self.clone() }.closed(binary)
        };
        if let Relation::Unary(side) = self.relation {
            let store = &self.world.stores[side];
            let calls = model.universe.unary_calls(&functions[side], &arrow, store, above);
            return Truth::for_all(calls, |call| {
                instance(Sides::both(call.argument), World::identity(&call.store), call.index)
            });
        }
        let functions = functions.map(|function| function);
        let calls = model.universe.calls(binary.attacker(), functions, &arrow, &self.world, above);
        Truth::for_all(calls, |call| instance(call.arguments, call.world, call.index))
    }

    /// Whether Figure 4 rejects a term of this claim. Figures 5 and 8 have no pc, so any will do.
    pub fn is_ill_typed(&self, signature: &Signature) -> bool {
        let rejects = |side: Side, pc: &Policy, locks| {
            let (variables, store) = (self.bound.iter().cloned(), self.world.stores[side].clone());
            let at = Context { variables: variables.collect(), locks, store, pc: pc.clone() };
            infer(Checker::new(signature), &at, &self.terms[side], Some(&self.ty)).is_err()
        };
        match self.relation {
            Relation::Unary(side) => rejects(side, &self.pc, self.locks[side]),
            _ => {
                Side::BOTH.into_iter().any(|side| rejects(side, signature.bot(), self.locks[side]))
            }
        }
    }

    pub fn describe(&self, printer: Printer<'_>) -> String {
        let (terms, locks) = (
            self.terms.map(|term| printer.within(term, 400)),
            self.locks.map(|locks| printer.locks(*locks)),
        );
        let (ty, m) = (printer.ty(&self.ty), self.index.get());
        let membership = match self.relation {
            Relation::Expressions => format!(
                "({},  {},  W, {}, {}, {m}) ∈ ⟦{ty}⟧E",
                terms.left, terms.right, locks.left, locks.right
            ),
            Relation::Values => format!("({},  {},  W, {m}) ∈ ⟦{ty}⟧V", terms.left, terms.right),
            Relation::Unary(side) => {
                let pc = printer.policy(&self.pc);
                format!("({},  θ of {side:?}, {m}) ∈ ⌈{ty}⌉E^{pc}", terms[side])
            }
        };
        match &self.bound {
            Some((x, ty)) => format!("{} : {} ⊨ {membership}", x.name(), printer.ty(ty)),
            None => membership,
        }
    }
}
