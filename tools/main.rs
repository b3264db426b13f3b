//! The `whr` command.

/// Terms are many small nodes, so most of the time goes to allocation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    whr::cli::main()
}
