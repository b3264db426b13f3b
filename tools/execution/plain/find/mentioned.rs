//! Which attackers are worth trying apart.

use crate::execution::plain::Plain;
use crate::execution::values::types::{stated_types, with_components};
use rustc_hash::FxHashSet;
use whr_relations::{Attacker, Judgment};
use whr_spec::{Expr, LockSet, Policy, Type};

/// The policies and the locks that a program mentions. No others can matter to an attacker.
pub struct Mentioned {
    policies: Vec<Policy>,
    /// The locks that a `when` tests.
    pub tested: LockSet,
    may_be_open: LockSet,
}

impl Mentioned {
    pub fn in_judgment(Plain { signature, judgment, .. }: Plain<'_>) -> Self {
        let Judgment { context, term, .. } = judgment;
        let (mut tested, mut scoped) = (LockSet::EMPTY, context.locks);
        for part in term.descendants() {
            match part.expr() {
                Expr::When(lock, ..) => tested = tested.with(*lock),
                Expr::Open(lock, _)
                | Expr::Opened(lock, _)
                | Expr::Close(lock, _)
                | Expr::Closed(lock, _) => scoped = scoped.with(*lock),
                _ => {}
            }
        }
        let may_be_open = scoped.union(tested);
        let mut policies =
            FxHashSet::from_iter(may_be_open.iter().map(|lock| signature.lock_policy(lock)));
        policies.extend(with_components(stated_types(judgment)).map(Type::policy));
        Self { policies: policies.into_iter().cloned().collect(), tested, may_be_open }
    }

    /// Two attackers with the same sight learn the same from any two runs.
    pub fn sight_of(&self, attacker: Attacker) -> (Vec<bool>, LockSet) {
        let sees = self.policies.iter().map(|policy| attacker.sees(policy));
        (sees.collect(), attacker.capability.intersection(self.may_be_open))
    }
}
