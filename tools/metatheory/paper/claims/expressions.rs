//! Section 4 up to the end of 4.1: states, the expression relation, relevant declassification.

use super::{policies, relation_laws};
use crate::metatheory::paper::experiment::{example, inline};
use crate::metatheory::paper::findings::{misprints, statements, surprises};
use crate::metatheory::paper::row::{PaperRow, claim};
use crate::surface::Source;

pub const ROWS: &[PaperRow] = &[
    claim(
        "§4",
        "branch-on-declassified",
        "two runs may part after a relevant declassification",
        |experiment| experiment.is_typed_and_secure(&example!("paper/4-branch-on-declassified")),
    ),
    claim(
        "§4",
        "attacker-as-policy",
        "`p ⊑ 𝒜` when `p` lets the actor in under its capability",
        policies::attackers_are_policies,
    )
    .proved(&["flows_to_clause"]),
    claim("§4", "allocate", "e₁, which allocates, is related to itself", |experiment| {
        experiment.is_secure(&example!("paper/4-allocate"))
    }),
    claim("§4", "allocate-secretly", "so is e₂, which allocates in one branch only", |experiment| {
        experiment.is_secure(&example!("paper/4-allocate-secretly"))
    })
    .failing_as_printed(),
    claim("§4", "visible-cells-matched", "a visible cell must be allocated in both runs", |experiment| {
        let source = inline(&["main : unit = ()"]);
        let (visible, secret) = ("new(0, nat); ()", "new(0, nat^top); ()");
        Ok(!experiment.are_related(&source, [visible, "()"])?
            && experiment.are_related(&source, [secret, "()"])?)
    }),
    misprints::STATE_TYPING,
    surprises::UNCLAIMED_CELL,
    misprints::PROGRESS,
    surprises::STUCK_BESIDE_DIVERGENCE,
    claim(
        "§4.1",
        "world-monotone",
        "related terms stay related in future worlds",
        relation_laws::worlds,
    )
    .proved(&["monotone_in_the_world"]),
    claim(
        "§4.1",
        "invisible-steps",
        "visible steps are matched one to one, others need not be",
        |experiment| {
            let source = inline(&["loc l : nat = 0", "loc h : nat^top = 0", "main : unit = ()"]);
            Ok(experiment.are_related(&source, ["h := 1; h := 2; l := 1", "l := 1"])?
                && !experiment.are_related(&source, ["l := 1; l := 1", "l := 1"])?)
        },
    ),
    claim(
        "§4.1",
        "termination-insensitive",
        "whether a program ends may depend on a secret",
        |experiment| {
            let main = "main : unit = if !h then (fun x -> x x) (fun x -> x x) else ()";
            experiment.is_secure(&inline(&["loc h : bool^top = true", main]))
        },
    ),
    claim("§4.1", "continuing-run", "a program that has ended is related to one that goes on unseen", |experiment| {
        let source = inline(&["loc h : nat^top = 0", "main : unit = ()"]);
        experiment.are_related(&source, ["()", "(fun x -> x x) (fun x -> h := 1; x x)"])
    })
    .withdrawn("`()` is not related to `l := 1`. But the sentence is about termination, and the section has already said that visible steps are matched one to one."),
    claim("§4.1", "values-ignore-locks", "related values are related under all lock sets", |experiment| {
        let source = inline(&["lock s", "main : nat = 0"]);
        experiment.are_related_under(&source, ["1", "1"], [&[], &["s"]])
    }),
    statements::LOCK_MONOTONICITY,
    surprises::SECRET_WHEN,
    misprints::PAR_DISPLAY,
    claim(
        "§4.1",
        "invisible-declassification",
        "a release that the attacker cannot see excuses no leak",
        |experiment| Ok(!experiment.is_secure(&released_to("loc m : nat^{sm => public} = 0"))?),
    ),
    claim(
        "§4.1",
        "visibility-is-vital",
        "were that release relevant, the leak would pass",
        |experiment| experiment.is_secure(&released_to("loc m : nat = 0")),
    ),
    claim(
        "§4.1",
        "same-value-two-places",
        "writing 5 to `l` or to `l'` is no relevant release",
        |experiment| Ok(!experiment.is_secure(&example!("paper/4-same-value-two-places"))?),
    ),
    claim("§4.1", "two-types", "two writes are not told apart by their locations", |experiment| {
        let cells = "lock s\nloc h : bool^{s => public} = true\nloc l : bool = true\nloc m : bool = true";
        let main = "main : unit = if !h then (open s in l := true) else (open s in m := true)";
        Ok(!experiment.is_secure(&inline(&[cells, main]))?)
    })
    .withdrawn("Figure 7 does tell apart writes of one value at two types. But the sentence is about locations, which it ignores."),
    claim(
        "§4.1",
        "ignoring-locations-is-safe",
        "ignoring locations accepts no more programs",
        relation_laws::ignoring_locations,
    ),
    claim("§4.1", "two-places-untyped", "that example has no type", |experiment| {
        Ok(!experiment.is_typed(&example!("paper/4-same-value-two-places"))?)
    }),
    statements::ONLY_AFTER_BRANCHING,
    claim("§4.1", "wrong-lock", "some attacker catches a release under the wrong lock", |experiment| {
        Ok(!experiment.is_secure(&example!("paper/4-wrong-lock"))?)
    }),
    claim("§4.1", "witness-attacker", "that attacker can be chosen to lack the lock and see the location", |experiment| {
        let source = example!("paper/4-wrong-lock");
        Ok(experiment.is_caught_by(&source, &[])? || experiment.is_caught_by(&source, &["other"])?)
    })
    .withdrawn("The attacker who holds only the locks of the location may miss the leak. But the text says that we can choose one whose capability includes those locks, and such an attacker exists."),
    claim("§4.1", "one-sided-release", "a release in one run only is a leak", |experiment| {
        Ok(!experiment.is_secure(&example!("beyond/one-sided-release"))?)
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
    )
    .proved(&["monotone_in_the_index"]),
];

/// `h` is a variable, as printed. Were it a cell read twice, the second read could differ from the
/// first, and the leak would be found whoever sees `m`.
fn released_to(m: &str) -> Source {
    let (h, main) = ("var h : nat^{sh => public} = 1", "main : unit = (open sh in m := h); l := h");
    inline(&["lock sh", "lock sm", "loc l : nat = 0", m, h, main])
}
