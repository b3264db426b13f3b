//! Benchmarks: how many programs are tried in a second, and how soon a waived condition is refuted.

use criterion::{Criterion, SamplingMode, Throughput};
use std::time::{Duration, Instant};
use whr::metatheory::falsify::Search;
use whr::metatheory::generate::Generator;
use whr::spec::{Condition, Printed, Reading, Waivers};

const PROGRAMS: u64 = 100_000;
const SEEDS: u64 = 5;

pub fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("falsify");
    group.sample_size(10).throughput(Throughput::Elements(1));
    group.bench_function("generate 12 nodes, one core", |bencher| {
        let mut generator = Generator::new(1);
        bencher.iter(|| generator.judgment(12));
    });

    group.throughput(Throughput::Elements(PROGRAMS));
    for (name, plain_only) in [("plain runs", true), ("runs and the relation", false)] {
        let search = Search { plain_only, ..Search::of(PROGRAMS) };
        group.bench_function(name, |bencher| {
            bencher.iter(|| assert!(search.run().counterexample.is_none()));
        });
    }
    group.finish();

    let any = Search::of(1_000_000);
    let waiving = |condition: &Condition| Search { waivers: Waivers::NONE.with(*condition), ..any };
    let printed = |place: &Printed| Search { reading: Reading::CORRECTED.with(*place), ..any };
    let mut group = criterion.benchmark_group("refute");
    group.sample_size(10).sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(1));
    for (name, searches) in [
        ("condition", Vec::from_iter(Condition::ALL.iter().map(waiving))),
        ("printed place", Vec::from_iter(Printed::ALL[..5].iter().map(printed))),
    ] {
        for (statistic, rank) in [("median", 0.5), ("slowest", 1.0)] {
            group.bench_function(format!("{statistic} {name}, of five seeds each"), |bencher| {
                // Criterion would repeat a whole table until its medians added up to seconds.
                bencher.iter_custom(|repeats| time_at(rank, &searches).mul_f64(repeats as f64));
            });
        }
    }
    group.finish();
}

/// The time to find, shrink and confirm a counterexample, at this rank among all searches and seeds.
fn time_at(rank: f64, searches: &[Search]) -> Duration {
    let time = |search: Search| {
        let began = Instant::now();
        assert!(search.run().counterexample.is_some_and(|found| found.is_refuted), "{search:?}");
        began.elapsed()
    };
    let seeded =
        searches.iter().flat_map(|search| (0..SEEDS).map(|seed| Search { seed, ..*search }));
    let mut times = Vec::from_iter(seeded.map(time));
    times.sort_unstable();
    times[((times.len() - 1) as f64 * rank) as usize]
}
