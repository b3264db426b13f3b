//! Drawing the consequences of a fact about numbers. As in `settle`, what a fact has made idle is
//! struck out of the search's copy of the goal.

use super::Prover;
use super::losses::Played;
use crate::security::prover::arithmetic::{Algebra, entails, evidence, refute};
use whr_kernel::{Fact, Goal, Move, Polynomial, Refutation, Sign};

/// Past this many, results are forgotten.
const MOST_RESULTS: usize = 128;

impl Prover<'_> {
    /// Follows up the fact that the last move has added. `None` if no numbers meet it, and the goal is
    /// shown. An equation that can be solved for a symbol makes that a name.
    pub(super) fn learn_last_fact(&mut self, mut goal: Goal) -> Played<Option<Goal>> {
        let Some((fact, known)) = goal.numbers.facts.split_last() else { return Ok(Some(goal)) };
        if let Some(evidence) = refute(known, fact) {
            return self.make(goal, Move::Impossible(Box::new(evidence))).map(|_| None);
        }
        let (is_news, mut fact) = (!entails(known, fact), fact.clone());
        let sharper = is_news.then(|| sharpened(known, &fact)).flatten();
        if let Some((sharper, why)) =
            sharper.and_then(|it| Some((it.clone(), evidence(&goal.numbers.facts, &it)?)))
        {
            goal = self.advance(goal, Move::Infer(Box::new((sharper.clone(), why))))?;
            let facts = &mut goal.numbers_mut().facts;
            facts.swap_remove(facts.len() - 2);
            fact = sharper;
        }
        if fact.sign == Sign::Zero
            && let Some((symbol, value)) = fact.polynomial.primitive().solve()
            && goal.numbers.named.values().all(|it| {
                it.variables().all(|x| x != symbol) || it.substitute(symbol, &value).is_some()
            })
            && let Some(why) = evidence(
                std::slice::from_ref(&fact),
                &Fact::equal(&Polynomial::variable(symbol), &value),
            )
        {
            return self.advance(goal, Move::SolveFor(symbol, Box::new((value, why)))).map(Some);
        }
        let facts = &mut goal.numbers_mut().facts;
        facts.pop();
        if is_news {
            facts.retain(|old| !is_weaker(old, &fact));
            facts.push(fact);
        }
        Ok(Some(goal))
    }

    /// The same of several facts, which the search's copy of the goal lacks so far.
    pub(super) fn learn_each(&mut self, mut goal: Goal, facts: Vec<Fact>) -> Played<Option<Goal>> {
        for fact in facts {
            let own = fact.polynomial.evaluate(&|symbol| Some(goal.numbers.value_of(symbol)));
            let Some(own) = own.map(|it| fact.about(it)).filter(|it| !it.is_plain()) else {
                continue;
            };
            goal.numbers_mut().facts.push(own);
            let Some(wiser) = self.learn_last_fact(goal)? else { return Ok(None) };
            goal = wiser;
        }
        Ok(Some(goal))
    }

    /// Two results of one calculation are equal. A name for a numeral or a symbol gives way to that.
    pub(super) fn settle_numbers(&mut self, mut goal: Goal) -> Played<Option<Goal>> {
        while goal.numbers.results.len() > 1 {
            let results = &mut goal.numbers_mut().results;
            results.sort();
            results.dedup();
            results.truncate(MOST_RESULTS);
            let are_twins = |pair: &[whr_kernel::NamedResult]| {
                (pair[0].operation, &pair[0].operands) == (pair[1].operation, &pair[1].operands)
            };
            let Some(at) = results.windows(2).position(are_twins) else { break };
            let twins = Box::new([results[at].clone(), results[at + 1].clone()]);
            goal = self.advance(goal, Move::SameResult(twins))?;
            goal.numbers_mut().results.remove(at + 1);
            let Some(wiser) = self.learn_last_fact(goal)? else { return Ok(None) };
            goal = wiser;
        }
        let simple = goal
            .numbers
            .named
            .iter()
            .filter_map(|(x, it)| Some((*x, it.as_term()?, Refutation::Unneeded)));
        let simple = Vec::from_iter(simple);
        if simple.is_empty() {
            return Ok(Some(goal));
        }
        goal = self.advance(goal, Move::Equate(simple))?;
        goal.numbers_mut().named.retain(|_, value| value.as_term().is_none());
        // Some links may now be between a number and itself.
        self.settle(goal, &mut Vec::new())
    }
}

/// A more useful form of a fact. Where `i ≤ n` is known, `i ≥ n` is `i = n`, which can replace a
/// symbol; and `i ≠ n` is `i < n`, which can replace a weaker bound.
fn sharpened(known: &[Fact], fact: &Fact) -> Option<Fact> {
    let (own, opposite) = (&fact.polynomial, Polynomial::ZERO.minus(&fact.polynomial));
    let is_natural = |it: &Polynomial| entails(known, &Fact::natural(it.clone()));
    let bound = match fact.sign {
        Sign::Natural => own.clone(),
        Sign::NonZero if own.degree() < 2 && is_natural(own) => opposite.complement(),
        Sign::NonZero if own.degree() < 2 && is_natural(&opposite) => own.complement(),
        _ => return None,
    };
    let is_tight = is_natural(&Polynomial::ZERO.minus(&bound));
    Some(if is_tight { Fact::zero(bound) } else { Fact::natural(bound) }).filter(|it| it != fact)
}

/// Whether both are bounds, and the first differs from the second only in a greater constant.
fn is_weaker(old: &Fact, new: &Fact) -> bool {
    let slack = || old.polynomial.minus(&new.polynomial);
    [old.sign, new.sign] == [Sign::Natural; 2]
        && Some(slack()).is_some_and(|it| it.degree() == 0 && it.is_natural_by_form())
}
