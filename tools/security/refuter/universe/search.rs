//! The orders in which drafts are finished: all of them, the first, or a random one.

use super::draft::{Draft, Filling};
use super::{Advice, Finite, Question};
use std::collections::BTreeMap;
use whr_relations::Sides;
use whr_spec::Term;

/// What the guide is asked about a draft's slots.
pub(super) type Ask<'f> = Box<dyn Fn(&[Sides<Term>]) -> Question + 'f>;

impl<'a> Finite<'a> {
    /// Finished drafts. With a guide, those that it finds promising; otherwise the simplest.
    pub(super) fn finish_all<'f>(
        &'f self,
        draft: Draft,
        ask: Ask<'f>,
    ) -> impl Iterator<Item = Draft> + use<'f, 'a> {
        // The least key goes first. A guided search ranks all fillings alike, so it goes depth first.
        let mut pending: BTreeMap<(usize, isize), (Draft, Option<Filling>)> =
            BTreeMap::from([((0, 0), (draft, None))]);
        // With many holes, one question about the simplest values may spare one for each.
        if let Some((first, _)) =
            pending.get(&(0, 0)).filter(|(draft, _)| self.guide.is_some() && draft.holes.len() > 4)
        {
            pending.insert((0, -1), (self.finish_one(first.clone(), |_| 0), None));
        }
        let mut age = -1;
        let finished = std::iter::from_fn(move || {
            loop {
                let ((rank, _), (draft, filling)) =
                    pending.pop_first().filter(|_| self.has_more())?;
                let draft = match filling {
                    Some(filling) => self.fill(draft, filling),
                    None => draft,
                };
                let question = ask(&draft.slots);
                // What does not occur makes no difference, so it is filled in one way only.
                if draft.holes.last().is_some_and(|hole| !question.mentions(hole.var)) {
                    let simplest = self.fillings(&draft, &[]).into_iter().next();
                    age -= 1;
                    pending.insert((rank, age), (draft, simplest));
                    continue;
                }
                let advice = self.guide.map(|guide| {
                    guide.advise(draft.attacker, &draft.world, &draft.holes, question)
                });
                let hints = match advice.inspect(|_| self.count_offer()) {
                    Some(Advice::Hopeless) => continue,
                    Some(Advice::Promising(hints)) => hints,
                    None => Vec::new(),
                };
                if draft.holes.is_empty() {
                    return Some(self.record(draft));
                }
                for (position, filling) in
                    self.fillings(&draft, &hints).into_iter().enumerate().rev()
                {
                    age -= 1;
                    let rank = if self.guide.is_some() { 0 } else { rank + position };
                    pending.insert((rank, age), (draft.clone(), Some(filling)));
                }
            }
        });
        finished.take(if self.guide.is_some() { usize::MAX } else { self.bounds.width })
    }

    /// Fills each hole in the way that `pick` chooses. Past the deadline, leaves the rest open.
    pub(super) fn finish_one(
        &self,
        mut draft: Draft,
        mut pick: impl FnMut(&[Filling]) -> usize,
    ) -> Draft {
        while !draft.holes.is_empty() && !self.bounds.deadline.has_passed() {
            let mut fillings = self.fillings(&draft, &[]);
            draft = self.fill(draft, fillings.swap_remove(pick(&fillings)));
        }
        self.record(draft)
    }
}
