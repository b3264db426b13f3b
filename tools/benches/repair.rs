//! Benchmarks: repair.

pub fn benchmarks(_criterion: &mut criterion::Criterion) {}
