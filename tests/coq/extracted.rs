//! Puts questions to the code extracted from Coq, and compares its answers with the Rust's.

use crate::support::root;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::{Command, Stdio};
use whr_spec::Rule;

/// Something that both sides can answer. `Switches` make the Rust side depart from the figures.
pub trait Case: Sync + std::fmt::Debug {
    type Switches: Default;

    fn question(&self) -> String;
    fn answer(&self, switches: Self::Switches) -> String;
}

/// How many cases are held in memory at once.
const BATCH: usize = 2_000;

/// Fails unless both sides answer every case alike. Hands each case to `agreed`, with the answer.
pub fn compare<C: Case>(mut cases: impl Iterator<Item = C>, mut agreed: impl FnMut(&C, &str)) {
    loop {
        let batch: Vec<C> = cases.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            return;
        }
        for (case, coq) in batch.iter().zip(ask(&batch)) {
            if let Some(word) = coq.strip_prefix("unknown ").map(str::trim) {
                let mut in_coq = Rule::ALL.iter().filter(|rule| **rule <= Rule::Arithmetic);
                assert!(!in_coq.any(|rule| rule.name() == word), "the driver lacks `{word}`");
                continue;
            }
            let rust = case.answer(C::Switches::default());
            assert!(rust == coq, "they differ on {case:?}\nRust: {rust}\nCoq:  {coq}");
            agreed(case, &coq);
        }
    }
}

/// Coq's answer to each case.
pub fn ask(cases: &[impl Case]) -> Vec<String> {
    let mut driver = Command::new(root().join("proofs-notes/coq/_build/driver"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("proofs-notes/coq/check builds the driver");
    let mut questions = BufWriter::new(driver.stdin.take().unwrap());
    let answers = BufReader::new(driver.stdout.take().unwrap());
    let answers: Vec<String> = std::thread::scope(|scope| {
        scope.spawn(move || {
            cases.iter().for_each(|case| writeln!(questions, "{}", case.question()).unwrap())
        });
        answers.lines().map(Result::unwrap).collect()
    });
    assert!(driver.wait().unwrap().success() && answers.len() == cases.len(), "the driver failed");
    answers
}

/// A seed for each random case: `WHR_CASES` of them, or a few thousand.
pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("WHR_CASES")
        .map_or(5_000, |count| count.parse().expect("WHR_CASES is a count"))
}
