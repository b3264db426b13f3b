//! Shapes whose values are plain data. One that an extension adds is read by its layout.

use std::sync::LazyLock;
use whr_spec::{Layout, Policy, Shape, Signature, Type, deep};

pub fn is_in_figure_1(shape: &Shape) -> bool {
    use Shape::{Arrow, Nat, Product, Ref, Sum, Unit};
    matches!(shape, Unit | Nat | Sum(..) | Product(..) | Ref(_) | Arrow(_))
}

/// Whether the values of a shape hold no function and no reference.
pub fn is_data(shape: &Shape) -> bool {
    // A signature gives a layout only its policies.
    static ANY: LazyLock<Option<Signature>> = LazyLock::new(|| Signature::new(1, Vec::new()));
    ANY.as_ref().is_some_and(|any| has_only_data(any, shape, &|_| true))
}

/// The same, and each policy inside it passes `test`.
pub(crate) fn has_only_data(
    of: &Signature,
    shape: &Shape,
    test: &impl Fn(&Policy) -> bool,
) -> bool {
    all_the_way(of, shape, test, &mut Vec::new())
}

/// A shape that is met again inside its own layout has nothing new in it.
fn all_the_way(
    signature: &Signature,
    shape: &Shape,
    test: &impl Fn(&Policy) -> bool,
    unfolded: &mut Vec<Shape>,
) -> bool {
    if unfolded.contains(shape) {
        return true;
    }
    unfolded.extend((!is_in_figure_1(shape)).then(|| shape.clone()));
    let mut passes =
        |ty: Type| test(ty.policy()) && deep(|| all_the_way(signature, ty.shape(), test, unfolded));
    match signature.layout(shape) {
        Layout::Unit | Layout::Nat => true,
        Layout::Sum(a, b) | Layout::Product(a, b) => passes(a) && passes(b),
        Layout::Ref(_) | Layout::Arrow(_) => false,
    }
}
