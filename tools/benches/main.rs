//! The benchmarks behind `docs/performance.md`.

mod falsify;
mod inference;
mod leaks;
mod machine;
mod repair;
mod run;
mod scale;
mod solver;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// On a big stack, as the command runs.
fn main() {
    stacker::grow(1 << 30, || {
        let mut criterion = criterion::Criterion::default().configure_from_args();
        falsify::benchmarks(&mut criterion);
        inference::benchmarks(&mut criterion);
        leaks::benchmarks(&mut criterion);
        machine::benchmarks(&mut criterion);
        repair::benchmarks(&mut criterion);
        run::benchmarks(&mut criterion);
        scale::benchmarks(&mut criterion);
        solver::benchmarks(&mut criterion);
        criterion.final_summary();
    });
}
