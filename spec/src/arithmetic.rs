//! The arithmetic extension: its operators and its typing rule.
//! The paper's examples compare dates (Section 2), but Figure 1 has no operation on numbers.

use crate::derivation::Step;
use crate::{Checked, Condition, Context, Derivation, Shape, Signature, Type};
use serde::{Deserialize, Serialize};

/// `⊕ ::= + | − | × | = | < | >`
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Operator {
    Add,
    /// Stops at 0.
    Subtract,
    Multiply,
    Equal,
    Less,
    Greater,
}

impl Operator {
    pub const ALL: &[Self] =
        &[Self::Add, Self::Subtract, Self::Multiply, Self::Equal, Self::Less, Self::Greater];

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Equal | Self::Less | Self::Greater)
    }

    /// `A⊕`: `bool` for a comparison, `ℕ` otherwise.
    pub fn result(self, signature: &Signature) -> Shape {
        if self.is_comparison() { signature.boolean() } else { Shape::Nat }
    }
}

impl<'d> Step<'_, 'd> {
    /// ```text
    /// ⊢pc e₁ : ℕ^p₁    ⊢pc e₂ : ℕ^p₂    p₁ ⊔ p₂ ⊑ p
    /// ───────────────────────────────────────────── arithmetic
    ///              ⊢pc e₁ ⊕ e₂ : A⊕^p
    /// ```
    pub(crate) fn arithmetic(
        &mut self,
        at: &Context,
        operator: Operator,
        e1: &'d Derivation,
        e2: &'d Derivation,
    ) -> Checked<Type> {
        let p = self.claim.ty.policy();
        for operand in [self.premise(at.clone(), e1), self.premise(at.clone(), e2)] {
            let Shape::Nat = operand.shape() else { return self.no_instance() };
            self.checker.flows(Condition::ArithmeticResult, operand.policy(), p)?;
        }
        Ok(Type::new(operator.result(self.checker.signature), p.clone()))
    }
}
