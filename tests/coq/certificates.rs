//! Coq on the certificates of the examples, and on some that it must reject.

use crate::random_certificates::{certified, coq_on};
use crate::support::{examples, program};
use whr_spec::Reading;

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_the_examples_in_the_strict_reading() {
    let mut certificates = Vec::new();
    for example in examples() {
        match certified(&example.name, &program(&example.text), Reading::STRICT) {
            (Ok(text), _) => certificates.push(text),
            (Err(why), verdict) => eprintln!("{}, {verdict}: {why}", example.name),
        }
    }
    println!("{} examples certified in the strict reading", certificates.len());
    coq_on(&certificates).unwrap_or_else(|said| panic!("{said}"));
}
