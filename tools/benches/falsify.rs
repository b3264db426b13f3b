//! Benchmarks: falsify.

pub fn benchmarks(_criterion: &mut criterion::Criterion) {}
