//! Which attackers are worth trying apart.

use crate::execution::plain::Plain;
use crate::execution::values::types::{stated_types, with_components};
use rustc_hash::FxHashSet;
use whr_relations::{Attacker, Judgment};
use whr_spec::{Expr, LockSet, Policy, Signature, Type};

/// The policies and the locks that a program mentions. No others can matter to an attacker.
pub struct Mentioned {
    policies: Vec<Policy>,
    /// The locks that a `when` tests.
    pub tested: LockSet,
    /// Those of the inputs and the cells.
    of_the_start: Vec<Policy>,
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
        let given = with_components(context.variables.values().chain(context.store.values()));
        let of_the_start = FxHashSet::from_iter(given.map(Type::policy));
        let [policies, of_the_start] =
            [policies, of_the_start].map(|all| all.into_iter().cloned().collect());
        Self { policies, tested, of_the_start, may_be_open }
    }

    /// Whether two starts that look alike to the attacker can differ.
    pub fn has_a_secret_from(&self, signature: &Signature, attacker: Attacker) -> bool {
        self.of_the_start.iter().any(|policy| !attacker.sees(policy))
            || attacker.visible_locks(signature, self.tested) != self.tested
    }

    /// Two attackers with the same sight learn the same from any two runs.
    pub fn sight_of(&self, attacker: Attacker) -> (Vec<bool>, LockSet) {
        let sees = self.policies.iter().map(|policy| attacker.sees(policy));
        (sees.collect(), attacker.capability.intersection(self.may_be_open))
    }
}
