//! What evaluating a term may do, and in which order.

use super::statements::as_let;
use crate::surface::prelude::Library;
use whr_spec::{Expr, Term, deep};

/// Silent, terminating, and with a result that depends on its variables alone.
/// Such a term may be copied, dropped, and moved anywhere.
pub fn is_pure(term: &Term) -> bool {
    is_silent(term, false)
}

/// Silent and terminating, though it may look at a cell or a lock. It may only be dropped.
pub fn is_droppable(term: &Term) -> bool {
    is_silent(term, true)
}

fn is_silent(term: &Term, may_look: bool) -> bool {
    use Expr::*;
    let silent = |inner| deep(|| is_silent(inner, may_look));
    let throughout = || term.expr().subterms().all(|(_, inner)| silent(inner));
    match term.expr() {
        _ if term.is_value() => true,
        Var(_) | Pair(..) | Fst(_) | Snd(_) | Inl(_) | Inr(_) | Case(..) | Arithmetic(..) => {
            throughout()
        }
        Deref(_) | When(..) => may_look && throughout(),
        // Division always ends, and so does making a recursive function, as against calling it.
        _ if let Some((_, argument)) = Library::applied_in(term) => silent(argument),
        _ => as_let(term).is_some_and(|(_, bound, body)| silent(bound) && silent(body)),
    }
}

/// Whether the term's form shows that its result is `()`.
pub fn returns_unit(term: &Term) -> bool {
    use Expr::*;
    deep(|| match term.expr() {
        Unit | Assign(..) => true,
        Open(_, e) | Opened(_, e) | Close(_, e) | Closed(_, e) => returns_unit(e),
        Case(_, _, a, _, b) | When(_, a, b) => returns_unit(a) && returns_unit(b),
        _ => as_let(term).is_some_and(|(_, _, body)| returns_unit(body)),
    })
}

/// The subterms that Figure 2 evaluates first, from left to right, once each, and under the lock
/// set of the whole. They stand at the first positions of [`Expr::subterms`].
pub fn operands(term: &Term) -> impl Iterator<Item = &Term> {
    use Expr::*;
    let count = match term.expr() {
        Fst(_) | Snd(_) | Inl(_) | Inr(_) | Case(..) | New(..) | Deref(_) => 1,
        Pair(..) | App(..) | Assign(..) | Arithmetic(..) => 2,
        _ => 0,
    };
    term.expr().subterms().take(count).map(|(_, inner)| inner)
}

/// A construct of which all is known here: it has operands, or is a function or about a lock.
pub fn is_known(term: &Term) -> bool {
    use Expr::*;
    operands(term).next().is_some()
        || Library::of(term).is_none()
            && matches!(
                term.expr(),
                Lambda(..) | Open(..) | Opened(..) | Close(..) | Closed(..) | When(..)
            )
}

/// An operand, at any depth, that is evaluated before anything but pure code.
pub struct FirstOperand<'t> {
    pub term: &'t Term,
    /// The constructs around it, from the inside out. None binds a variable over it.
    around: Vec<(&'t Term, usize)>,
}

impl<'t> FirstOperand<'t> {
    /// The outermost such operand of `whole` that is `wanted`.
    pub fn find(whole: &'t Term, wanted: &impl Fn(&Term) -> bool) -> Option<Self> {
        for (position, term) in operands(whole).enumerate() {
            let here = wanted(term).then(|| Self { term, around: Vec::new() });
            if let Some(mut focus) = here.or_else(|| deep(|| Self::find(term, wanted))) {
                focus.around.push((whole, position));
                return Some(focus);
            }
            if !is_pure(term) {
                break;
            }
        }
        None
    }

    /// The whole term, with `other` for the operand.
    pub fn plug(&self, other: Term) -> Term {
        self.around.iter().fold(other, |inner, (outer, at)| outer.with_subterm(*at, inner))
    }
}
