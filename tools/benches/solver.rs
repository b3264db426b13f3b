//! Benchmarks: solver.

pub fn benchmarks(_criterion: &mut criterion::Criterion) {}
