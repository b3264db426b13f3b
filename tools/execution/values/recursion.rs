//! A type that an extension adds may unfold into itself, as a list does. Its values must still end.

use super::{Form, Values};
use whr_kernel::is_in_figure_1;
use whr_spec::{Layout, Type, deep};

/// On the way from a value to any part of it. So a list has at most this many items.
const MOST_UNFOLDINGS: usize = 6;

/// How often an extension's type has been unfolded on the way to a part of a value.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unfoldings(usize);

impl Unfoldings {
    /// For the parts of a value of `ty` that has this form.
    pub fn inside(self, ty: &Type, form: &Form) -> Self {
        let unfolds = !is_in_figure_1(ty.shape()) && !matches!(form, Form::Secret(_));
        Self(self.0 + usize::from(unfolds))
    }
}

impl Values<'_> {
    /// The forms that are left to choose from so deep in a value: in the end, only the nearest way out.
    pub(super) fn ending<'f>(&self, forms: &'f [Form], so_far: Unfoldings) -> &'f [Form] {
        let (MOST_UNFOLDINGS.., [Form::Inl(left), Form::Inr(right)]) = (so_far.0, forms) else {
            return forms;
        };
        let way_out = |more| match [left, right].map(|ty| self.ends_within(ty, more)) {
            [true, true] => Some(forms),
            [true, false] => Some(&forms[..1]),
            [false, true] => Some(&forms[1..]),
            [false, false] => None,
        };
        (0..=MOST_UNFOLDINGS).find_map(way_out).unwrap_or(forms)
    }

    /// Whether `ty` has a value that takes no more unfoldings than these.
    fn ends_within(&self, ty: &Type, unfoldings: usize) -> bool {
        let Some(left) = unfoldings.checked_sub(usize::from(!is_in_figure_1(ty.shape()))) else {
            return false;
        };
        let ends = |part: &Type| deep(|| self.ends_within(part, left));
        match self.signature.layout(ty.shape()) {
            Layout::Unit | Layout::Nat | Layout::Ref(_) => true,
            Layout::Sum(left, right) => ends(&left) || ends(&right),
            Layout::Product(first, second) => ends(&first) && ends(&second),
            Layout::Arrow(arrow) => ends(&arrow.result),
        }
    }
}
