//! For which attackers and symbols no proof was found. A loss shows nothing, but it says where to
//! split the game, and it guides the refuter.

use crate::security::prover::arithmetic::{answer, refute};
use crate::security::prover::reading::{Asking, Query, Split};
use std::rc::Rc;
use std::sync::Arc;
use whr_kernel::{Capabilities, Fact, Game, Goal, Numbers};
use whr_relations::Side;
use whr_spec::{Location, LockSet, Term, Type};

const MOST_ANSWERS_KEPT: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Loss {
    pub capabilities: Capabilities,
    pub answers: Vec<(Query, bool)>,
    /// Where to look for numbers that give those answers.
    pub leads: Vec<Rc<Lead>>,
    /// How many goals later the game is lost.
    pub distance: usize,
    /// If it is lost because the results lack their type, one that they may have.
    pub result_type: Option<Type>,
}

/// What was known of the numbers at a question on the way to a loss, and the answers from there on.
#[derive(Debug)]
pub struct Lead {
    pub known: Arc<Numbers>,
    pub answers: Vec<Fact>,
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
            leads: self.leads.clone(),
            distance: self.distance + 1,
            result_type: self.result_type.clone(),
        })
    }

    /// The loss with this answer in front, which was given where `known` held.
    pub fn after_answer(mut self, query: &Query, answer: bool, known: &Arc<Numbers>) -> Rc<Self> {
        // A long list keeps both ends: the earliest answers are split on, and the latest get the blame.
        self.answers.insert(0, (query.clone(), answer));
        if self.answers.len() > MOST_ANSWERS_KEPT {
            self.answers.remove(MOST_ANSWERS_KEPT / 2);
        }
        if let Query::Number(_) = query {
            let answers = self.answers.iter().filter_map(|(query, answer)| match query {
                Query::Number(fact) => Some(fact.answered(*answer)),
                Query::IsLeft(_) => None,
            });
            self.leads
                .insert(0, Rc::new(Lead { known: known.clone(), answers: answers.collect() }));
            if self.leads.len() > MOST_ANSWERS_KEPT {
                self.leads.remove(MOST_ANSWERS_KEPT / 2);
            }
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
            let room = MOST_ANSWERS_KEPT - joint.leads.len();
            joint.leads.extend(loss.leads.iter().take(room).cloned());
        }
        Ok(Rc::new(joint))
    }
}
