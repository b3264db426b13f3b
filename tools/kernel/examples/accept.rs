//! Records the paper crates, as they are now, as those that the kernel and the theorems hold of.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    if whr_kernel::edited_files().is_empty() {
        println!("There is no edit to accept.");
        return Ok(());
    }
    // Cargo says where the kernel is now. A path from the time of the build could be another copy's.
    let kernel = std::env::var("CARGO_MANIFEST_DIR").map_err(|_| "run this with `cargo run`")?;
    std::fs::write(Path::new(&kernel).join("fingerprint.txt"), whr_kernel::fingerprint())?;
    whr_kernel::edited_files().iter().for_each(|file| println!("Accepted {file}"));
    println!(
        "From the next build on, `whr` takes its proofs to hold of this. `whr falsify` tests that."
    );
    Ok(())
}
