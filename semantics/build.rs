fn main() -> Result<(), Box<dyn std::error::Error>> {
    whr_fingerprint::write("semantics", |_| true)
}
