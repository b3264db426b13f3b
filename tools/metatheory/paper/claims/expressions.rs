//! Section 4 up to the end of 4.1: states, the expression relation, relevant declassification.

use super::{policies, relation_laws};
use crate::metatheory::paper::findings::{misprints, slips, statements, surprises};
use crate::metatheory::paper::lab::{example, inline};
use crate::metatheory::paper::row::{Row, claim};
use crate::surface::Source;

pub const ROWS: &[Row] = &[
    claim(
        "§4",
        "branch-on-declassified",
        "two runs may part after a relevant declassification",
        |lab| lab.is_typed_and_secure(&example!("paper/4-branch-on-declassified")),
    ),
    claim(
        "§4",
        "attacker-as-policy",
        "`p ⊑ 𝒜` when `p` lets the actor in under its capability",
        policies::attackers_are_policies,
    ),
    claim("§4", "allocate", "e₁, which allocates, is related to itself", |lab| {
        lab.is_secure(&example!("paper/4-allocate"))
    }),
    claim("§4", "allocate-secretly", "so is e₂, which allocates in one branch only", |lab| {
        lab.is_secure(&example!("paper/4-allocate-secretly"))
    })
    .failing_as_printed(),
    claim("§4", "visible-cells-matched", "a visible cell must be allocated in both runs", |lab| {
        let source = inline(&["main : unit = ()"]);
        let (visible, secret) = ("new(0, nat); ()", "new(0, nat^top); ()");
        Ok(!lab.are_related(&source, [visible, "()"])?
            && lab.are_related(&source, [secret, "()"])?)
    }),
    misprints::STATE_TYPING,
    surprises::UNCLAIMED_CELL,
    misprints::PROGRESS,
    statements::STUCK_BESIDE_DIVERGENCE,
    claim(
        "§4.1",
        "world-monotone",
        "related terms stay related in future worlds",
        relation_laws::worlds,
    ),
    claim(
        "§4.1",
        "invisible-steps",
        "visible steps are matched one to one, others need not be",
        |lab| {
            let source = inline(&["loc l : nat = 0", "loc h : nat^top = 0", "main : unit = ()"]);
            Ok(lab.are_related(&source, ["h := 1; h := 2; l := 1", "l := 1"])?
                && !lab.are_related(&source, ["l := 1; l := 1", "l := 1"])?)
        },
    ),
    claim(
        "§4.1",
        "termination-insensitive",
        "whether a program ends may depend on a secret",
        |lab| {
            let main = "main : unit = if !h then (fun x -> x x) (fun x -> x x) else ()";
            lab.is_secure(&inline(&["loc h : bool^top = true", main]))
        },
    ),
    slips::CONTINUING_RUN,
    claim("§4.1", "values-ignore-locks", "related values are related under all lock sets", |lab| {
        let source = inline(&["lock s", "main : nat = 0"]);
        lab.are_related_under(&source, ["1", "1"], [&[], &["s"]])
    }),
    statements::LOCK_MONOTONICITY,
    surprises::SECRET_WHEN,
    misprints::PAR_DISPLAY,
    claim(
        "§4.1",
        "invisible-declassification",
        "a release that the attacker cannot see excuses no leak",
        |lab| Ok(!lab.is_secure(&released_to("loc m : nat^{sm => public} = 0"))?),
    ),
    claim(
        "§4.1",
        "visibility-is-vital",
        "were that release relevant, the leak would pass",
        |lab| lab.is_secure(&released_to("loc m : nat = 0")),
    ),
    claim(
        "§4.1",
        "same-value-two-places",
        "writing 5 to `l` or to `l'` is no relevant release",
        |lab| Ok(!lab.is_secure(&example!("paper/4-same-value-two-places"))?),
    ),
    slips::TWO_TYPES,
    claim(
        "§4.1",
        "ignoring-locations-is-safe",
        "ignoring locations accepts no more programs",
        relation_laws::ignoring_locations,
    ),
    claim("§4.1", "two-places-untyped", "that example has no type", |lab| {
        Ok(!lab.is_typed(&example!("paper/4-same-value-two-places"))?)
    }),
    slips::ONLY_AFTER_BRANCHING,
    claim("§4.1", "wrong-lock", "some attacker catches a release under the wrong lock", |lab| {
        Ok(!lab.is_secure(&example!("paper/4-wrong-lock"))?)
    }),
    statements::WITNESS_ATTACKER,
    claim("§4.1", "one-sided-release", "a release in one run only is a leak", |lab| {
        Ok(!lab.is_secure(&example!("beyond/one-sided-release"))?)
    }),
    claim(
        "Fig. 7",
        "irrelevance-is-weaker",
        "it relates all that Figure 6 does, and more",
        relation_laws::irrelevance_is_weaker,
    ),
    claim(
        "Fig. 7",
        "invisible-is-irrelevant",
        "an invisible observation is never a relevant release",
        relation_laws::invisible_is_irrelevant,
    ),
    claim(
        "§4.1",
        "index-monotone",
        "related terms stay related at smaller indices",
        relation_laws::indices,
    ),
];

/// `h` is a variable, as printed. Were it a cell read twice, the second read could differ from the
/// first, and the leak would be found whoever sees `m`.
fn released_to(m: &str) -> Source {
    let (h, main) = ("var h : nat^{sh => public} = 1", "main : unit = (open sh in m := h); l := h");
    inline(&["lock sh", "lock sm", "loc l : nat = 0", m, h, main])
}
