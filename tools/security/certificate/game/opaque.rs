//! Well-typed parts and the bodies of unknown functions: `Moves/Opaque.v` and `Moves/TypedParts.v`.

use super::script::{Argument, CoqClaim, PartProof};
use super::state::{ASTRAY, ProofState, Shown, require};
use super::together::both;
use crate::security::certificate::derivation;
use crate::security::prover::TypedPart;
use crate::security::prover::moves::MoveKind;
use crate::security::prover::position::{Game, location};
use whr_relations::{Side, Sides};
use whr_spec::{Arrow, Context, Expr, Shape, Term};

/// A part, and the tuple of its inputs' values.
type PartCall<'s> = (&'s PartProof, Term);

pub fn part_proof(game: &Game<'_>, TypedPart { callee, term }: &TypedPart) -> Shown<PartProof> {
    let arrow = game.typed_parts.get(callee).ok_or(ASTRAY)?.clone();
    let mut at = Context { store: game.store.clone(), ..Context::empty(game.signature) };
    let (mut inputs, mut tuple) = (Vec::new(), &arrow.argument);
    for x in term.free_variables().into_iter().rev() {
        let Shape::Product(ty, rest) = tuple.shape() else { return Err(ASTRAY) };
        inputs.push((x, ty.clone()));
        (at, tuple) = (at.bind(x, ty), rest);
    }
    let at = at.under(arrow.locks).at_pc(arrow.pc.clone());
    let derivation = derivation(game.signature, &at, term, Some(&arrow.result))?;
    Ok(PartProof { callee: *callee, inputs, term: term.clone(), arrow, derivation })
}

impl<'s> ProofState<'s> {
    /// Coq begins with the program as it is written.
    pub fn mark_typed_parts(&mut self) {
        if !self.parts.is_empty() {
            self.apply_computing("restate", [Argument::Claim(self.claim.clone())]);
        }
    }

    pub fn part_in(&self, redex: &Term) -> Option<PartCall<'s>> {
        let Expr::App(callee, argument) = redex.expr() else { return None };
        let part = self.parts.iter().find(|part| Some(part.callee) == location(callee))?;
        Some((part, argument.clone()))
    }

    pub fn part_alone(
        &mut self,
        side: Side,
        (part, argument): PartCall<'_>,
        action: MoveKind,
        hints: &[usize],
    ) -> Shown<Term> {
        self.opaque_alone(side, &part.arrow, action, |state| {
            let values = Argument::Terms(PartProof::values(&argument));
            state.apply_computing(
                "part_formed",
                [Argument::Part(part.callee), Argument::Side(side), values],
            );
            state.show(CoqClaim::Value(side, part.arrow.argument.shape().clone(), argument), hints)
        })
    }

    pub fn parts_together(
        &mut self,
        calls: Sides<PartCall<'_>>,
        action: MoveKind,
        hints: &[usize],
    ) -> Shown<Sides<Term>> {
        let (part, arguments) = (calls.left.0, calls.map(|call| call.1.clone()));
        require(part.callee == calls.right.0.callee)?;
        self.prepare_to_call(&Side::BOTH, action)?;
        self.opaque_together(&part.arrow, action, |state| {
            let [left, right] = both(&arguments.map(PartProof::values), Argument::Terms);
            state.apply_computing("parts_related", [Argument::Part(part.callee), left, right]);
            state.show(CoqClaim::Values(part.arrow.argument.clone(), arguments), hints)
        })
    }

    pub fn body_alone(
        &mut self,
        side: Side,
        (callee, argument): (Term, Term),
        hints: &[usize],
    ) -> Shown<Term> {
        let Some((_, Shape::Arrow(arrow))) = self.shape_of(side, &callee) else {
            return Err(ASTRAY);
        };
        self.opaque_alone(side, &arrow, MoveKind::Call, |state| {
            let terms = [callee.clone(), argument.clone()].map(Argument::Expression);
            state.apply_at("body_formed", &[Argument::Side(side)], &arrow, &terms);
            state.show(CoqClaim::Callable(side, Shape::Arrow(arrow.clone()), callee), &[])?;
            state.show(CoqClaim::Value(side, arrow.argument.shape().clone(), argument), hints)
        })
    }

    /// Two calls, at least one of them entered already.
    pub fn bodies_together(
        &mut self,
        calls: Sides<(Term, Term)>,
        arrow: &Arrow,
        action: MoveKind,
        hints: &[usize],
    ) -> Shown<Sides<Term>> {
        let (callees, arguments) = (calls.map(|it| it.0.clone()), calls.map(|it| it.1.clone()));
        let entered = both(&self.position()?.entered, Argument::Truth);
        self.opaque_together(arrow, action, |state| {
            let terms = [&callees, &arguments].map(|it| both(it, Argument::Expression));
            state.apply_at("bodies_related", &[], arrow, &[&entered[..], &terms.concat()].concat());
            state
                .show(CoqClaim::Callables(Vec::new(), Shape::Arrow(arrow.clone()), callees), &[])?;
            state.show(CoqClaim::Values(arrow.argument.clone(), arguments), hints)
        })
    }

    /// What takes the place of a redex that `formed` puts in Figure 9.
    fn opaque_alone(
        &mut self,
        side: Side,
        Arrow { pc, result, .. }: &Arrow,
        action: MoveKind,
        formed: impl FnOnce(&mut Self) -> Shown,
    ) -> Shown<Term> {
        self.is_quiet(&self.position()?, pc)?;
        self.prepare_to_call(&[side], action)?;
        self.apply_computing(
            if action == MoveKind::Call { "alone_run" } else { "alone_start" },
            [Argument::Side(side), Argument::Type(result.clone()), Argument::Policy(pc.clone())],
        );
        self.first(formed)?;
        Ok(match action {
            MoveKind::Call => self.any_value(side, result),
            _ => self.any_body(side, result, pc),
        })
    }

    /// What takes the place of two redexes that `related` puts in Figure 5.
    fn opaque_together(
        &mut self,
        Arrow { locks, result, .. }: &Arrow,
        action: MoveKind,
        related: impl FnOnce(&mut Self) -> Shown,
    ) -> Shown<Sides<Term>> {
        self.apply_computing(
            if action == MoveKind::Call { "together_run" } else { "together_start" },
            [Argument::Type(result.clone()), Argument::Locks(*locks)],
        );
        self.first(related)?;
        Ok(match action {
            MoveKind::Call => self.any_related(result),
            _ => self.any_bodies(result, *locks),
        })
    }
}
