//! The sizes past which the tools refuse, and the time that a search may take.

mod deadline;

pub use deadline::{
    Allowance, Clock, DEFAULT_TIME, Deadline, Fork, GRACE, charge, charge_step, with_work,
    work_done,
};

use rustc_hash::FxHashSet;
use whr_spec::{Actor, Clause, Lock, Policy};

/// A size that the tools refuse to go past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    SourceBytes,
    Depth,
    Parentheses,
    Nodes,
    TypeNodes,
    InferenceWork,
    Digits,
    Locks,
    Actors,
    Clauses,
    Libraries,
    Parameters,
    InstanceDepth,
    InstanceBytes,
}

impl Limit {
    pub const fn most(self) -> usize {
        match self {
            Self::SourceBytes | Self::InstanceBytes => 16 << 20,
            Self::Depth => 500_000,
            Self::Nodes => 5_000_000,
            Self::Parentheses | Self::TypeNodes => 1_000_000,
            Self::InferenceWork => 4_000_000,
            Self::Digits => 1_000_000,
            Self::Locks => Lock::LIMIT,
            Self::Actors => Actor::LIMIT,
            Self::Clauses => 4096,
            Self::Libraries => 1000,
            Self::Parameters => 64,
            Self::InstanceDepth => 200,
        }
    }

    pub fn check(self, amount: usize) -> Result<(), Self> {
        if amount <= self.most() { Ok(()) } else { Err(self) }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let what = match self {
            Self::SourceBytes => return write!(out, "past the limit of 16 MiB of source"),
            Self::InstanceBytes => {
                return write!(
                    out,
                    "past the limit of 16 MiB of declarations, counted for each instance"
                );
            }
            Self::Libraries => "libraries",
            Self::Parameters => "parameters",
            Self::InstanceDepth => "instances, each within the one before",
            Self::Depth => "levels of nesting (a statement or a `let` takes two)",
            Self::Parentheses => "levels of nesting in parentheses",
            Self::Nodes => "nodes in a term, after `def` expansion",
            Self::TypeNodes => "nodes in a type",
            Self::InferenceWork => "type nodes compared during inference",
            Self::Digits => "digits in a number",
            Self::Locks => "locks",
            Self::Actors => "actors",
            Self::Clauses => "clauses in a policy (joins multiply them)",
        };
        write!(out, "past the limit of {} {what}", with_commas(self.most()))
    }
}

/// `5000000` as `5,000,000`.
pub fn with_commas(n: usize) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", with_commas(n / 1000), n % 1000) }
}

/// [`Policy::join`], refusing before it builds a policy with too many clauses.
pub fn join(p: &Policy, q: &Policy) -> Result<Policy, Limit> {
    const MOST_BEFORE_SIMPLIFYING: usize = 64 * Limit::Clauses.most();
    if p.clauses().len() * q.clauses().len() <= Limit::Clauses.most() {
        return Ok(p.join(q));
    }
    // A clause that both policies allow is in the join, and subsumes its union with any other clause.
    // So only the remaining clauses need to be multiplied out.
    let shared = |clause: &Clause, other: &Policy| other.allows(clause.actor, clause.locks);
    let (mut products, left): (Vec<Clause>, Vec<Clause>) =
        p.clauses().iter().partition(|c| shared(c, q));
    let (both, right): (Vec<Clause>, Vec<Clause>) = q.clauses().iter().partition(|c| shared(c, p));
    let mut distinct: FxHashSet<Clause> = products.drain(..).chain(both).collect();
    for first in left {
        let same_actor = right.iter().filter(|second| second.actor == first.actor);
        distinct.extend(
            same_actor.map(|second| Clause { locks: first.locks.union(second.locks), ..first }),
        );
        if distinct.len() > MOST_BEFORE_SIMPLIFYING {
            return Err(Limit::Clauses);
        }
    }
    let mut sorted = Vec::from_iter(distinct);
    sorted.sort_unstable();
    for clause in sorted {
        if !products.iter().any(|kept| kept.subsumes(clause)) {
            products.push(clause);
            Limit::Clauses.check(products.len())?;
        }
    }
    Ok(Policy::new(products))
}
