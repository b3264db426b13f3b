//! Built in the copy: what the library says of the program on standard input.

fn main() {
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    let outcome = whr::check(&text, std::time::Duration::MAX).unwrap();
    println!("{:?}\n{}", outcome.verdict, outcome.explanation);
}
