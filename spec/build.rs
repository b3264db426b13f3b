fn main() -> Result<(), Box<dyn std::error::Error>> {
    whr_fingerprint::write("spec", |_| true)
}
