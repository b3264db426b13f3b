//! Sections 4.2 to 4.4: values, the definition of security, and the theorems.

use super::metatheory;
use crate::metatheory::paper::experiment::{example, inline};
use crate::metatheory::paper::findings::{masked, misprints, statements};
use crate::metatheory::paper::row::{PaperRow, claim};

pub const ROWS: &[PaperRow] = &[
    claim(
        "§4.2",
        "value-relation",
        "visible data must be equal, and secret data need not be",
        |experiment| {
            let source = inline(&["main : nat * (nat + nat)^top = (0, inl 0)"]);
            Ok(experiment.are_related(&source, ["(1, inl 2)", "(1, inr 3)"])?
                && !experiment.are_related(&source, ["(1, inl 2)", "(2, inl 2)"])?)
        },
    ),
    claim("§4.2", "related-references", "references are related when β matches them", |experiment| {
        let source = inline(&["loc l : nat = 0", "loc l' : nat = 0", "main : ref nat = l"]);
        Ok(experiment.are_related(&source, ["l", "l"])? && !experiment.are_related(&source, ["l", "l'"])?)
    }),
    claim("§4.2", "related-functions", "functions are related when their calls are", |experiment| {
        let (source, identity) = (inline(&["main : nat -> nat = fun x -> x"]), "fun x -> x");
        Ok(experiment.are_related(&source, [identity, "fun x -> if true then x else 0"])?
            && !experiment.are_related(&source, [identity, "fun x -> 0"])?)
    }),
    claim(
        "§4.2",
        "confined-functions",
        "a function with effects below its pc is not related",
        |experiment| {
            let at = |label| {
                let main = format!("main : (unit -[{{}}, top]-> unit)^{label} = fun _ -> l := 1");
                inline(&["loc l : nat = 0", &main])
            };
            Ok(!experiment.is_secure(&at("top"))? && !experiment.is_secure(&at("bot"))?)
        },
    ),
    misprints::FUNCTION_LOCKS,
    claim(
        "§4.3",
        "missing-lock",
        "the attacker with every lock but the missing one sees a leak",
        |experiment| experiment.is_caught_by(&example!("paper/4-wrong-lock"), &["other"]),
    ),
    claim("§4.3", "no-required-lock", "an illegal declassification makes a program insecure", |experiment| {
        experiment.is_caught_by(&example!("findings/no-required-lock"), &[])
    })
    .withdrawn("Data that either of two locks reveals requires neither. But the text only supposes that some lock is required, to illustrate the definition, which catches this leak too."),
    claim(
        "§4.3",
        "leak-after-declassification",
        "the leak of `h'` after the release of `h` is found",
        |experiment| Ok(!experiment.is_secure(&example!("paper/4-leak-after-declassification"))?),
    ),
    claim(
        "§4.3",
        "two-states",
        "from (1, 2) and (1, 0) the release agrees, and the leak shows",
        |experiment| {
            let mut trace = |second: u8| {
                let cells = format!(
                    "loc h : nat^{{s => public}} = 1\nloc h' : nat^{{s => public}} = {second}"
                );
                let main = "main : unit = (open s in l := !h); l' := !h'";
                experiment.run(&inline(&["lock s", &cells, "loc l : nat = 0", "loc l' : nat = 0", main]))
                    .map(|ran| ran.trace)
            };
            let (left, right) = (trace(2)?, trace(0)?);
            Ok(left.iter().zip(&right).map(|(a, b)| a == b).eq([true, true, true, false]))
        },
    ),
    masked::BY_FUNCTION,
    masked::BY_BIJECTION,
    masked::RELEASED_ADDRESS,
    claim(
        "§4.3",
        "not-flow-sensitive",
        "a cell that was released is still secret afterwards",
        |experiment| Ok(!experiment.is_secure(&example!("paper/4-not-flow-sensitive"))?),
    ),
    claim(
        "Thm. 4.1",
        "theorem-4.1",
        "a typed term is related to itself",
        metatheory::binary_fundamental,
    )
    .proved(&["fundamental_binary"])
    .failing_as_printed(),
    statements::THEOREM_QUANTIFIERS,
    claim(
        "Lem. 4.1",
        "lemma-4.1",
        "`new` takes related terms to related terms",
        metatheory::new_is_compatible,
    )
    .proved(&["lemma_4_1"]),
    claim(
        "Lem. 4.2",
        "lemma-4.2",
        "confined terms of secret type are all related",
        metatheory::high_expressions,
    )
    .proved(&["lemma_4_2"])
    .failing_as_printed(),
    claim(
        "§4.4",
        "unary-ignores-labels",
        "Figure 9 ignores a type's outer policy and an arrow's locks",
        metatheory::unary_ignores_labels,
    ),
    claim(
        "Thm. 4.2",
        "theorem-4.2",
        "a typed term is in the unary relation",
        metatheory::unary_fundamental,
    )
    .proved(&["fundamental_unary"])
    .failing_as_printed(),
    claim("Thm. 4.3", "theorem-4.3", "a typed program is secure", metatheory::security)
    .proved(&["typed_secure"])
        .failing_as_printed(),
];
