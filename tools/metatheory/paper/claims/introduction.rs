//! Section 1.

use super::metatheory;
use crate::metatheory::paper::experiment::example;
use crate::metatheory::paper::row::{PaperRow, claim};
use whr_spec::Rule;

pub const ROWS: &[PaperRow] = &[
    claim(
        "§1",
        "secure-application",
        "a secure function on a secure argument is secure",
        |experiment| metatheory::rules_are_admissible(experiment, Some(Rule::App)),
    )
    .proved(&["compatible_app"]),
    claim(
        "§1",
        "leaky-function",
        "`λx. l := !h` is insecure before anyone calls it",
        |experiment| Ok(!experiment.is_secure(&example!("paper/1-leaky-function"))?),
    ),
    claim("§1", "leaky-call", "applying it to 5 leaks `h`", |experiment| {
        Ok(!experiment.is_secure(&example!("paper/1-leaky-call"))?)
    }),
    claim("§1", "postage-untyped", "CalculatePostage has no type", |experiment| {
        Ok(!experiment.is_typed(&example!("paper/1-postage"))?)
    }),
    claim("§1", "postage-secure", "CalculatePostage is secure", |experiment| {
        experiment.is_secure(&example!("paper/1-postage"))
    }),
    claim("§1", "semantic-typing", "a typed client of that library is secure", |experiment| {
        experiment.is_typed_and_secure(&example!("paper/1-postage-client"))
    }),
    claim("§1", "admissible-rules", "each typing rule is true of semantic typing", |experiment| {
        metatheory::rules_are_admissible(experiment, None)
    })
    .proved(&["semantic_typing"])
    .failing_as_printed(),
];
