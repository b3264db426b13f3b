//! The record of the definitions that the kernel was held to.

#[test]
fn the_paper_crates_are_as_recorded() {
    let edited = whr_kernel::edited_files();
    assert!(edited.is_empty(), "`cargo run --example accept` accepts the edits to {edited:?}");
}

#[test]
fn it_covers_the_figures_and_no_variation_that_has_no_proofs() {
    let has = |file| whr_kernel::fingerprint().lines().any(|line| line.ends_with(file));
    for file in [
        " spec/src/typing.rs",
        " spec/src/term/substitution.rs",
        " semantics/src/reduction.rs",
        " relations/src/binary/expressions.rs",
        " relations/src/points.rs",
        " relations/src/variations/mod.rs",
        " relations/src/variations/strict.rs",
    ] {
        assert!(has(file), "{file}");
    }
    assert!(!has("lockstep.rs"));
}
