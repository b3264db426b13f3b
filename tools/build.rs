//! Generates the parser from `surface/grammar.lalrpop`, and lists the files that the command carries:
//! the Coq of `whr certify`, and what `whr paper` quotes.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

const COQ: &str = "proofs-notes/coq";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=tools/surface/grammar.lalrpop");
    let out = std::env::var("OUT_DIR")?;
    std::fs::write(Path::new(&out).join("coq_library.rs"), coq_library()?)?;
    std::fs::write(Path::new(&out).join("quoted.rs"), quoted()?)?;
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
    files.iter().for_each(|file| println!("cargo::rerun-if-changed={COQ}/{file}"));
    Ok(table_of(files.iter().map(|file| (file.as_str(), format!("{COQ}/{file}")))))
}

/// The modules in each sentence `From Whr Require Import|Export A.B C.D.`
fn required_by(text: &str) -> impl Iterator<Item = &str> {
    text.split("From Whr Require").skip(1).flat_map(|rest| {
        let length = rest.split_whitespace().position(|word| word.ends_with('.')).unwrap_or(0);
        rest.split_whitespace().skip(1).take(length).map(|word| word.trim_end_matches('.'))
    })
}

/// A Rust table of the proof notes, the Coq and the programs that they link to, and their tests.
fn quoted() -> Result<String, Box<dyn Error>> {
    // No rule's page is cut from these two.
    const LEFT_OUT: [&str; 2] = ["appendix.md", "findings.md"];
    let mut files = BTreeSet::new();
    let mut pending = vec!["proofs-notes/README.md".to_string()];
    while let Some(file) = pending.pop() {
        if !Path::new(&file).is_file() || !files.insert(file.clone()) || !file.ends_with(".md") {
            continue;
        }
        println!("cargo::rerun-if-changed={file}");
        let text = std::fs::read_to_string(&file)?;
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_note = !link.contains('/') && !LEFT_OUT.contains(&link);
            match link.strip_prefix("../") {
                _ if link.ends_with(".md") && !is_note => {}
                Some(path) if path.starts_with("tests/") || path.starts_with("examples/") => {
                    pending.push(path.into())
                }
                Some(_) => {}
                None => pending.push(format!("proofs-notes/{link}")),
            }
        }
        for (module, _) in text.split('`').filter_map(|code| code.split_once("::")) {
            pending.extend([".rs", "/mod.rs"].map(|end| format!("tests/lemmas/{module}{end}")));
        }
    }
    Ok(table_of(files.iter().map(|file| (file.as_str(), file.clone()))))
}

/// Each name with the text of the file at its path.
fn table_of<'a>(files: impl Iterator<Item = (&'a str, String)>) -> String {
    let row = |(name, path)| {
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{path}\"))),")
    };
    format!("&[{}]", String::from_iter(files.map(row)))
}
