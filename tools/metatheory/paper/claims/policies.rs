//! Section 3 on policies, tried on every set of clauses over two actors and two locks.

use crate::metatheory::paper::experiment::{Decided, Experiment};
use crate::metatheory::paper::row::{PaperRow, claim};
use whr_relations::Attacker;
use whr_spec::{Clause, Policy, Signature};

const WHAT: &str = "all policies over two actors and two locks";

pub const ROWS: &[PaperRow] = &[
    claim("§3", "policy-preorder", "up to equivalence, policies are partially ordered", antisymmetry)
        .withdrawn("`{a}` and `{a; σ ⇒ a}` are different sets, and each is below the other. But the text is recalling the lattice of Flow Locks, and it is usual to take such an order up to equivalence."),
    claim("§3", "policy-order", "`p ⊑ q` when `p` lets in everyone whom `q` does", |experiment| {
        let (attackers, policies) = (attackers()?, policies()?);
        let lets_in_more = |p, q| attackers.iter().all(|one| one.sees(p) || !one.sees(q));
        experiment.each(WHAT, pairs(&policies).map(|(p, q)| p.flows_to(q) == lets_in_more(p, q)))
    })
    .proved(&["flows_to_allows"]),
    claim("§3", "policy-bounds", "⊥ is the least policy, and ⊤ the greatest", |experiment| {
        let bot = signature()?.bot().clone();
        experiment.each(WHAT, policies()?.iter().map(|p| bot.flows_to(p) && p.flows_to(&Policy::top())))
    })
    .proved(&["bottom_flows", "flows_top"]),
    claim("§3", "policy-join", "`p ⊔ q` is the least upper bound", |experiment| {
        let policies = policies()?;
        let is_least = |(p, q): (&Policy, &Policy)| {
            let join = p.join(q);
            policies.iter().all(|r| join.flows_to(r) == (p.flows_to(r) && q.flows_to(r)))
        };
        experiment.each(WHAT, pairs(&policies).map(is_least))
    })
    .proved(&["join_flows"]),
    claim("§3", "specialisation", "`p(Σ)` is what `p` means once Σ is open", |experiment| {
        let attackers = attackers()?;
        let agrees = |p: &Policy| {
            pairs(&attackers).all(|(one, Attacker { capability: open, .. })| {
                one.sees(&p.specialise(*open)) == p.allows(one.actor, one.capability.union(*open))
            })
        };
        experiment.each(WHAT, policies()?.iter().map(agrees))
    })
    .proved(&["allows_specialise"]),
];

pub fn attackers_are_policies(experiment: &mut Experiment) -> Decided {
    let clauses = clauses()?;
    let agrees = |p: &Policy| {
        clauses.iter().all(|clause| {
            // The order as Section 3 defines it, with the attacker as a policy of one clause.
            p.clauses()
                .iter()
                .any(|own| own.actor == clause.actor && own.locks.is_subset(clause.locks))
                == Attacker { actor: clause.actor, capability: clause.locks }.sees(p)
        })
    };
    experiment.each(WHAT, policies()?.iter().map(agrees))
}

/// Two sets of clauses make one [`Policy`] just if each is below the other by Section 3's order.
fn antisymmetry(experiment: &mut Experiment) -> Decided {
    let sets =
        Vec::from_iter(clause_sets()?.into_iter().map(|set| (Policy::new(set.clone()), set)));
    let is_below =
        |p: &[Clause], q: &[Clause]| q.iter().all(|c| p.iter().any(|own| own.subsumes(*c)));
    let agrees = pairs(&sets)
        .map(|((p, of_p), (q, of_q))| (p == q) == (is_below(of_p, of_q) && is_below(of_q, of_p)));
    experiment.each("all sets of clauses over two actors and two locks", agrees)
}

pub fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().flat_map(move |first| items.iter().map(move |second| (first, second)))
}

fn signature() -> Decided<Signature> {
    Signature::new(2, vec![Policy::top(); 2]).ok_or_else(|| "there is no such signature".into())
}

fn attackers() -> Decided<Vec<Attacker>> {
    Ok(Attacker::all(&signature()?).collect())
}

fn clauses() -> Decided<Vec<Clause>> {
    Ok(attackers()?.iter().map(|one| Clause { actor: one.actor, locks: one.capability }).collect())
}

fn clause_sets() -> Decided<Vec<Vec<Clause>>> {
    Ok(clauses()?.into_iter().fold(vec![Vec::new()], |sets, clause| {
        sets.into_iter().flat_map(|set| [[&set[..], &[clause]].concat(), set]).collect()
    }))
}

fn policies() -> Decided<Vec<Policy>> {
    let distinct =
        std::collections::BTreeSet::from_iter(clause_sets()?.into_iter().map(Policy::new));
    Ok(distinct.into_iter().collect())
}
