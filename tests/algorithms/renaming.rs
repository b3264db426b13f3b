//! No choice that the prover makes depends on what a variable is called, or on how its name hashes.

use crate::numeric;
use crate::proving::play_with;
use crate::support::{examples, program};
use rayon::prelude::*;
use std::collections::BTreeSet;
use whr::limits::with_work;
use whr::security::prover::{Defender, Prover};
use whr_spec::{Expr, Reading};

/// The source with other names for the variables of `main`, which sort in the opposite order.
fn renamed(source: &str, prefix: &str) -> String {
    let main = program(source).main;
    let used = main.descendants().filter_map(|term| match term.expr() {
        Expr::Var(x) => Some(x.name()),
        _ => None,
    });
    let names = BTreeSet::from_iter(used);
    let is_in_a_word = |letter: char| letter.is_alphanumeric() || "_'".contains(letter);
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|it| !is_in_a_word(it));
        match names.iter().rev().position(|name| *name == word) {
            Some(place) => format!("{prefix}{place:03}{}", &piece[word.len()..]),
            None => piece.into(),
        }
    };
    source.split_inclusive(|it| !is_in_a_word(it)).map(rename).collect()
}

/// Whether there is a proof; the goals remembered, the steps looked at, and all the work counted.
fn counts(source: &str) -> Option<(bool, usize, usize, u64)> {
    program(source).ty?;
    let counted = |proved: Option<_>, prover: &Prover<'_>| {
        (proved.is_some(), prover.work(), prover.steps_taken())
    };
    let ((is_proved, goals, steps), work) =
        with_work(|| play_with(source, Reading::CORRECTED, (Defender::Hasty, 20_000), counted));
    Some((is_proved, goals, steps, work))
}

#[test]
fn renaming_variables_changes_no_count_of_work() {
    let hard = examples().into_iter().filter(|it| it.name.starts_with("hard/"));
    let written = hard.map(|it| it.text);
    let random = (0..20).flat_map(|seed| [numeric::with_a_loop(seed), numeric::long(seed)]);
    let is_a_large_game = |source: String| {
        let own = counts(&source);
        for prefix in ["acc", "box"] {
            let other = renamed(&source, prefix);
            assert_eq!(counts(&other), own, "{other}");
        }
        own.is_some_and(|(_, remembered, ..)| remembered > 500) && renamed(&source, "v") != source
    };
    let sources = Vec::from_iter(written.chain(random)).into_par_iter();
    // Only in a large game are lines merged.
    let large = sources.filter(|it| whr_spec::deep(|| is_a_large_game(it.clone()))).count();
    assert!(large >= 5, "{large}");
}
