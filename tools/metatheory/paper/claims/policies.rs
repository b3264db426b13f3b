//! Section 3 on policies, tried on every set of clauses over two actors and two locks.

use crate::metatheory::paper::lab::{Lab, Tested};
use crate::metatheory::paper::row::{Row, Severity, claim};
use whr_relations::Attacker;
use whr_spec::{Clause, Policy, Signature};

const WHAT: &str = "all policies over two actors and two locks";

pub const ROWS: &[Row] = &[
    claim("§3", "policy-preorder", "policies are partially ordered, as in a semilattice", antisymmetry)
        .repaired(
            Severity::Slip,
            "`{a}` and `{a; σ ⇒ a}` are different sets, and each is below the other. That matters where types must be equal, in sub-ref and in worlds.",
            "Identify equivalent policies, as by dropping each clause that another subsumes.",
        ),
    claim("§3", "policy-order", "`p ⊑ q` when `p` lets in everyone whom `q` does", |lab| {
        let (attackers, policies) = (attackers()?, policies()?);
        let lets_in_more = |p, q| attackers.iter().all(|one| one.sees(p) || !one.sees(q));
        lab.each(WHAT, pairs(&policies).map(|(p, q)| p.flows_to(q) == lets_in_more(p, q)))
    }),
    claim("§3", "policy-bounds", "⊥ is the least policy, and ⊤ the greatest", |lab| {
        let bot = signature()?.bot().clone();
        lab.each(WHAT, policies()?.iter().map(|p| bot.flows_to(p) && p.flows_to(&Policy::top())))
    }),
    claim("§3", "policy-join", "`p ⊔ q` is the least upper bound", |lab| {
        let policies = policies()?;
        let is_least = |(p, q): (&Policy, &Policy)| {
            let join = p.join(q);
            policies.iter().all(|r| join.flows_to(r) == (p.flows_to(r) && q.flows_to(r)))
        };
        lab.each(WHAT, pairs(&policies).map(is_least))
    }),
    claim("§3", "specialisation", "`p(Σ)` is what `p` means once Σ is open", |lab| {
        let attackers = attackers()?;
        let agrees = |p: &Policy| {
            pairs(&attackers).all(|(one, Attacker { capability: open, .. })| {
                one.sees(&p.specialise(*open)) == p.allows(one.actor, one.capability.union(*open))
            })
        };
        lab.each(WHAT, policies()?.iter().map(agrees))
    }),
];

pub fn attackers_are_policies(lab: &mut Lab) -> Tested {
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
    lab.each(WHAT, policies()?.iter().map(agrees))
}

fn antisymmetry(lab: &mut Lab) -> Tested {
    let sets = match lab.is_as_printed {
        true => clause_sets()?,
        false => policies()?.iter().map(|p| p.clauses().to_vec()).collect(),
    };
    let is_below =
        |p: &[Clause], q: &[Clause]| q.iter().all(|c| p.iter().any(|own| own.subsumes(*c)));
    lab.each(WHAT, pairs(&sets).map(|(p, q)| p == q || !is_below(p, q) || !is_below(q, p)))
}

pub fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().flat_map(move |first| items.iter().map(move |second| (first, second)))
}

fn signature() -> Tested<Signature> {
    Signature::new(2, vec![Policy::top(); 2]).ok_or_else(|| "there is no such signature".into())
}

fn attackers() -> Tested<Vec<Attacker>> {
    Ok(Attacker::all(&signature()?).collect())
}

fn clauses() -> Tested<Vec<Clause>> {
    Ok(attackers()?.iter().map(|one| Clause { actor: one.actor, locks: one.capability }).collect())
}

fn clause_sets() -> Tested<Vec<Vec<Clause>>> {
    Ok(clauses()?.into_iter().fold(vec![Vec::new()], |sets, clause| {
        sets.into_iter().flat_map(|set| [[&set[..], &[clause]].concat(), set]).collect()
    }))
}

fn policies() -> Tested<Vec<Policy>> {
    let distinct =
        std::collections::BTreeSet::from_iter(clause_sets()?.into_iter().map(Policy::new));
    Ok(distinct.into_iter().collect())
}
