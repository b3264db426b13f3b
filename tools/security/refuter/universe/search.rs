//! The order in which the ways to finish a draft are tried.

use super::{Advice, Finite, Question};
use crate::execution::values::{Draft, Form, Forms, number_forms, simplest};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use whr_relations::Sides;
use whr_spec::{Expr, Term};

/// What the guide is asked about a draft's slots.
pub(super) type Ask<'f> = Box<dyn Fn(&[Sides<Term>]) -> Question + 'f>;

impl<'a> Finite<'a> {
    /// Finished drafts. With a guide, those that it finds promising; otherwise the simplest.
    pub(super) fn finish_all<'f>(
        &'f self,
        draft: Draft,
        ask: Ask<'f>,
    ) -> impl Iterator<Item = Draft> + use<'f, 'a> {
        // The least key goes first. A guided search ranks all forms alike, so it goes depth first.
        let mut pending: BTreeMap<(usize, isize), (Draft, Option<Form>)> =
            BTreeMap::from([((0, 0), (draft, None))]);
        // Filling many holes in turn asks the guide once for each. So first try the draft that has the
        // simplest value in every hole, which takes one question.
        if let Some((first, _)) =
            pending.get(&(0, 0)).filter(|(draft, _)| self.guide.is_some() && draft.holes.len() > 4)
        {
            pending.insert((0, -1), (self.values.finish(first.clone(), &mut simplest), None));
        }
        let mut age = -1;
        let finished = std::iter::from_fn(move || {
            loop {
                let ((rank, _), (draft, form)) = pending.pop_first().filter(|_| self.has_more())?;
                let draft = match form {
                    Some(form) => self.values.fill(draft, &form),
                    None => draft,
                };
                let question = ask(&draft.slots);
                // An input that the program never mentions cannot matter, so it gets the simplest value.
                if draft.holes.last().is_some_and(|hole| !question.mentions(hole.var)) {
                    let simplest = self.values.next_forms(&draft).map(|forms| forms[0].clone());
                    age -= 1;
                    pending.insert((rank, age), (draft, simplest));
                    continue;
                }
                let advice = self.guide.map(|(guide, attacker)| {
                    guide.advise(attacker, &draft.world, &draft.holes, question)
                });
                let hints = match advice.inspect(|_| self.count_offer()) {
                    Some(Advice::Hopeless) => continue,
                    Some(Advice::Promising(hints)) => hints,
                    None => Vec::new(),
                };
                let Some(forms) = self.values.next_forms(&draft) else {
                    return Some(self.record(draft));
                };
                if let [Form::Function(_), ..] = *forms {
                    self.has_offered_functions.set(true);
                }
                for (position, form) in with_hints(forms, hints).iter().enumerate().rev() {
                    age -= 1;
                    let rank = if self.guide.is_some() { 0 } else { rank + position };
                    pending.insert((rank, age), (draft.clone(), Some(form.clone())));
                }
            }
        });
        finished.take(if self.guide.is_some() { usize::MAX } else { self.bounds.width })
    }
}

/// If the forms are numbers, the guide's hints come right after 0, 1 and 2.
fn with_hints(forms: Forms, hints: Vec<BigUint>) -> Forms {
    let number = |form: &Form| match form {
        Form::Whole(values) if let Expr::Nat(n) = values.left.expr() => Some(n.clone()),
        _ => None,
    };
    if hints.is_empty() || number(&forms[0]).is_none() {
        return forms;
    }
    let numbers = || forms.iter().filter_map(number);
    number_forms(numbers().take(3).chain(hints).chain(numbers()))
}
