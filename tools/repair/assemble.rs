//! One construct around the best subterms that extraction can find for it.

use super::extract::{Extraction, Extractor, LetPosition, MaybeExtracted};
use super::goal::{Binding, PartTyping, TypingGoal, Want};
use super::rewrites::as_let;
use crate::execution::values::types::has_function;
use crate::surface::prelude::Library;
use whr_spec::{Expr, Layout, Term, Var};

impl Extractor {
    /// With `stops_at_untyped`, a `let` whose first statement has no type is not looked at further.
    pub(super) fn assemble(
        &mut self,
        goal: &TypingGoal,
        term: &Term,
        place: LetPosition,
        stops_at_untyped: bool,
    ) -> MaybeExtracted {
        let question = ((goal.clone(), term.clone(), place), stops_at_untyped);
        if let Some(known) = self.assembled.get(&question) {
            return Ok(known.clone());
        }
        let found = match as_let(term) {
            Some(parts) => self.assemble_let(goal, term, parts, place, stops_at_untyped)?,
            None => self.assemble_other(goal, term)?,
        };
        self.assembled.insert(question, found.clone());
        Ok(found)
    }

    fn assemble_other(&mut self, goal: &TypingGoal, term: &Term) -> MaybeExtracted {
        // The argument must keep its form, a pair or a function, for the sugar to be written again.
        if let Some((library, argument)) = Library::applied_in(term) {
            let inside = self.assemble_other(&goal.wanting(Want::LowestType), argument)?.term;
            let whole = if inside == *argument { term.clone() } else { library.apply(inside) };
            return Ok(self.judge(goal, &whole));
        }
        let (mut parts, mut waiting) = (Vec::<Term>::new(), None);
        for (position, (binder, inner)) in term.expr().subterms().enumerate() {
            let inner_goal = self.goal_inside(goal, term, position, binder, parts.first());
            // If one subterm must wait for saturation, the others are still visited, so that one
            // iteration serves them all.
            let found = inner_goal.map(|goal| self.best(&goal, inner, LetPosition::Alone));
            let found = found.and_then(|found| found.map_err(|it| waiting = Some(it)).ok());
            parts.push(found.map_or_else(|| inner.clone(), |found| found.term));
        }
        waiting.map_or_else(|| Ok(self.judge(goal, &with_subterms(term, parts))), Err)
    }

    /// `None` where the type of the variable bound there is not known.
    fn goal_inside(
        &mut self,
        goal: &TypingGoal,
        term: &Term,
        position: usize,
        binder: Option<Var>,
        first: Option<&Term>,
    ) -> Option<TypingGoal> {
        let operand = goal.wanting(Want::LowestType);
        match (term.expr(), binder) {
            (Expr::Lambda(..), Some(x)) => self.typist.inside_function(goal, term, x),
            // The pc is not raised by the test. A public write in an arm counts as fine here, since a
            // rewrite of the whole `case` may yet move it out.
            (Expr::Case(..), Some(x)) => {
                let sum = self.typist.judge(&operand, first?).ty?;
                let Layout::Sum(left, right) = self.typist.signature.layout(sum.shape()) else {
                    return None;
                };
                let payload = if position == 1 { left } else { right };
                Some(self.typist.bind(goal, x, Binding::Typed(payload)))
            }
            (Expr::Open(lock, _) | Expr::Opened(lock, _), _) => {
                Some(goal.under(goal.locks.with(*lock)))
            }
            (Expr::Close(lock, _) | Expr::Closed(lock, _), _) => {
                Some(goal.under(goal.locks.without(*lock)))
            }
            (Expr::When(lock, ..), _) if position == 0 => Some(goal.under(goal.locks.with(*lock))),
            (Expr::When(..), _) => Some(goal.clone()),
            _ => binder.is_none().then_some(operand),
        }
    }

    fn assemble_let(
        &mut self,
        goal: &TypingGoal,
        term: &Term,
        (x, bound, body): (Var, &Term, &Term),
        place: LetPosition,
        stops_at_untyped: bool,
    ) -> MaybeExtracted {
        let is_used = body.mentions(x);
        let first_goal = goal.wanting(if is_used { Want::LowestType } else { Want::AnyType });
        let found = self.best(&first_goal, bound, LetPosition::Alone);
        let first = match &found {
            Ok(first) => first.clone(),
            Err(_) if stops_at_untyped => return found,
            // The statement must wait for saturation. The later ones are still visited, as above.
            Err(_) => self.judge(&first_goal, bound),
        };
        let meaning =
            self.typist.meaning(&first.term, first.typing.ty.as_ref()).filter(|_| is_used);
        let is_defined = matches!(meaning, Some(Binding::Defined(_)));
        let with = |body: &Term| match (first.term.address(), body.address()) {
            parts if Some(parts) == as_let(term).map(|(_, a, b)| (a.address(), b.address())) => {
                term.clone()
            }
            _ => Term::let_in(x, first.term.clone(), body.clone()),
        };
        if !first.typing.is_typed && (stops_at_untyped || is_defined)
            || is_used && meaning.is_none()
        {
            let typing = PartTyping { ty: None, is_typed: false, fits: false };
            return found.map(|_| Extraction {
                term: with(body),
                typing,
                culprit: first.term.clone(),
            });
        }
        let rest_goal = meaning.map_or_else(|| goal.clone(), |it| self.typist.bind(goal, x, it));
        let rest = self.best(&rest_goal, body, LetPosition::InChain)?;
        found?;
        let (term, is_typed) = (with(&rest.term), first.typing.is_typed);
        let is_exact = !is_defined && !first.typing.ty.as_ref().is_some_and(has_function);
        let typing = if is_exact && place == LetPosition::InChain {
            let PartTyping { ty, is_typed: rest_is_typed, fits } = rest.typing.clone();
            PartTyping { ty, is_typed: is_typed && rest_is_typed, fits: is_typed && fits }
        } else {
            self.typist.judge(goal, &term)
        };
        let culprit = match () {
            () if !is_typed => first.term,
            // Each use of the variable is typed, but no one type suits them all.
            () if rest.typing.fits && !typing.fits => term.clone(),
            () => rest.culprit,
        };
        Ok(Extraction { term, typing, culprit })
    }
}

/// Keeps the very node if nothing has changed, so that its source text can be kept too.
fn with_subterms(term: &Term, parts: Vec<Term>) -> Term {
    let changed = term.expr().subterms().zip(parts).enumerate();
    changed.fold(
        term.clone(),
        |whole, (position, ((_, old), new))| {
            if new == *old { whole } else { whole.with_subterm(position, new) }
        },
    )
}
