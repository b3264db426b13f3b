//! For which attackers and symbols no proof was found. A loss shows nothing, but it says where to
//! split the game, and it guides the refuter.

use crate::security::prover::arithmetic::{Algebra, answer, example, refute};
use crate::security::prover::reading::{Asking, Query, Split};
use num_bigint::{BigInt, BigUint};
use std::rc::Rc;
use whr_kernel::{Capabilities, Game, Goal, Numbers, Polynomial};
use whr_relations::Side;
use whr_spec::{Location, LockSet, Term, Type};

const MOST_ANSWERS_KEPT: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Loss {
    pub capabilities: Capabilities,
    pub answers: Vec<(Query, bool)>,
    /// Numbers that are likely to give those answers.
    pub hints: Vec<BigUint>,
    /// How many goals later the game is lost.
    pub distance: usize,
    /// If it is lost because the results lack their type, one that they may have.
    pub result_type: Option<Type>,
}

pub type Played<T = ()> = Result<T, Rc<Loss>>;

/// The capabilities in both, or a lock set on which the two disagree.
pub fn meet(a: &Capabilities, b: &Capabilities) -> Result<Capabilities, LockSet> {
    let both = b.lacked.iter().fold(a.assuming(b.held, true), |both, it| both.assuming(*it, false));
    both.lacked.iter().copied().find(|lacked| lacked.is_subset(both.held)).map_or(Ok(both), Err)
}

impl Loss {
    pub fn against(capabilities: &Capabilities) -> Rc<Self> {
        Rc::new(Self { capabilities: capabilities.clone(), ..Self::default() })
    }

    pub fn of(goal: &Goal) -> Rc<Self> {
        Self::against(&goal.attackers.capabilities)
    }

    /// The loss of a lemma, as one of `goal`. `old_name` gives the symbols that the two share.
    pub fn as_one_of(
        &self,
        goal: &Goal,
        old_name: impl Fn(Location) -> Option<Location>,
    ) -> Rc<Self> {
        let own = &goal.attackers.capabilities;
        let is_shared = |(query, _): &&(Query, bool)| {
            query.symbols().into_iter().all(|it| old_name(it).is_some())
        };
        let rename = |(query, answer): &(Query, bool)| {
            (query.rename(&|it| old_name(it).unwrap_or(it)), *answer)
        };
        Rc::new(Self {
            capabilities: meet(own, &self.capabilities).unwrap_or_else(|_| own.clone()),
            answers: self.answers.iter().filter(is_shared).map(rename).collect(),
            hints: self.hints.clone(),
            distance: self.distance + 1,
            result_type: self.result_type.clone(),
        })
    }

    /// The loss with this answer in front, and numbers that would give it where `known` holds.
    pub fn after_answer(mut self, query: &Query, answer: bool, known: &Numbers) -> Rc<Self> {
        // A long list keeps both ends: the earliest answers are split on, and the latest get the blame.
        self.answers.insert(0, (query.clone(), answer));
        if self.answers.len() > MOST_ANSWERS_KEPT {
            self.answers.remove(MOST_ANSWERS_KEPT / 2);
        }
        if let Query::Number(fact) = query {
            let mut hints = fact.polynomial.rough_roots();
            if query.symbols().windows(2).any(|pair| pair[0] != pair[1]) {
                hints.extend(likely_values(known, fact.answered(answer)));
            }
            hints.retain(|hint| !self.hints.contains(hint));
            self.hints.splice(..0, hints);
            self.hints.truncate(MOST_ANSWERS_KEPT);
        }
        Rc::new(self)
    }

    /// Every move is lost, each for some attackers and symbols. The defender picks a move knowing
    /// those, so unless the losses can all happen at once, the game must split first.
    pub fn of_all(game: &Game<'_>, goal: &Goal, losses: &[Rc<Self>]) -> Result<Rc<Self>, Split> {
        let (mut joint, mut facts) =
            (Rc::unwrap_or_clone(Self::of(goal)), goal.numbers.facts.clone());
        for loss in losses {
            match meet(&joint.capabilities, &loss.capabilities) {
                Ok(both) => joint.capabilities = both,
                Err(clash) => {
                    let held = joint.capabilities.held.union(loss.capabilities.held);
                    for lock in held.intersection(clash).iter() {
                        goal.holds(LockSet::EMPTY.with(lock))?;
                    }
                }
            }
            joint.result_type = joint.result_type.or_else(|| loss.result_type.clone());
            joint.distance = joint.distance.max(loss.distance);
            let is_old = |symbol: &Location| game.serial(*symbol) < Some(goal.next);
            for (query, given) in loss.answers.iter().filter(|it| it.0.symbols().iter().all(is_old))
            {
                let must_split = match query {
                    Query::IsLeft(sum) => {
                        let is_unknown =
                            |side: &Side| goal.shape_of(*side, &Term::loc(*sum)).is_some();
                        joint.answers.contains(&(query.clone(), !given))
                            && Side::BOTH.iter().any(is_unknown)
                    }
                    Query::Number(fact) if refute(&facts, &fact.answered(*given)).is_some() => {
                        answer(&goal.numbers.facts, fact).is_none()
                    }
                    Query::Number(fact) => {
                        facts.push(fact.answered(*given));
                        false
                    }
                };
                if must_split {
                    return Err(Split::Symbols(query.clone()));
                } else if joint.answers.len() < MOST_ANSWERS_KEPT
                    && joint.answers.iter().all(|it| it.0 != *query)
                {
                    joint.answers.push((query.clone(), *given));
                }
            }
            let room = MOST_ANSWERS_KEPT - joint.hints.len();
            joint.hints.extend(loss.hints.iter().take(room).cloned());
        }
        Ok(Rc::new(joint))
    }
}

/// Values for the numbers, free and named, that are likely to meet the facts and one more.
fn likely_values(known: &Numbers, also: whr_kernel::Fact) -> Vec<BigUint> {
    let Some(solution) = example(&[&known.facts[..], &[also]].concat()) else { return Vec::new() };
    let value = |x: Location| {
        Some(Polynomial::constant(solution.get(&[x][..]).cloned().unwrap_or_default()))
    };
    let named =
        known.named.values().filter_map(|it| Some(it.evaluate(&value)?.coefficient(&[]).clone()));
    let free =
        solution.iter().filter(|(monomial, _)| monomial.len() == 1).map(|(_, it)| it.clone());
    free.chain(named).filter(|n| *n > BigInt::from(1)).filter_map(|n| n.to_biguint()).collect()
}
