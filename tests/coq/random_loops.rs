//! Random loops through the kernel and through Coq. Each `secure` must have a certificate.

use crate::numeric;
use crate::random_certificates::{certified, coq_on, programs_wanted};
use crate::support::{program, root};
use rayon::prelude::*;
use whr_spec::Reading;

/// Those of the ill-typed secure programs among so many. Every other one is in the strict reading.
fn certificates(count: u64, write: fn(u64) -> String) -> Vec<String> {
    let one = |seed: u64| {
        let reading = if seed.is_multiple_of(2) { Reading::CORRECTED } else { Reading::STRICT };
        let source = write(seed);
        let (text, verdict) = certified(&format!("seed {seed}"), &program(&source), reading);
        let text = verdict.ends_with(" secure").then_some(text)?;
        let text = text.unwrap_or_else(|why| panic!("seed {seed}: {why}\n{source}"));
        (verdict == "ill-typed secure").then_some(text)
    };
    (0..count).into_par_iter().filter_map(|seed| whr_spec::deep(|| one(seed))).collect()
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn coq_accepts_each_secure_random_loop() {
    let count = programs_wanted(120);
    let (loops, long) =
        (certificates(count, numeric::with_a_loop), certificates(count / 40, numeric::long));
    let by_induction = loops.iter().filter(|text| text.contains("proj1 ")).count();
    println!(
        "{} loops, {by_induction} by induction, and {} long programs",
        loops.len(),
        long.len()
    );
    assert!(by_induction as u64 * 40 >= count && !long.is_empty());
    let sums = certificates(count / 10, |seed| numeric::with_a_closed_form(seed).0);
    assert!(sums.iter().any(|text| text.contains("summarise")));
    coq_on(&[loops, long, sums].concat()).unwrap_or_else(|said| panic!("{said}"));
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn each_program_of_the_folder_of_loops_has_a_certificate_and_coq_accepts_a_sample() {
    let mut files =
        Vec::from_iter(std::fs::read_dir(root().join("tests/loops")).unwrap().flatten());
    files.sort_by_key(std::fs::DirEntry::file_name);
    let one = |file: &std::fs::DirEntry| {
        let (name, source) =
            (format!("{:?}", file.file_name()), std::fs::read_to_string(file.path()));
        let (text, _) = certified(&name, &program(&source.unwrap()), Reading::CORRECTED);
        text.unwrap_or_else(|why| panic!("{name}: {why}"))
    };
    let all: Vec<_> = files.par_iter().map(|file| whr_spec::deep(|| one(file))).collect();
    let stride = all.len().div_ceil(programs_wanted(20) as usize);
    coq_on(&Vec::from_iter(all.into_iter().step_by(stride)))
        .unwrap_or_else(|said| panic!("{said}"));
}
