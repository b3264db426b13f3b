//! The types of the library behind `let rec`, `/` and `%`, and derivations that use it.
//!
//! The kernel grants each of them its types, so a derivation may use one as a leaf. For division that is
//! for brevity alone: [`unfold_division`] derives its type from the fixed-point combinator's.

pub use whr_kernel::{check_last_step, library_of};

use super::constraints::Constraints;
use super::shapes::{Constructor, PartialShape, PartialType, ShapeVar};
use super::{Origin, TypeError, infer};
use crate::surface::prelude::Library;
use whr_spec::{
    Checked, Checker, Context, Derivation, Expr, Inference, LockSet, Policy, Rule, Shape,
    Signature, deep,
};

impl Constraints<'_> {
    /// The type of one use of the library, with unknowns of its own.
    pub fn instantiate(&mut self, library: Library) -> PartialType {
        match library {
            Library::Fix => {
                let function = self.blank(Constructor::Arrow);
                let function = self.public(function);
                let functional = self.silent_arrow(function, function);
                self.silent_arrow(functional, function)
            }
            Library::Quotient | Library::Remainder => {
                let number = PartialType { label: self.label(), shape: ShapeVar::NAT };
                let operands =
                    self.public(PartialShape::new(Constructor::Product, &[number, number]));
                self.silent_arrow(operands, number)
            }
        }
    }

    /// `argument →[∅, ⊤] result`
    fn silent_arrow(&mut self, argument: PartialType, result: PartialType) -> PartialType {
        let locks = self.lock_var(Some((LockSet::EMPTY, Origin::Rule)));
        let pc = self.fixed_label(&Policy::top(), &Origin::Rule);
        self.public(PartialShape {
            locks,
            pc,
            ..PartialShape::new(Constructor::Arrow, &[argument, result])
        })
    }
}

/// The name of the step's rule in Figure 4, or `library`.
pub fn rule_name(step: &Derivation) -> &'static str {
    if library_of(step).is_some() { "library" } else { step.rule.name() }
}

/// [`Checker::check`], which also grants the library its types.
pub fn check(checker: Checker<'_>, at: &Context, derivation: &Derivation) -> Checked<()> {
    verdicts(checker, at, derivation).collect()
}

/// The verdict on each step in turn.
pub(super) fn verdicts(
    checker: Checker<'_>,
    at: &Context,
    derivation: &Derivation,
) -> impl Iterator<Item = Checked<()>> {
    let mut owed = vec![(at.clone(), derivation)];
    std::iter::from_fn(move || {
        let (at, step) = owed.pop()?;
        let Inference { verdict, premises } = check_last_step(checker, &at, step);
        owed.extend(premises);
        Some(verdict)
    })
}

/// The same derivation with the leaves for `/` and `%` derived by Figure 4, so that the only leaves
/// from the library are the fixed-point combinator's.
pub fn unfold_division(signature: &Signature, step: &Derivation) -> Result<Derivation, TypeError> {
    let (term, ty) = (step.term.clone(), step.ty.clone());
    if let (
        Some(Library::Quotient | Library::Remainder),
        Expr::Lambda(x, body),
        Shape::Arrow(arrow),
    ) = (library_of(step), step.term.expr(), step.ty.shape())
    {
        let inside = Context::empty(signature).bind(*x, &arrow.argument).at_pc(arrow.pc.clone());
        let body = infer(Checker::new(signature), &inside, body, Some(&arrow.result))?;
        return Ok(Derivation::new(Rule::Lambda, term, ty, vec![body]));
    }
    let premises = step.premises.iter().map(|premise| deep(|| unfold_division(signature, premise)));
    let mut unfolded = Derivation::new(step.rule, term, ty, premises.collect::<Result<_, _>>()?);
    unfolded.premise_pc = step.premise_pc.clone();
    Ok(unfolded)
}
