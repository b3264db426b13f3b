//! Generates the parser from `surface/grammar.lalrpop`, and lists the Coq that `whr certify` carries.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

const COQ: &str = "proofs-notes/coq";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=tools/surface/grammar.lalrpop");
    let out = std::env::var("OUT_DIR")?;
    std::fs::write(Path::new(&out).join("coq_library.rs"), coq_library()?)?;
    lalrpop::Configuration::new().set_in_dir("tools/surface").set_out_dir(out).process()
}

/// A Rust table of `Certificates/All.v` and all that it needs.
fn coq_library() -> Result<String, Box<dyn Error>> {
    let (mut files, mut pending) = (BTreeSet::new(), vec!["Certificates.All".to_string()]);
    while let Some(module) = pending.pop() {
        let file = format!("{}.v", module.replace('.', "/"));
        let text = std::fs::read_to_string(Path::new(COQ).join(&file))
            .map_err(|error| format!("{COQ}/{file}: {error}"))?;
        if files.insert(file) {
            pending.extend(required_by(&text).map(String::from));
        }
    }
    let mut table = String::from("&[");
    for file in files {
        println!("cargo::rerun-if-changed={COQ}/{file}");
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{COQ}/{file}\")");
        table += &format!("({file:?}, include_str!({path})),");
    }
    Ok(table + "]")
}

/// The modules in each sentence `From Whr Require Import|Export A.B C.D.`
fn required_by(text: &str) -> impl Iterator<Item = &str> {
    text.split("From Whr Require").skip(1).flat_map(|rest| {
        let length = rest.split_whitespace().position(|word| word.ends_with('.')).unwrap_or(0);
        rest.split_whitespace().skip(1).take(length).map(|word| word.trim_end_matches('.'))
    })
}
