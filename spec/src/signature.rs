//! What the paper fixes once and for all: the actors, the locks, and `pol(σ)` (Section 2).

use crate::{Actor, Clause, Lock, LockSet, Policy, Shape, Type};

/// The actors, the locks, and each lock's policy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    bot: Policy,
    top: Policy,
    lock_policies: Vec<Policy>,
}

impl Signature {
    /// Lock `i` has policy `lock_policies[i]`. `None` if there is no actor, or past a limit.
    pub fn new(actors: usize, lock_policies: Vec<Policy>) -> Option<Self> {
        let everyone = (0..actors).map_while(Actor::new);
        let bot = Policy::new(everyone.map(|actor| Clause { actor, locks: LockSet::EMPTY }));
        ((1..=Actor::LIMIT).contains(&actors) && lock_policies.len() <= Lock::LIMIT).then(|| Self {
            bot,
            top: Policy::top(),
            lock_policies,
        })
    }

    pub fn actors(&self) -> impl Iterator<Item = Actor> + '_ {
        self.bot.clauses().iter().map(|clause| clause.actor)
    }

    pub fn locks(&self) -> LockSet {
        (0..self.lock_policies.len()).filter_map(Lock::new).collect()
    }

    /// `pol(σ)`. Nobody sees a lock from outside the signature.
    pub fn lock_policy(&self, lock: Lock) -> &Policy {
        self.lock_policies.get(lock.index()).unwrap_or(&self.top)
    }

    /// `⊥ ≜ {∅ ⇒ a | a is an actor}`
    pub fn bot(&self) -> &Policy {
        &self.bot
    }

    /// `A^⊥`
    pub fn public(&self, shape: Shape) -> Type {
        Type::new(shape, self.bot.clone())
    }

    /// `unit^⊥ + unit^⊥`, the usual encoding of booleans.
    pub fn boolean(&self) -> Shape {
        let unit = self.public(Shape::Unit);
        Shape::Sum(unit.clone(), unit)
    }
}
