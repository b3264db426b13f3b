//! Benchmarks: inference.

pub fn benchmarks(_criterion: &mut criterion::Criterion) {}
