//! Benchmarks: machine.

pub fn benchmarks(_criterion: &mut criterion::Criterion) {}
