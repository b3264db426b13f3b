//! Section 1.

use super::metatheory;
use crate::metatheory::paper::lab::example;
use crate::metatheory::paper::row::{Row, claim};
use whr_spec::Rule;

pub const ROWS: &[Row] = &[
    claim("§1", "secure-application", "a secure function on a secure argument is secure", |lab| {
        metatheory::rules_are_admissible(lab, Some(Rule::App))
    }),
    claim("§1", "leaky-function", "`λx. l := !h` is insecure before anyone calls it", |lab| {
        Ok(!lab.is_secure(&example!("paper/1-leaky-function"))?)
    }),
    claim("§1", "leaky-call", "applying it to 5 leaks `h`", |lab| {
        Ok(!lab.is_secure(&example!("paper/1-leaky-call"))?)
    }),
    claim("§1", "postage-untyped", "CalculatePostage has no type", |lab| {
        Ok(!lab.is_typed(&example!("paper/1-postage"))?)
    }),
    claim("§1", "postage-secure", "CalculatePostage is secure", |lab| {
        lab.is_secure(&example!("paper/1-postage"))
    }),
    claim("§1", "semantic-typing", "a typed client of that library is secure", |lab| {
        lab.is_typed_and_secure(&example!("paper/1-postage-client"))
    }),
    claim("§1", "admissible-rules", "each typing rule is true of semantic typing", |lab| {
        metatheory::rules_are_admissible(lab, None)
    })
    .failing_as_printed(),
];
