//! The `whr` command.

/// Terms are many small nodes, so most of the time goes to allocation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// What `whr paper NAME` quotes. It is here so that an edit to a proof or a test rebuilds only this file.
const QUOTED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/quoted.rs"));

fn main() -> std::process::ExitCode {
    whr::cli::main(QUOTED)
}
